/** Adding to dates and timestamps, and measuring between them. */
import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { AnalysisException, ArithmeticException, IllegalArgumentException } from '../../data/errors/exceptions'
import { BOOLEAN, DATE, DOUBLE, INT, LONG, STRING, TIMESTAMP } from '../../data/types/data-types'
import { divideLongs, multiplyLongs, subtractLongs, type Long } from '../../data/values/long'
import { lazy } from '../../host/index'
import { castFunction } from '../../semantics/casts/cast-function'
import {
  addMonths,
  checkedInt,
  civilFromDays,
  daysOfMicros,
  lengthOfMonth,
  microOfDay,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  SECONDS_PER_DAY,
  WEEKDAY_NAMES,
  weekdayOf,
} from '../../semantics/time/calendar'
import { shiftTimestamp } from '../../semantics/time/shift-time'
import { dateInZone, sessionZone, startOfDay, toLocal, type Zone } from '../../semantics/time/zones'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { invalidParameter, unexpectedInputType } from '../call-errors'
import { defineScalar, type CallSite } from '../definition'
import { rememberingLast } from '../last-result'
import { isStrict, showingDefaults, zoneFor } from './datetime-support'

// It loads every definition, this file's too.
const interpreter = lazy<typeof import('../interpret')>(() => require('../interpret'))

/** A count of days is never narrowed from a wider number. */
function dateAndDays(call: CallSite): ArgType[] {
  const [start, days] = call.args
  if (start.type.kind === 'nano_timestamp') throw unexpectedInputType(call, 0, DATE)
  if (['int', 'short', 'byte', 'null'].includes(days.type.kind)) return [DATE, INT]
  if (days.type.kind === 'string' && readSetting(call.settings, ANSI)) return [DATE, INT]
  if (days.type.kind === 'string' && interpreter().isFoldable(days)) {
    const text = interpreter().evaluateConstant(days, call.settings)
    if (text === null || castFunction(days.type, INT, 'try', call.settings)(text) !== null) return [DATE, INT]
    const message = `${call.name} takes a whole number of days, and '${text as string}' is not one.`
    throw new AnalysisException('SECOND_FUNCTION_ARGUMENT_NOT_INTEGER', message)
  }
  throw unexpectedInputType(call, 1, INT)
}

/** Outside ANSI mode the days may be constant text, which is known to be a number though its cast is nullable. */
function takesNull({ args: [start, days] }: CallSite): boolean {
  return start.nullable || (days.kind === 'Cast' && days.mode === 'legacy' ? days.child : days).nullable
}

export const dateAdd = defineScalar({
  name: 'date_add',
  aliases: ['dateadd'],
  doc: 'The date that is `days` after `start`.',
  examples: { "date_add('2024-02-28', 2)": '2024-03-01' },
  params: 'start, days',
  args: dateAndDays,
  nullable: takesNull,
  returns: DATE,
  display: (args) => `date_add(${args.join(', ')})`,
  evaluate: (start: number, days: number) => (start + days) | 0,
})

export const dateSub = defineScalar({
  name: 'date_sub',
  doc: 'The date that is `days` before `start`.',
  examples: { "date_sub('2024-03-01', 2)": '2024-02-28' },
  params: 'start, days',
  args: dateAndDays,
  nullable: takesNull,
  returns: DATE,
  evaluate: (start: number, days: number) => (start - days) | 0,
})

export const dateDiff = defineScalar({
  name: 'datediff',
  aliases: ['date_diff'],
  doc: 'The number of days from `start` to `end`.',
  examples: { "datediff('2024-03-01', '2024-02-01')": '29' },
  params: 'end, start',
  args: [DATE],
  returns: INT,
  evaluate: (end: number, start: number) => (end - start) | 0,
})

export const addMonthsToDate = defineScalar({
  name: 'add_months',
  doc: 'The date that is `months` after `start`. A day that the month lacks becomes its last.',
  examples: { "add_months('2024-01-31', 1)": '2024-02-29' },
  params: 'start, months',
  args: [DATE, INT],
  returns: DATE,
  evaluate: (start: number, months: number) => checkedInt(addMonths(start, months)),
})

export const lastDay = defineScalar({
  name: 'last_day',
  doc: "The last day of the date's month.",
  examples: { "last_day('2024-02-03')": '2024-02-29' },
  params: 'date',
  args: [DATE],
  returns: DATE,
  evaluate(days: number) {
    const { year, month, day } = civilFromDays(days)
    return days + lengthOfMonth(year, month) - day
  },
})

export const nextDay = defineScalar({
  name: 'next_day',
  doc: 'The first date after `date` that falls on a weekday, named in full or by two or three letters.',
  examples: { "next_day('2024-02-29', 'Mon')": '2024-03-04' },
  params: 'date, dayOfWeek: lit',
  args: [DATE, STRING],
  returns: DATE,
  nullable: true,
  prepare(call) {
    const strict = isStrict(call)
    const weekdayNamed = rememberingLast((text) =>
      WEEKDAY_NAMES.findIndex((name) =>
        [name, name.slice(0, 2), name.slice(0, 3)].some((form) => form.toUpperCase() === text.toUpperCase()),
      ),
    )
    return (days: number, name: string) => {
      const weekday = weekdayNamed(name)
      if (weekday >= 0) return days + 7 - weekdayOf(days - weekday)
      if (strict) throw new IllegalArgumentException('ILLEGAL_DAY_OF_WEEK', `'${name}' is not a day of the week.`)
      return null
    }
  },
})

