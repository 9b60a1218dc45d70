import { PySparkValueError } from '../errors/exceptions'
import { addLongs, floorDivide, floorModulo, multiplyLongs, type Long } from '../values/long'
import { microsOfNanos, nanoOfMicro } from '../values/nanos'
import { INSPECT, REPR, pad } from './printable'

const DAY_MILLIS = 86_400_000

/** A day with no time or zone. Its UTC fields are the day, so it reads the same on every host. */
export class LocalDate extends Date {
  override toString(): string {
    return dayText(this)
  }

  override toJSON(): string {
    return dayText(this)
  }

  /** @internal */
  [REPR](): string {
    return `datetime.date(${this.getUTCFullYear()}, ${this.getUTCMonth() + 1}, ${this.getUTCDate()})`
  }

  /** @internal */
  [INSPECT](): string {
    return dayText(this)
  }
}

/** An instant that falls between two milliseconds. Any other timestamp is a plain `Date`. */
export class PreciseDate extends Date {
  /**
   * @param micros How far past `getTime()` it is: 0 to 999 microseconds.
   * @param nanos How far past that: 0 to 999 nanoseconds.
   */
  constructor(
    millis: number,
    readonly micros: number,
    readonly nanos = 0,
  ) {
    super(millis)
  }

  override toJSON(): string {
    return `${this.toISOString().slice(0, -1)}${pad(this.micros, 3)}${nanosText(this)}Z`
  }

  /** @internal */
  [INSPECT](): string {
    return this.toJSON()
  }
}

/** A wall-clock time with no zone: a `timestamp_ntz`. Its UTC fields are the clock's. */
export class LocalDateTime extends Date {
  /**
   * @param micros How far past `getTime()` it is: 0 to 999 microseconds.
   * @param nanos How far past that: 0 to 999 nanoseconds.
   */
  constructor(
    millis: number,
    readonly micros: number,
    readonly nanos = 0,
  ) {
    super(millis)
  }

  override toString(): string {
    return dateTimeText(this)
  }

  override toJSON(): string {
    return dateTimeText(this).replace(' ', 'T')
  }

  /** @internal */
  [INSPECT](): string {
    return this.toJSON()
  }
}

/** As Python's `datetime` takes them: January is 1. */
export type DateTimeFields = [
  year: number,
  month: number,
  day: number,
  hour?: number,
  minute?: number,
  second?: number,
  microsecond?: number,
]

/** A date: `date(2024, 2, 29)` or `date('2024-02-29')`. January is 1. */
export function date(...args: [text: string] | [year: number, month: number, day: number]): LocalDate {
  const { clock, offsetMinutes } = readClock(args)
  if (clock.getTime() % DAY_MILLIS !== 0 || clock.micros + clock.nanos !== 0 || offsetMinutes !== undefined) {
    throw invalidDate(args, 'a date has no time or zone')
  }
  return new LocalDate(clock.getTime())
}

/** An instant with microseconds, or from text nanoseconds. Fields, and text with no offset, are read in the host's zone, as Python reads them. */
export function timestamp(...args: [text: string] | DateTimeFields): Date {
  const { clock, offsetMinutes } = readClock(args)
  const millis = offsetMinutes === undefined ? hostInstant(clock) : clock.getTime() - offsetMinutes * 60_000
  return instantAt(millis, clock.micros, clock.nanos)
}

/** A wall-clock time with no zone: `timestampNtz(2024, 2, 29, 13, 30)` or `timestampNtz('2024-02-29 13:30')`. */
export function timestampNtz(...args: [text: string] | DateTimeFields): LocalDateTime {
  const { clock, offsetMinutes } = readClock(args)
  if (offsetMinutes !== undefined) throw invalidDate(args, 'a timestamp_ntz has no zone')
  return clock
}

export function dateFromDays(days: number): LocalDate {
  return new LocalDate(checkedMillis(days * DAY_MILLIS))
}

export function timestampFromMicros(micros: Long): Date {
  return instantAt(checkedMillis(floorDivide(micros, 1000)), floorModulo(micros, 1000))
}

export function timestampNtzFromMicros(micros: Long): LocalDateTime {
  return new LocalDateTime(checkedMillis(floorDivide(micros, 1000)), floorModulo(micros, 1000))
}

export function timestampFromNanos(nanos: Long): Date {
  const clock = timestampNtzFromNanos(nanos)
  return instantAt(clock.getTime(), clock.micros, clock.nanos)
}

export function timestampNtzFromNanos(nanos: Long): LocalDateTime {
  const clock = timestampNtzFromMicros(microsOfNanos(nanos))
  return new LocalDateTime(clock.getTime(), clock.micros, nanoOfMicro(nanos))
}

/** A plain `Date` at UTC midnight (`new Date('2024-02-29')`) is that day; any other is its day on the host. */
export function daysOfDate(value: Date): number {
  const millis = value.getTime()
  return Math.floor((millis % DAY_MILLIS === 0 ? millis : wallClockOf(value).getTime()) / DAY_MILLIS)
}

/** The instant. A value with no zone is read in the host's. */
export function microsOfTimestamp(value: Date): Long {
  return addLongs(multiplyLongs(hasNoZone(value) ? hostInstant(value) : value.getTime(), 1000), extraMicros(value))
}

