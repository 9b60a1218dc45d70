/** Why a value did not fit its column, and what would read it. */
import { excerpt } from '../../data/errors/excerpt'
import { isIntegral, isNumeric, isTimestamp, simpleString, type DataType } from '../../data/types/data-types'
import { FormatOptions } from '../../records/format-options'
import type { OddValue } from '../../records/odd-values'
import { temporalParser } from '../../records/parse-field'
import { PATTERN_OPTIONS, type TemporalKind } from '../../records/temporal-options'
import { patternsFor } from './guess-pattern'

export type TextFormat = 'CSV' | 'JSON' | 'XML'

export interface Cause {
  /** Completes "The file has …". */
  readonly name: string
  /** What one warning covers. By default that is a column's odd values, whatever their causes. */
  readonly covers?: 'every column' | 'only this cause'
  matches(value: OddValue, format: TextFormat): boolean
  /** `values` are of one column. */
  advice(values: readonly OddValue[], format: TextFormat, options: FormatOptions): string
}

export const MISSING = /^\s*(|-+|\?|\.|n\/?a|#n\/a|<na>|nan|nat|null|\(null\)|nil|none|\\N|0000-00-00( 00:00:00)?)\s*$/i
export const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
export const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d\d\d?)*,\d{3}(\.\d+)?$/
const COMMA_FRACTION = /^[+-]?((\d+|\d{1,3}([.\s]\d{3})+),\d+|\d{1,3}(\.\d{3}){2,})$/
const AS_STRING = 'Give the column the type string, and'

