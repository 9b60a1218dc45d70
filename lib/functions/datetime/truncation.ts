/** Rounding dates and timestamps down. */
import { DATE, isNanoTimestamp, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../data/types/data-types'
import { addLongs, floorDivide, floorModulo, multiplyLongs, subtractLongs, type Long } from '../../data/values/long'
import { microsOfNanos, nanosOfMicros } from '../../data/values/nanos'
import {
  checkedMicros,
  civilFromDays,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  weekdayOf,
} from '../../semantics/time/calendar'
import { addDayTime, shiftTimestamp } from '../../semantics/time/shift-time'
import { dateInZone, fromLocal, offsetOf, startOfDay, toLocal, type Zone } from '../../semantics/time/zones'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { defineScalar } from '../definition'
import { rememberingLast } from '../last-result'
import { nanosOr, zoneFor } from './datetime-support'

function startOfMonths(count: number): (days: number) => number {
  return (days) => {
    const { year, month } = civilFromDays(days)
    return daysFromCivil(year, month - ((month - 1) % count), 1)
  }
}

function dateTruncation(unit: string): ((days: number) => number) | undefined {
  if (/^(year|yyyy|yy)$/i.test(unit)) return startOfMonths(12)
  if (/^quarter$/i.test(unit)) return startOfMonths(3)
  if (/^(month|mon|mm)$/i.test(unit)) return startOfMonths(1)
  return /^week$/i.test(unit) ? (days) => days - weekdayOf(days) : undefined
}

export const trunc = defineScalar({
  name: 'trunc',
  doc: "The first day of the date's YEAR, QUARTER, MONTH or WEEK; NULL for any other unit.",
  examples: { "trunc('2024-05-17', 'quarter')": '2024-04-01' },
  params: 'date, format: lit',
  args: [DATE, STRING],
  returns: DATE,
  nullable: true,
  prepare() {
    const truncationOf = rememberingLast(dateTruncation)
    return (days: number, unit: string) => truncationOf(unit)?.(days) ?? null
  },
})

// prettier-ignore
const CLOCK_UNITS = new Map(Object.entries({
  DAY: MICROS_PER_DAY, DD: MICROS_PER_DAY, HOUR: MICROS_PER_HOUR, MINUTE: MICROS_PER_MINUTE,
  SECOND: MICROS_PER_SECOND, MILLISECOND: 1000, MICROSECOND: 1,
}))

function timestampTruncation(unit: string, zone: Zone): ((micros: Long) => Long) | undefined {
  const size = CLOCK_UNITS.get(unit.toUpperCase())
  if (size === undefined) {
    const truncate = dateTruncation(unit)
    return truncate && ((micros) => checkedMicros(startOfDay(truncate(dateInZone(micros, zone)), zone)))
  }
  return (micros) => {
    const local = toLocal(micros, zone)
    return checkedMicros(fromLocal(subtractLongs(local, floorModulo(local, size)), zone, offsetOf(micros, zone)))
  }
}

export const dateTrunc = defineScalar({
  name: 'date_trunc',
  doc: "The start of the timestamp's unit, from YEAR down to MICROSECOND; NULL for an unknown unit.",
  examples: { "date_trunc('hour', '2024-05-17 08:42:10')": '2024-05-17 08:00:00' },
  params: 'format: lit, timestamp',
  args: ({ args }) => [STRING, nanosOr(args[1], TIMESTAMP)],
  returns: ({ args }) => args[1].type,
  nullable: true,
  prepare(call) {
    const truncationOf = rememberingLast((unit) => {
      const truncate = timestampTruncation(unit, zoneFor(call.type, call))
      return truncate && isNanoTimestamp(call.type)
        ? (nanos: Long) => nanosOfMicros(truncate(microsOfNanos(nanos)), 0)
        : truncate
    })
    return (unit: string, micros: Long) => truncationOf(unit)?.(micros) ?? null
  },
})

/** The last boundary that is not after `micros`. Calendar units vary in length, so `estimate` may be a little off. */
function boundaryBefore(micros: Long, estimate: number, boundary: (index: number) => Long): Long {
  let index = estimate
  while (boundary(index) > micros) index--
  while (boundary(index + 1) <= micros) index++
  return boundary(index)
}

const MICROS_PER_AVERAGE_MONTH = 30.436875 * MICROS_PER_DAY

export const timeBucket = defineScalar({
  name: 'time_bucket',
  doc: 'The start of the bucket that holds `ts`. Buckets are an interval long, and count from `origin` or 1970.',
  examples: { "time_bucket(INTERVAL 20 MINUTES, TIMESTAMP '2024-05-17 08:42:10')": '2024-05-17 08:40:00' },
  params: 'bucket_size, ts, origin?',
  args: ({ args }) => [
    ['dayTimeInterval', 'yearMonthInterval'],
    args[1].type.kind === 'null' && args[2]?.type.kind === 'timestamp_ntz' ? TIMESTAMP_NTZ : 'anyTimestamp',
    'anyTimestamp',
  ],
  strictArgs: true,
  constants: [0, 2],
  bind(call) {
    const [size, { type }, origin] = call.args
    if (origin && origin.type.kind !== type.kind) throw unexpectedInputType(call, 2, type)
    if (size.kind === 'Literal' && size.value !== null && (size.value as Long) <= 0) {
      throw typeMismatch('VALUE_OUT_OF_RANGE', call, 'the size of a bucket must be positive.')
    }
    return undefined
  },
  returns: ({ args }) => args[1].type,
  display: ([size, ts, origin], { args }) =>
    `time_bucket(${size}, ${ts}, ${origin ?? `${args[1].type.kind.toUpperCase()} '1970-01-01 00:00:00'`})`,
  prepare(call) {
    const zone = zoneFor(call.type, call)
    const inMonths = call.args[0].type.kind === 'year_month_interval'
    return (size: Long, micros: Long, origin: Long = startOfDay(0, zone)) => {
      const elapsed = subtractLongs(micros, origin)
      if (inMonths) {
        const estimate = Math.floor(Number(elapsed) / MICROS_PER_AVERAGE_MONTH / Number(size))
        return boundaryBefore(micros, estimate, (index) => shiftTimestamp(origin, index * Number(size), 0, 0, zone))
      }
      const count = floorDivide(elapsed, size)
      if (size < MICROS_PER_DAY) return checkedMicros(addLongs(origin, multiplyLongs(count, size)))
      return boundaryBefore(micros, Number(count), (index) => addDayTime(origin, multiplyLongs(index, size), zone))
    }
  },
})