export function microsOfTimestampNtz(value: Date): Long {
  return addLongs(multiplyLongs(wallClockOf(value).getTime(), 1000), extraMicros(value))
}

/** Python's `repr` of the `datetime` that PySpark would give: an instant shows the host's clock. Nanoseconds are named, as pandas takes them. */
export function dateTimeRepr(value: Date): string {
  const fields = clockFields(value)
  while (fields.length > 5 && fields.at(-1) === 0) fields.pop()
  return `datetime.datetime(${fields.join(', ')}${extraNanos(value) ? `, nanosecond=${extraNanos(value)}` : ''})`
}

/** Python's `str` of the same. */
export function dateTimeText(value: Date): string {
  const [, , , hour, minute, second, microsecond] = clockFields(value)
  const fraction = microsecond + extraNanos(value) === 0 ? '' : `.${pad(microsecond, 6)}${nanosText(value)}`
  return `${dayText(wallClockOf(value))} ${pad(hour, 2)}:${pad(minute, 2)}:${pad(second, 2)}${fraction}`
}

function dayText(clock: Date): string {
  return clock.toISOString().split('T')[0]
}

function clockFields(value: Date): number[] {
  const clock = wallClockOf(value)
  return [
    clock.getUTCFullYear(),
    clock.getUTCMonth() + 1,
    clock.getUTCDate(),
    clock.getUTCHours(),
    clock.getUTCMinutes(),
    clock.getUTCSeconds(),
    clock.getUTCMilliseconds() * 1000 + extraMicros(value),
  ]
}

function hasNoZone(value: Date): boolean {
  return value instanceof LocalDate || value instanceof LocalDateTime
}

function extraMicros(value: Date): number {
  return value instanceof PreciseDate || value instanceof LocalDateTime ? value.micros : 0
}

export function extraNanos(value: Date): number {
  return value instanceof PreciseDate || value instanceof LocalDateTime ? value.nanos : 0
}

function nanosText(value: Date): string {
  return extraNanos(value) === 0 ? '' : pad(extraNanos(value), 3)
}

function instantAt(millis: number, micros: number, nanos = 0): Date {
  return micros === 0 && nanos === 0 ? new Date(millis) : new PreciseDate(millis, micros, nanos)
}

/** A date whose UTC fields are what the value's clock reads. The setters, unlike `Date.UTC`, take years below 100. */
function wallClockOf(value: Date): Date {
  if (hasNoZone(value)) return value
  const clock = new Date(0)
  clock.setUTCFullYear(value.getFullYear(), value.getMonth(), value.getDate())
  clock.setUTCHours(value.getHours(), value.getMinutes(), value.getSeconds(), value.getMilliseconds())
  return clock
}

function hostInstant(clock: Date): number {
  const local = new Date(2000, 0, 1, 12)
  local.setFullYear(clock.getUTCFullYear(), clock.getUTCMonth(), clock.getUTCDate())
  return local.setHours(clock.getUTCHours(), clock.getUTCMinutes(), clock.getUTCSeconds(), clock.getUTCMilliseconds())
}

function checkedMillis(millis: Long): number {
  if (Math.abs(Number(millis)) <= 8.64e15) return Number(millis)
  const message = 'A date lies beyond the 275,000 years that a JavaScript Date holds. Cast its column to a string.'
  throw new PySparkValueError('VALUE_OUT_OF_BOUNDS', message)
}

const ISO_TEXT =
  /^([+-]?\d{4,6})-(\d\d?)-(\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?)? ?(?:(Z)|([+-])(\d\d):?(\d\d)?)?$/

function readClock(args: [string] | DateTimeFields): { clock: LocalDateTime; offsetMinutes?: number } {
  if (typeof args[0] !== 'string') return { clock: clockOf(args as DateTimeFields, args) }
  const match = ISO_TEXT.exec(args[0])
  if (!match) throw invalidDate(args, 'the form is 2024-02-29 13:30:00.000001')
  const [fraction = '', utc, sign, hours, minutes = '0'] = match.slice(7)
  const fields = [...match.slice(1, 7), fraction.padEnd(6, '0').slice(0, 6)].map((digits) => Number(digits ?? 0))
  const offsetMinutes = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : utc ? 0 : undefined
  return { clock: clockOf(fields as DateTimeFields, args, Number(fraction.padEnd(9, '0').slice(6))), offsetMinutes }
}

function clockOf(fields: DateTimeFields, args: readonly unknown[], nanos = 0): LocalDateTime {
  const [year, month, day, hour = 0, minute = 0, second = 0, microsecond = 0] = fields
  const clock = new LocalDateTime(0, microsecond % 1000, nanos)
  clock.setUTCFullYear(year, month - 1, day)
  clock.setUTCHours(hour, minute, second, Math.floor(microsecond / 1000))
  const wanted = [year, month, day, hour, minute, second, microsecond]
  if (clockFields(clock).some((actual, i) => actual !== wanted[i] || !Number.isInteger(actual))) {
    throw invalidDate(args, 'a field is out of range')
  }
  return clock
}

function invalidDate(args: readonly unknown[], why: string): PySparkValueError {
  return new PySparkValueError('INVALID_DATE', `(${args.join(', ')}) is not valid: ${why}.`)
}
