import { readSetting, type Settings } from '../conf/setting'
import { CLASSIC_SLICES, RETRY_SECONDS } from '../conf/settings/connect-settings'
import { notImplemented } from '../data/errors/exceptions'
import type { Row } from '../data/js/row'
import { lazy } from '../host/index'
import type { UnresolvedPlan } from '../plan/unresolved-plan'
import type { Engine } from '../planner/engine'
import type { RDD } from '../rdd/rdd'
import { Client } from './connect-client'
import { parseConnectionString, type Endpoint } from './connection-string'
import { needsJavaScript } from './refusals'
import { RemoteBackend } from './remote-backend'
import { partitionCountOf } from './remote-partitions'
import { checkOurSettings } from './remote-settings'

const rdds = lazy<typeof import('./remote-rdd')>(() => require('./remote-rdd'))

/** What the sessions that come from one builder share. */
interface Family {
  readonly endpoint: Endpoint
  readonly settings: Settings
  readonly members: Set<RemoteEngine>
  parallelism?: number
}

/** What a remote `SparkSession` runs on. */
export class RemoteEngine implements Engine {
  readonly isLocal = false
  readonly backend: RemoteBackend
  readonly #client: Client
  readonly #family: Family

  private constructor(family: Family, endpoint: Endpoint) {
    this.#family = family
    this.#client = new Client(endpoint, 1000 * readSetting(family.settings, RETRY_SECONDS))
    this.backend = new RemoteBackend(this.#client)
    this.backend.settings.adopt(family.settings)
    for (const member of family.members) if (member.isStopped) family.members.delete(member)
    family.members.add(this)
  }

  static connect(connectionString: string, settings: Settings): RemoteEngine {
    checkOurSettings(settings)
    const endpoint = parseConnectionString(connectionString)
    return new RemoteEngine({ endpoint, settings, members: new Set() }, endpoint)
  }

  get version(): string {
    return this.#client.serverVersion
  }

  get place(): string {
    return this.#family.endpoint.address
  }

  get sparkContext(): never {
    throw needsJavaScript('An RDD or a SparkContext', 'rows')
  }

  get defaultParallelism(): number | undefined {
    if (!readSetting(this.backend.settings.getAll(), CLASSIC_SLICES)) return undefined
    return (this.#family.parallelism ??= partitionCountOf(this.backend, {
      kind: 'Range',
      start: 0n,
      end: 1n,
      step: 1n,
    }))
  }

  get isStopped(): boolean {
    return !this.#client.isOpen
  }

  rddOf(plan: UnresolvedPlan): RDD<Row> {
    return rdds().remoteRdd(this.backend, plan)
  }

  async rddOfAsync(plan: UnresolvedPlan): Promise<RDD<Row>> {
    return this.rddOf(plan)
  }

  partitionBars(): never {
    throw notImplemented('showPartitions on a cluster', 'Group by F.spark_partition_id() and count instead.')
  }

  fork(): RemoteEngine {
    return new RemoteEngine(this.#family, { ...this.#family.endpoint, sessionId: undefined })
  }

  /** Remote sessions share nothing that needs stopping, so each ends alone, but for the first: it ends them all. */
  stop(): void {
    const { members } = this.#family
    const [first] = members
    for (const member of this === first ? members : [this]) member.backend.stop()
  }
}
