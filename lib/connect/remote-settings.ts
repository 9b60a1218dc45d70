import type { Settings } from '../conf/setting'
import { checkModifiable, checkSetting } from '../conf/settings-store'
import { warnOnce } from '../data/errors/warnings'
import type { BackendSettings } from '../plan/backend'
import type { Client } from './connect-client'
import { fromEntries, toEntries, type Message } from './protocol/messages'

/** Its default is the server's own zone, which `show` must use in place of ours. */
const TIME_ZONE = 'spark.sql.session.timeZone'

/** A remote session's settings. They live on the server, flintframe's own too. */
export class RemoteSettings implements BackendSettings {
  readonly #client: Client
  /** Every action reads these, so they are kept until something may have changed one. */
  #all: Settings | undefined

  constructor(client: Client) {
    this.#client = client
  }

  /** A builder's settings. One that is fixed on a running cluster gives a warning, as in PySpark. */
  adopt(settings: Settings): void {
    if (Object.keys(settings).length > 0) this.#change({ set: { pairs: toEntries(settings), silent: true } })
  }

  get(key: string): string | undefined {
    return this.getEach([key])[0]
  }

  getEach(keys: readonly string[]): (string | undefined)[] {
    const { pairs = [] } = this.#client.configure({ getOption: { keys } })
    return keys.map((key) => pairs.find((pair) => pair.key === key)?.value)
  }

  set(key: string, value: string): void {
    if (isOurs(key)) checkModifiable(key)
    checkOurSettings({ [key]: value })
    this.#change({ set: { pairs: [{ key, value }] } })
  }

  unset(key: string): void {
    this.#change({ unset: { keys: [key] } })
  }

  getAll(): Settings {
    if (this.#all) return this.#all
    const all = fromEntries(this.#client.configure({ getAll: {} }).pairs)
    all[TIME_ZONE] ??= this.get(TIME_ZONE) ?? 'UTC'
    return (this.#all = all)
  }

  isModifiable(key: string): boolean {
    return this.#client.configure({ isModifiable: { keys: [key] } }).pairs?.[0].value === 'true'
  }

  forget(): void {
    this.#all = undefined
  }

  #change(operation: Message<'ConfigOperation'>): void {
    this.forget()
    for (const warning of this.#client.configure(operation).warnings ?? []) warnOnce(warning)
  }
}

/** The server would store any value for a setting that it does not know. */
export function checkOurSettings(settings: Settings): void {
  for (const [key, value] of Object.entries(settings)) if (isOurs(key)) checkSetting(key, value)
}

function isOurs(key: string): boolean {
  return key.startsWith('flintframe.')
}
