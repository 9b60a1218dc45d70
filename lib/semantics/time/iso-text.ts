/** The text forms that casts read and write. A parser gives `null` for text that it does not understand. */
import { fitsInt64, type Long } from '../../data/values/long'
import {
  civilFromDays,
  daysFromCivil,
  daysOfMicros,
  isValidDate,
  microOfDay,
  MICROS_PER_SECOND,
  microsOfDays,
  NANOS_PER_SECOND,
} from './calendar'
import { dateInZone, findZone, fromLocal, toLocal, type Zone } from './zones'

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T][^]*)?)?)?$/
const CLOCK = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D[^]*)?)?)?`
const TIMESTAMP = new RegExp(String.raw`^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]${CLOCK})?)?)?$`)
const TIME_ONLY = new RegExp(String.raw`^(?:T|(?=\d\d?:))${CLOCK}$`)

/** Drops white space and control characters from both ends. */
export function trimBlanks(text: string): string {
  const isBlank = (code: number): boolean => code <= 32 || code === 127
  let [start, end] = [0, text.length]
  while (start < end && isBlank(text.charCodeAt(start))) start++
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--
  return text.slice(start, end)
}

/** The number that two digits spell, or NaN. */
function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48
  const ones = text.charCodeAt(at + 1) - 48
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN
}

function dateOf(year: number, month: number, day: number): number | null {
  return isValidDate(year, month, day) ? daysFromCivil(year, month, day) : null
}

/** What `DATE` would find in a leading `yyyy-MM-dd`, without the regular expression. */
function plainDate(text: string): number | null {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2)
  return year >= 0 && text[4] === '-' && text[7] === '-' ? dateOf(year, twoDigits(text, 5), twoDigits(text, 8)) : null
}

/** `yyyy[-M[-d]]`. Whatever follows a whole date after a space or `T` is ignored. */
export function parseDate(text: string): number | null {
  const plain = text.length === 10 ? plainDate(text) : null
  if (plain !== null) return plain
  const match = DATE.exec(trimBlanks(text))
  const days = match && dateOf(+match[1], +(match[2] ?? 1), +(match[3] ?? 1))
  return days !== null && days === (days | 0) ? days : null
}

export interface TimestampParts {
  /** Absent when the text gave only a time of day. */
  readonly days?: number
  readonly nanoOfDay: number
  readonly zone?: Zone
}

function secondOfDay(hour: number, minute: number, second: number): number {
  return hour < 24 && minute < 60 && second < 60 ? hour * 3600 + minute * 60 + second : NaN
}

function withClock(days: number | undefined, groups: readonly (string | undefined)[]): TimestampParts | null {
  const [hour = 0, minute = 0, second = 0, fraction, zoneId] = groups
  const nanos = fraction ? +fraction.slice(0, 9).padEnd(9, '0') : 0
  const nanoOfDay = secondOfDay(+hour, +minute, +second) * NANOS_PER_SECOND + nanos
  const zone = zoneId === undefined ? undefined : findZone(zoneId.trim())
  return Number.isNaN(nanoOfDay) || (zoneId !== undefined && !zone) ? null : { days, nanoOfDay, zone }
}

/** A date with an optional time and zone, or a time alone. */
export function parseTimestampParts(text: string): TimestampParts | null {
  if (text.length === 19 && (text[10] === ' ' || text[10] === 'T') && text[13] === ':' && text[16] === ':') {
    const days = plainDate(text)
    const second = secondOfDay(twoDigits(text, 11), twoDigits(text, 14), twoDigits(text, 17))
    if (days !== null && second >= 0) return { days, nanoOfDay: second * NANOS_PER_SECOND, zone: undefined }
  }
  const trimmed = trimBlanks(text)
  const match = TIMESTAMP.exec(trimmed)
  if (match) {
    const days = dateOf(+match[1], +(match[2] ?? 1), +(match[3] ?? 1))
    return days === null ? null : withClock(days, match.slice(4))
  }
  const time = TIME_ONLY.exec(trimmed)
  return time && withClock(undefined, time.slice(1))
}

/** The instant that the text names, in `zone` unless it has its own. A time alone is today's. */
export function parseTimestamp(text: string, zone: Zone): Long | null {
  const parts = parseTimestampParts(text)
  if (!parts) return null
  const actualZone = parts.zone ?? zone
  const days = parts.days ?? dateInZone(Date.now() * 1000, actualZone)
  const micros = fromLocal(microsOfDays(days, Math.floor(parts.nanoOfDay / 1000)), actualZone)
  return fitsInt64(micros) ? micros : null
}

/** A wall-clock time. A zone in the text is dropped, or refused without `allowZone`. */
export function parseTimestampNtz(text: string, allowZone = true): Long | null {
  const parts = parseTimestampParts(text)
  if (parts?.days === undefined || (parts.zone && !allowZone)) return null
  const micros = microsOfDays(parts.days, Math.floor(parts.nanoOfDay / 1000))
  return fitsInt64(micros) ? micros : null
}

/** The seventh to ninth decimals, which the two parsers above drop. */
export function parseNanoOfMicro(text: string): number {
  return (parseTimestampParts(text)?.nanoOfDay ?? 0) % 1000
}

/** Nanoseconds since midnight, from `H:m[:s[.fraction]]` with an optional AM or PM. */
export function parseTime(text: string): number | null {
  const trimmed = trimBlanks(text)
  const half = /[ap]m$/i.exec(trimmed)?.[0].toUpperCase()
  const parts = parseTimestampParts(half ? trimmed.slice(0, -2) : trimmed)
  if (!parts || parts.days !== undefined || parts.zone) return null
  if (!half) return parts.nanoOfDay
  const nanosPerHour = 3600 * NANOS_PER_SECOND
  if (parts.nanoOfDay < nanosPerHour || parts.nanoOfDay >= 13 * nanosPerHour) return null
  return (parts.nanoOfDay % (12 * nanosPerHour)) + (half === 'PM' ? 12 * nanosPerHour : 0)
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'))

export function padded(value: number, width: number): string {
  return width === 2 && value < 100 ? TWO_DIGITS[value] : String(value).padStart(width, '0')
}

/** `.25`, or nothing for zero. `value` counts units of 10^-digits. */
export function fractionText(value: number, digits: number): string {
  return value === 0 ? '' : `.${padded(value, digits).replace(/0+$/, '')}`
}

export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days)
  const sign = year < 0 ? '-' : year > 9999 ? '+' : ''
  return `${sign}${padded(Math.abs(year), 4)}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}`
}

function clockText(second: number): string {
  return `${TWO_DIGITS[(second / 3600) | 0]}:${TWO_DIGITS[((second / 60) | 0) % 60]}:${TWO_DIGITS[second % 60]}`
}

/** `yyyy-MM-dd HH:mm:ss`, and the fraction if there is one. Without a zone, for a wall-clock time. */
export function formatTimestamp(micros: Long, zone?: Zone, nanoOfMicro = 0): string {
  const local = zone ? toLocal(micros, zone) : micros
  const time = microOfDay(local)
  const clock = clockText(Math.floor(time / MICROS_PER_SECOND))
  const fraction = fractionText((time % MICROS_PER_SECOND) * 1000 + nanoOfMicro, 9)
  return `${formatDate(daysOfMicros(local))} ${clock}${fraction}`
}

export function formatTime(nanos: number): string {
  return clockText(Math.floor(nanos / NANOS_PER_SECOND)) + fractionText(nanos % NANOS_PER_SECOND, 9)
}
