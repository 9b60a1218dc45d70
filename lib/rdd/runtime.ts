import { readSetting } from '../conf/setting'
import { DEFAULT_PARALLELISM, EXECUTOR_MEMORY } from '../conf/settings/scheduler-settings'
import type { SettingsStore } from '../conf/settings-store'
import { PySparkRuntimeError } from '../data/errors/exceptions'
import { lazy } from '../host/index'
import { runningTask } from '../scheduler/closure/index'
import type { BlockSet, Job, JobOptions, JobRunner } from '../scheduler/job'
import { JobPlan, type JobServices } from './engine/job-plan'
import { KeptShuffles } from './engine/kept-shuffles'
import { type Lineage, RddNode } from './engine/rdd-node'

const elementFiles = lazy<typeof import('./files/element-files')>(() => require('./files/element-files'))

/** Finished shuffles may hold this share of the memory budget, and this much at most. */
const KEPT_SHUFFLE_SHARE = 0.25
const MAX_KEPT_SHUFFLE_BYTES = 2 ** 28

/** What a context's RDDs share: the scheduler, the settings, and the blocks kept between jobs. */
export class RddRuntime {
  readonly runner: JobRunner
  readonly settings: SettingsStore
  readonly #shuffles: KeptShuffles
  readonly #dropped = new FinalizationRegistry<Map<number, BlockSet>>((cached) => this.uncache(cached))
  #nextId = 0
  checkpointFolder: string | undefined

  constructor(runner: JobRunner, settings: SettingsStore) {
    this.runner = runner
    this.settings = settings
    const budget = readSetting(settings.snapshot, EXECUTOR_MEMORY) ?? Infinity
    const maxBytes = Math.min(KEPT_SHUFFLE_SHARE * budget, MAX_KEPT_SHUFFLE_BYTES)
    this.#shuffles = new KeptShuffles(maxBytes, (set) => runner.release(set))
  }

  /** `spark.default.parallelism`, if it was set. */
  get configuredParallelism(): number | undefined {
    return readSetting(this.settings.snapshot, DEFAULT_PARALLELISM)
  }

  newNode<T>(lineage: Lineage<T>): RddNode<T> {
    expectDriver()
    return new RddNode(this.#nextId++, lineage)
  }

  run<T>(name: string, work: (job: JobPlan) => Job<T>): T {
    return this.runner.run(this.#job(work), this.#options(name))
  }

  async runAsync<T>(name: string, work: (job: JobPlan) => Job<T>, signal?: AbortSignal): Promise<T> {
    return this.runner.runAsync(this.#job(work), this.#options(name), signal)
  }

  /** A plan for use inside a job that is not an RDD's. */
  newPlan(shuffles?: KeptShuffles): JobPlan {
    const saveCheckpoint: JobServices['saveCheckpoint'] = (job, node, folder) =>
      elementFiles().saveCheckpoint(job, node, folder, this.settings.snapshot)
    return new JobPlan({ shuffles, saveCheckpoint, release: (set) => this.runner.release(set) })
  }

  /** Frees the node's cache when the program no longer holds the node, as Spark's cleaner does. */
  uncacheWhenDropped(node: RddNode<unknown>): void {
    this.#dropped.register(node, node.cached)
  }

  uncache(cached: Map<number, BlockSet>): void {
    for (const set of new Set(cached.values())) this.runner.release(set)
    cached.clear()
  }

  forgetShuffle(key: object): void {
    this.#shuffles.forget(key)
  }

  *#job<T>(work: (job: JobPlan) => Job<T>): Job<T> {
    const plan = this.newPlan(this.#shuffles)
    let succeeded = false
    try {
      const result = yield* work(plan)
      succeeded = true
      return result
    } finally {
      plan.end(succeeded)
    }
  }

  #options(name: string): JobOptions {
    expectDriver()
    return { name, settings: this.settings.snapshot }
  }
}

function expectDriver(): void {
  if (!runningTask()) return
  const message =
    'An RDD cannot be used inside the function of another. Collect or broadcast it first, or join the two.'
  throw new PySparkRuntimeError('RDD_TRANSFORM_ONLY_VALID_ON_DRIVER', message)
}
