import { type Settings, readSetting } from '../conf/setting'
import { DEFAULT_PARALLELISM, RETAINED_JOBS, RETAINED_TASKS } from '../conf/settings/scheduler-settings'
import { SparkException } from '../data/errors/exceptions'
import { Interrupted, host } from '../host/index'
import { Executor } from './executor'
import type { BlockSet, Job, JobOptions, JobRunner, JobSelector } from './job'
import { type CallSite, captureCallSite } from './job-errors'
import { JobHistory } from './job-history'
import { JobRun } from './job-run'
import { parseMaster } from './master'
import { type JobMetrics, type Recording, now } from './metrics'
import { runBlocking, runWithoutBlocking } from '../threads/steps'

/** Runs a session's jobs, blocking or not, on one pool of threads and within one memory budget. */
export class Scheduler implements JobRunner {
  readonly defaultParallelism: number
  readonly #executor: Executor
  readonly #history: JobHistory
  /** In the order in which they began, so a nested job comes after the one that started it. */
  readonly #running: JobRun<unknown>[] = []
  readonly #properties = new Map<string, string>()
  #nextJobId = 0
  #stopped = false

  constructor(master: string, settings: Settings) {
    const parsed = parseMaster(master)
    this.defaultParallelism = readSetting(settings, DEFAULT_PARALLELISM) ?? parsed.slots
    this.#executor = new Executor(parsed, settings)
    this.#history = new JobHistory(readSetting(settings, RETAINED_JOBS), readSetting(settings, RETAINED_TASKS))
  }

  get memoryBudget(): number {
    return this.#executor.budget
  }

  get jobs(): readonly JobMetrics[] {
    return this.#history.jobs
  }

  run<T>(job: Job<T>, options: JobOptions): T {
    const run = this.#begin(job, options, true, () => captureCallSite(this.run))
    try {
      return this.#block(run)
    } catch (error) {
      run.recordFailure(error)
      throw error
    } finally {
      this.#end(run)
    }
  }

  async runAsync<T>(job: Job<T>, options: JobOptions, signal?: AbortSignal): Promise<T> {
    const site = captureCallSite(this.runAsync)
    const run = this.#begin(job, options, false, () => site)
    const abort = (): void => run.cancel('by its AbortSignal', signal)
    let ignoreInterrupts: (() => void) | undefined
    try {
      if (signal?.aborted) abort()
      signal?.addEventListener('abort', abort)
      const listen = (): unknown => (ignoreInterrupts ??= host.interrupts.onNext(() => run.cancel('by Ctrl-C')))
      return await runWithoutBlocking(run.run(), listen)
    } catch (error) {
      run.recordFailure(error)
      throw error
    } finally {
      ignoreInterrupts?.()
      signal?.removeEventListener('abort', abort)
      this.#end(run)
    }
  }

  retain(set: BlockSet): boolean {
    return this.#executor.store.retain(set)
  }

  release(set: BlockSet): void {
    this.#executor.store.uncache(set)
    this.#advancingJob()?.release(set)
    if (this.#running.length === 0) this.#executor.markIdle()
  }

  note(message: string): void {
    this.#advancingJob()?.metrics.notes.push(message)
  }

  onJobEnd(listener: (emitted: readonly unknown[]) => void): void {
    this.#advancingJob()?.listeners.push(listener)
  }

  setLocalProperty(key: string, value: string | null): void {
    if (value === null) this.#properties.delete(key)
    else this.#properties.set(key, value)
  }

  getLocalProperty(key: string): string | null {
    return this.#properties.get(key) ?? null
  }

  cancelJobs({ id, group, tag }: JobSelector): void {
    const scope = group !== undefined ? ` with its group '${group}'` : tag !== undefined ? ` by its tag '${tag}'` : ''
    for (const run of this.#running) {
      const { metrics } = run
      if ((id ?? metrics.id) !== metrics.id || (group ?? metrics.group) !== metrics.group) continue
      if (tag === undefined || metrics.tags.includes(tag)) run.cancel(`on request${scope}`)
    }
  }

  /** Cancels the running jobs, and gives back the threads, memory and files as soon as those have ended. */
  stop(): void {
    this.#stopped = true
    for (const run of this.#running) run.cancel('because the session was stopped')
    if (this.#running.length === 0) this.#executor.stop()
  }

  #block<T>(run: JobRun<T>): T {
    try {
      return runBlocking(run.run())
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error
    }
    for (const other of this.#running) other.cancel('by Ctrl-C')
    try {
      this.#unwindNestedIn(run)
      return runBlocking(run.unwind(), false)
    } finally {
      host.interrupts.redeliver()
    }
  }

  /** Ends the blocking jobs that `outer` had started, which Ctrl-C cut off with it. */
  #unwindNestedIn(outer: JobRun<unknown>): void {
    for (const nested of this.#running.slice(this.#running.indexOf(outer) + 1).reverse()) {
      if (!nested.blocking) continue
      try {
        runBlocking(nested.unwind(), false)
      } catch (error) {
        nested.recordFailure(error)
      }
      this.#end(nested)
    }
  }

  #begin<T>(job: Job<T>, { name, settings }: JobOptions, blocking: boolean, callSite: () => CallSite): JobRun<T> {
    if (this.#stopped) throw new SparkException('SESSION_STOPPED', `Cannot run ${name}: the session has been stopped.`)
    const metrics: Recording<JobMetrics> = {
      id: this.#nextJobId++,
      name,
      description: this.#properties.get('spark.job.description'),
      group: this.#properties.get('spark.jobGroup.id'),
      tags: this.#properties.get('spark.job.tags')?.split(',').filter(Boolean) ?? [],
      status: 'running',
      startTime: now(),
      durationMs: 0,
      stages: [],
      notes: [],
    }
    const run = new JobRun(job, { executor: this.#executor, settings, metrics, blocking, callSite })
    this.#executor.markBusy()
    this.#history.start(metrics)
    this.#running.push(run)
    return run
  }

  #end(run: JobRun<unknown>): void {
    this.#running.splice(this.#running.indexOf(run), 1)
    run.close()
    this.#history.finish(run.metrics)
    if (this.#running.length > 0) return
    if (this.#stopped) this.#executor.stop()
    else this.#executor.markIdle()
  }

  #advancingJob(): JobRun<unknown> | undefined {
    return this.#running.findLast((run) => run.isAdvancing)
  }
}
