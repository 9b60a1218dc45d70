import { SparkException } from '../../data/errors/exceptions'
import { host } from '../../host/index'
import { now } from '../metrics'
import type { Steps } from '../../threads/steps'
import { newTaskMetrics } from '../tasks/task-attempt'
import type { StageSpec, TaskReport } from '../tasks/task-spec'
import { nextRing } from '../../host/doorbell'
import { type PackedError, unpackError } from '../../threads/error-transport'
import type { Lane, Pool } from './pool'
import { CANCELLED, NEXT_TASK, PHASE, QUEUED, RUNNING, THREAD, WITHDRAWN } from './protocol'
import type { LaneMessage, LaneOrder, PoolTask } from './protocol'

/** How long a cancelled task has to stop by itself before its thread is ended. */
const GRACE_MS = 250
/** A thread inside a system call cannot be ended until the call returns, but runs nothing after it. */
const KILL_TIMEOUT_MS = 2000
/** Tasks that flood the console must not keep the caller from noticing anything else. */
const MESSAGES_PER_TURN = 512
/** How often lanes may die before they have taken a task, which leaves no task to blame. */
const MAX_FALSE_STARTS = 8

export interface RoundListener {
  onReport(report: TaskReport): void
  onOutput(stream: 'stdout' | 'stderr', chunk: string | Uint8Array): void
  onWarning(message: string): void
  /** Called at each wake-up. Throwing ends the round. */
  onTurn(running: number): void
}

/** Gives each of some tasks one attempt on the pool. A task that is not reported is left for the next round. */
export class PoolRound {
  /** Set if the pool itself was lost. */
  poolFailure: string | undefined
  readonly #pool: Pool
  readonly #order: Omit<LaneOrder, 'status'>
  readonly #listener: RoundListener
  /** The lanes that may still report, with when each last did. */
  readonly #lanes = new Map<Lane, number>()
  readonly #reported = new Set<number>()
  #falseStarts = 0
  /** How many tasks had been taken when the round was drained. */
  #claimed: number | undefined

