import type { Settings } from '../conf/setting'
import { SparkException } from '../data/errors/exceptions'
import type { Executor } from './executor'
import type { BlockSet, Job, Stage, StageOutcome } from './job'
import { type CallSite, jobCancelled } from './job-errors'
import { type JobMetrics, type Recording, now } from './metrics'
import { type StageOwner, StageRun } from './stage-run'
import type { Steps } from '../threads/steps'
import { flowOf } from './storage/block-flow'
import { ROWS, SIZE, digestOf, totalsByPartition } from './storage/block-index'
import { type StoredSet, isFreed, missingWriters } from './storage/block-store'
import { describeThrown } from '../threads/error-transport'

export interface JobSetup {
  readonly executor: Executor
  readonly settings: Settings
  readonly metrics: Recording<JobMetrics>
  readonly blocking: boolean
  readonly callSite: () => CallSite
}

/** Drives one job's generator: runs the stages that it yields, and holds their blocks until it ends. */
export class JobRun<T> implements StageOwner {
  readonly executor: Executor
  readonly metrics: Recording<JobMetrics>
  readonly blocking: boolean
  readonly callSite: () => CallSite
  cancellation: Error | undefined
  /** Whether the generator's own code is running. */
  isAdvancing = false
  readonly listeners: ((emitted: readonly unknown[]) => void)[] = []
  readonly #emitted: unknown[] = []
  readonly #job: Job<T>
  readonly #settings: Settings
  readonly #held = new Set<StoredSet>()
  /** The stage being run, then any that are recomputing its input. */
  readonly #stages: StageRun[] = []

  constructor(job: Job<T>, setup: JobSetup) {
    this.#job = job
    this.#settings = setup.settings
    this.executor = setup.executor
    this.metrics = setup.metrics
    this.blocking = setup.blocking
    this.callSite = setup.callSite
  }

  *run(): Steps<T> {
    if (this.cancellation) throw this.cancellation
    return yield* this.#drive(this.#advance(() => this.#job.next()))
  }

  /** Takes the place of `run` in a job that Ctrl-C has cut off and cancelled: stops the tasks, and lets the generator clean up. */
  *unwind(): Steps<T> {
    yield* this.#abortStages()
    if (this.isAdvancing) throw this.cancellation
    return yield* this.#drive(this.#advance(() => this.#job.throw(this.cancellation)))
  }

  /** The reason completes "The job was cancelled …". */
  cancel(reason: string, signal?: AbortSignal): void {
    this.cancellation ??= jobCancelled(reason, this.callSite(), signal)
  }

  /** Lets go of a set before the job ends. */
  release(set: BlockSet): void {
    for (const stored of this.#held) if (stored.id === set.id) this.#drop(stored)
  }

  recordFailure(error: unknown): void {
    this.metrics.status = this.cancellation ? 'cancelled' : 'failed'
    this.metrics.error = describeThrown(error)
  }

  close(): void {
    for (const stored of this.#held) this.#drop(stored)
    if (this.metrics.status === 'running') this.metrics.status = 'succeeded'
    this.metrics.durationMs = now() - this.metrics.startTime
    for (const listener of this.listeners) listener(this.#emitted)
  }

  *recover(sets: readonly StoredSet[]): Steps<void> {
    for (const stored of sets) {
      const writers = missingWriters(stored)
      if (writers.length > 0) yield* this.#recompute(stored, writers)
    }
  }

  *#drive(first: IteratorResult<Stage, T>): Steps<T> {
    let step = first
    while (!step.done) {
      let resume: () => IteratorResult<Stage, T>
      try {
        const outcome = yield* this.#runStage(step.value)
        resume = () => this.#job.next(outcome)
      } catch (error) {
        yield* this.#abortStages()
        resume = () => this.#job.throw(error)
      }
      step = this.#advance(resume)
    }
    return step.value
  }

  #advance(resume: () => IteratorResult<Stage, T>): IteratorResult<Stage, T> {
    this.isAdvancing = true
    try {
      return resume()
    } finally {
      this.isAdvancing = false
    }
  }

  *#runStage(stage: Stage): Steps<StageOutcome> {
    const parents = stage.reads.map((set) => this.executor.store.find(set))
    const run = yield* this.#runTasks(stage, stage.settings ?? this.#settings, parents)
    for (const value of run.emitted) this.#emitted.push(value)
    return { results: run.results, written: stage.writes && this.#keep(stage, parents, run) }
  }

  *#runTasks(stage: Stage, settings: Settings, parents: readonly StoredSet[], recomputes?: number): Steps<StageRun> {
    if (this.cancellation) throw this.cancellation
    for (const parent of parents) this.#hold(parent)
    if (parents.some(isFreed)) yield* this.recover(parents)
    const run = new StageRun(this, stage, settings, parents)
    if (recomputes !== undefined) run.metrics.recomputes = recomputes
    this.metrics.stages.push(run.metrics)
    this.#stages.push(run)
    yield* run.run()
    this.#stages.pop()
    return run
  }

  #keep(stage: Stage, parents: readonly StoredSet[], { metrics, outputs, owner }: StageRun): BlockSet {
    const { numPartitions, purpose, partitioning, keep } = stage.writes!
    const { id } = metrics
    const bytes = totalsByPartition(outputs, numPartitions, SIZE)
    const rows = totalsByPartition(outputs, numPartitions, ROWS)
    const set = { id, bytes, rows, numWriters: outputs.length }
    const lineage = { stage, settings: stage.settings ?? this.#settings, parents, digests: outputs.map(digestOf) }
    const stored: StoredSet = { id, ...lineage, outputs, owners: [owner], holders: 0 }
    this.executor.store.register(set, stored)
    if (keep || purpose === 'cache') this.executor.store.cache(stored)
    else this.#hold(stored)
    const flow = flowOf(stage.tasks, outputs, numPartitions)
    metrics.output = { purpose, ...(partitioning && { partitioning }), bytes, rows, flow }
    return set
  }

  *#recompute(stored: StoredSet, writers: readonly number[]): Steps<void> {
    const { stage, settings, parents } = stored
    const tasks = writers.map((writer) => stage.tasks[writer])
    const run = yield* this.#runTasks({ ...stage, tasks }, settings, parents, stored.id)
    stored.owners.push(run.owner)
    // Other tasks have read part of the first output already, so a different one would lose or repeat rows.
    if (writers.some((writer, at) => digestOf(run.outputs[at]) !== stored.digests[writer])) {
      const message = `Output of stage ${stored.id} (${stage.name}) was lost, and running it again gave different rows.`
      throw new SparkException(
        'INDETERMINATE_STAGE_OUTPUT',
        `${message} Its input has changed, or it is not deterministic.`,
      )
    }
    writers.forEach((writer, at) => (stored.outputs[writer] = run.outputs[at]))
    stored.index = undefined
  }

  #hold(stored: StoredSet): void {
    if (this.#held.has(stored)) return
    this.#held.add(stored)
    this.executor.store.hold(stored)
  }

  #drop(stored: StoredSet): void {
    this.#held.delete(stored)
    this.executor.store.drop(stored)
  }

  *#abortStages(): Steps<void> {
    while (this.#stages.length > 0) {
      yield* this.#stages.at(-1)!.abort()
      this.#stages.pop()
    }
  }
}
