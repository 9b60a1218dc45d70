import type { Settings } from '../../conf/setting'
import { TIME_ZONE } from '../../conf/settings/sql-settings'
import { STRING, type StructType } from '../../data/types/data-types'
import { readerOf, type Batch } from '../../data/vectors/vector'
import { sliceBatch, takeBatch } from '../../data/vectors/vector-kernels'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import type { StageContext, TaskContext } from '../../scheduler/job'
import { castFunction } from '../../semantics/casts/cast-function'
import { HASH_SEED, murmur3Of } from '../../semantics/hashing/murmur3'
import type { FileWriter, FileWriterFactory } from '../format'
import { fileFormatOf } from '../format-table'
import type { FileSystem } from '../../storage/file-system'
import { joinPath } from '../../storage/paths'
import { writing } from '../../storage/write-errors'
import { fileSystemOf } from '../../storage/file-systems'
import { bucketOfHash } from './bucket-pruning'
import { partitionFolder } from './partition-names'
import { dataSchemaOf, type WriteLayout } from './write-layout'

export interface WritePayload {
  readonly format: string
  readonly options: Options
  readonly schema: StructType
  readonly layout: WriteLayout
  /** In the name of every file of this write. */
  readonly id: string
  readonly target: string
  /** Where the files are staged. */
  readonly directory: string
  readonly maxRecords: number
}

type WriteContext = Pick<TaskContext, 'partition' | 'count'>
/** Gives the files that it wrote, relative to the target. */
type TaskWriter = (batches: Iterable<Batch>, task: WriteContext) => string[]

/** The sink of a write's last stage. */
export function writeFiles(payload: WritePayload, stage: StageContext): TaskWriter {
  return taskWriter(payload, stage.settings)
}

export function taskWriter(payload: WritePayload, settings: Settings): TaskWriter {
  const { schema, layout, target } = payload
  const options = new FormatOptions(payload.options, settings)
  const factory = fileFormatOf(payload.format).prepareWrite(dataSchemaOf(schema, layout), options)
  const runsOf = folderRuns(payload, options)
  return (batches, task) => {
    const files = new TaskFiles(payload, factory, fileSystemOf(payload.directory, options), task)
    for (const batch of batches) {
      writing(target, () => {
        for (const [folder, run] of runsOf(batch)) {
          for (const [bucket, rows] of byBucket(run, layout)) files.write(folder, bucket, rows)
        }
      })
    }
    return writing(target, () => files.finish())
  }
}

/** Cuts a batch into the runs of rows that share a folder. */
function folderRuns(
  { schema, layout }: WritePayload,
  options: FormatOptions,
): (batch: Batch) => Iterable<[string, Batch]> {
  if (layout.partitions.length === 0) return (batch) => [['', batch]]
  const zone = options.text('timeZone')
  const settings = zone ? { ...options.settings, [TIME_ZONE.key]: zone } : options.settings
  const casts = layout.partitions.map((column) => castFunction(schema.fields[column].type, STRING, 'legacy', settings))
  return function* (batch) {
    const readers = layout.partitions.map((column) => readerOf(batch.columns[column]))
    for (let start = 0, end: number; start < batch.length; start = end) {
      const values = readers.map((read) => read(start))
      end = batch.length
      readers.forEach((read, i) => {
        let row = start + 1
        while (row < end && Object.is(read(row), values[i])) row++
        end = row
      })
      const names = values.map((value, i) =>
        partitionFolder(layout.folderNames[i], value === null ? null : (casts[i](value) as string)),
      )
      yield [names.join('/'), sliceBatch(batch, start, end)]
    }
  }
}

/** The data columns of a batch, split by bucket. Rows keep their order, so a sorted task gives sorted buckets. */
function byBucket(batch: Batch, { data, buckets }: WriteLayout): [bucket: number, rows: Batch][] {
  const stored = { length: batch.length, columns: data.map((column) => batch.columns[column]) }
  if (!buckets) return [[0, stored]]
  const hashes = new Int32Array(batch.length).fill(HASH_SEED)
  for (const column of buckets.columns) {
    const read = readerOf(batch.columns[column])
    const hash = murmur3Of(batch.columns[column].type)
    for (let row = 0; row < batch.length; row++) hashes[row] = hash(read(row), hashes[row])
  }
  const rowsOfBucket = new Map<number, number[]>()
  hashes.forEach((hash, row) => {
    const bucket = bucketOfHash(hash, buckets.count)
    if (!rowsOfBucket.get(bucket)?.push(row)) rowsOfBucket.set(bucket, [row])
  })
  return [...rowsOfBucket].map(([bucket, rows]) => [bucket, takeBatch(stored, Int32Array.from(rows))])
}

/** The files of one task. Only those of one folder are open at a time. */
class TaskFiles {
  readonly #written: string[] = []
  /** How many files each folder and bucket has had, so that no name is used twice. */
  readonly #counts = new Map<string, number>()
  readonly #open = new Map<number, { readonly writer: FileWriter; rows: number }>()
  #folder = ''

  constructor(
    private readonly payload: WritePayload,
    private readonly factory: FileWriterFactory,
    private readonly fileSystem: FileSystem,
    private readonly task: WriteContext,
  ) {}

  write(folder: string, bucket: number, batch: Batch): void {
    if (folder !== this.#folder) this.#closeAll()
    this.#folder = folder
    for (let start = 0, end: number; start < batch.length; start = end) {
      const file = this.#open.get(bucket) ?? { writer: this.#create(bucket), rows: 0 }
      this.#open.set(bucket, file)
      end = Math.min(batch.length, start + this.payload.maxRecords - file.rows)
      file.writer.write(sliceBatch(batch, start, end))
      file.rows += end - start
      if (file.rows < this.payload.maxRecords) continue
      file.writer.close()
      this.#open.delete(bucket)
    }
    this.task.count('rowsWritten', batch.length)
  }

  finish(): string[] {
    // As in Spark, the first task writes a file even if it has no rows: the file still tells the schema.
    if (this.#written.length === 0 && this.task.partition === 0 && this.#isFlat) this.#create(0).close()
    this.#closeAll()
    this.task.count('filesWritten', this.#written.length)
    return this.#written
  }

  get #isFlat(): boolean {
    return this.payload.layout.partitions.length === 0 && !this.payload.layout.buckets
  }

  #create(bucket: number): FileWriter {
    const { id, layout, directory } = this.payload
    const padded = (value: number, width: number): string => String(value).padStart(width, '0')
    const stem = `part-${padded(this.task.partition, 5)}-${id}${layout.buckets ? `_${padded(bucket, 5)}` : ''}`
    const prefix = this.#folder === '' ? stem : `${this.#folder}/${stem}`
    const count = this.#counts.get(prefix) ?? 0
    this.#counts.set(prefix, count + 1)
    const path = `${prefix}${this.#isFlat ? '-' : '.'}c${padded(count, 3)}${this.factory.extension}`
    this.#written.push(path)
    return this.factory.open(this.fileSystem.create(joinPath(directory, path)), layout.buckets?.count ?? 1)
  }

  #closeAll(): void {
    for (const { writer } of this.#open.values()) writer.close()
    this.#open.clear()
  }
}
