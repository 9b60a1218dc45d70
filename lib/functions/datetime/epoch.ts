/** Counts since 1970, and moves between zones. */
import { ArithmeticException } from '../../data/errors/exceptions'
import {
  DATE,
  decimalType,
  type DecimalType,
  INT,
  isFloating,
  LONG,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  timestampType,
} from '../../data/types/data-types'
import { fitsPrecision, powerOfTen, rescale } from '../../data/values/decimal-math'
import { fitsInt64, floorDivide, multiplyLongs, remainderOfLongs, type Long } from '../../data/values/long'
import { microsOfNanos } from '../../data/values/nanos'
import { decimalOverflow } from '../../semantics/casts/cast-failures'
import { checkedMicros, MICROS_PER_SECOND } from '../../semantics/time/calendar'
import { fromLocal, sessionZone, toLocal, zoneOf, type Zone } from '../../semantics/time/zones'
import { longOfDouble } from '../../semantics/type-rules/integers'
import { defineScalar, type ScalarFunction } from '../definition'
import { droppingNanos, nanosOr } from './datetime-support'

export const unixDate = defineScalar({
  name: 'unix_date',
  doc: 'The days since 1970-01-01.',
  examples: { "unix_date(DATE '1970-02-01')": '31' },
  params: 'col',
  args: [DATE],
  strictArgs: true,
  returns: INT,
  evaluate: (days: number) => days,
})

export const dateFromUnixDate = defineScalar({
  name: 'date_from_unix_date',
  doc: 'The date that is `days` after 1970-01-01.',
  examples: { 'date_from_unix_date(31)': '1970-02-01' },
  params: 'days',
  args: [INT],
  returns: DATE,
  evaluate: (days: number) => days,
})

function countSinceEpoch(name: string, unit: string, size: number): ScalarFunction {
  return defineScalar({
    name,
    doc: `The whole ${unit} since 1970-01-01 00:00:00 UTC.`,
    examples: { [`${name}(TIMESTAMP '1970-01-01 00:01:00Z')`]: String(60_000_000 / size) },
    params: 'col',
    args: droppingNanos('anyTimestamp'),
    strictArgs: true,
    returns: LONG,
    evaluate: (micros: Long) => floorDivide(micros, size),
  })
}

export const unixSeconds = countSinceEpoch('unix_seconds', 'seconds', MICROS_PER_SECOND)
export const unixMillis = countSinceEpoch('unix_millis', 'milliseconds', 1000)
export const unixMicros = countSinceEpoch('unix_micros', 'microseconds', 1)

const NANOS = timestampType(TIMESTAMP, 9)

export const unixNanos = defineScalar({
  name: 'unix_nanos',
  doc: 'The nanoseconds since 1970-01-01 00:00:00 UTC of a nanosecond timestamp.',
  examples: { 'unix_nanos(timestamp_nanos(1500))': '1500' },
  params: 'col',
  args: ({ args }) => [nanosOr(args[0], NANOS)],
  strictArgs: true,
  returns: decimalType(21, 0),
  prepare:
    ({ type }) =>
    (nanos: Long) => {
      if (fitsPrecision(nanos, 21)) return nanos
      throw decimalOverflow(String(nanos), type as DecimalType)
    },
})

export const timestampNanos = defineScalar({
  name: 'timestamp_nanos',
  doc: 'The TIMESTAMP_LTZ(9) that is a number of nanoseconds after 1970-01-01 00:00:00 UTC.',
  examples: { 'CAST(timestamp_nanos(1500) AS STRING)': '1970-01-01 00:00:00.0000015' },
  params: 'col',
  args: [['integral', 'decimal']],
  strictArgs: true,
  returns: NANOS,
  prepare:
    ({ args: [{ type }] }) =>
    (count: Long) => {
      const nanos = type.kind === 'decimal' ? floorDivide(count, powerOfTen(type.scale)) : count
      checkedTimestamp(microsOfNanos(nanos))
      return nanos
    },
})

function checkedTimestamp(micros: Long): Long {
  if (fitsInt64(micros)) return micros
  throw new ArithmeticException('DATETIME_OVERFLOW', 'The number is outside the range of timestamps.')
}