function monthsApart(end: Long, start: Long, zone: Zone): number {
  const [a, b] = [end, start].map((micros) => {
    const days = dateInZone(micros, zone)
    const { year, month, day } = civilFromDays(days)
    const second = Math.trunc(Number(subtractLongs(micros, startOfDay(days, zone))) / MICROS_PER_SECOND)
    return { months: year * 12 + month, day, second, isLast: day === lengthOfMonth(year, month) }
  })
  if (a.day === b.day || (a.isLast && b.isLast)) return a.months - b.months
  return a.months - b.months + ((a.day - b.day) * SECONDS_PER_DAY + a.second - b.second) / (31 * SECONDS_PER_DAY)
}

export const monthsBetween = defineScalar({
  name: 'months_between',
  doc: 'The months from `date2` to `date1`, counting 31 days to a month for the fraction, and rounded to 8 decimals.',
  examples: { "months_between('2024-03-31', '2024-01-15')": '2.51612903' },
  params: 'date1, date2, roundOff: lit = true',
  args: [TIMESTAMP, TIMESTAMP, BOOLEAN],
  returns: DOUBLE,
  display: showingDefaults('months_between', 3, ['true']),
  prepare({ settings }) {
    const zone = sessionZone(settings)
    return (end: Long, start: Long, roundOff: boolean = true) => {
      const months = monthsApart(end, start, zone)
      return roundOff ? Math.round(months * 1e8) / 1e8 + 0 : months
    }
  },
})

interface Unit {
  readonly months?: number
  readonly days?: number
  readonly micros?: number
}

// prettier-ignore
const UNITS = new Map<string, Unit>(Object.entries({
  YEAR: { months: 12 }, QUARTER: { months: 3 }, MONTH: { months: 1 },
  WEEK: { days: 7 }, DAY: { days: 1 }, DAYOFYEAR: { days: 1 },
  HOUR: { micros: MICROS_PER_HOUR }, MINUTE: { micros: MICROS_PER_MINUTE }, SECOND: { micros: MICROS_PER_SECOND },
  MILLISECOND: { micros: 1000 }, MICROSECOND: { micros: 1 },
}))

function unitNamed(functionName: string, refused?: string): (name: string) => Unit {
  const known = [...UNITS.keys()].filter((name) => name !== refused)
  return rememberingLast((name) => {
    const unit = UNITS.get(name.toUpperCase())
    if (unit && known.includes(name.toUpperCase())) return unit
    throw invalidParameter('DATETIME_UNIT', functionName, `the unit is one of ${known.join(', ')}, not '${name}'.`)
  })
}

export const timestampAdd = defineScalar({
  name: 'timestampadd',
  aliases: ['timestamp_add'],
  doc: 'The timestamp that is `quantity` units after `ts`. A unit is one of YEAR to MICROSECOND.',
  examples: { "timestampadd(HOUR, 30, TIMESTAMP '2024-02-28 12:00:00')": '2024-02-29 18:00:00' },
  params: 'unit: lit, quantity, ts',
  args: [STRING, LONG, 'anyTimestamp'],
  returns: ({ args }) => args[2].type,
  display: (args) => `timestampadd(${args.join(', ')})`,
  prepare(call) {
    const [zone, unitOf] = [zoneFor(call.type, call), unitNamed('timestampadd')]
    return (name: string, quantity: Long, start: Long) => {
      const { months = 0, days = 0, micros = 0 } = unitOf(name)
      const times = (size: number): Long => multiplyLongs(quantity, size)
      try {
        return shiftTimestamp(start, checkedInt(times(months)), checkedInt(times(days)), times(micros), zone)
      } catch (cause) {
        throw new ArithmeticException(
          'DATETIME_OVERFLOW',
          `Adding ${quantity} ${name} leaves the range of timestamps.`,
          { cause },
        )
      }
    }
  },
})

/** Whole months between two wall-clock times. */
function wholeMonths(start: Long, end: Long): number {
  const [a, b] = [start, end].map((local) => {
    const { year, month, day } = civilFromDays(daysOfMicros(local))
    return { months: year * 12 + month, rest: day * MICROS_PER_DAY + microOfDay(local) }
  })
  const months = b.months - a.months
  return months > 0 && b.rest < a.rest ? months - 1 : months < 0 && b.rest > a.rest ? months + 1 : months
}

export const timestampDiff = defineScalar({
  name: 'timestampdiff',
  aliases: ['timestamp_diff'],
  doc: 'The whole units of wall-clock time from `start` to `end`.',
  examples: { "timestampdiff(MONTH, DATE '2024-01-15', DATE '2024-04-14')": '2' },
  params: 'unit: lit, start, end',
  args: [STRING, TIMESTAMP],
  returns: LONG,
  display: (args) => `timestampdiff(${args.join(', ')})`,
  prepare({ settings }) {
    const [zone, unitOf] = [sessionZone(settings), unitNamed('timestampdiff', 'DAYOFYEAR')]
    return (name: string, start: Long, end: Long) => {
      const { months, days = 0, micros = days * MICROS_PER_DAY } = unitOf(name)
      const [from, to] = [toLocal(start, zone), toLocal(end, zone)]
      return months ? divideLongs(wholeMonths(from, to), months) : divideLongs(subtractLongs(to, from), micros)
    }
  },
})
