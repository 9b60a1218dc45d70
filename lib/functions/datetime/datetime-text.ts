/** Reading and writing dates, times and timestamps as text. */
import { DateTimeException } from '../../data/errors/exceptions'
import {
  type DataType,
  DATE,
  isNanoTimestamp,
  isNumeric,
  LONG,
  STRING,
  TIME,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../data/types/data-types'
import { divideLongs, multiplyLongs, wrapInt64, type Long } from '../../data/values/long'
import { temporalCast, truncateTime } from '../../semantics/casts/temporal-casts'
import { MICROS_PER_SECOND } from '../../semantics/time/calendar'
import {
  compileParser,
  formatterFor,
  nanoFormatterFor,
  parserFor,
  type TemporalKind,
} from '../../semantics/time/datetime-patterns'
import { parseTime } from '../../semantics/time/iso-text'
import {
  defaultTimestampType,
  queryStartMicros,
  requireTimeType,
  specialValue,
} from '../../semantics/time/session-time'
import { dateInZone, secondsOfMicros, sessionZone, UTC } from '../../semantics/time/zones'
import { castAddsNulls } from '../../semantics/type-rules/cast-rules'
import { defineScalar, type CallSite, type ScalarFunction } from '../definition'
import { rememberingLast } from '../last-result'
import { droppingNanos, isStrict, nanosOr, nullableUnlessStrict, showingDefaults, zoneFor } from './datetime-support'

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss'
const TEXT_OR_DATETIME = [STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ]

export const dateFormat = defineScalar({
  name: 'date_format',
  doc: 'A date, timestamp or time as text, by a Java datetime pattern.',
  examples: { "date_format('2024-02-29 13:45:00', 'EEE d MMM y, h:mm a')": 'Thu 29 Feb 2024, 1:45 PM' },
  params: 'date, format: lit',
  args: ({ args }) => [nanosOr(args[0], [TIMESTAMP, 'anyTime']), STRING],
  returns: STRING,
  prepare(call) {
    const { type } = call.args[0]
    const formatterOf = rememberingLast((pattern) =>
      isNanoTimestamp(type)
        ? nanoFormatterFor(pattern, type, zoneFor(type, call), call.settings)
        : formatterFor(pattern, type.kind as TemporalKind, zoneFor(type, call), call.settings),
    )
    return (value: Long, pattern: string) => formatterOf(pattern)(value)
  },
})

export const fromUnixtime = defineScalar({
  name: 'from_unixtime',
  doc: "Seconds since 1970 as text, in the session's zone.",
  examples: { "from_unixtime(86400, 'dd/MM/yyyy')": '02/01/1970' },
  params: `timestamp, format: lit = "${DEFAULT_PATTERN}"`,
  args: [LONG, STRING],
  returns: STRING,
  nullable: true,
  display: showingDefaults('from_unixtime', 2, [DEFAULT_PATTERN]),
  prepare({ settings }) {
    const formatterOf = rememberingLast((pattern) =>
      formatterFor(pattern, 'timestamp', sessionZone(settings), settings),
    )
    return (seconds: Long, pattern: string = DEFAULT_PATTERN) =>
      formatterOf(pattern)(wrapInt64(multiplyLongs(seconds, MICROS_PER_SECOND)))
  },
})

type Reader = (value: never, pattern: string) => Long | null

/** The first argument as a value of `to`, as a cast would give it. */
function castReader(call: CallSite, to: DataType): Reader {
  const [arg] = call.args
  if (arg.type.kind === to.kind) return (value: Long) => value
  const special =
    arg.kind === 'Literal' && typeof arg.value === 'string' ? specialValue(arg.value, to, call.settings) : undefined
  if (special !== undefined) return () => special
  return temporalCast(arg.type, to, isStrict(call) ? 'ansi' : 'legacy', call.settings) as Reader
}

/** The first argument as a timestamp of the type `to`. The pattern applies only to text. */
function patternReader(call: CallSite, to: DataType): Reader {
  const { type } = call.args[0]
  // Spark takes the count of a timestamp as it is, whichever of the two types it has.
  if (type.kind !== 'string') return type.kind === 'date' ? castReader(call, to) : (micros: Long) => micros
  const parserOf = rememberingLast((pattern) =>
    parserFor(pattern, to.kind as TemporalKind, zoneFor(to, call), call.settings),
  )
  const strict = isStrict(call)
  return (text: string, pattern: string) => {
    const micros = parserOf(pattern)(text)
    if (micros !== null || !strict) return micros
    const message = `'${text}' is not a valid date or time of the pattern '${pattern}'. try_to_timestamp gives NULL instead.`
    throw new DateTimeException('CANNOT_PARSE_TIMESTAMP', message)
  }
}

/** Only text is read by the pattern, so for any other value a null pattern does no harm. */
function skippingNulls(call: CallSite, read: Reader): Reader {
  const needsPattern = call.args[0].type.kind === 'string'
  return (value, pattern) => (value === null || (needsPattern && pattern === null) ? null : read(value, pattern))
}

function dateReader(call: CallSite): Reader {
  const [read, zone] = [patternReader(call, TIMESTAMP), sessionZone(call.settings)]
  return (value, pattern) => {
    const micros = read(value, pattern)
    return micros === null ? null : dateInZone(micros, zone)
  }
}

function conversion(
  name: string,
  params: string,
  result: string,
  typeOf: (call: CallSite) => DataType,
): ScalarFunction {
  const failure = name.startsWith('try_') ? ' Text that does not fit gives NULL.' : ''
  return defineScalar({
    name,
    doc: `Reads a ${result} from text, by a Java datetime pattern or else as a cast does.${failure}`,
    examples: { [`${name}('29/02/2024', 'dd/MM/yyyy')`]: result === 'date' ? '2024-02-29' : '2024-02-29 00:00:00' },
    params,
    args: (call) => [
      typeOf(call).kind === 'timestamp' && isNumeric(call.args[0].type) && call.args.length === 1
        ? 'numeric'
        : TEXT_OR_DATETIME,
      STRING,
    ],
    returns: typeOf,
    nullable: (call) =>
      call.args.length === 2
        ? nullableUnlessStrict(call)
        : call.args[0].nullable || castAddsNulls(call.args[0].type, typeOf(call)),
    nulls: 'accept',
    prepare(call) {
      if (call.args.length === 1) return skippingNulls(call, castReader(call, call.type))
      return skippingNulls(call, call.type.kind === 'date' ? dateReader(call) : patternReader(call, call.type))
    },
  })
}

const sessionTimestamp = ({ settings }: CallSite): DataType => defaultTimestampType(settings)

export const toDate = conversion('to_date', 'col, format?: lit', 'date', () => DATE)
export const tryToDate = conversion('try_to_date', 'col, format?: lit', 'date', () => DATE)
export const toTimestamp = conversion('to_timestamp', 'col, format?: lit', 'timestamp', sessionTimestamp)
export const tryToTimestamp = conversion('try_to_timestamp', 'col, format?', 'timestamp', sessionTimestamp)
export const toTimestampLtz = conversion('to_timestamp_ltz', 'timestamp, format?', 'timestamp', () => TIMESTAMP)
export const toTimestampNtz = conversion(
  'to_timestamp_ntz',
  'timestamp, format?',
  'timestamp without a zone',
  () => TIMESTAMP_NTZ,
)

function secondsSinceEpoch(name: string, params: string, doc: string): ScalarFunction {
  return defineScalar({
    name,
    doc,
    examples: { [`${name}('02/01/1970', 'dd/MM/yyyy')`]: '86400' },
    params,
    args: droppingNanos(TEXT_OR_DATETIME, STRING),
    strictArgs: true,
    nulls: 'accept',
    returns: LONG,
    nullable: nullableUnlessStrict,
    display: showingDefaults(name, 2, ['current_timestamp()', DEFAULT_PATTERN]),
    prepare(call) {
      if (call.args.length === 0) return () => secondsOfMicros(queryStartMicros(call.settings))
      const read = patternReader(call, TIMESTAMP)
      return skippingNulls(call, (value, pattern = DEFAULT_PATTERN) => {
        const micros = read(value, pattern)
        return micros === null ? null : divideLongs(micros, MICROS_PER_SECOND)
      })
    },
  })
}

export const unixTimestamp = secondsSinceEpoch(
  'unix_timestamp',
  'timestamp?, format?: lit',
  "The seconds since 1970 of a timestamp, of text in a pattern, or with no argument of the query's start.",
)
export const toUnixTimestamp = secondsSinceEpoch(
  'to_unix_timestamp',
  'timestamp, format?',
  'The seconds since 1970 of a timestamp, or of text in a pattern.',
)

function timeConversion(name: 'to_time' | 'try_to_time'): ScalarFunction {
  const lenient = name === 'try_to_time'
  return defineScalar({
    name,
    doc: `Reads a time of day from text, with an optional pattern.${lenient ? ' Text that does not fit gives NULL.' : ''}`,
    examples: {},
    params: 'str, format?',
    args: [STRING],
    strictArgs: true,
    bind: ({ settings }) => void requireTimeType(settings),
    returns: TIME,
    nullable: true,
    display: (args) => (lenient ? `try_to_time(to_time(${args.join(', ')}))` : `to_time(${args.join(', ')})`),
    prepare() {
      const parserOf = rememberingLast((pattern) => compileParser(pattern, 'time', UTC))
      return (text: string, pattern?: string) => {
        const nanos = pattern === undefined ? parseTime(text) : parserOf(pattern)(text)
        if (nanos !== null) return truncateTime(Number(nanos), TIME)
        if (lenient) return null
        throw new DateTimeException(
          'CANNOT_PARSE_TIME',
          `'${text}' is not a time of day. try_to_time gives NULL instead.`,
        )
      }
    },
  })
}

export const toTime = timeConversion('to_time')
export const tryToTime = timeConversion('try_to_time')