  constructor(pool: Pool, stage: StageSpec, tasks: readonly PoolTask[], resultBytes: number, listener: RoundListener) {
    const shared = host.threads.sharedBuffer(16)
    this.#pool = pool
    this.#listener = listener
    this.#order = {
      stage,
      tasks,
      sharers: Math.min(pool.threads, tasks.length),
      control: new Int32Array(shared, 0, 2),
      resultBytes: new BigInt64Array(shared, 8, 1).fill(BigInt(Math.trunc(resultBytes))),
    }
  }

  /** Throws if the stage cannot be cloned. */
  launch(): void {
    for (let lane = 0; lane < this.#order.sharers; lane++) this.#launchLane()
  }

  *finish(): Steps<void> {
    yield* this.#settle(Infinity)
  }

  /** Lets running tasks end, and starts no others. */
  drain(): void {
    const { control, tasks } = this.#order
    this.#claimed ??= Atomics.exchange(control, NEXT_TASK, tasks.length)
  }

  /** Once the round is over: the indexes of the tasks that were started but never heard of again. */
  unreported(): number[] {
    const { control, tasks } = this.#order
    if (this.#reported.size === tasks.length) return []
    const claimed = tasks.slice(0, this.#claimed ?? Atomics.load(control, NEXT_TASK))
    return claimed.map((task) => task.index).filter((index) => !this.#reported.has(index))
  }

  /** Returns when no worker can touch the stage's pages or files any more. */
  *abort(): Steps<void> {
    Atomics.store(this.#order.control, CANCELLED, 1)
    this.drain()
    yield* this.#settle(GRACE_MS)
    for (const lane of this.#lanes.keys()) this.#pool.kill(lane)
    yield* this.#settle(KILL_TIMEOUT_MS)
    for (const lane of this.#lanes.keys()) this.#retire(lane)
  }

  *#settle(timeoutMs: number): Steps<void> {
    for (const deadline = now() + timeoutMs; now() < deadline;) {
      const wait = nextRing(this.#pool.bell)
      const hasMore = this.#turn()
      if (this.#lanes.size === 0) return
      if (!this.#isCancelled) this.#listener.onTurn(this.#numRunning)
      yield hasMore ? 'breathe' : wait
    }
  }

  get #isCancelled(): boolean {
    return this.#order.control[CANCELLED] !== 0
  }

  get #numRunning(): number {
    return [...this.#lanes.keys()].filter((lane) => Atomics.load(lane.status, RUNNING) > 0).length
  }

  get #hasUnclaimedTasks(): boolean {
    return Atomics.load(this.#order.control, NEXT_TASK) < this.#order.tasks.length
  }

  #launchLane(): void {
    this.#lanes.set(this.#pool.launch({ ...this.#order, status: new Int32Array(host.threads.sharedBuffer(12)) }), now())
  }

  /** Handles what has arrived, and tells whether more is waiting. */
  #turn(): boolean {
    // Deaths are learnt before messages are read, so all that a dead lane sent is seen first.
    this.poolFailure = this.#pool.poll()
    let hasMore = false
    for (const lane of [...this.#lanes.keys()]) {
      const death = lane.death ?? this.poolFailure
      if (this.#readMessages(lane)) hasMore = true
      else if (death !== undefined && this.#lanes.has(lane)) this.#mourn(lane, death)
    }
    if (this.#hasUnclaimedTasks) return hasMore
    // A lane queued behind another job's long task has nothing left to do, and is not waited for.
    for (const lane of this.#lanes.keys()) {
      if (Atomics.compareExchange(lane.status, PHASE, QUEUED, WITHDRAWN) === QUEUED) this.#retire(lane)
    }
    return hasMore
  }

  #readMessages(lane: Lane): boolean {
    for (let count = 0; count < MESSAGES_PER_TURN; count++) {
      const message = this.#lanes.has(lane) ? lane.receive() : undefined
      if (!message) return false
      this.#handle(lane, message)
    }
    return true
  }

  #handle(lane: Lane, message: LaneMessage): void {
    if (message.kind === 'warning') return this.#listener.onWarning(message.message)
    if (message.kind === 'output') return this.#listener.onOutput(message.stream, message.chunk)
    if (message.last) this.#retire(lane)
    else this.#lanes.set(lane, now())
    for (const report of message.reports) {
      this.#report(report.kind === 'success' ? report : { ...report, error: unpackError(report.error as PackedError) })
    }
  }

  #mourn(lane: Lane, reason: string): void {
    const since = this.#lanes.get(lane)!
    const task: PoolTask | undefined = this.#order.tasks[Atomics.load(lane.status, RUNNING) - 1]
    this.#retire(lane)
    if (this.#isCancelled) return
    if (task && !this.#reported.has(task.index)) {
      const error = workerLost(reason)
      const metrics = newTaskMetrics(task, Atomics.load(lane.status, THREAD), since)
      Object.assign(metrics, { durationMs: now() - since, error: error.message })
      this.#report({ kind: 'lost-thread', index: task.index, metrics, error })
    } else if (this.poolFailure === undefined && ++this.#falseStarts > MAX_FALSE_STARTS) {
      throw workerLost(reason)
    }
    if (this.poolFailure === undefined && this.#hasUnclaimedTasks) this.#launchLane()
  }

  #report(report: TaskReport): void {
    this.#reported.add(report.index)
    if (!this.#isCancelled) this.#listener.onReport(report)
  }

  #retire(lane: Lane): void {
    if (this.#lanes.delete(lane)) this.#pool.dismiss(lane)
  }
}

function workerLost(reason: string): SparkException {
  const advice = reason.includes('heap') ? ' Use more partitions, or raise flintframe.scheduler.workerHeapSize.' : ''
  return new SparkException('WORKER_LOST', `A worker thread was lost: ${reason}.${advice}`)
}
