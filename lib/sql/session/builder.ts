import type { Settings } from '../../conf/setting'
import { entriesOf, expectString, isDict, keywords, type Dict } from '../facade-arguments'
import { optionText, type OptionValue } from '../io/io-options'
import type { SparkSession } from './spark-session'

/** A `SparkConf`. */
interface SettingList {
  getAll(): readonly (readonly [string, string])[]
}

export interface ConfigOptions {
  readonly key?: string
  readonly value?: OptionValue
  readonly conf?: SettingList
  readonly map?: Dict<OptionValue>
}

/** @internal */
export type OpenSession = (settings: Settings, reuse: boolean) => SparkSession

/** `SparkSession.builder`: gathers settings, then gives a session. */
export class Builder {
  readonly #settings = new Map<string, string>()
  readonly #open: OpenSession

  /** @internal */
  constructor(open: OpenSession) {
    this.#open = open
  }

  /** Sets one setting, or several: `config('spark.sql.shuffle.partitions', 8)`, `config({ map })`, `config({ conf })`. */
  config(key: string | ConfigOptions | Dict<OptionValue>, value?: OptionValue | ConfigOptions): this {
    const given = keywords<ConfigOptions>('config', { key, value }, { dicts: ['key'], extra: ['conf', 'map'] })
    const map = given.map ?? (isDict(given.key) ? (given.key as Dict<OptionValue>) : undefined)
    const entries = given.conf?.getAll() ?? (map ? entriesOf('map', map) : [[given.key, given.value] as const])
    for (const [name, setting] of entries) {
      const text = expectString('key', name)
      if (setting === null || setting === undefined) this.#settings.delete(text)
      else this.#settings.set(text, optionText(text, setting))
    }
    return this
  }

  /** `local[4]` partitions as four cores would. The default, `local[*]`, counts this machine's. */
  master(master: string): this {
    return this.config('spark.master', expectString('master', master))
  }

  appName(name: string): this {
    return this.config('spark.app.name', expectString('name', name))
  }

  /** Runs on a Spark cluster, through Spark Connect: `remote('sc://host:15002')`. */
  remote(url: string): this {
    return this.config('spark.remote', expectString('url', url))
  }

  /** Asks a cluster for its Hive catalog. Local tables last across processes with or without it. */
  enableHiveSupport(): this {
    return this.config('spark.sql.catalogImplementation', 'hive')
  }

  /** The running session, with these settings applied; or else a new one. */
  getOrCreate(): SparkSession {
    return this.#open(Object.fromEntries(this.#settings), true)
  }

  /** A new session, even if one is running. */
  create(): SparkSession {
    return this.#open(Object.fromEntries(this.#settings), false)
  }
}
