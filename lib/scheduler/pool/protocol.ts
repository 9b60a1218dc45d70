/*
 * A stage runs on the pool as one lane per thread. A lane is one task of the host's pool, and pulls the stage's tasks
 * from a shared counter until none is left. Its order and its reports go straight between the calling thread and the
 * worker, over a channel of the lane's own. The host only hands out the channel's far end, and reports how lanes end.
 */
import type { MemoryHandle } from '../storage/shared-memory'
import type { SpillFolders } from '../storage/spill-folders'
import type { StageSpec, TaskReport, TaskSpec } from '../tasks/task-spec'

/** What every thread of the pool is given. */
export interface WorkerSetup {
  /** See `garbageAllowance`. */
  readonly garbageBytes: number | undefined
  readonly memory: MemoryHandle
  readonly folders: SpillFolders
}

/** A task whose input may wait in shared memory, serialized, for the one thread that takes it. */
export interface PoolTask extends TaskSpec {
  readonly stashed?: { readonly address: number; readonly size: number }
}

export interface LaneOrder {
  readonly stage: StageSpec
  readonly tasks: readonly PoolTask[]
  readonly sharers: number
  /** Shared by the lanes: `NEXT_TASK` and `CANCELLED`. */
  readonly control: Int32Array
  /** One cell, shared by the lanes. */
  readonly resultBytes: BigInt64Array
  /** This lane's own: `PHASE`, `RUNNING` and `THREAD`. */
  readonly status: Int32Array
}

export const NEXT_TASK = 0
export const CANCELLED = 1

export const PHASE = 0
/** One more than the position of the task being run, or 0. It tells whom to blame when the thread dies. */
export const RUNNING = 1
export const THREAD = 2

/** A lane leaves `QUEUED` once: the worker starts it, or the calling thread withdraws it. */
export const QUEUED = 0
export const STARTED = 1
export const WITHDRAWN = 2

export type LaneMessage =
  /** The `error` of a failure is packed. */
  | { readonly kind: 'reports'; readonly reports: readonly TaskReport[]; readonly last: boolean }
  | { readonly kind: 'output'; readonly stream: 'stdout' | 'stderr'; readonly chunk: string | Uint8Array }
  | { readonly kind: 'warning'; readonly message: string }
