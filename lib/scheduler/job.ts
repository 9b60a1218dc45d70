import type { Settings } from '../conf/setting'
import type { Code } from '../host/index'
import type { JobMetrics, PartitioningMetrics } from './metrics'

/**
 * A job is a generator that runs on the calling thread: it yields a stage, receives what the stage's tasks gave, and
 * decides what to run next. The blocking and the non-blocking actions drive the same generator.
 */
export type Job<T> = Generator<Stage, T, StageOutcome>

/** Names a `TaskFactory` so that any thread can load it: `codeOf('rdd-tasks', 'rddTasks')`. */
export type TaskCode = Code

/** Called once per stage on each thread, so what it compiles or builds serves all the tasks that run there. */
export type TaskFactory<Payload, Input, Result> = (payload: Payload, stage: StageContext) => Task<Input, Result>
export type Task<Input, Result> = (input: Input, context: TaskContext) => Result

/** Payload, inputs and results are structured-cloned, unless the stage runs on the calling thread. */
export interface Stage {
  /** For people: `Scan parquet, Filter, HashAggregate`. */
  readonly name: string
  readonly code: TaskCode
  readonly payload: unknown
  /** One task each. A job may leave out partitions that it knows to be empty. */
  readonly tasks: readonly { readonly partition: number; readonly input?: unknown }[]
  /** Every block set that the tasks may read. */
  readonly reads: readonly BlockSet[]
  /** Set when the tasks write blocks: into how many partitions, and why. */
  readonly writes?: {
    readonly numPartitions: number
    readonly purpose: 'shuffle' | 'broadcast' | 'cache'
    /** For the metrics. */
    readonly partitioning?: PartitioningMetrics
    /** The blocks outlive the job, until they are released. A `cache` always does. */
    readonly keep?: boolean
  }
  /** Roughly how many bytes the stage works through. A tiny stage runs on the calling thread. */
  readonly estimatedBytes: number
  /** For the metrics. */
  readonly filesSkipped?: number
  /** In place of the job's: a DataFrame's stages keep their session's settings inside an RDD's job. */
  readonly settings?: Settings
  /** Why the stage must run on the calling thread, if it must. The job's metrics repeat it. */
  readonly pinnedBecause?: string
  /** The tasks call a user's function, which may take any time however little data it is given. */
  readonly runsUserCode?: boolean
  /** Called once, if the stage is to go to the pool: gives the workers' payload, or the reason why it cannot go. */
  readonly prepareForPool?: () => PoolPreparation
}

export type PoolPreparation = { readonly payload: unknown } | { readonly pinnedBecause: string }

export interface StageOutcome {
  /** In the order of `Stage.tasks`. */
  readonly results: readonly unknown[]
  readonly written?: BlockSet
}

/** What a stage wrote, as plain data. The blocks stay in the store until their job ends or they are released. */
export interface BlockSet {
  readonly id: number
  /** By output partition. */
  readonly bytes: readonly number[]
  readonly rows: readonly number[]
  /** How many tasks wrote it. */
  readonly numWriters: number
}

export interface StageContext {
  readonly settings: Settings
  /**
   * The blocks of one partition, in the order of their writers and then of writing; `writers` narrows them to a
   * half-open range. Blocks are 8-byte aligned, read-only, and valid until the stage ends. They are views of shared
   * memory that is used again afterwards, so a task copies whatever it returns from them.
   */
  read(set: BlockSet, partition: number, writers?: readonly [number, number]): Iterable<Uint8Array>
  /** Has the calling thread print a warning, unless it has printed the same one before. */
  warn(message: string): void
  /** What the stage's tasks on this thread keep for one another, where no task factory can hold it. */
  readonly kept: Map<object, unknown>
}

export interface TaskContext extends StageContext {
  readonly partition: number
  readonly attempt: number
  readonly stageId: number
  /** Adds a block of `size` bytes to an output partition. `fill` writes it in place, over zeros. */
  write(partition: number, size: number, rows: number, fill: (block: Uint8Array) => void): void
  /** Asks for working memory from the budget. On `false` nothing was granted, and the caller spills. */
  reserve(bytes: number): boolean
  release(bytes: number): void
  /** A scratch file that is removed when the task ends. */
  createSpillFile(): SpillFile
  /** Adds to one of the task's metrics, such as `inputRows` or `rowGroupsSkipped`. */
  count(metric: string, amount: number): void
  /** Calls `produce` once the attempt has succeeded, and hands the plain data that it gives to `JobRunner.onJobEnd`. */
  emitAtEnd(produce: () => unknown): void
  /** Announces more bytes of result as they pile up, and throws once `spark.driver.maxResultSize` is passed. */
  growResult(bytes: number): void
  /** Throws if the job has been cancelled. Long loops call it once a batch. */
  checkCancelled(): void
}

export interface SpillFile {
  append(block: Uint8Array): void
  /** The blocks, in order, each in a fresh buffer. */
  read(): Iterable<Uint8Array>
}

export interface JobOptions {
  /** For people: `collect`, `count`, `save`. */
  readonly name: string
  readonly settings: Settings
}

/** The running jobs that match every field given: all of them, for `{}`. */
export interface JobSelector {
  readonly id?: number
  readonly group?: string
  readonly tag?: string
}

export interface JobRunner {
  /** The N of `local[N]`, or `spark.default.parallelism`. */
  readonly defaultParallelism: number
  /** `spark.executor.memory`, in bytes. */
  readonly memoryBudget: number
  run<T>(job: Job<T>, options: JobOptions): T
  runAsync<T>(job: Job<T>, options: JobOptions, signal?: AbortSignal): Promise<T>
  /** Has a running job's shuffle outlive it, until it is released. Gives false if the set does so already. */
  retain(set: BlockSet): boolean
  /** Frees a block set that outlived its job, once no running job reads it. */
  release(set: BlockSet): void
  /** The running and the most recent jobs, oldest first. */
  readonly jobs: readonly JobMetrics[]
  /** Called from a job's generator: adds a remark to that job's metrics, such as what adaptive execution changed. */
  note(message: string): void
  /**
   * Called from a job's generator: when that job ends, for whatever reason, `listener` gets what the tasks of its
   * finished stages emitted. A task that was retried, or run again for lost output, counts once.
   */
  onJobEnd(listener: (emitted: readonly unknown[]) => void): void
  /** Jobs started later are labelled by `spark.jobGroup.id`, `spark.job.description` and `spark.job.tags`. */
  setLocalProperty(key: string, value: string | null): void
  getLocalProperty(key: string): string | null
  cancelJobs(selector: JobSelector): void
}
