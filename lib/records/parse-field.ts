/** Values from the text of a field, by the rules of Spark's text formats, which are stricter than a cast's. */
import { PySparkException, internalError } from '../data/errors/exceptions'
import { type DataType, type NanoTimestampType } from '../data/types/data-types'
import { fitDecimal, parseDecimal, type ScaledInteger } from '../data/values/decimal-math'
import type { Value } from '../data/values/engine-values'
import { type Long } from '../data/values/long'
import { nanosOfMicros } from '../data/values/nanos'
import { Bytes, lazy } from '../host/index'
import { parseInterval } from '../semantics/time/interval-text'
import { parseDate, parseNanoOfMicro, parseTime, parseTimestamp, parseTimestampNtz } from '../semantics/time/iso-text'
import { invalidOption, type FormatOptions } from './format-options'
import { parseJavaDouble, parseJavaInteger } from './java-numbers'
import { fallsBackToIso, patternOption, zoneOption, type TemporalKind } from './temporal-options'

const datetimePatterns = lazy<typeof import('../semantics/time/datetime-patterns')>(() =>
  require('../semantics/time/datetime-patterns'),
)

/** `undefined` when the text is not a value of the type. */
export type TextParser = (text: string) => Value | undefined

const BITS = { byte: 8, short: 16, int: 32, long: 64 } as const

export function textParser(type: DataType, options: FormatOptions): TextParser {
  switch (type.kind) {
    case 'boolean':
      return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : undefined)
    case 'byte':
    case 'short':
    case 'int':
    case 'long': {
      const bits = BITS[type.kind]
      return (text) => parseJavaInteger(text, bits)
    }
    case 'float':
    case 'double':
      return floatParser(options, type.kind === 'float' ? Math.fround : (value) => value)
    case 'decimal': {
      const parse = localDecimalParser(options) ?? ((text: string) => parseDecimal(text.replaceAll(',', '')))
      return (text) => {
        const decimal = parse(text)
        return decimal && fitDecimal(decimal, type.precision, type.scale)
      }
    }
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'time':
      return temporalParser(type.kind, options, fallsBackToIso(options))
    case 'nano_timestamp':
      return nanoTimestampParser(type, options)
    case 'year_month_interval':
    case 'day_time_interval':
      return orUndefined((text) => parseInterval(text, type))
    case 'string':
      return (text) => text
    case 'binary':
      return (text) => new Uint8Array(Bytes.from(text))
    default:
      throw internalError(`There is no text form of ${type.kind}.`)
  }
}

function floatParser(options: FormatOptions, round: (value: number) => number): TextParser {
  const words = new Map([
    [options.text('negativeInf') ?? '-Inf', -Infinity],
    [options.text('positiveInf') ?? 'Inf', Infinity],
    [options.text('nanValue') ?? 'NaN', NaN],
  ])
  return (text) => {
    const value = words.get(text) ?? parseJavaDouble(text)
    return value === undefined ? undefined : round(value)
  }
}

/** Reads decimals with the separators of the option `locale`; `undefined` for the default, en-US. */
export function localDecimalParser(options: FormatOptions): ((text: string) => ScaledInteger | undefined) | undefined {
  const locale = options.text('locale')
  if (locale === undefined || /^en-US$/i.test(locale)) return undefined
  let parts: Intl.NumberFormatPart[]
  try {
    parts = new Intl.NumberFormat(locale).formatToParts(1234567.5)
  } catch {
    throw invalidOption('locale', `must be a language tag such as de-DE, not '${locale}'`)
  }
  const [group, point] = ['group', 'decimal'].map((kind) => parts.find(({ type }) => type === kind)?.value ?? '')
  return (text) => {
    const digits = text.replaceAll(group, '')
    return point !== '.' && digits.includes('.') ? undefined : parseDecimal(digits.replace(point, '.'))
  }
}

/** With a pattern, ISO text is still accepted if `fallsBack`. */
export function temporalParser(kind: TemporalKind, options: FormatOptions, fallsBack: boolean): TextParser {
  const zone = kind === 'timestamp' ? zoneOption(options) : undefined
  const iso = {
    date: parseDate,
    timestamp: (text: string) => parseTimestamp(text, zone!),
    timestamp_ntz: (text: string) => parseTimestampNtz(text, false),
    time: parseTime,
  }[kind]
  const pattern = patternOption(kind, options)
  if (pattern === undefined) return (text) => iso(text) ?? undefined
  const { parserFor } = datetimePatterns()
  const parse = orUndefined(parserFor(pattern, kind, zoneOption(options), options.settings, true))
  return (text) => parse(text) ?? (fallsBack ? iso(text) : undefined) ?? undefined
}

function nanoTimestampParser(type: NanoTimestampType, options: FormatOptions): TextParser {
  const pattern = patternOption(type.base, options)
  if (pattern !== undefined)
    return orUndefined(datetimePatterns().nanoParserFor(pattern, type, zoneOption(options), options.settings))
  const parseMicros = temporalParser(type.base, options, true)
  return (text) => {
    const micros = parseMicros(text) as Long | undefined
    return micros === undefined ? undefined : nanosOfMicros(micros, parseNanoOfMicro(text), type.precision)
  }
}

function orUndefined(parse: (text: string) => Value): TextParser {
  return (text) => {
    try {
      return parse(text) ?? undefined
    } catch (error) {
      if (error instanceof PySparkException) return undefined
      throw error
    }
  }
}
