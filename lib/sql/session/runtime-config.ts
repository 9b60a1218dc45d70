import { SparkNoSuchElementException } from '../../data/errors/exceptions'
import type { BackendSettings } from '../../plan/backend'
import { expectString, isDict, wrongType } from '../facade-arguments'
import { optionText, type OptionValue } from '../io/io-options'

/** `spark.conf`: the session's settings. A change applies from the next query on. */
export class RuntimeConfig {
  readonly #settings: BackendSettings

  /** @internal */
  constructor(settings: BackendSettings) {
    this.#settings = settings
  }

  /** A value that the setting cannot take is refused. */
  set(key: string, value: NonNullable<OptionValue>): void {
    if (value === null || value === undefined) throw wrongType('value', 'a string, a number or a boolean', value)
    this.#settings.set(expectString('key', key), optionText(key, value))
  }

  /** The value that was set; else `fallback`, if given; else the setting's default. */
  get(key: string): string
  get<T extends string | null>(key: string, fallback: T | { readonly default: T }): string | T
  get(key: string, fallback?: string | null | { readonly default: string | null }): string | null {
    expectString('key', key)
    if (fallback !== undefined) {
      const given = isDict(fallback) ? (fallback as { default: string | null }).default : fallback
      const set = this.getAll
      return Object.hasOwn(set, key) ? set[key] : given === null ? null : expectString('default', given)
    }
    const value = this.#settings.get(key)
    if (value !== undefined) return value
    throw new SparkNoSuchElementException('SQL_CONF_NOT_FOUND', `The setting ${key} has no value and no default.`)
  }

  /** Every setting that has been given a value. */
  get getAll(): Record<string, string> {
    return { ...this.#settings.getAll() }
  }

  /** Goes back to the default. */
  unset(key: string): void {
    this.#settings.unset(expectString('key', key))
  }

  /** Whether the setting is known, and can change while the session runs. */
  isModifiable(key: string): boolean {
    return this.#settings.isModifiable(expectString('key', key))
  }
}
