import { readSetting } from '../../conf/setting'
import { IGNORE_CORRUPT_FILES, IGNORE_MISSING_FILES } from '../../conf/settings/file-settings'
import { PySparkException } from '../../data/errors/exceptions'
import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Batch } from '../../data/vectors/vector'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import type { StageContext, TaskContext } from '../../scheduler/job'
import { constantVector } from '../constant-vector'
import type { FileFormat, FileSplit, PartitionReader, ReadSpec } from '../format'
import { asReadError } from '../../storage/read-errors'
import { fileSystemOf } from '../../storage/file-systems'
import type { FilePartition } from './file-splits'

export interface FileScanRequest extends ReadSpec {
  readonly options: Options
  /** Each output column is the partition column at `partition`; for -1, the next of `columns`; or `_metadata`. */
  readonly output: readonly { readonly type: DataType; readonly partition: number | 'metadata' }[]
}

export function openFileScan(format: FileFormat, request: FileScanRequest, stage: StageContext): PartitionReader {
  const options = new FormatOptions(request.options, stage.settings)
  const read = format.openReader(request, options)
  return function* (partition, task, state) {
    for (const split of partition as FilePartition) {
      const { file, start, length, values } = split
      const inputFile = { name: fileSystemOf(file.path, options).uriOf(file.path), start, length }
      const constants = request.output.map(({ type, partition }) => {
        if (partition === 'metadata') return constantVector(type, metadataOf(split, inputFile.name))
        return partition < 0 ? undefined : constantVector(type, values[partition])
      })
      if (start === 0) task.count('filesRead', 1)
      for (const batch of guarded(split, options, counting(task), () => read(split, task))) {
        let next = 0
        const columns = constants.map((constant) => constant?.(batch.length) ?? batch.columns[next++])
        state.inputFile = inputFile
        yield { length: batch.length, columns }
      }
    }
  }
}

/** The fields of `FILE_METADATA`. Unlike `input_file_name`, its URI has no empty authority. */
function metadataOf({ file, start, length }: FileSplit, uri: string): Value {
  const path = uri.replace(/^file:\/\/\//, 'file:/')
  return [path, path.slice(path.lastIndexOf('/') + 1), file.size, start, length, Math.floor(file.modified) * 1000]
}

/** `guarded` warns once for each file that it gives up on. */
function counting(task: TaskContext): Pick<TaskContext, 'warn' | 'checkCancelled'> {
  return {
    checkCancelled: () => task.checkCancelled(),
    warn(message) {
      task.count('filesIgnored', 1)
      task.warn(message)
    },
  }
}

/** What `read` gives, with its failures classed, or passed over where the options say so. */
export function* guarded<T = Batch>(
  { file }: FileSplit,
  options: FormatOptions,
  task: Pick<TaskContext, 'warn' | 'checkCancelled'>,
  read: () => Iterable<T>,
): Iterable<T> {
  let iterator: Iterator<T> | undefined
  for (;;) {
    task.checkCancelled()
    let step: IteratorResult<T>
    try {
      step = (iterator ??= read()[Symbol.iterator]()).next()
    } catch (thrown) {
      const error = asReadError(thrown, file.path)
      if (!isIgnored(error, options)) throw error
      return task.warn(`Skipped the rest of a file. ${error.message}`)
    }
    if (step.done) return
    yield step.value
  }
}

function isIgnored({ condition, cause }: PySparkException, options: FormatOptions): boolean {
  if (condition === 'FAILED_READ_FILE.FILE_NOT_EXIST') {
    return options.flag('ignoreMissingFiles', readSetting(options.settings, IGNORE_MISSING_FILES))
  }
  // A record that FAILFAST refuses is the cause of its error, and does not make the file corrupt.
  const corrupt = condition.startsWith('FAILED_READ_FILE.') && !(cause instanceof PySparkException)
  return corrupt && options.flag('ignoreCorruptFiles', readSetting(options.settings, IGNORE_CORRUPT_FILES))
}