function fromCount(name: string, unit: string, size: number): ScalarFunction {
  return defineScalar({
    name,
    doc: `The timestamp that is a number of ${unit} after 1970-01-01 00:00:00 UTC.`,
    examples: { [`${name}(${60_000_000 / size})`]: '1970-01-01 00:01:00' },
    params: 'col',
    args: ['integral'],
    strictArgs: true,
    returns: TIMESTAMP,
    evaluate: (count: Long) => checkedTimestamp(multiplyLongs(count, size)),
  })
}

export const timestampMillis = fromCount('timestamp_millis', 'milliseconds', 1000)
export const timestampMicros = fromCount('timestamp_micros', 'microseconds', 1)

export const timestampSeconds = defineScalar({
  name: 'timestamp_seconds',
  doc: 'The timestamp that is a number of seconds, whole or not, after 1970-01-01 00:00:00 UTC.',
  examples: { 'timestamp_seconds(60.5)': '1970-01-01 00:01:00.5' },
  params: 'col',
  args: ['numeric'],
  strictArgs: true,
  returns: TIMESTAMP,
  nullable: ({ args: [arg] }) => arg.nullable || isFloating(arg.type),
  prepare({ args: [{ type }] }) {
    if (isFloating(type))
      return (seconds: number) => (Number.isFinite(seconds) ? longOfDouble(seconds * MICROS_PER_SECOND) : null)
    const scale = type.kind === 'decimal' ? type.scale : 0
    return (seconds: Long) => {
      if (scale > 6 && remainderOfLongs(seconds, powerOfTen(scale - 6)) !== 0) {
        throw new ArithmeticException('ARITHMETIC_OVERFLOW', 'A timestamp keeps six decimals. Round the seconds first.')
      }
      return checkedTimestamp(rescale(seconds, scale, 6))
    }
  },
})

export const fromUtcTimestamp = defineScalar({
  name: 'from_utc_timestamp',
  doc: "Moves a timestamp by the zone's offset, so that a UTC time reads as the time in `tz`.",
  examples: { "from_utc_timestamp('2024-07-01 12:00:00', 'Europe/Oslo')": '2024-07-01 14:00:00' },
  params: 'timestamp, tz: lit',
  args: [TIMESTAMP, STRING],
  returns: TIMESTAMP,
  evaluate: (micros: Long, zone: string) => checkedMicros(toLocal(micros, zoneOf(zone))),
})

export const toUtcTimestamp = defineScalar({
  name: 'to_utc_timestamp',
  doc: "Moves a timestamp back by the zone's offset, so that a time in `tz` reads as the UTC time.",
  examples: { "to_utc_timestamp('2024-07-01 14:00:00', 'Europe/Oslo')": '2024-07-01 12:00:00' },
  params: 'timestamp, tz: lit',
  args: [TIMESTAMP, STRING],
  returns: TIMESTAMP,
  evaluate: (micros: Long, zone: string) => checkedMicros(fromLocal(micros, zoneOf(zone))),
})

export const convertTimezone = defineScalar({
  name: 'convert_timezone',
  doc: "The wall-clock time in `targetTz` of one in `sourceTz`. With two arguments, the source is the session's zone.",
  examples: { "convert_timezone('Asia/Tokyo', 'Europe/Oslo', '2024-07-01 09:00:00')": '2024-07-01 02:00:00' },
  params: 'sourceTz, targetTz, sourceTs?',
  args: ({ args }) => (args.length === 3 ? [STRING, STRING, TIMESTAMP_NTZ] : [STRING, TIMESTAMP_NTZ]),
  returns: TIMESTAMP_NTZ,
  display: (args) => `convert_timezone(${args.length === 3 ? '' : 'current_timezone(), '}${args.join(', ')})`,
  prepare({ args, settings }) {
    const convert = (source: Zone, target: string, local: Long): Long =>
      checkedMicros(toLocal(fromLocal(local, source), zoneOf(target)))
    if (args.length === 3)
      return (source: string, target: string, local: Long) => convert(zoneOf(source), target, local)
    const source = sessionZone(settings)
    return (target: string, local: Long) => convert(source, target, local)
  },
})
