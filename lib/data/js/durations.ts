import { PySparkValueError } from '../errors/exceptions'
import { addLongs, floorDivide, floorModulo, toLong, type Long } from '../values/long'
import { INSPECT, REPR, pad } from './printable'

const SECOND_MICROS = 1_000_000
const DAY_MICROS = 86_400 * SECOND_MICROS

/** A time of day: the value of a TIME column. Made by `time`. */
export class Time {
  constructor(readonly nanosOfDay: number) {}

  get hour(): number {
    return Math.floor(this.nanosOfDay / 3600e9)
  }

  get minute(): number {
    return Math.floor(this.nanosOfDay / 60e9) % 60
  }

  get second(): number {
    return Math.floor(this.nanosOfDay / 1e9) % 60
  }

  get microsecond(): number {
    return Math.floor(this.nanosOfDay / 1000) % SECOND_MICROS
  }

  valueOf(): number {
    return this.nanosOfDay
  }

  toString(): string {
    return `${pad(this.hour, 2)}:${pad(this.minute, 2)}:${pad(this.second, 2)}${fractionText(this.microsecond)}`
  }

  toJSON(): string {
    return this.toString()
  }

  /** @internal */
  [REPR](): string {
    const fields = [this.hour, this.minute, this.second, this.microsecond]
    while (fields.length > 2 && fields.at(-1) === 0) fields.pop()
    return `datetime.time(${fields.join(', ')})`
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }
}

/** A time of day: `time(13, 30)`. */
export function time(hour = 0, minute = 0, second = 0, microsecond = 0): Time {
  const limits = [24, 60, 60, SECOND_MICROS]
  const fields = [hour, minute, second, microsecond]
  if (fields.some((value, i) => !Number.isInteger(value) || value < 0 || value >= limits[i])) {
    throw new PySparkValueError('INVALID_TIME', `(${fields.join(', ')}) is not a time of day.`)
  }
  return new Time((((hour * 60 + minute) * 60 + second) * SECOND_MICROS + microsecond) * 1000)
}

/** A length of time: the value of a day-time interval. Only `days` is ever negative, as in Python. */
export class Timedelta {
  constructor(readonly totalMicroseconds: number | bigint) {}

  get days(): number {
    return Number(floorDivide(this.totalMicroseconds, DAY_MICROS))
  }

  get seconds(): number {
    return Math.floor(floorModulo(this.totalMicroseconds, DAY_MICROS) / SECOND_MICROS)
  }

  get microseconds(): number {
    return floorModulo(this.totalMicroseconds, SECOND_MICROS)
  }

  total_seconds(): number {
    return Number(this.totalMicroseconds) / SECOND_MICROS
  }

  valueOf(): number | bigint {
    return this.totalMicroseconds
  }

  toString(): string {
    const { days, seconds } = this
    const clock = `${Math.floor(seconds / 3600)}:${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}`
    const prefix = days === 0 ? '' : `${days} day${Math.abs(days) === 1 ? '' : 's'}, `
    return `${prefix}${clock}${fractionText(this.microseconds)}`
  }

  toJSON(): string {
    return this.toString()
  }

  /** @internal */
  [REPR](): string {
    const parts = (['days', 'seconds', 'microseconds'] as const).filter((unit) => this[unit] !== 0)
    return `datetime.timedelta(${parts.map((unit) => `${unit}=${this[unit]}`).join(', ') || '0'})`
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }
}

const UNIT_MICROS = {
  weeks: 7 * DAY_MICROS,
  days: DAY_MICROS,
  hours: 3600 * SECOND_MICROS,
  minutes: 60 * SECOND_MICROS,
  seconds: SECOND_MICROS,
  milliseconds: 1000,
  microseconds: 1,
}

export type TimedeltaParts = { readonly [Unit in keyof typeof UNIT_MICROS]?: number }

/** A day-time interval: `timedelta({ days: 1, hours: 12 })`, or `timedelta(days, seconds, microseconds)`. */
export function timedelta(days: number | TimedeltaParts = 0, seconds = 0, microseconds = 0): Timedelta {
  let total: Long = 0
  for (const [unit, amount] of Object.entries(typeof days === 'object' ? days : { days, seconds, microseconds })) {
    if (!Object.hasOwn(UNIT_MICROS, unit) || !Number.isFinite(amount)) {
      const message = `timedelta takes finite numbers of ${Object.keys(UNIT_MICROS).join(', ')}, not ${unit}: ${amount}.`
      throw new PySparkValueError('INVALID_TIMEDELTA', message)
    }
    const size = UNIT_MICROS[unit as keyof TimedeltaParts]
    total = addLongs(total, toLong(BigInt(Math.trunc(amount)) * BigInt(size) + BigInt(Math.round((amount % 1) * size))))
  }
  return new Timedelta(total)
}

/** The value of a year-month interval. */
export class YearMonthInterval {
  constructor(readonly months: number) {}

  valueOf(): number {
    return this.months
  }

  toString(): string {
    return `YearMonthInterval(months=${this.months})`
  }
}

/** The value of a calendar interval, whose three parts do not convert into one another. */
export class CalendarInterval {
  constructor(
    readonly months: number,
    readonly days: number,
    readonly microseconds: number | bigint,
  ) {}

  toString(): string {
    return `CalendarInterval(months=${this.months}, days=${this.days}, microseconds=${this.microseconds})`
  }
}

function fractionText(microsecond: number): string {
  return microsecond === 0 ? '' : `.${pad(microsecond, 6)}`
}
