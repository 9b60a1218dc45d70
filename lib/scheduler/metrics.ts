import { host } from '../host/index'

/** What one action did. All metrics are plain data: they survive `JSON.stringify`. */
export interface JobMetrics {
  readonly id: number
  /** The action: `collect`, `count`, `save`. */
  readonly name: string
  readonly description?: string
  readonly group?: string
  readonly tags: readonly string[]
  readonly status: 'running' | 'succeeded' | 'failed' | 'cancelled'
  readonly error?: string
  /** Milliseconds since 1970, as are all start times. */
  readonly startTime: number
  readonly durationMs: number
  /** In the order in which they started. */
  readonly stages: readonly StageMetrics[]
  /** Decisions taken while the job ran, such as those of adaptive execution. */
  readonly notes: readonly string[]
}

export interface StageMetrics {
  readonly id: number
  readonly name: string
  readonly status: 'running' | 'succeeded' | 'failed'
  readonly startTime: number
  readonly durationMs: number
  /** The stages whose output this one read. A cache's stage belongs to an earlier job. */
  readonly parents: readonly number[]
  readonly numTasks: number
  /** How many attempts were made beyond each task's first. */
  readonly retries: number
  /** Why tasks ran on the calling thread, if any did. */
  readonly callingThreadReason?: string
  /** Set when this stage ran tasks of that earlier stage again, because their output was lost. */
  readonly recomputes?: number
  /** How many files its scans left unopened, because a filter ruled out their folder. */
  readonly filesSkipped?: number
  /** Every attempt, in the order in which they were reported. */
  readonly tasks: readonly TaskMetrics[]
  readonly output?: OutputMetrics
}

export interface TaskMetrics {
  readonly partition: number
  /** From 0. */
  readonly attempt: number
  /** 0 is the calling thread; workers count from 1. */
  readonly thread: number
  readonly startTime: number
  readonly durationMs: number
  readonly shuffleReadBytes: number
  readonly shuffleReadRows: number
  readonly shuffleWriteBytes: number
  readonly shuffleWriteRows: number
  /** Blocks and operators' state written to disk. */
  readonly spillBytes: number
  /** The most working memory that the task held from the budget. */
  readonly peakMemoryBytes: number
  readonly resultBytes: number
  /** What the operators counted: `inputRows`, `outputRows`, `rowGroupsSkipped`. */
  readonly counters: Readonly<Record<string, number>>
  /** Why the attempt failed, if it did. */
  readonly error?: string
}

/** The blocks that a stage wrote. */
export interface OutputMetrics {
  readonly purpose: 'shuffle' | 'broadcast' | 'cache'
  /** Set when a DataFrame's shuffle has a choice of partitions. */
  readonly partitioning?: PartitioningMetrics
  /** By output partition. */
  readonly bytes: readonly number[]
  readonly rows: readonly number[]
  readonly flow: FlowMetrics
}

/** How a shuffle placed its rows. With `sample` they stayed where they were, while the bounds of ranges were chosen. */
export interface PartitioningMetrics {
  readonly kind: 'hash' | 'range' | 'roundRobin' | 'single' | 'id' | 'sample'
  /** The columns that its keys read. */
  readonly columns: readonly string[]
  /** What decides the number of partitions that the next stage reads. */
  readonly countFrom: 'program' | 'setting' | 'adaptive'
}

/** Which partitions sent how much to which. Neighbours are taken together so that neither side has over 32 bands. */
export interface FlowMetrics {
  /** Band `b` of the writing side holds the partitions from `b * sourcesPerBand` up to the next band's. */
  readonly sourcesPerBand: number
  readonly targetsPerBand: number
  /** Only the pairs of bands between which something moved. */
  readonly links: readonly FlowLink[]
}

export interface FlowLink {
  readonly source: number
  readonly target: number
  readonly rows: number
  readonly bytes: number
}

/** Metrics as the scheduler holds them while it fills them in. */
export type Recording<T> = { -readonly [K in keyof T]: T[K] extends readonly (infer Item)[] ? Item[] : T[K] }

const { uptimeMs } = host.system
const TIME_ORIGIN = Date.now() - uptimeMs()

/** Milliseconds since 1970, on a clock that never steps back and that all threads share. */
export function now(): number {
  return TIME_ORIGIN + uptimeMs()
}
