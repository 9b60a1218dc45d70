import type { Settings } from '../conf/setting'
import { warnOnce } from '../data/errors/warnings'
import { host, lazy } from '../host/index'
import type { Executor } from './executor'
import type { Stage } from './job'
import { type CallSite, taskError } from './job-errors'
import { type Recording, type StageMetrics, now } from './metrics'
import { type InlinePlacement, placeInline, prepareForPool } from './placement'
import type { Pool } from './pool/pool'
import type { PoolRound } from './pool/pool-round'
import type { Steps } from '../threads/steps'
import type { TaskOutput } from './storage/block-index'
import { type StoredSet, indexOf } from './storage/block-store'
import { removeSpillFiles } from './storage/spill-folders'
import { scratchPrefix } from './tasks/task-attempt'
import { TaskRunner } from './tasks/task-runner'
import type { StageSpec, TaskFailure, TaskReport, TaskSpec } from './tasks/task-spec'
import { describeThrown } from '../threads/error-transport'

const poolRound = lazy<typeof import('./pool/pool-round')>(() => require('./pool/pool-round'))
const taskInputs = lazy<typeof import('./pool/task-inputs')>(() => require('./pool/task-inputs'))

/** A stage that was taken for tiny moves to the pool after this long. */
const MAX_PROVISIONAL_MS = 250
/** How long tasks on the calling thread may keep a non-blocking job's event loop waiting, if they can help it. */
const BREATH_MS = 10
/** As Spark's limit on consecutive attempts at a stage. */
const MAX_RECOVERIES = 4

/** What a stage needs of its job. */
export interface StageOwner {
  readonly metrics: { readonly startTime: number }
  readonly executor: Executor
  readonly blocking: boolean
  readonly cancellation: Error | undefined
  callSite(): CallSite
  /** Makes again whatever is missing from the sets. */
  recover(sets: readonly StoredSet[]): Steps<void>
}

/** Runs a stage's tasks in rounds, on the pool or on the calling thread, until each has succeeded once. */
export class StageRun {
  readonly metrics: Recording<StageMetrics>
  /** Holds the pages and names the files that the tasks write. */
  readonly owner: number
  /** Of successful attempts only, in the order of the tasks. */
  readonly results: unknown[]
  readonly outputs: TaskOutput[] = []
  readonly emitted: unknown[] = []
  readonly #job: StageOwner
  readonly #stage: Stage
  readonly #settings: Settings
  readonly #parents: readonly StoredSet[]
  readonly #pending = new Map<number, TaskSpec>()
  readonly #failures = new Map<number, number>()
  #inline: InlinePlacement | undefined
  #resultBytes = 0
  #lostInput: TaskFailure | undefined
  /** What the current round holds. It is kept here, not in `finally` blocks, which Ctrl-C skips. */
  #runner: TaskRunner | undefined
  #round: PoolRound | undefined
  #inputsOwner: number | undefined

  constructor(job: StageOwner, stage: Stage, settings: Settings, parents: readonly StoredSet[]) {
    this.#job = job
    this.#stage = stage
    this.#settings = settings
    this.#parents = parents
    this.#inline = placeInline(stage, settings, job.blocking)
    this.owner = job.executor.store.newOwner()
    this.results = new Array(stage.tasks.length).fill(undefined)
    stage.tasks.forEach(({ partition, input }, index) =>
      this.#pending.set(index, { index, partition, attempt: 0, input }),
    )
    this.metrics = {
      id: job.executor.newStageId(),
      name: stage.name,
      status: 'running',
      startTime: now(),
      durationMs: 0,
      parents: parents.map((parent) => parent.id),
      numTasks: stage.tasks.length,
      retries: 0,
      ...(stage.filesSkipped ? { filesSkipped: stage.filesSkipped } : {}),
      tasks: [],
    }
  }

