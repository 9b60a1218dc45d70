/** The settings that were given a value, as text. A query takes one snapshot and carries it to every thread. */
export type Settings = Readonly<Record<string, string>>

export interface SettingType<T> {
  /** Completes "it must be …". */
  readonly expected: string
  /** `undefined` refuses the text. */
  readonly parse: (text: string) => T | undefined
  /** Spark's name for why the text was refused, if it is not `TYPE_MISMATCH`. */
  readonly reason?: (text: string) => string | undefined
}

export interface Setting<T> {
  readonly key: string
  readonly type: SettingType<NonNullable<T>>
  /** `null` for a setting that is unset by default. */
  readonly default: string | null
  readonly doc: string
  /** Fixed once the session has started. */
  readonly static?: boolean
}

type Declaration<T> = Omit<Setting<T>, 'default'>

export function defineSetting<T>(setting: Declaration<T> & { readonly default: string }): Setting<T> {
  return setting
}

export function defineOptionalSetting<T>(setting: Declaration<T>): Setting<T | undefined> {
  return { ...setting, default: null }
}

export function readSetting<T>(settings: Settings, setting: Setting<T>): T {
  const text = settings[setting.key] ?? setting.default
  return (text === null ? undefined : setting.type.parse(text)) as T
}

export const text: SettingType<string> = { expected: 'text', parse: (value) => value }

export const boolean: SettingType<boolean> = {
  expected: 'true or false',
  parse: (value) => (/^\s*(true|false)\s*$/i.test(value) ? /true/i.test(value) : undefined),
}

export function integer(min = -(2 ** 31), max = 2 ** 31 - 1): SettingType<number> {
  return {
    expected: `a whole number from ${min} to ${max}`,
    reason: (value) => (integer().parse(value) === undefined ? undefined : 'REQUIREMENT'),
    parse: (value) => (/^\s*[+-]?\d+\s*$/.test(value) && +value >= min && +value <= max ? +value : undefined),
  }
}

export function decimal(min: number, max = Infinity): SettingType<number> {
  return {
    expected: max === Infinity ? `a number of at least ${min}` : `a number from ${min} to ${max}`,
    parse: (value) => (value.trim() !== '' && +value >= min && +value <= max ? +value : undefined),
  }
}

/** A size in bytes. A bare number counts in `unit`s. */
export function byteSize({ unit = 1, min = -Infinity } = {}): SettingType<number> {
  return {
    expected: `a size such as 4096, 64k or 128MB${min > -Infinity ? `, of at least ${min} bytes` : ''}`,
    parse(value) {
      const match = /^\s*(-?\d+)(b|([kmgtp])i?b?)?\s*$/i.exec(value)
      if (!match) return undefined
      const [, amount, suffix, prefix] = match
      const bytes = +amount * (prefix ? 1024 ** ('kmgtp'.indexOf(prefix.toLowerCase()) + 1) : suffix ? 1 : unit)
      return bytes >= min ? bytes : undefined
    },
  }
}

/** One of some words, in any case. */
export function oneOf<const T extends string>(...choices: T[]): SettingType<T> {
  return {
    expected: `one of ${choices.join(', ')}`,
    reason: () => 'OUT_OF_RANGE_OF_OPTIONS',
    parse: (value) => choices.find((choice) => choice.toLowerCase() === value.trim().toLowerCase()),
  }
}
