import type { Settings } from '../../conf/setting'
import { SettingsStore } from '../../conf/settings-store'
import { host, lazy } from '../../host/index'
import type { Backend } from '../../plan/backend'
import type { LocalBackend } from '../../planner/local-backend'
import type { SparkContext } from '../../rdd/spark-context'
import type { Scheduler } from '../../scheduler/scheduler'

const remoteEngine = lazy<typeof import('../../connect/remote-engine')>(() => require('../../connect/remote-engine'))
const localBackend = lazy<typeof import('../../planner/local-backend')>(() => require('../../planner/local-backend'))
const schedulerModule = lazy<typeof import('../../scheduler/scheduler')>(() => require('../../scheduler/scheduler'))
const sparkContextModule = lazy<typeof import('../../rdd/spark-context')>(() => require('../../rdd/spark-context'))

/** What a session runs on. The builder chooses it; the rest of the facade sees only the back end. */
export interface Engine {
  readonly backend: Backend
  /** How many slices `createDataFrame` cuts a list into. Without it the rows are a local relation. */
  readonly defaultParallelism?: number
  /** Only the local engine has one. */
  readonly sparkContext?: SparkContext
  /** Only a session on Spark Connect has this. */
  readonly remote?: { readonly address: string; readonly version: string }
  readonly isStopped: boolean
  /** For a new session: it shares the threads, and has its own settings and temporary views. */
  fork(): Engine
  /** Stops this engine and all its forks. */
  stop(): void
}

export function startEngine(remote: string | undefined, settings: Settings): Engine {
  if (remote === undefined) return LocalEngine.start(settings)
  const { RemoteEngine } = remoteEngine()
  return RemoteEngine.connect(remote, settings)
}

/** What the sessions of one process share, as Spark's share a SparkContext. */
interface LocalCluster {
  readonly scheduler: Scheduler
  readonly settings: Settings
  readonly backends: LocalBackend[]
  sparkContext?: SparkContext
  isStopped: boolean
}

class LocalEngine implements Engine {
  readonly backend: LocalBackend
  readonly store: SettingsStore
  readonly #cluster: LocalCluster

  private constructor(cluster: LocalCluster) {
    const { LocalBackend } = localBackend()
    this.#cluster = cluster
    this.store = new SettingsStore(cluster.settings)
    this.backend = new LocalBackend(this.store, cluster.scheduler, cluster.backends[0])
    this.backend.useCheckpointDirectory(() => cluster.sparkContext?.runtime.checkpointFolder)
    cluster.backends.push(this.backend)
  }

  static start(given: Settings): LocalEngine {
    const { Scheduler } = schedulerModule()
    const defaults = { 'spark.master': host.system.env.MASTER ?? 'local[*]', 'spark.app.name': 'flintframe' }
    const settings = new SettingsStore({ ...defaults, ...given }).snapshot
    const scheduler = new Scheduler(settings['spark.master'], settings)
    return new LocalEngine({ scheduler, settings, backends: [], isStopped: false })
  }

  get defaultParallelism(): number {
    return this.#cluster.scheduler.defaultParallelism
  }

  get sparkContext(): SparkContext {
    const { SparkContext } = sparkContextModule()
    const { scheduler, settings } = this.#cluster
    return (this.#cluster.sparkContext ??= new SparkContext(
      { scheduler, settings, stop: () => this.stop() },
      SparkContext,
    ))
  }

  get isStopped(): boolean {
    return this.#cluster.isStopped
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
