/** Dates, timestamps and intervals from their fields. */
import { DateTimeException } from '../../data/errors/exceptions'
import {
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_INTERVAL,
  decimalType,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_MONTH_INTERVAL,
  type DataType,
} from '../../data/types/data-types'
import { addLongs, fitsInt64, multiplyLongs, type Long } from '../../data/values/long'
import {
  checkedInt,
  checkedMicros,
  daysFromCivil,
  lengthOfMonth,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  microsOfDays,
} from '../../semantics/time/calendar'
import { defaultTimestampType } from '../../semantics/time/session-time'
import { fromLocal, zoneOf } from '../../semantics/time/zones'
import { exactTarget } from '../../semantics/type-rules/coercion'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { unexpectedInputType, wrongArgumentCount } from '../call-errors'
import { defineScalar, type CallSite, type Evaluate, type ScalarFunction, type TypedCallSite } from '../definition'
import {
  checkField,
  intervalOverflow,
  nullableUnlessStrict,
  orNullUnlessStrict,
  showingDefaults,
  zoneFor,
} from './datetime-support'

const MAX_YEAR = 999_999_999

function checkedDate(year: number, month: number, day: number): number {
  checkField('year', year, -MAX_YEAR, MAX_YEAR)
  checkField('month', month, 1, 12)
  checkField('day', day, 1, lengthOfMonth(year, month))
  return checkedInt(daysFromCivil(year, month, day))
}

export const makeDate = defineScalar({
  name: 'make_date',
  doc: 'The date with this year, month and day.',
  examples: { 'make_date(2024, 2, 29)': '2024-02-29' },
  params: 'year, month, day',
  args: [INT],
  returns: DATE,
  nullable: nullableUnlessStrict,
  prepare: (call) => orNullUnlessStrict(call, checkedDate),
})

/** The 60th second is the start of the next minute. */
function checkedTimeOfDay(hour: number, minute: number, micros: number): number {
  if (micros > MICROS_PER_MINUTE && micros < MICROS_PER_MINUTE + MICROS_PER_SECOND) {
    throw new DateTimeException('INVALID_FRACTION_OF_SECOND', 'The 60th second cannot have a fraction.')
  }
  checkField('hour', hour, 0, 23)
  checkField('minute', minute, 0, 59)
  checkField('second', Math.floor(micros / MICROS_PER_SECOND), 0, 60)
  return hour * MICROS_PER_HOUR + minute * MICROS_PER_MINUTE + micros
}

/** Up to three arguments are a date, a time and a zone; six or seven are the fields and a zone. */
function takesDate({ args }: CallSite): boolean {
  return args.length <= 3
}

function timestampArguments(call: CallSite): ArgType[] {
  const counts = call.name.endsWith('_ntz') ? [2, 6] : call.name.endsWith('_ltz') ? [2, 3, 6, 7] : [1, 2, 3, 6, 7]
  if (!counts.includes(call.args.length)) throw wrongArgumentCount(call, counts.join(' or '))
  if (!takesDate(call)) return [INT, INT, INT, INT, INT, decimalType(16, 6), STRING]
  const types = [DATE, 'anyTime', STRING] as const
  const wrong = call.args.findIndex(({ type }, i) => !exactTarget(type, types[i]))
  if (wrong >= 0) throw unexpectedInputType(call, wrong, types[wrong])
  return [...types]
}

function timestampBuilder(call: TypedCallSite): Evaluate {
  const usualZone = zoneFor(call.type, call)
  const instant = (days: number, time: number, zone: string | undefined): Long => {
    const named = zone === undefined ? usualZone : zoneOf(zone)
    return checkedMicros(fromLocal(microsOfDays(days, time), call.type.kind === 'timestamp' ? named : usualZone))
  }
  if (takesDate(call))
    return (days: number, nanos: number = 0, zone?: string) => instant(days, Math.floor(nanos / 1000), zone)
  const fromFields = (
    year: number,
    month: number,
    day: number,
    hour: number,
    minute: number,
    micros: Long,
    zone?: string,
  ): Long => instant(checkedDate(year, month, day), checkedTimeOfDay(hour, minute, Number(micros)), zone)
  const checked = orNullUnlessStrict(call, fromFields)
  return (...args: Parameters<typeof fromFields>) => {
    // An unknown zone is an error even where bad fields give NULL.
    if (args[6] !== undefined) zoneOf(args[6])
    return checked(...args)
  }
}

function timestampName(args: readonly string[], call: CallSite): string {
  if (!takesDate(call)) return `${call.name}(${args.slice(0, call.name === 'try_make_timestamp' ? 6 : 7).join(', ')})`
  if (call.name === 'try_make_timestamp_ntz') return `${call.name}(make_timestamp_ntz(${args.join(', ')}))`
  return `${call.name.endsWith('_ltz') ? 'make_timestamp' : call.name}(${args.join(', ')})`
}

