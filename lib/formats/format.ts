import type { Settings } from '../conf/setting'
import type { DataType, Field, StructType } from '../data/types/data-types'
import type { Batch } from '../data/vectors/vector'
import type { WriteCommand } from '../plan/command'
import type { EvaluationState } from '../plan/evaluation-state'
import type { Attribute, Expr } from '../plan/expression'
import type { SourceScan } from '../plan/physical'
import type { BucketSpec, ExternalSource } from '../plan/sources'
import type { Read } from '../plan/unresolved-plan'
import type { FormatOptions } from '../records/format-options'
import type { JobRunner, StageContext, TaskCode, TaskContext } from '../scheduler/job'
import type { ColumnFilter } from './column-filters'
import type { FileSplit, FileStatus, WritableFile } from '../storage/file-system'

/** What a catalog knows of a table, which its files do not tell. */
export interface TableLayout {
  readonly partitionColumns: readonly string[]
  readonly bucketSpec?: BucketSpec
}

export interface ScanRequirements {
  /** The columns that the query needs, in the schema's order. */
  readonly output: readonly Attribute[]
  /** One for each field of the source's schema. */
  readonly all: readonly Attribute[]
  /** Conditions that every wanted row meets. The scan may use them to skip data, and need not apply them. */
  readonly filters: readonly Expr[]
  /** Asks a bucketed source for this many partitions, with bucket `b` in partition `b % buckets`. */
  readonly buckets?: number
}

export type PartitionReader = (partition: unknown, task: TaskContext, state: EvaluationState) => Iterable<Batch>

/** A write that has been checked and staged. Nothing is visible before `commit`. */
export interface PendingWrite {
  /** Each partition must reach the sink sorted by these, ascending. */
  readonly sortColumns: readonly string[]
  /** The code is `(payload, stage) => (batches, task) => result`. */
  readonly sink: { readonly code: TaskCode; readonly payload: unknown }
  commit(results: readonly unknown[]): void
  abort(): void
}

/** What a source's metadata tells of its rows, for the planner's estimates. */
export interface SourceSummary {
  readonly rows: number
  /** The least and greatest stored value of the columns that are stored as integers. */
  readonly ranges: ReadonlyMap<string, readonly [number, number]>
}

/** Somewhere that rows are read from and written to. `fileSource` makes one of a `FileFormat`. */
export interface DataSource {
  resolve(read: Read, settings: Settings, runner: JobRunner, table?: TableLayout): ExternalSource
  planScan(source: ExternalSource, needs: ScanRequirements, settings: Settings, parallelism: number): SourceScan
  summarize?(source: ExternalSource, settings: Settings): SourceSummary | undefined
  openScan(request: unknown, stage: StageContext): PartitionReader
  /** `undefined` when the mode is `ignore` and the target exists. */
  beginWrite(command: WriteCommand, schema: StructType, settings: Settings): PendingWrite | undefined
}

export type { FileSplit }

export interface ReadSpec {
  /** The files' columns: the source's, without the partition columns. */
  readonly schema: StructType
  /** The ones to read. */
  readonly columns: readonly Field[]
  readonly filters: readonly ColumnFilter[]
  /** The path of the source's first file, by which warnings tell one source from another. */
  readonly firstFile?: string
}

export type SplitReader = (split: FileSplit, task: TaskContext) => Iterable<Batch>

export interface FileWriter {
  write(batch: Batch): void
  close(): void
}

export interface FileWriterFactory {
  /** With the codec's: `.snappy.parquet`, `.csv.gz`. */
  readonly extension: string
  /** `openFiles` is how many writers the task may have open at once, and so share its memory. */
  open(file: WritableFile, openFiles: number): FileWriter
}

/** One kind of file. Listing, partitions, buckets and commits are the same for all, and are not its concern. */
export interface FileFormat {
  /** For people: `CSV`, `Parquet`. */
  readonly label: string
  /** The options that it acts on, apart from those that all file formats share. */
  readonly optionNames: readonly string[]
  /** Options that Spark acts on and this format does not. */
  readonly refusedOptions?: RegExp
  /** Whether a written file may have two columns of one name. */
  readonly allowsDuplicateNames?: boolean
  supportsType(type: DataType): boolean
  /** `undefined` when the files tell nothing. Runs on the calling thread, and may run jobs. */
  inferSchema(files: readonly FileStatus[], options: FormatOptions, runner: JobRunner): StructType | undefined
  /** Runs at the call that reads: throws for a bad option or schema, and warns of files that look misread. */
  checkRead(files: readonly FileStatus[], schema: StructType, options: FormatOptions): void
  /** Runs when a query is planned. */
  checkScan?(spec: ReadSpec, options: FormatOptions): void
  summarize?(files: readonly FileStatus[], options: FormatOptions): SourceSummary
  isSplittable(file: FileStatus, options: FormatOptions): boolean
  /** Called once per stage on each thread. */
  openReader(spec: ReadSpec, options: FormatOptions): SplitReader
  /** Called first at the call that writes, where it throws for a bad option, and then on each thread. */
  prepareWrite(schema: StructType, options: FormatOptions): FileWriterFactory
}
