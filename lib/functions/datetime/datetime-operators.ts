/** The functions behind the operators on dates, times and intervals. arithmetic.ts chooses among them. */
import { readSetting } from '../../conf/setting'
import { LEGACY_INTERVALS } from '../../conf/settings/legacy-settings'
import { ArithmeticException, IllegalArgumentException } from '../../data/errors/exceptions'
import {
  CALENDAR_INTERVAL,
  DAY_TIME_INTERVAL,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
  YEAR_MONTH_INTERVAL,
  type DataType,
} from '../../data/types/data-types'
import { divideRounded, negateLong, powerOfTen, type ScaledInteger } from '../../data/values/decimal-math'
import type { CalendarIntervalValue } from '../../data/values/engine-values'
import { divideLongs, multiplyLongs, subtractLongs, type Long } from '../../data/values/long'
import { microsOfNanos, nanoOfMicro, nanosOfMicros } from '../../data/values/nanos'
import {
  addMonths,
  checkedInt,
  checkedMicros,
  civilFromDays,
  lengthOfMonth,
  MICROS_PER_DAY,
  microsOfDays,
  NANOS_PER_DAY,
} from '../../semantics/time/calendar'
import { formatTime } from '../../semantics/time/iso-text'
import { requireTimeType } from '../../semantics/time/session-time'
import { addDayTime, shiftTimestamp } from '../../semantics/time/shift-time'
import { dateInZone, sessionZone, startOfDay, toLocal } from '../../semantics/time/zones'
import { intOfDouble, longOfDouble, rangeTestOf } from '../../semantics/type-rules/integers'
import { defineScalar, type CallSite, type Evaluate, type ScalarFunction } from '../definition'
import { intervalOverflow, isStrict, zoneFor } from './datetime-support'

const INTERNAL = { internal: true, examples: {} } as const

function isTime({ args }: CallSite): boolean {
  return args[0].type.kind === 'time'
}

const TIME_RULES = {
  bind: (call: CallSite) => void (isTime(call) && requireTimeType(call.settings)),
  nullable: (call: CallSite) => isTime(call) || call.args.some((arg) => arg.nullable),
}

export const addInterval = defineScalar({
  ...INTERNAL,
  ...TIME_RULES,
  name: 'add_interval',
  doc: 'A date, time or timestamp moved by an interval.',
  params: 'start, interval',
  display: ([start, interval], { args }) =>
    `${start} ${args[1].kind === 'Call' && args[1].name === 'negate_interval' ? '-' : '+'} ${interval}`,
  args: (call) => ['any', isTime(call) ? 'dayTimeInterval' : 'any'],
  returns({ args: [{ type }, interval] }) {
    const addsFractions = interval.type.kind === 'day_time_interval' && interval.type.end === 'second'
    return type.kind === 'time' && addsFractions ? { kind: 'time', precision: Math.max(type.precision, 6) } : type
  },
  prepare(call) {
    const { kind } = call.args[1].type
    if (isTime(call)) return addToTime
    if (call.type.kind === 'date') {
      return kind === 'calendar_interval'
        ? addToDate(call)
        : (days: number, months: number) => checkedInt(addMonths(days, months))
    }
    const zone = zoneFor(call.type, call)
    if (call.type.kind === 'nano_timestamp') {
      return (nanos: Long, interval: Long) => {
        const start = microsOfNanos(nanos)
        const moved =
          kind === 'day_time_interval'
            ? addDayTime(start, interval, zone)
            : shiftTimestamp(start, Number(interval), 0, 0, zone)
        return nanosOfMicros(moved, nanoOfMicro(nanos))
      }
    }
    if (kind === 'day_time_interval') return (start: Long, micros: Long) => addDayTime(start, micros, zone)
    if (kind === 'year_month_interval')
      return (start: Long, months: number) => shiftTimestamp(start, months, 0, 0, zone)
    return (start: Long, interval: CalendarIntervalValue) => shiftTimestamp(start, ...interval, zone)
  },
})

