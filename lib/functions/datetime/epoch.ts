/** Counts since 1970, and moves between zones. */
import { ArithmeticException, notImplemented } from '../../data/errors/exceptions'
import { DATE, INT, isFloating, LONG, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../data/types/data-types'
import { powerOfTen, rescale } from '../../data/values/decimal-math'
import { fitsInt64, floorDivide, multiplyLongs, remainderOfLongs, type Long } from '../../data/values/long'
import { checkedMicros, MICROS_PER_SECOND } from '../../semantics/time/calendar'
import { fromLocal, sessionZone, toLocal, zoneOf, type Zone } from '../../semantics/time/zones'
import { longOfDouble } from '../../semantics/type-rules/integers'
import { typeMismatch } from '../call-errors'
import { defineRewrite, defineScalar, type ScalarFunction } from '../definition'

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
    args: ['anyTimestamp'],
    strictArgs: true,
    returns: LONG,
    evaluate: (micros: Long) => floorDivide(micros, size),
  })
}

export const unixSeconds = countSinceEpoch('unix_seconds', 'seconds', MICROS_PER_SECOND)
export const unixMillis = countSinceEpoch('unix_millis', 'milliseconds', 1000)
export const unixMicros = countSinceEpoch('unix_micros', 'microseconds', 1)

export const unixNanos = defineRewrite({
  name: 'unix_nanos',
  doc: 'Takes only timestamps of nanosecond precision, which flintframe lacks.',
  examples: {},
  params: 'col',
  args: ['any'],
  rewrite(call) {
    throw typeMismatch(
      'UNEXPECTED_INPUT_TYPE',
      call,
      'it takes only timestamps of nanosecond precision. Use unix_micros.',
    )
  },
})

export const timestampNanos = defineRewrite({
  name: 'timestamp_nanos',
  doc: 'Gives a timestamp of nanosecond precision, which flintframe lacks.',
  examples: {},
  params: 'col',
  args: ['any'],
  rewrite() {
    throw notImplemented('timestamp_nanos', 'Timestamps keep microseconds: use timestamp_micros.')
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
