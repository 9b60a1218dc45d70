import type { Settings } from '../../conf/setting'
import type { TaskCode } from '../job'
import type { TaskMetrics } from '../metrics'
import type { BlockIndex, TaskOutput } from '../storage/block-index'
import type { SharedMemory } from '../storage/shared-memory'
import type { SpillFolders } from '../storage/spill-folders'
import type { GarbagePolicy } from './garbage'

/** What every task of a stage shares. It goes to each thread once. */
export interface StageSpec {
  readonly id: number
  /** Holds the pages and names the files. */
  readonly owner: number
  readonly code: TaskCode
  readonly payload: unknown
  readonly settings: Settings
  /** By block set. */
  readonly reads: ReadonlyMap<number, BlockIndex>
  readonly numOutputs: number
  /** Infinite when there is no limit. */
  readonly maxResultBytes: number
  /** Whether workers may use `GarbagePace`. */
  readonly mayPace: boolean
}

export interface TaskSpec {
  /** The position in `Stage.tasks`. */
  readonly index: number
  readonly partition: number
  readonly attempt: number
  readonly input: unknown
}

/** How one attempt at a task ended. */
export type TaskReport = TaskSuccess | TaskFailure

export interface TaskSuccess {
  readonly kind: 'success'
  readonly index: number
  readonly metrics: TaskMetrics
  readonly result: unknown
  readonly output: TaskOutput | undefined
  readonly emitted: readonly unknown[] | undefined
}

export interface TaskFailure {
  /** `refused` is for what no second attempt could mend. */
  readonly kind: 'threw' | 'refused' | 'lost-input' | 'lost-thread'
  readonly index: number
  readonly metrics: TaskMetrics
  readonly error: unknown
}

/** What tasks need of the thread that runs them. */
export interface TaskHost {
  readonly thread: number
  /** How many threads run the stage. */
  readonly sharers: number
  readonly memory: SharedMemory
  readonly folders: SpillFolders
  /** Only on a worker. */
  readonly garbage?: GarbagePolicy
  isCancelled(): boolean
  /** Gives the new total, for all the stage's tasks on all threads. */
  addResultBytes(bytes: number): number
  warn(message: string): void
}
