import { readSetting, type Settings } from '../conf/setting'
import { CASE_SENSITIVE } from '../conf/settings/sql-settings'
import { IllegalArgumentException, SparkException, SparkRuntimeException } from '../data/errors/exceptions'
import { closestNames } from '../data/errors/suggestions'
import { warnOnce } from '../data/errors/warnings'
import type { Options } from '../plan/unresolved-plan'

/** A reader's or writer's options, by their names in any case, and the settings that give their defaults. */
export class FormatOptions {
  constructor(
    readonly values: Options,
    readonly settings: Settings,
  ) {}

  /** The first of `names` that is set. */
  text(...names: string[]): string | undefined {
    const key = names.map((name) => name.toLowerCase()).find((name) => Object.hasOwn(this.values, name))
    return key === undefined ? undefined : this.values[key]
  }

  flag(name: string, fallback = false): boolean {
    const text = this.text(name)
    if (text === undefined) return fallback
    if (/^(true|false)$/i.test(text)) return text.length === 4
    throw new SparkException('_LEGACY_ERROR_TEMP_2147', `The option ${name} must be true or false, not '${text}'.`)
  }

  integer(name: string, fallback: number): number {
    const text = this.text(name)
    if (text === undefined) return fallback
    if (/^[+-]?\d{1,15}$/.test(text)) return Number(text)
    const message = `The option ${name} must be a whole number, not '${text}'.`
    throw new SparkRuntimeException('_LEGACY_ERROR_TEMP_2146', message)
  }

  get isCaseSensitive(): boolean {
    return readSetting(this.settings, CASE_SENSITIVE)
  }

  /** One of some words, in any case. */
  choice<const T extends string>(name: string, choices: readonly T[], fallback: T): T {
    const text = this.text(name)
    const chosen = text === undefined ? fallback : choices.find((word) => word.toLowerCase() === text.toLowerCase())
    if (chosen === undefined) throw invalidOption(name, `must be one of ${choices.join(', ')}, not '${text}'`)
    return chosen
  }
}

/** `problem` completes "The option … ". */
export function invalidOption(name: string, problem: string, condition = 'INVALID_OPTIONS'): IllegalArgumentException {
  return new IllegalArgumentException(condition, `The option ${name} ${problem}.`, { parameters: { option: name } })
}

export function unknownCodec(codec: string, available: readonly string[]): IllegalArgumentException {
  const problem = `must be one of ${available.join(', ')}, not '${codec}'`
  return invalidOption('compression', problem, 'CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION')
}

/** Spark passes over an option that it does not know, so a misspelt one earns a warning, not an error. */
export function warnOfUnknownOption(owner: string, name: string, known: readonly string[]): void {
  if (known.some((other) => other.toLowerCase() === name)) return
  const nearest = closestNames(name, known, 2).join(' and ')
  warnOnce(`${owner} has no option ${name}, so it has no effect. The nearest are ${nearest}.`)
}
