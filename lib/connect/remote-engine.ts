import { readSetting, type Settings } from '../conf/setting'
import { CLASSIC_SLICES, RETRY_SECONDS } from '../conf/settings/connect-settings'
import { Client } from './connect-client'
import { parseConnectionString, type Endpoint } from './connection-string'
import { RemoteBackend } from './remote-backend'
import { partitionCountOf } from './remote-partitions'
import { checkOurSettings } from './remote-settings'

/** What the sessions that come from one builder share. */
interface Family {
  readonly endpoint: Endpoint
  readonly settings: Settings
  readonly members: Set<RemoteEngine>
  parallelism?: number
}

/** What a remote `SparkSession` runs on. */
export class RemoteEngine {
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

  get remote(): { readonly address: string; readonly version: string } {
    return { address: this.#family.endpoint.address, version: this.#client.serverVersion }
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