function addToTime(nanos: number, micros: Long): number {
  const result = nanos + Number(micros) * 1000
  if (result >= 0 && result < NANOS_PER_DAY) return result
  throw new ArithmeticException('DATETIME_OVERFLOW', `Adding the interval to ${formatTime(nanos)} leaves the day.`)
}

function addToDate(call: CallSite): Evaluate {
  const strict = isStrict(call)
  return (date: number, [months, days, micros]: CalendarIntervalValue) => {
    if (micros === 0) return checkedInt(addMonths(date, months) + days)
    if (strict) {
      const message =
        'An interval with hours, minutes or seconds cannot be added to a date. Cast the date to TIMESTAMP.'
      throw new IllegalArgumentException('INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION', message)
    }
    const zone = sessionZone(call.settings)
    return dateInZone(shiftTimestamp(startOfDay(date, zone), months, days, micros, zone), zone)
  }
}

export const subtractDatetimes = defineScalar({
  ...INTERNAL,
  ...TIME_RULES,
  name: 'subtract_datetimes',
  doc: 'The wall-clock time between two dates, times or timestamps.',
  params: 'end, start',
  display: ([end, start], call) => (isTime(call) ? `${end} - ${start}` : `(${end} - ${start})`),
  args: ['any'],
  returns(call) {
    if (isTime(call)) return { ...DAY_TIME_INTERVAL, start: 'hour' }
    if (readSetting(call.settings, LEGACY_INTERVALS)) return CALENDAR_INTERVAL
    return call.args[0].type.kind === 'date' ? { ...DAY_TIME_INTERVAL, end: 'day' } : DAY_TIME_INTERVAL
  },
  prepare(call) {
    const { type } = call.args[0]
    if (type.kind === 'time') return (end: number, start: number) => Math.trunc((end - start) / 1000) + 0
    if (call.type.kind === 'calendar_interval')
      return type.kind === 'date'
        ? periodBetween
        : (end: Long, start: Long) => [0, 0, checkedMicros(subtractLongs(end, start))]
    if (type.kind === 'date') return (end: number, start: number) => checkedMicros(microsOfDays(end - start))
    const zone = zoneFor(type, call)
    return (end: Long, start: Long) => checkedMicros(subtractLongs(toLocal(end, zone), toLocal(start, zone)))
  },
})

/** Whole months and then days, both in the same direction. */
function periodBetween(end: number, start: number): CalendarIntervalValue {
  const [to, from] = [civilFromDays(end), civilFromDays(start)]
  const months = (to.year - from.year) * 12 + to.month - from.month
  const days = to.day - from.day
  if (months > 0 && days < 0) return [months - 1, end - addMonths(start, months - 1), 0]
  if (months < 0 && days > 0) return [months + 1, days - lengthOfMonth(to.year, to.month), 0]
  return [months, days, 0]
}

function checkerOf(type: DataType): (value: Long) => Long {
  const fits = rangeTestOf(type)
  return (value) => {
    if (!fits(value)) throw intervalOverflow()
    return value
  }
}

export const negateInterval = defineScalar({
  ...INTERNAL,
  name: 'negate_interval',
  doc: 'An interval in the other direction. The sum that holds it shows the minus sign.',
  display: ([interval]) => interval,
  params: 'interval',
  args: ['any'],
  returns: ({ args }) => args[0].type,
  prepare({ type }) {
    if (type.kind === 'calendar_interval') {
      return ([months, days, micros]: CalendarIntervalValue) => [
        checkedInt(0 - months),
        checkedInt(0 - days),
        checkedMicros(negateLong(micros)),
      ]
    }
    const checked = checkerOf(type)
    return (value: Long) => checked(negateLong(value))
  },
})

