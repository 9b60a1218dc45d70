import { SparkException } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import { onTopic } from '../../data/errors/warnings'
import { BadJson, type Token } from '../../data/json/json-cursor'
import { bernoulliCellSampler } from '../../data/random/jvm-random'
import { NULL, STRING, VARIANT, field, structType, type DataType, type StructType } from '../../data/types/data-types'
import { codeOf } from '../../host/index'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import { JsonInference, NO_FIELDS } from '../../records/json/infer-json-type'
import { finishInferred } from '../../records/merge-inferred-types'
import { corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import type { JobRunner, StageContext, Task } from '../../scheduler/job'
import { guarded } from '../files/file-scan'
import { planPartitions, type FilePartition } from '../files/file-splits'
import { isSplittableByLine } from '../../storage/lines/text-layout'
import type { FileStatus } from '../../storage/file-system'
import { inferenceJob, samplingRatioOf } from '../values/inference-job'
import { JsonRecords } from './json-records'
import { isLaidOutOtherwise } from './sniff-json'

interface InferencePayload {
  readonly options: Options
  readonly firstFile: string
}

export function inferJsonSchema(
  files: readonly FileStatus[],
  options: FormatOptions,
  runner: JobRunner,
): StructType | undefined {
  const variantColumn = options.text('singleVariantColumn')
  if (variantColumn !== undefined) return structType([field(variantColumn, VARIANT)])
  if (files.length === 0) return undefined
  const { settings } = options
  const isSplittable = (file: FileStatus): boolean => isSplittableByLine(file, options)
  const partitions = planPartitions([{ values: [], files }], isSplittable, settings, runner.defaultParallelism)
  const payload: InferencePayload = { options: options.values, firstFile: files[0].path }
  const job = inferenceJob<DataType>('JSON', codeOf('infer-json-schema', 'inferType'), payload, partitions)
  const type = runner.run(job, { name: 'json', settings }).reduce(new JsonInference(options).merge, NO_FIELDS)
  return (finishInferred(type, options.flag('dropFieldIfAllNull')) as StructType | undefined) ?? NO_FIELDS
}

/** The task of the inference job: the struct that holds the records of one partition. */
export function inferType(
  { options: values, firstFile }: InferencePayload,
  stage: StageContext,
): Task<FilePartition, DataType> {
  const options = new FormatOptions(values, stage.settings)
  const inference = new JsonInference(options)
  const mode = parseModeOption(options)
  const ratio = samplingRatioOf(options)
  const corruptColumn = structType([field(corruptColumnOption(options), STRING)])
  return (splits, task) => {
    const sample = ratio < 1 ? bernoulliCellSampler(0, ratio, 1, task.partition) : undefined
    let type: DataType = NO_FIELDS
    let hasMalformed = false
    const typeOf = (token: Token): DataType => inference.widen(token === 'object' ? type : NULL, token)

    function addRecord(records: JsonRecords, file: FileStatus): void {
      if (sample?.() === 0) return
      let own = records.read(typeOf)
      while (!(own instanceof BadJson) && own.kind === 'array') own = own.element
      if (!(own instanceof BadJson) && (own.kind === 'struct' || own.kind === 'null')) type = inference.merge(type, own)
      else if (mode === 'FAILFAST') throw notARecord(file.path, records, own instanceof BadJson ? own : undefined)
      else if (!hasMalformed) {
        hasMalformed = true
        // A file that is read whole, or is not JSON lines at all, has a warning of its own.
        if (
          expectsMalformed(options) ||
          records.isWhole ||
          isLaidOutOtherwise(
            file,
            options,
            () => '',
            () => {},
          )
        )
          return
        const problem = `in ${excerpt(records.text())}, ${own instanceof BadJson ? own.problem : 'it is not an object'}`
        const advice =
          "Read it with { mode: 'DROPMALFORMED' } to leave them out; options such as allowComments accept more."
        const message = `${file.path} has malformed lines, which go to the column ${corruptColumnOption(options)}: ${problem}.`
        task.warn(onTopic([firstFile, values, 'malformed'], `${message} ${advice}`))
      }
    }

    for (const split of splits) {
      const records = new JsonRecords(
        split,
        options,
        inference.cursor,
        (message) => task.warn(message),
        expectsMalformed(options),
      )
      const visit = (): void => addRecord(records, split.file)
      Array.from(guarded(split, options, task, () => records.chunks(visit, () => undefined)))
    }
    return hasMalformed && mode === 'PERMISSIVE' ? inference.merge(type, corruptColumn) : type
  }
}

function notARecord(path: string, records: JsonRecords, bad: BadJson | undefined): SparkException {
  const message = `Line ${records.lineAt(bad?.position)} of ${path} is malformed: ${bad?.problem ?? 'it is not an object'}.`
  return new SparkException(
    bad ? 'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION' : 'INVALID_JSON_RECORD_TYPE',
    message,
  )
}
