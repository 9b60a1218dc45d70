import { IllegalArgumentException } from '../../data/errors/exceptions'
import {
  sqlString,
  type DayTimeField,
  type DayTimeIntervalType,
  type YearMonthIntervalType,
} from '../../data/types/data-types'
import type { CalendarIntervalValue } from '../../data/values/engine-values'
import { divideLongs, fitsInt64, remainderOfLongs, toLong, type Long } from '../../data/values/long'
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from './calendar'
import { fractionText, padded, trimBlanks } from './iso-text'

export type AnsiIntervalType = YearMonthIntervalType | DayTimeIntervalType

export const DAY_TIME_FIELDS: readonly DayTimeField[] = ['day', 'hour', 'minute', 'second']

/** Each field in its interval's own unit: months, or microseconds. */
export const FIELD_SIZES = {
  year: 12,
  month: 1,
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
} as const
type Field = keyof typeof FIELD_SIZES

/** For a field that follows another: the text before it, and the value that it stays below. */
const INNER_FIELDS: Partial<Record<Field, { readonly separator: string; readonly limit: number }>> = {
  month: { separator: '-', limit: 12 },
  hour: { separator: ' ', limit: 24 },
  minute: { separator: ':', limit: 60 },
  second: { separator: ':', limit: 60 },
}

export function fieldsOf({ start, end }: AnsiIntervalType): Field[] {
  const all = Object.keys(FIELD_SIZES) as Field[]
  return all.slice(all.indexOf(start), all.indexOf(end) + 1)
}

/** The quoted part of an interval's text: `1-2`, `-3 04:05:06.7`. */
function formatIntervalFields(value: Long, type: AnsiIntervalType): string {
  let rest = value < 0 ? toLong(-BigInt(value)) : value
  let text = value < 0 ? '-' : ''
  for (const field of fieldsOf(type)) {
    const amount = Number(divideLongs(rest, FIELD_SIZES[field]))
    rest = remainderOfLongs(rest, FIELD_SIZES[field])
    if (field !== type.start) text += INNER_FIELDS[field]?.separator
    text += type.kind === 'year_month_interval' || field === 'day' ? amount : padded(amount, 2)
  }
  return type.end === 'second' ? text + fractionText(Number(rest), 6) : text
}

/** `INTERVAL '1-2' YEAR TO MONTH`. */
export function formatInterval(value: Long, type: AnsiIntervalType): string {
  return `INTERVAL '${formatIntervalFields(value, type)}'${sqlString(type).slice('INTERVAL'.length)}`
}

/** `1 years 2 days 3.5 seconds`. */
export function formatCalendarInterval([months, days, micros]: CalendarIntervalValue): string {
  const inHour = Number(remainderOfLongs(micros, MICROS_PER_HOUR))
  const inMinute = Math.abs(inHour % MICROS_PER_MINUTE)
  const seconds = `${Math.floor(inMinute / MICROS_PER_SECOND)}${fractionText(inMinute % MICROS_PER_SECOND, 6)}`
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: divideLongs(micros, MICROS_PER_HOUR),
    minutes: Math.trunc(inHour / MICROS_PER_MINUTE),
    seconds: inMinute && (inHour < 0 ? `-${seconds}` : seconds),
  }
  const parts = Object.entries(amounts).flatMap(([unit, amount]) => (amount ? [`${amount} ${unit}`] : []))
  return parts.join(' ') || '0 seconds'
}

function invalidInterval(reason: string, text: string, problem: string): IllegalArgumentException {
  const message = `'${text}' cannot be read as an interval: ${problem}.`
  return new IllegalArgumentException(`INVALID_INTERVAL_FORMAT.${reason}`, message, { parameters: { input: text } })
}

const shapes = new Map<string, RegExp>()

function shapeOf(type: AnsiIntervalType): RegExp {
  const key = `${type.start} ${type.end}`
  let shape = shapes.get(key)
  if (!shape) {
    const inner = type.kind === 'year_month_interval' ? '(\\d+)' : '(\\d\\d?)'
    const fields = fieldsOf(type).map((field, i) => (i === 0 ? '(\\d+)' : INNER_FIELDS[field]?.separator + inner))
    shape = new RegExp(`^([+-]?)${fields.join('')}${type.end === 'second' ? '(?:\\.(\\d{1,9}))?' : ''}$`)
    shapes.set(key, shape)
  }
  return shape
}

/** Spark's condition for a literal such as `'1 24' DAY TO HOUR`. Its cast has none. */
const FIELD_OUT_OF_RANGE = '_LEGACY_ERROR_TEMP_0063'

const WHOLE_LITERAL = /^interval\s+([+-]?)'([^']*)'\s+(\w+)(?:\s+to\s+(\w+))?$/i

