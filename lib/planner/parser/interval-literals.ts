import { readSetting } from '../../conf/setting'
import { LEGACY_INTERVALS } from '../../conf/settings/legacy-settings'
import { PySparkException } from '../../data/errors/exceptions'
import { CALENDAR_INTERVAL, type DayTimeField } from '../../data/types/data-types'
import { addLongs, divideLongs, fitsInt64, multiplyLongs, remainderOfLongs, type Long } from '../../data/values/long'
import { intervalOverflow } from '../../functions/datetime/datetime-support'
import type { UnresolvedLiteral } from '../../plan/unresolved-expression'
import { MICROS_PER_DAY } from '../../semantics/time/calendar'
import {
  DAY_TIME_FIELDS,
  parseCalendarInterval,
  parseInterval,
  type AnsiIntervalType,
} from '../../semantics/time/interval-text'
import { constant } from './nodes'
import { atString, isMarker, markerText, stringValue } from './parse-names'
import type { Token } from './sql-tokenizer'
import type { Cursor } from './token-cursor'

const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(MILLI|MICRO|NANO)?SECOND)S?$/

/** Whether a signed amount and its unit lie ahead. */
function atAmount(cursor: Cursor, ahead: number): boolean {
  const at = ahead + (cursor.key(ahead) === '-' || cursor.key(ahead) === '+' ? 1 : 0)
  if (cursor.peek(at).kind !== 'number' && !atString(cursor, at)) return false
  return UNIT.test(cursor.key(at + (cursor.key(at) === ':' ? 2 : 1)))
}

export function atInterval(cursor: Cursor): boolean {
  return cursor.at('INTERVAL') && (atAmount(cursor, 1) || atString(cursor, 1))
}

interface Amount {
  readonly negative: boolean
  readonly token: Token
  readonly text: string
  readonly unit: string
}

function amount(cursor: Cursor): Amount {
  const negative = cursor.acceptOneOf('-', '+') === '-'
  const token = cursor.peek()
  const text = isMarker(cursor) ? markerText(cursor) : cursor.next().text
  return { negative, token, text, unit: cursor.next().text.toLowerCase() }
}

/** `INTERVAL 1 DAY 2 HOURS`, `INTERVAL '1 day'` or `INTERVAL '1 02' DAY TO HOUR`. */
export function intervalLiteral(cursor: Cursor): UnresolvedLiteral {
  const start = cursor.next()
  if (!atAmount(cursor, 0)) return fromString(cursor, start)
  const amounts = [amount(cursor)]
  if (cursor.accept('TO')) {
    const literal = fromFieldRange(cursor, amounts[0])
    if (atAmount(cursor, 0)) throw severalValues(cursor, start)
    return readSetting(cursor.settings, LEGACY_INTERVALS) ? asCalendarInterval(literal) : literal
  }
  while (atAmount(cursor, 0)) amounts.push(amount(cursor))
  if (cursor.at('TO') && UNIT.test(cursor.key(1))) throw severalValues(cursor, start)
  const parts = amounts.map(({ negative, token, text, unit }) => {
    if (/[a-z]/i.test(text)) throw cursor.error('_LEGACY_ERROR_TEMP_0026', `'${text}' is not a number`, token)
    return `${negative ? `-${text}`.replace(/^--/, '') : text} ${unit}`
  })
  return fromUnits(cursor, start, parts.join(' '))
}

function severalValues(cursor: Cursor, start: Token): Error {
  return cursor.error('_LEGACY_ERROR_TEMP_0024', 'An interval with TO takes only one value', start)
}

function asCalendarInterval({ type, value }: UnresolvedLiteral): UnresolvedLiteral {
  if (type.kind === 'year_month_interval') return constant([value, 0, 0], CALENDAR_INTERVAL)
  const micros = value as Long
  return constant([0, divideLongs(micros, MICROS_PER_DAY), remainderOfLongs(micros, MICROS_PER_DAY)], CALENDAR_INTERVAL)
}

function fromString(cursor: Cursor, start: Token): UnresolvedLiteral {
  const text = stringValue(cursor)
  try {
    parseCalendarInterval(text)
  } catch (error) {
    throw cursor.error('INVALID_TYPED_LITERAL', problemOf(error), start)
  }
  return fromUnits(cursor, start, text)
}

/** The type spans the units that the text mentions. */
function fromUnits(cursor: Cursor, start: Token, text: string): UnresolvedLiteral {
  const [months, days, micros] = parseCalendarInterval(text)
  if (readSetting(cursor.settings, LEGACY_INTERVALS)) return constant([months, days, micros], CALENDAR_INTERVAL)
  const units = text.toLowerCase().replaceAll('week', 'day')
  const dayTime = DAY_TIME_FIELDS.filter((unit) => units.includes(unit))
  const yearMonth = (['year', 'month'] as const).filter((unit) => units.includes(unit))
  if (yearMonth.length === 0) {
    const type = { kind: 'day_time_interval', start: dayTime[0], end: dayTime[dayTime.length - 1] } as const
    const total = addLongs(multiplyLongs(days, MICROS_PER_DAY), micros)
    if (!fitsInt64(total)) throw intervalOverflow()
    return constant(total, type)
  }
  if (dayTime.length === 0) {
    return constant(months, { kind: 'year_month_interval', start: yearMonth[0], end: yearMonth[yearMonth.length - 1] })
  }
  const problem =
    'An interval cannot hold both years or months and smaller units. Add two intervals, or use make_interval'
  throw cursor.error('_LEGACY_ERROR_TEMP_0029', problem, start)
}

function fromFieldRange(cursor: Cursor, { negative, token, text, unit }: Amount): UnresolvedLiteral {
  const end = cursor.expectOneOf('YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND').toLowerCase()
  if (token.kind === 'number') {
    throw cursor.error('_LEGACY_ERROR_TEMP_0027', 'The value of an interval with TO must be a string', token)
  }
  const type = fieldRange(unit, end)
  if (!type) {
    const problem = `An interval cannot run from ${unit} to ${end}`
    throw cursor.error('INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION', problem, token)
  }
  try {
    const signed = !negative ? text : text.startsWith('-') ? text.slice(1) : `-${text}`
    return constant(parseInterval(signed, type), type)
  } catch (error) {
    if (!(error instanceof PySparkException)) throw error
    const condition = error.condition.endsWith('.DAY_TIME_PARSING') ? '_LEGACY_ERROR_TEMP_0063' : error.condition
    throw cursor.error(condition, problemOf(error), token)
  }
}

function fieldRange(start: string, end: string): AnsiIntervalType | undefined {
  if (start === 'year' && end === 'month') return { kind: 'year_month_interval', start, end }
  const [from, to] = [start, end].map((unit) => DAY_TIME_FIELDS.indexOf(unit as DayTimeField))
  if (from < 0 || to <= from) return undefined
  return { kind: 'day_time_interval', start: DAY_TIME_FIELDS[from], end: DAY_TIME_FIELDS[to] }
}

/** An error's message without its condition and full stop. */
function problemOf(error: unknown): string {
  if (!(error instanceof PySparkException)) throw error
  return error.message.slice(error.condition.length + 3, -1)
}