function wholeDays(name: string, sign: 1 | -1): ScalarFunction {
  return defineScalar({
    ...INTERNAL,
    name,
    doc: 'The days of an interval that has nothing smaller.',
    params: 'interval',
    args: ['dayTimeInterval'],
    returns: INT,
    display: ([days]) => (sign > 0 ? `extractansiintervaldays(${days})` : `(- extractansiintervaldays(${days}))`),
    evaluate: (micros: Long) => divideLongs(micros, sign * MICROS_PER_DAY),
  })
}

export const intervalDays = wholeDays('interval_days', 1)
export const negatedIntervalDays = wholeDays('negated_interval_days', -1)

function dividedByZero(): ArithmeticException {
  return new ArithmeticException(
    'INTERVAL_DIVIDED_BY_ZERO',
    'An interval was divided by zero. try_divide gives NULL instead.',
  )
}

/** Fractions of a month are dropped; fractions of a day become microseconds. */
function scaleCalendarInterval(call: CallSite, divides: boolean): Evaluate {
  const strict = isStrict(call)
  return (interval: CalendarIntervalValue, factor: number) => {
    if (divides && factor === 0) {
      if (strict) throw dividedByZero()
      return null
    }
    const [months, days, micros] = interval.map((part) => (divides ? Number(part) / factor : Number(part) * factor))
    if (strict) [months, days].forEach((part) => checkedInt(Math.trunc(part)))
    const rest = Math.round(micros + MICROS_PER_DAY * (days - intOfDouble(days)))
    return [intOfDouble(months), intOfDouble(days), longOfDouble(rest)]
  }
}

function scaleAnsiInterval(type: DataType, factorType: DataType, divides: boolean): Evaluate {
  const checked = checkerOf(type)
  const scale = factorType.kind === 'decimal' ? factorType.scale : 0
  const exact = (value: Long, { unscaled, scale }: ScaledInteger): Long =>
    divides
      ? divideRounded(multiplyLongs(value, powerOfTen(scale)), unscaled)
      : divideRounded(multiplyLongs(value, unscaled), powerOfTen(scale))
  const rounded = (value: Long, factor: number): Long => {
    const result = divides ? Number(value) / factor : Number(value) * factor
    if (!(Math.abs(result) < 2 ** 63)) throw intervalOverflow()
    return longOfDouble(Math.sign(result) * Math.round(Math.abs(result)))
  }
  return (value: Long, factor: Long) => {
    if (divides && factor === 0) throw dividedByZero()
    if (divides && factor === -1 && isIntegral(factorType) && !rangeTestOf(type)(negateLong(value))) {
      const message = 'The interval is too long. try_divide gives NULL instead.'
      throw new ArithmeticException('INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION', message)
    }
    return checked(
      isFloating(factorType) ? rounded(value, factor as number) : exact(value, { unscaled: factor, scale }),
    )
  }
}

function scaling(name: string, divides: boolean): ScalarFunction {
  const isCalendar = ({ args }: CallSite): boolean => args[0].type.kind === 'calendar_interval'
  return defineScalar({
    ...INTERNAL,
    name,
    doc: `An interval ${divides ? 'divided' : 'multiplied'} by a number, rounded half up.`,
    params: 'interval, factor',
    display: ([interval, factor], call) =>
      isCalendar(call) ? `${name}(${interval}, ${factor})` : `(${interval} ${divides ? '/' : '*'} ${factor})`,
    args: (call) => ['any', isCalendar(call) ? DOUBLE : 'numeric'],
    returns: (call) => {
      if (isCalendar(call)) return CALENDAR_INTERVAL
      return call.args[0].type.kind === 'year_month_interval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL
    },
    nullable: (call) => isCalendar(call) || call.args.some((arg) => arg.nullable),
    prepare: (call) =>
      isCalendar(call)
        ? scaleCalendarInterval(call, divides)
        : scaleAnsiInterval(call.type, call.args[1].type, divides),
  })
}

export const multiplyInterval = scaling('multiply_interval', false)
export const divideInterval = scaling('divide_interval', true)