const isDated = (type: DataType): boolean => type.kind === 'date' || isTimestamp(type)
const numberLike = (pattern: RegExp) => (value: OddValue) => isNumeric(value.type) && pattern.test(value.text)
export const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`

export const DECIMAL_COMMAS: Cause = {
  name: 'decimal commas',
  covers: 'every column',
  matches: numberLike(COMMA_FRACTION),
  advice: () => "Give the column a decimal type, and read it with { locale: 'de-DE' }",
}

export const PADDING: Cause = {
  name: 'spaces around its values',
  covers: 'every column',
  matches: ({ text, isNull }, format) => format !== 'JSON' && isNull && /^[ \t]|[ \t]$/.test(text),
  advice: (_, format) =>
    format === 'CSV'
      ? 'Read it with { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }, if they are not inside quotes'
      : 'Read it with { ignoreSurroundingSpaces: true }',
}

/** The first that matches is the cause. */
const CAUSES: readonly Cause[] = [
  {
    name: 'a mark for missing values',
    covers: 'every column',
    matches: ({ text }) => MISSING.test(text),
    advice: ([{ text }], format) =>
      `If that is meant, read it with { ${format === 'JSON' ? "mode: 'PERMISSIVE'" : `nullValue: ${quoted(text)}`} }`,
  },
  {
    name: 'its header again among its records',
    covers: 'every column',
    matches: ({ text, column }, format) => format === 'CSV' && text.replace(/^\ufeff/, '') === column,
    advice: () => "Read it with { mode: 'DROPMALFORMED' } to leave such lines out",
  },
  PADDING,
  {
    name: 'numbers or booleans in quotes',
    covers: 'every column',
    matches: ({ type, text, isQuoted, isNull }) =>
      isQuoted === true &&
      isNull &&
      (type.kind === 'boolean'
        ? /^(true|false)$/i.test(text)
        : isNumeric(type) && type.kind !== 'decimal' && NUMBER.test(text)),
    advice: ([{ type }]) => `${AS_STRING} cast it${isNumeric(type) ? '; or a decimal type, which takes quotes' : ''}`,
  },
  {
    name: "a spreadsheet's serial numbers for dates",
    covers: 'only this cause',
    matches: ({ type, text }) => isDated(type) && /^\s*\d{5}([.,]\d+)?\s*$/.test(text),
    advice: ([{ type, column }]) =>
      type.kind === 'date'
        ? `Give the column the type double, and convert it with date_add(date'1899-12-30', int(${column}))`
        : `Give the column the type double, and convert it with timestamp'1899-12-30' + ${column} * interval 1 day`,
  },
  {
    name: 'times as counts since 1970',
    matches: ({ type, text }) => isDated(type) && /^(\d{9,13}(\.\d+)?|\d{15,19})$/.test(text),
    advice([{ text }]) {
      const unit = Number(text) < 1e11 ? 'seconds' : Number(text) < 1e14 ? 'millis' : 'micros'
      return `Give the column the type ${text.includes('.') ? 'double' : 'bigint'}, and convert it with timestamp_${unit}`
    },
  },
  {
    name: 'dates or times in another format',
    matches: ({ type, text }) => (isDated(type) || type.kind === 'time') && /\d/.test(text),
    advice: (values, _, options) => patternAdvice(values, options),
  },
  {
    name: 'thousands separators',
    matches: (value) => value.isNull && numberLike(GROUPED)(value),
    advice: ([{ type }]) =>
      type.kind === 'decimal'
        ? 'Check its precision, and the option locale'
        : 'Give the column a decimal type, which takes them',
  },
  DECIMAL_COMMAS,
  {
    name: 'decimal points where the locale has commas',
    covers: 'every column',
    matches: ({ type, text, isNull }) => isNumeric(type) && !isNull && text.includes('.'),
    advice: () => 'Read it without the option locale',
  },
  {
    name: 'numbers that its type cannot hold',
    matches: numberLike(NUMBER),
    advice: ([{ type, text }]) =>
      isIntegral(type) && type.kind !== 'long' && /^[+-]?\d{1,18}$/.test(text)
        ? 'Give the column the type bigint'
        : 'Give the column the type double, or a decimal type with enough digits',
  },
  {
    name: 'numbers with symbols or separators',
    matches: numberLike(/^[\p{Sc}\s(+\u2212-]*\d[\d\s.,'\u2019_]*[\p{Sc}\s%)-]*$/u),
    advice: () => `${AS_STRING} convert it with to_number, or with regexp_replace and a cast`,
  },
  {
    name: 'booleans other than true and false',
    matches: ({ type, text }) => type.kind === 'boolean' && /^([01tfyn]|yes|no)$/i.test(text),
    advice: () => `${AS_STRING} cast it to boolean`,
  },
]

const OTHER: Cause = {
  name: 'values that do not fit the schema',
  matches: () => true,
  advice: () =>
    "Give the column the type string to keep them, or read it with { mode: 'FAILFAST' } to find their lines",
}

export function causeOf(value: OddValue, format: TextFormat): Cause {
  return CAUSES.find((cause) => cause.matches(value, format)) ?? OTHER
}

/** Such as `"1,5" is read as null, not as double`. */
export function outcomeOf({ text, type, isNull }: OddValue): string {
  const outcome = isNull
    ? `is not ${simpleString(type)}, and is read as null`
    : !isDated(type)
      ? 'is read without its decimal mark'
      : text.length < 10
        ? `is read as the year ${text.trim()}`
        : 'is read as seconds, which is past the year 9999'
  return `${excerpt(text)} ${outcome}`
}

function patternAdvice(values: readonly OddValue[], options: FormatOptions): string {
  const kind = values[0].type.kind as TemporalKind
  const fixes = fittingPatterns(
    kind,
    values.map(({ text }) => text),
    1,
    options,
  )
  return fixes
    ? `Read it with ${fixes}`
    : `If they are valid, give their pattern in the option ${PATTERN_OPTIONS[kind]}`
}

/** The options that read the most texts, if that is `least` or more. Only a day past the 12th tells the day from the month. */
export function fittingPatterns(
  kind: TemporalKind,
  texts: readonly string[],
  least: number,
  { settings }: FormatOptions,
): string | undefined {
  const option = PATTERN_OPTIONS[kind]
  const scored = patternsFor(texts).map((pattern) => {
    try {
      const parse = temporalParser(kind, new FormatOptions({ [option.toLowerCase()]: pattern }, settings), false)
      return { pattern, fits: texts.filter((text) => parse(text) !== undefined).length }
    } catch {
      // A guess that is no pattern must not fail the read.
      return { pattern, fits: 0 }
    }
  })
  const most = Math.max(least, ...scored.map(({ fits }) => fits))
  const best = scored.filter(({ fits }) => fits === most).map(({ pattern }) => `{ ${option}: ${quoted(pattern)} }`)
  return best.slice(0, 2).join(' or ') || undefined
}