function timestampMaker(name: string, type?: DataType): ScalarFunction {
  const zoned = type !== TIMESTAMP_NTZ
  const result = zoned ? "A timestamp, in `timezone` or the session's zone," : 'A timestamp without a zone,'
  return defineScalar({
    name,
    doc: `${result} from six fields or from a date and a time.${name.startsWith('try_') ? ' Bad fields give NULL.' : ''}`,
    examples: { [`${name}(2024, 2, 29, 13, 45, 30.5)`]: '2024-02-29 13:45:30.5' },
    params: `years, months?, days?, hours?, mins?, secs?${zoned ? ', timezone?' : ''}`,
    args: timestampArguments,
    returns: (call) => type ?? (takesDate(call) ? TIMESTAMP : defaultTimestampType(call.settings)),
    nullable: (call) =>
      takesDate(call) ? !zoned || call.args.some((arg) => arg.nullable) : nullableUnlessStrict(call),
    display: timestampName,
    prepare: timestampBuilder,
  })
}

export const makeTimestamp = timestampMaker('make_timestamp')
export const makeTimestampLtz = timestampMaker('make_timestamp_ltz', TIMESTAMP)
export const makeTimestampNtz = timestampMaker('make_timestamp_ntz', TIMESTAMP_NTZ)
export const tryMakeTimestamp = timestampMaker('try_make_timestamp')
export const tryMakeTimestampLtz = timestampMaker('try_make_timestamp_ltz', TIMESTAMP)
export const tryMakeTimestampNtz = timestampMaker('try_make_timestamp_ntz', TIMESTAMP_NTZ)

const SECONDS = decimalType(18, 6)

function clockMicros(hours: Long, minutes: number, micros: Long): Long {
  return addLongs(addLongs(multiplyLongs(hours, MICROS_PER_HOUR), multiplyLongs(minutes, MICROS_PER_MINUTE)), micros)
}

function intervalMaker(name: string): ScalarFunction {
  return defineScalar({
    name,
    doc: `A calendar interval, which may mix months with smaller units.${name.startsWith('try_') ? ' Overflow gives NULL.' : ''}`,
    examples: { [`${name}(1, 2, 0, 3)`]: '1 years 2 months 3 days' },
    params: 'years = 0, months = 0, weeks = 0, days = 0, hours = 0, mins = 0, secs = 0',
    args: [INT, INT, INT, INT, INT, INT, SECONDS],
    returns: CALENDAR_INTERVAL,
    nullable: nullableUnlessStrict,
    display: showingDefaults(name, 7, ['0', '0', '0', '0', '0', '0', '0.000000']),
    prepare: (call) =>
      orNullUnlessStrict(call, (...fields: number[]) => {
        const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, micros = 0] = fields
        return [
          checkedInt(years * 12 + months),
          checkedInt(weeks * 7 + days),
          checkedMicros(clockMicros(hours, minutes, micros)),
        ]
      }),
  })
}

export const makeInterval = intervalMaker('make_interval')
export const tryMakeInterval = intervalMaker('try_make_interval')

export const makeDtInterval = defineScalar({
  name: 'make_dt_interval',
  doc: 'A day-time interval.',
  examples: { 'make_dt_interval(1, 2, 3, 4.5)': "INTERVAL '1 02:03:04.5' DAY TO SECOND" },
  params: 'days = 0, hours = 0, mins = 0, secs = 0',
  args: [INT, INT, INT, SECONDS],
  returns: DAY_TIME_INTERVAL,
  display: showingDefaults('make_dt_interval', 4, ['0', '0', '0', '0.000000']),
  evaluate(days: number = 0, hours: number = 0, minutes: number = 0, micros: Long = 0) {
    const total = clockMicros(days * 24 + hours, minutes, micros)
    if (!fitsInt64(total)) throw intervalOverflow()
    return total
  },
})

export const makeYmInterval = defineScalar({
  name: 'make_ym_interval',
  doc: 'A year-month interval.',
  examples: { 'make_ym_interval(1, 14)': "INTERVAL '2-2' YEAR TO MONTH" },
  params: 'years = 0, months = 0',
  args: [INT],
  returns: YEAR_MONTH_INTERVAL,
  display: showingDefaults('make_ym_interval', 2, ['0', '0']),
  evaluate(years: number = 0, months: number = 0) {
    const total = years * 12 + months
    if (total !== (total | 0)) throw intervalOverflow()
    return total
  },
})
