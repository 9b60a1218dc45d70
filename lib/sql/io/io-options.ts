import { Double } from '../../data/js/double'
import type { Options } from '../../plan/unresolved-plan'
import { entriesOf, expectString, wrongType, type Dict } from '../facade-arguments'

/** A null option is left unset. */
export type OptionValue = string | number | bigint | boolean | Double | null | undefined
export type OptionValues = Readonly<Record<string, OptionValue>>

export function optionText(key: string, value: NonNullable<unknown>): string {
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value) || value instanceof Double) return String(value)
  throw wrongType(key, 'a string, a number or a boolean', value)
}

/** What readers and writers share: a format, and options whose names ignore case. */
export abstract class SourceBuilder {
  readonly #options = new Map<string, string>()
  #format: string | undefined

  /** Names the format: `csv`, `json`, `parquet`, `orc`, `text` or `jdbc`. */
  format(source: string): this {
    this.#format = expectString('source', source)
    return this
  }

  /** Sets one of the format's options. */
  option(key: string, value: OptionValue): this {
    const name = expectString('key', key).toLowerCase()
    if (value !== null && value !== undefined) this.#options.set(name, optionText(key, value))
    return this
  }

  /** Sets several options. */
  options(options: Dict<OptionValue>): this {
    for (const [key, value] of entriesOf('options', options)) this.option(key, value)
    return this
  }

  /** @internal */
  protected get chosenFormat(): string | undefined {
    return this.#format
  }

  /** @internal */
  protected get chosenOptions(): Options {
    return Object.fromEntries(this.#options)
  }
}
