import { SparkRuntimeException } from '../../data/errors/exceptions'
import type { Long } from '../../data/values/long'
import { microsOfNanos, nanoOfMicro } from '../../data/values/nanos'
import {
  civilFromDays,
  dayOfYear,
  daysOfMicros,
  microOfDay,
  MONTH_NAMES,
  NANOS_PER_SECOND,
  WEEKDAY_NAMES,
  weekdayOf,
  type CivilDate,
} from './calendar'
import { padded } from './iso-text'
import { hasEra, isField, parsePattern, type PatternField, type PatternPart, type TemporalKind } from './pattern-syntax'
import { zoneName } from './zone-names'
import { offsetText, secondsOfMicros, toLocal, type Zone } from './zones'

interface Moment {
  readonly value: Long
  readonly days: number
  readonly date: CivilDate
  readonly secondOfDay: number
  readonly nano: number
}
type Printer = (moment: Moment) => string

const DATE_LETTERS = 'GyDMLdQqEFg'
const TIME_LETTERS = 'ahKkHmsS'

function hasField(kind: TemporalKind, { letter }: PatternField): boolean {
  if (DATE_LETTERS.includes(letter)) return kind !== 'time'
  return TIME_LETTERS.includes(letter) ? kind !== 'date' : kind === 'timestamp'
}

/** Writes values of one type by a Java pattern, in English. Only a `timestamp` uses the zone. */
export function compileFormatter(
  pattern: string,
  kind: TemporalKind,
  zone: Zone,
  inNanos = false,
): (value: Long) => string {
  const parts = parsePattern(pattern, false, kind)
  const lacking = (section: readonly PatternPart[]): PatternField | undefined =>
    section.filter(isField).find((field) => !hasField(kind, field))
  const missing = lacking(parts)
  if (missing) {
    const message = `The pattern '${pattern}' asks for the field ${missing.letter}, which a ${kind.toUpperCase()} lacks.`
    throw new SparkRuntimeException('INVALID_PARAMETER_VALUE.PATTERN', message)
  }
  const withEra = hasEra(parts)
  const printersOf = (section: readonly PatternPart[]): Printer[] =>
    section.flatMap((part) => {
      if (typeof part === 'string') return [() => part]
      if (isField(part)) return [datePrinter(part, withEra) ?? timePrinter(part) ?? zonePrinter(part, zone)]
      return lacking(part.optional) ? [] : printersOf(part.optional)
    })
  const printers = printersOf(parts)
  return (value) => {
    const moment = inNanos ? nanoMomentOf(value, kind, zone) : momentOf(value, kind, zone)
    let text = ''
    for (const print of printers) text += print(moment)
    return text
  }
}

function momentOf(value: Long, kind: TemporalKind, zone: Zone): Moment {
  const local = kind === 'timestamp' ? toLocal(value, zone) : value
  const days = kind === 'time' ? 0 : kind === 'date' ? Number(value) : daysOfMicros(local)
  const nanos = kind === 'date' ? 0 : kind === 'time' ? Number(value) : microOfDay(local) * 1000
  const secondOfDay = Math.floor(nanos / NANOS_PER_SECOND)
  return { value, days, date: civilFromDays(days), secondOfDay, nano: nanos - secondOfDay * NANOS_PER_SECOND }
}

function nanoMomentOf(nanos: Long, kind: TemporalKind, zone: Zone): Moment {
  const moment = momentOf(microsOfNanos(nanos), kind, zone)
  return { ...moment, nano: moment.nano + nanoOfMicro(nanos) }
}

const QUARTER_NAMES = ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter']
const DAYS_FROM_JULIAN_EPOCH = 40_587

function yearText(year: number, count: number): string {
  if (count === 2) return padded(Math.abs(year) % 100, 2)
  const sign = year < 0 ? '-' : count >= 4 && year >= 10 ** count ? '+' : ''
  return sign + padded(Math.abs(year), count)
}

function datePrinter({ letter, count }: PatternField, withEra: boolean): Printer | undefined {
  const shortened = (names: readonly string[]): readonly string[] =>
    count === 4 ? names : names.map((name) => name.slice(0, 3))
  switch (letter) {
    case 'G': {
      const [before, after] = count === 4 ? ['Before Christ', 'Anno Domini'] : ['BC', 'AD']
      return ({ date }) => (date.year > 0 ? after : before)
    }
    case 'y':
      return ({ date: { year } }) => yearText(withEra && year < 1 ? 1 - year : year, count)
    case 'M':
    case 'L': {
      const names = shortened(MONTH_NAMES)
      return count < 3 ? ({ date }) => padded(date.month, count) : ({ date }) => names[date.month - 1]
    }
    case 'Q':
    case 'q':
      return ({ date }) => {
        const quarter = Math.ceil(date.month / 3)
        return count < 3 ? padded(quarter, count) : count === 3 ? `Q${quarter}` : QUARTER_NAMES[quarter - 1]
      }
    case 'E': {
      const names = shortened(WEEKDAY_NAMES)
      return ({ days }) => names[weekdayOf(days)]
    }
    case 'd':
      return ({ date }) => padded(date.day, count)
    case 'D':
      return ({ days }) => padded(dayOfYear(days), count)
    case 'F':
      return ({ date }) => String(((date.day - 1) % 7) + 1)
    case 'g':
      return ({ days }) =>
        (days < -DAYS_FROM_JULIAN_EPOCH ? '-' : '') + padded(Math.abs(days + DAYS_FROM_JULIAN_EPOCH), count)
    default:
      return undefined
  }
}

const CLOCK_FIELDS: Readonly<Record<string, (second: number) => number>> = {
  H: (second) => Math.floor(second / 3600),
  k: (second) => Math.floor(second / 3600) || 24,
  K: (second) => Math.floor(second / 3600) % 12,
  h: (second) => Math.floor(second / 3600) % 12 || 12,
  m: (second) => Math.floor(second / 60) % 60,
  s: (second) => second % 60,
}

function timePrinter({ letter, count }: PatternField): Printer | undefined {
  if (letter === 'a') return ({ secondOfDay }) => (secondOfDay < 12 * 3600 ? 'AM' : 'PM')
  if (letter === 'S') return ({ nano }) => padded(nano, 9).slice(0, count)
  const read = CLOCK_FIELDS[letter]
  return read && (({ secondOfDay }) => padded(read(secondOfDay), count))
}

function zonePrinter({ letter, count }: PatternField, zone: Zone): Printer {
  if (letter === 'V') return () => zone.id
  if (letter === 'z' || letter === 'v')
    return ({ value }) => zoneName(zone, secondsOfMicros(value), count === 4, letter === 'v')
  return ({ value }) => offsetStyled(zone.offsetAt(secondsOfMicros(value)), letter, count)
}

function offsetStyled(offset: number, letter: string, count: number): string {
  const full = offsetText(offset)
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    return offset === 0 ? 'GMT' : `GMT${count === 4 ? full : full.replace(/:00$/, '').replace(/^(.)0/, '$1')}`
  }
  const style = letter === 'Z' && count < 4 ? 2 : count
  const shown = style >= 4 ? full : full.slice(0, 6)
  if (offset === 0 && (letter === 'X' || (letter === 'Z' && count === 5))) return 'Z'
  if (style === 1) return shown.replace(/:(00)?/, '')
  return style % 2 === 0 ? shown.replaceAll(':', '') : shown
}
