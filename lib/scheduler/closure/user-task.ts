import { SparkException } from '../../data/errors/exceptions'
import { lazy, loadCode } from '../../host/index'
import type { StageContext, Task, TaskCode, TaskContext, TaskFactory } from '../job'
import { encodeElements } from './element-encoder'
import { NeedsCallingThread, type PackedClosure } from './packed'
import { ORIGINALS, SharedObjectLog } from './shared'
import type { UnpackedClosure } from './unpack'

const watch = lazy<typeof import('./watch')>(() => require('./watch'))
const unpackModule = lazy<typeof import('./unpack')>(() => require('./unpack'))

/** What user code can see of the task that is running it. */
export interface RunningTask {
  readonly context: TaskContext
  readonly stage: StageContext
  readonly shared: SharedObjectLog
  /** By accumulator. They reach the driver only if the task succeeds, so a retried task counts once. */
  readonly updates: Map<object, unknown>
}

export type UserPayload = { readonly code: TaskCode } & (
  { readonly live: unknown } | { readonly packed: PackedClosure }
)

export interface UserResult {
  readonly result: unknown
  /** Pairs of an accumulator's shared id and its update. */
  readonly updates?: Uint8Array
  /** The shared objects that the task's output names: their ids from a worker, else the objects themselves. */
  readonly shared: readonly (number | object)[]
}

/** The condition by which a worker hands its stage back. The reason is the message parameter `reason`. */
export const HANDED_BACK = 'NEEDS_CALLING_THREAD'

let running: RunningTask | undefined

export function runningTask(): RunningTask | undefined {
  return running
}

/** Wraps another factory's tasks in what users' functions need. `runUserStage` is the other end. */
export function userTasks(payload: UserPayload, stage: StageContext): Task<unknown, UserResult> {
  const factory = loadCode<TaskFactory<unknown, unknown, unknown>>(payload.code)
  if ('live' in payload) {
    const task = factory(payload.live, stage)
    return (input, context) => runTask(task, input, { context, stage, shared: new SharedObjectLog(ORIGINALS) })
  }
  const { value, shared, watched } = unpack(payload.packed)
  const hasChanged = watch().watchForChanges(watched)
  const task = factory(value, stage)
  return (input, context) => {
    let outcome: UserResult
    try {
      outcome = runTask(task, input, { context, stage, shared: new SharedObjectLog(shared) })
    } catch (error) {
      if (error instanceof NeedsCallingThread) throw handBack(error.message)
      throw hasChanged() ? handBack(CHANGED) : error
    }
    if (hasChanged()) throw handBack(CHANGED)
    return { ...outcome, shared: outcome.shared.map((object) => shared.idOf(object as object)) }
  }
}

const CHANGED = 'a function changes a value that it captures'

function runTask(
  task: Task<unknown, unknown>,
  input: unknown,
  { context, stage, shared }: Omit<RunningTask, 'updates'>,
): UserResult {
  const outer = running
  const updates = new Map<object, unknown>()
  running = { context, stage, shared, updates }
  try {
    const result = task(input, context)
    const pairs = [...updates].map(([accumulator, update]) => [shared.idOf(accumulator), update])
    return { result, updates: pairs.length > 0 ? encodeElements(pairs, shared) : undefined, shared: [...shared.used] }
  } finally {
    running = outer
  }
}

/** Whatever stops a worker from rebuilding the functions, the calling thread still has the originals. */
function unpack(packed: PackedClosure): UnpackedClosure {
  try {
    return unpackModule().unpackClosure(packed)
  } catch (error) {
    throw handBack(
      error instanceof NeedsCallingThread ? error.message : `a worker could not rebuild a function (${error})`,
    )
  }
}

function handBack(reason: string): SparkException {
  const message = `The stage moves to the calling thread, because ${reason}.`
  return new SparkException(HANDED_BACK, message, { parameters: { reason } })
}
