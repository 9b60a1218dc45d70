import { Timedelta, type Time } from '../../data/js/durations'
import {
  LocalDate,
  date,
  dateFromDays,
  microsOfTimestampNtz,
  timestamp,
  timestampNtzFromMicros,
} from '../../data/js/js-dates'
import { pad } from '../../data/js/printable'
import { repr, str } from '../../data/js/repr'
import { ValueError } from './errors'
import { asInt } from './numbers'

const DAY_MICROS = 86_400_000_000n
const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday']
const MONTHS = 'January February March April May June July August September October November December'.split(' ')

type Field = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'microsecond'
export type Clock = Record<Field, number>

/** Python's dates have no zone, so all of this works on what the host's clock shows. */
const clockMicros = (value: Date): bigint => BigInt(microsOfTimestampNtz(value))

function clockAt(micros: bigint): Clock {
  const clock = timestampNtzFromMicros(asInt(micros))
  return {
    year: clock.getUTCFullYear(),
    month: clock.getUTCMonth() + 1,
    day: clock.getUTCDate(),
    hour: clock.getUTCHours(),
    minute: clock.getUTCMinutes(),
    second: clock.getUTCSeconds(),
    microsecond: clock.getUTCMilliseconds() * 1000 + clock.micros,
  }
}

export const clockOf = (value: Date): Clock => clockAt(clockMicros(value))

function timestampOf({ year, month, day, hour, minute, second, microsecond }: Clock): Date {
  return timestamp(year, month, day, hour, minute, second, microsecond)
}

export function dateOf(value: Date): LocalDate {
  const { year, month, day } = clockOf(value)
  return date(year, month, day)
}

/** `value.replace(day=1)`. */
export function replaced(value: Date, changes: Partial<Clock>): Date {
  const result = timestampOf({ ...clockOf(value), ...changes })
  return value instanceof LocalDate ? dateOf(result) : result
}

/** `datetime.combine`. */
export function combine(day: Date, { hour, minute, second, microsecond }: Time): Date {
  return timestampOf({ ...clockOf(day), hour, minute, second, microsecond })
}

export function daysInMonth(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate()
}

/** The year and the number of the week, which are its Thursday's, and the day from 1. */
export function isocalendar(value: Date): [number, number, number] {
  const thursday = shifted(dateOf(value), BigInt(3 - weekday(value)) * DAY_MICROS)
  const { year } = clockOf(thursday)
  return [year, Math.floor(timeBetween(date(year, 1, 1), thursday).days / 7) + 1, weekday(value) + 1]
}

export function shifted(value: Date, micros: bigint): Date {
  if (!(value instanceof LocalDate)) return timestampOf(clockAt(clockMicros(value) + micros))
  const days = micros < 0n ? -new Timedelta(asInt(-micros)).days : new Timedelta(asInt(micros)).days
  return dateFromDays(Number(clockMicros(value) / DAY_MICROS) + days)
}

export function timeBetween(start: Date, end: Date): Timedelta {
  return new Timedelta(asInt(clockMicros(end) - clockMicros(start)))
}

/** Monday is 0. */
export function weekday(value: Date): number {
  return (dateOf(value).getUTCDay() + 6) % 7
}

export function isoformat(value: Date, separator = 'T'): string {
  return str(value).replace(' ', separator)
}

const NUMERIC_DIRECTIVES: Readonly<Record<string, [Field, digits: number]>> = {
  Y: ['year', 4],
  m: ['month', 2],
  d: ['day', 2],
  H: ['hour', 2],
  M: ['minute', 2],
  S: ['second', 2],
  f: ['microsecond', 6],
}

function unknownDirective(letter: string): ValueError {
  return new ValueError(`the date directive %${letter} is not supported`)
}

const spelledOut = (format: string): string =>
  format.replace(/%./g, (directive) => ({ '%F': '%Y-%m-%d', '%T': '%H:%M:%S' })[directive] ?? directive)

export function strftime(value: Date, format: string): string {
  const clock = clockOf(value)
  const [dayName, monthName] = [WEEKDAYS[weekday(value)], MONTHS[clock.month - 1]]
  const others: Readonly<Record<string, string>> = {
    y: pad(clock.year % 100, 2),
    I: pad(clock.hour % 12 || 12, 2),
    p: clock.hour < 12 ? 'AM' : 'PM',
    j: pad(timeBetween(date(clock.year, 1, 1), dateOf(value)).days + 1, 3),
    A: dayName,
    a: dayName.slice(0, 3),
    B: monthName,
    b: monthName.slice(0, 3),
    w: String((weekday(value) + 1) % 7),
    u: String(weekday(value) + 1),
    V: pad(isocalendar(value)[1], 2),
    '%': '%',
  }
  return spelledOut(format).replace(/%(-?)(.)/g, (_, unpadded: string, letter: string) => {
    const numeric = NUMERIC_DIRECTIVES[letter]
    if (!numeric && others[letter] === undefined) throw unknownDirective(letter)
    const text = numeric ? pad(clock[numeric[0]], numeric[1]) : others[letter]
    return unpadded ? text.replace(/^0+(?=\d)/, '') : text
  })
}

export function strptime(text: string, format: string): Date {
  const pattern = format.replace(/%(.)|[^\w\s]/g, (whole, letter?: string) => {
    if (!letter || letter === '%') return `\\${whole[0]}`
    if (letter === 'b' || letter === 'B') return '(?<name>[a-z]{3,})'
    if (letter === 'a' || letter === 'A') return '[a-z]{3,}'
    if (letter === 'p') return '(?<half>[ap]m)'
    const [field, digits] =
      letter === 'y' ? ['short', 2] : letter === 'I' ? ['dial', 2] : (NUMERIC_DIRECTIVES[letter] ?? [])
    if (!field) throw unknownDirective(letter)
    return `(?<${field}>\\d{${letter === 'Y' ? 4 : 1},${digits}})`
  })
  const match = new RegExp(`^${pattern}$`, 'i').exec(text)
  if (!match) throw new ValueError(`time data ${repr(text)} does not match format ${repr(format)}`)
  const { name, short, half, dial, microsecond = '', ...numbers } = match.groups ?? {}
  const month = name ? MONTHS.findIndex((each) => each.toLowerCase().startsWith(name.toLowerCase())) + 1 : 1
  const year = short ? Number(short) + (Number(short) < 69 ? 2000 : 1900) : 1900
  const given = Object.fromEntries(Object.entries(numbers).map(([field, digits]) => [field, Number(digits)]))
  const hour = dial ? (Number(dial) % 12) + (half?.toLowerCase() === 'pm' ? 12 : 0) : 0
  const fraction = Number(microsecond.padEnd(6, '0'))
  return timestampOf({ year, month, day: 1, hour, minute: 0, second: 0, microsecond: fraction, ...given })
}