/** Reads what `formatInterval` or `formatIntervalFields` writes, and throws for anything else. */
export function parseInterval(text: string, type: AnsiIntervalType): Long {
  const trimmed = trimBlanks(text)
  const [, outerSign, body = trimmed, start = type.start, end = start] = WHOLE_LITERAL.exec(trimmed) ?? []
  const sameFields = outerSign === undefined || (start.toLowerCase() === type.start && end.toLowerCase() === type.end)
  const match = sameFields ? shapeOf(type).exec(body) : null
  const isYearMonth = type.kind === 'year_month_interval'
  if (!match) {
    const example = formatIntervalFields(isYearMonth ? 14 : 93_784_000_000, type)
    const reason = isYearMonth ? 'UNMATCHED_FORMAT_STRING' : 'UNMATCHED_FORMAT_STRING_WITH_NOTICE'
    throw invalidInterval(reason, text, `an ${sqlString(type)} looks like '${example}'`)
  }
  const outOfRange = (problem: string): Error =>
    invalidInterval(isYearMonth ? 'INTERVAL_PARSING' : 'DAY_TIME_PARSING', text, problem)
  const fields = fieldsOf(type)
  let total = BigInt((match[fields.length + 2] ?? '').slice(0, 6).padEnd(6, '0'))
  fields.forEach((field, i) => {
    const limit = i === 0 ? Infinity : (INNER_FIELDS[field]?.limit ?? Infinity)
    if (+match[i + 2] >= limit) {
      const problem = `the ${field} is out of range`
      if (isYearMonth) throw outOfRange(problem)
      throw new IllegalArgumentException(FIELD_OUT_OF_RANGE, `'${text}' cannot be read as an interval: ${problem}.`)
    }
    total += BigInt(match[i + 2]) * BigInt(FIELD_SIZES[field])
  })
  const value = toLong((outerSign === '-') === (match[1] === '-') ? total : -total)
  if (isYearMonth ? value !== (Number(value) | 0) : !fitsInt64(value)) throw outOfRange('it is too long')
  return value
}

/** For each unit, the part of a calendar interval that it adds to, and how much. */
const UNITS = new Map<string, readonly [part: number, size: number]>([
  ['year', [0, 12]],
  ['month', [0, 1]],
  ['week', [1, 7]],
  ['day', [1, 1]],
  ['hour', [2, MICROS_PER_HOUR]],
  ['minute', [2, MICROS_PER_MINUTE]],
  ['second', [2, MICROS_PER_SECOND]],
  ['millisecond', [2, 1000]],
  ['microsecond', [2, 1]],
])

const AMOUNT_AND_UNIT = /([+-]?)\s*(?=\.?\d)(\d*)(?:\.(\d*))?\s+(\S+)\s*/y

/** Reads `[interval] 1 day -2.5 seconds`, and throws for anything else. */
export function parseCalendarInterval(text: string): CalendarIntervalValue {
  const body = trimBlanks(text)
    .toLowerCase()
    .replace(/^interval(\s+|$)/, '')
  if (body === '') throw invalidInterval('INPUT_IS_EMPTY', text, 'it is empty')
  const totals = [0n, 0n, 0n]
  for (AMOUNT_AND_UNIT.lastIndex = 0; AMOUNT_AND_UNIT.lastIndex < body.length;) {
    const rest = body.slice(AMOUNT_AND_UNIT.lastIndex)
    const match = AMOUNT_AND_UNIT.exec(body)
    if (!match) throw invalidInterval(reasonFor(rest), text, `'${rest}' is not a number followed by a unit`)
    const [, sign, whole, fraction = '', word] = match
    const name = word.replace(/s$/, '')
    const unit = UNITS.get(name)
    if (fraction.length > 9) throw invalidInterval('INVALID_PRECISION', text, 'it has more than nine decimals')
    if (+fraction && name !== 'second') throw invalidInterval('INVALID_FRACTION', text, 'only seconds take a fraction')
    if (!unit) throw invalidInterval('INVALID_UNIT', text, `'${word}' is not a unit`)
    const amount = BigInt(whole) * BigInt(unit[1]) + BigInt(fraction.slice(0, 6).padEnd(6, '0'))
    totals[unit[0]] += sign === '-' ? -amount : amount
  }
  if (totals.some((total, part) => total !== BigInt.asIntN(part === 2 ? 64 : 32, total))) {
    throw invalidInterval('ARITHMETIC_EXCEPTION', text, 'it is too long')
  }
  return [Number(totals[0]), Number(totals[1]), toLong(totals[2])]
}

function reasonFor(rest: string): string {
  if (/^[+-]$/.test(rest)) return 'MISSING_NUMBER'
  if (/^[+-]?\s*[\d.]+$/.test(rest)) return 'MISSING_UNIT'
  return /^[+\-\d.]/.test(rest) ? 'INVALID_VALUE' : 'UNRECOGNIZED_NUMBER'
}