  /** If this throws or is interrupted, `abort` must follow. */
  *run(): Steps<void> {
    let recoveries = 0
    while (this.#pending.size > 0) {
      this.#checkCancelled()
      if (!this.#inline?.provisional || this.#stage.runsUserCode) yield 'long-work'
      yield* this.#inline ? this.#runInline(this.#inline) : this.#runOnPool()
      this.#endRound()
      const lost = this.#lostInput
      this.#lostInput = undefined
      if (lost && ++recoveries > MAX_RECOVERIES) throw this.#errorOf(lost)
      if (lost) yield* this.#job.recover(this.#parents)
    }
    this.#end('succeeded')
  }

  /** Stops the tasks, and frees all that they wrote. */
  *abort(): Steps<void> {
    if (this.#round) yield* this.#round.abort()
    this.#endRound()
    this.#job.executor.store.free(this.owner)
    this.#end('failed')
  }

  *#runInline({ reason, provisional }: InlinePlacement): Steps<void> {
    const { store, progress } = this.#job.executor
    let resultBytes = this.#resultBytes
    this.metrics.callingThreadReason = reason
    const runner = (this.#runner = new TaskRunner(this.#spec(this.#stage.payload), {
      thread: 0,
      sharers: 1,
      memory: store.memory,
      folders: store.folders,
      isCancelled: () => this.#job.cancellation !== undefined,
      addResultBytes: (bytes) => (resultBytes += bytes),
      warn: (message) => this.#warn(message),
    }))
    let breathedAt = this.metrics.startTime
    for (const task of [...this.#pending.values()]) {
      const report = runner.run(task)
      this.#checkCancelled()
      this.#accept(report)
      if (this.#lostInput) return
      const time = report.metrics.startTime + report.metrics.durationMs
      if (time - breathedAt < BREATH_MS) continue
      breathedAt = time
      progress.update(this.#job.metrics.startTime, this.metrics, this.#numDone, 1)
      yield 'long-work'
      yield 'breathe'
      this.#checkCancelled()
      if (provisional && time - this.metrics.startTime > MAX_PROVISIONAL_MS && this.#pending.size > 1) {
        this.#inline = undefined
        return
      }
    }
  }

  *#runOnPool(): Steps<void> {
    const { executor } = this.#job
    if (executor.poolUnavailable !== undefined) return this.#pin(executor.poolUnavailable)
    const prepared = prepareForPool(this.#stage)
    if ('pinnedBecause' in prepared) return this.#pin(prepared.pinnedBecause)
    const pool = executor.pool()
    if (!pool) return this.#pin(executor.poolUnavailable!)
    const round = (this.#round = this.#createRound(pool, prepared.payload))
    try {
      round.launch()
    } catch (error) {
      yield* round.abort()
      return this.#pin(`its data cannot be sent to a worker: ${describeThrown(error)}`)
    }
    yield* round.finish()
    if (round.poolFailure !== undefined) executor.losePool(pool)
    // What a lost thread ran but had not yet reported may have left files under that attempt's number.
    for (const index of round.unreported()) this.#retry(this.#pending.get(index)!)
  }

  #createRound(pool: Pool, payload: unknown): PoolRound {
    const { PoolRound } = poolRound()
    const { stashInputs } = taskInputs()
    const { store, progress } = this.#job.executor
    const pending = [...this.#pending.values()]
    const tasks =
      pool.threads > 1 && pending.length > 1
        ? stashInputs(pending, store.memory, (this.#inputsOwner = store.newOwner()))
        : pending
    return new PoolRound(pool, this.#spec(payload), tasks, this.#resultBytes, {
      onReport: (report) => this.#accept(report),
      onOutput(stream, chunk) {
        progress.clear()
        host.system[stream].write(chunk)
      },
      onWarning: (message) => this.#warn(message),
      onTurn: (running) => {
        this.#checkCancelled()
        progress.update(this.#job.metrics.startTime, this.metrics, this.#numDone, running)
      },
    })
  }

  #spec(payload: unknown): StageSpec {
    const { code, writes } = this.#stage
    return {
      id: this.metrics.id,
      owner: this.owner,
      code,
      payload,
      settings: this.#settings,
      reads: new Map(this.#parents.map((parent) => [parent.id, indexOf(parent)])),
      numOutputs: writes?.numPartitions ?? 0,
      maxResultBytes: this.#job.executor.maxResultBytes,
      mayPace: this.#job.blocking && host.heap.maySetGrowth(),
    }
  }

  /** Throws when the report is the end of the stage. */
  #accept(report: TaskReport): void {
    const { index, metrics } = report
    this.metrics.tasks.push(metrics)
    if (report.kind === 'success') {
      this.#pending.delete(index)
      this.results[index] = report.result
      for (const value of report.emitted ?? []) this.emitted.push(value)
      if (this.#stage.writes) this.outputs[index] = report.output ?? { blocks: [] }
      this.#resultBytes += metrics.resultBytes
      return
    }
    if (report.kind === 'lost-input') {
      this.#lostInput = report
      this.#round?.drain()
    } else if (!this.#countFailure(report)) {
      throw this.#errorOf(report)
    }
    this.#retry(this.#pending.get(index)!)
  }

  /** Tells whether the task may be tried again. */
  #countFailure({ kind, index }: TaskFailure): boolean {
    const { maxThrows, maxFailures } = this.#job.executor
    const failures = (this.#failures.get(index) ?? 0) + 1
    this.#failures.set(index, failures)
    return kind !== 'refused' && failures < (kind === 'threw' ? maxThrows : maxFailures)
  }

  #retry(task: TaskSpec): void {
    this.#pending.set(task.index, { ...task, attempt: task.attempt + 1 })
    this.metrics.retries++
  }

  #errorOf(failure: TaskFailure): Error {
    return taskError(failure.error, this.metrics, failure.metrics, this.#job.callSite())
  }

  #warn(message: string): void {
    this.#job.executor.progress.clear()
    warnOnce(message)
  }

  #pin(reason: string): void {
    this.#inline = { reason, provisional: false }
  }

  get #numDone(): number {
    return this.metrics.numTasks - this.#pending.size
  }

  #checkCancelled(): void {
    if (this.#job.cancellation) throw this.#job.cancellation
  }

  #endRound(): void {
    const { store } = this.#job.executor
    this.#runner?.close()
    if (this.#inputsOwner !== undefined) store.memory.free(this.#inputsOwner)
    if (this.#round) removeSpillFiles(store.folders, scratchPrefix(this.owner))
    this.#runner = this.#round = this.#inputsOwner = undefined
  }

  #end(status: 'succeeded' | 'failed'): void {
    this.#job.executor.progress.clear()
    this.metrics.status = status
    this.metrics.durationMs = now() - this.metrics.startTime
  }
}
