import type { Settings } from '../conf/setting'
import { SettingsStore } from '../conf/settings-store'
import type { Row } from '../data/js/row'
import { host, lazy } from '../host/index'
import type { UnresolvedPlan } from '../plan/unresolved-plan'
import type { RDD } from '../rdd/rdd'
import type { SparkContext } from '../rdd/spark-context'
import { Scheduler } from '../scheduler/scheduler'
import type { Engine } from './engine'
import { LocalBackend } from './local-backend'

const contexts = lazy<typeof import('../rdd/spark-context')>(() => require('../rdd/spark-context'))
const lineages = lazy<typeof import('../execution/user-code/frame-lineage')>(() =>
  require('../execution/user-code/frame-lineage'),
)
const surveys = lazy<typeof import('./explain/survey-partitions')>(() => require('./explain/survey-partitions'))
const bars = lazy<typeof import('../scheduler/partitions/bars')>(() => require('../scheduler/partitions/bars'))

/** What the sessions of one process share, as Spark's share a SparkContext. */
interface LocalCluster {
  readonly scheduler: Scheduler
  readonly settings: Settings
  readonly backends: LocalBackend[]
  sparkContext?: SparkContext
  isStopped: boolean
}

/** One session on this machine's threads. */
export class LocalEngine implements Engine {
  readonly version = '4.3.0'
  readonly isLocal = true
  readonly backend: LocalBackend
  readonly #cluster: LocalCluster

  private constructor(cluster: LocalCluster) {
    this.#cluster = cluster
    this.backend = new LocalBackend(new SettingsStore(cluster.settings), cluster.scheduler, cluster.backends[0])
    this.backend.useCheckpointDirectory(() => cluster.sparkContext?.runtime.checkpointFolder)
    cluster.backends.push(this.backend)
  }

  static start(given: Settings): LocalEngine {
    const defaults = { 'spark.master': host.system.env.MASTER ?? 'local[*]', 'spark.app.name': 'flintframe' }
    const settings = new SettingsStore({ ...defaults, ...given }).snapshot
    const scheduler = new Scheduler(settings['spark.master'], settings)
    return new LocalEngine({ scheduler, settings, backends: [], isStopped: false })
  }

  get place(): string {
    return this.#cluster.settings['spark.master']
  }

  get defaultParallelism(): number {
    return this.#cluster.scheduler.defaultParallelism
  }

  get sparkContext(): SparkContext {
    const { SparkContext } = contexts()
    const { scheduler, settings } = this.#cluster
    return (this.#cluster.sparkContext ??= new SparkContext(
      { scheduler, settings, stop: () => this.stop() },
      SparkContext,
    ))
  }

  get isStopped(): boolean {
    return this.#cluster.isStopped
  }

  rddOf(plan: UnresolvedPlan): RDD<Row> {
    const { sparkContext } = this
    return sparkContext.rddOf(lineages().frameLineage(this.backend.frameQuery(plan), sparkContext.runtime.runner))
  }

  async rddOfAsync(plan: UnresolvedPlan, signal: AbortSignal): Promise<RDD<Row>> {
    const { sparkContext } = this
    const query = this.backend.frameQuery(plan)
    return sparkContext.rddOf(await lineages().frameLineageAsync(query, sparkContext.runtime.runner, signal))
  }

  partitionBars(plan: UnresolvedPlan, keys?: readonly number[], limit?: number): string {
    const query = this.backend.newQuery()
    const job = surveys().surveyPartitions(this.backend.analyze(plan), query, keys)
    const survey = this.sparkContext.runtime.runner.run(job, { name: 'showPartitions', settings: query.settings })
    return bars().partitionBars(survey, limit)
  }

  fork(): LocalEngine {
    return new LocalEngine(this.#cluster)
  }

  stop(): void {
    if (this.isStopped) return
    this.#cluster.isStopped = true
    for (const backend of this.#cluster.backends) backend.stop()
    this.#cluster.sparkContext?.removeFiles()
    this.#cluster.scheduler.stop()
  }
}
