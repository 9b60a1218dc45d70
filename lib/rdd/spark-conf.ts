import { PySparkRuntimeError } from '../data/errors/exceptions'
import { isPlainObject } from '../data/js/repr'
import { type Optional, expectIterable, expectString, readOptions } from './rdd-arguments'

type ConfValue = string | number | boolean
type ConfPairs = Iterable<readonly [string, ConfValue]> | Readonly<Record<string, ConfValue>>

interface ExecutorEnvOptions {
  key?: string
  value?: string
  pairs?: Iterable<readonly [string, string]>
}

/** Settings to start a context or a session with. Each setter returns the same object, so calls chain. */
export class SparkConf {
  readonly #values = new Map<string, string>()

  /** There are no system properties to load, so `loadDefaults` changes nothing. */
  constructor(...args: Optional<{ loadDefaults?: boolean }, ['loadDefaults']>) {
    readOptions<{ loadDefaults?: boolean }>('SparkConf', args, 'loadDefaults')
  }

  set(key: string, value: ConfValue): this {
    this.#values.set(expectString('key', key), String(value))
    return this
  }

  setIfMissing(key: string, value: ConfValue): this {
    return this.contains(key) ? this : this.set(key, value)
  }

  setAll(pairs: ConfPairs): this {
    const entries = isPlainObject(pairs) ? Object.entries(pairs) : expectIterable('pairs', pairs)
    for (const [key, value] of entries) this.set(key, value as ConfValue)
    return this
  }

  setMaster(value: string): this {
    return this.set('spark.master', value)
  }

  setAppName(value: string): this {
    return this.set('spark.app.name', value)
  }

  setSparkHome(value: string): this {
    return this.set('spark.home', value)
  }

  /** Stores `spark.executorEnv.*` settings, from one key and value or from `pairs`. */
  setExecutorEnv(...args: Optional<ExecutorEnvOptions, ['key', 'value', 'pairs']>): this {
    const { key, value = '', pairs } = readOptions<ExecutorEnvOptions>('setExecutorEnv', args, 'key', 'value', 'pairs')
    if ((key === undefined) === (pairs === undefined)) {
      throw new PySparkRuntimeError(
        'KEY_VALUE_PAIR_REQUIRED',
        'setExecutorEnv takes either a key and a value, or pairs.',
      )
    }
    for (const [name, text] of pairs ?? [[key, value]]) this.set(`spark.executorEnv.${name}`, text)
    return this
  }

  get(key: string): string | null
  get(key: string, defaultValue: string): string
  get(key: string, defaultValue: string | null = null): string | null {
    return this.#values.get(key) ?? defaultValue
  }

  getAll(): [key: string, value: string][] {
    return [...this.#values]
  }

  contains(key: string): boolean {
    return this.#values.has(key)
  }

  /** One `key=value` on each line, in the order of the keys. */
  toDebugString(): string {
    return [...this.#values.keys()]
      .sort()
      .map((key) => `${key}=${this.get(key)}`)
      .join('\n')
  }
}
