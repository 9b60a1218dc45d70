/** Every cast from or to a date, a time, a timestamp or an interval. */
import type { Settings } from '../../conf/setting'
import { DateTimeException, internalError } from '../../data/errors/exceptions'
import {
  type DataType,
  isFloating,
  isIntegral,
  isNanoTimestamp,
  sqlString,
  type TimeType,
  withoutNanos,
} from '../../data/types/data-types'
import { fitDecimal, formatDecimal, rescale } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import {
  divideLongs,
  MAX_LONG,
  MIN_LONG,
  multiplyLongs,
  remainderOfLongs,
  subtractLongs,
  wrapInt64,
  fitsInt64,
  type Long,
} from '../../data/values/long'
import { microsOfNanos, nanoOfMicro, nanosOfMicros } from '../../data/values/nanos'
import type { CastMode } from '../../plan/expression'
import {
  checkedMicros,
  daysOfMicros,
  microOfDay,
  MICROS_PER_SECOND,
  microsOfDays,
  NANOS_PER_SECOND,
} from '../time/calendar'
import {
  FIELD_SIZES,
  formatCalendarInterval,
  formatInterval,
  parseCalendarInterval,
  parseInterval,
  type AnsiIntervalType,
} from '../time/interval-text'
import {
  formatDate,
  formatTime,
  formatTimestamp,
  parseDate,
  parseNanoOfMicro,
  parseTime,
  parseTimestamp,
  parseTimestampNtz,
} from '../time/iso-text'
import { queryStartMicros } from '../time/session-time'
import { dateInZone, fromLocal, secondsOfMicros, sessionZone, toLocal, UTC, type Zone } from '../time/zones'
import { longOfDouble, rangeTestOf } from '../type-rules/integers'
import { castOverflow, decimalOverflow, failWith, malformedText, type Convert } from './cast-failures'
import { orNull } from './cast-failures'

/** The conversion of a value that is not null, for a pair of types that `canCast` allows. */
export function temporalCast(from: DataType, to: DataType, mode: CastMode, settings: Settings): Convert {
  if (isNanoTimestamp(from) || isNanoTimestamp(to)) return nanoCast(from, to, mode, settings)
  // Finding the host's zone is slow, so only a cast that needs a zone asks for it.
  const zone = from.kind === 'timestamp' || to.kind === 'timestamp' ? sessionZone(settings) : UTC
  if (to.kind === 'string') return toText(from, zone)
  const convert = from.kind === 'string' ? fromText(to, mode, zone) : between(from, to, mode, zone, settings)
  return mode === 'try' ? orNull(convert) : convert
}

/** The microseconds are cast as any others are, and the last three digits are carried past that. */
function nanoCast(from: DataType, to: DataType, mode: CastMode, settings: Settings): Convert {
  const [source, target] = [withoutNanos(from), withoutNanos(to)]
  if (to.kind === 'string') {
    const zone = source.kind === 'timestamp' ? sessionZone(settings) : UTC
    return (nanos: Long) => formatTimestamp(microsOfNanos(nanos), zone, nanoOfMicro(nanos))
  }
  const cast = source.kind === target.kind ? (micros: Long) => micros : temporalCast(source, target, mode, settings)
  const hasNanos = isNanoTimestamp(from) || from.kind === 'time'
  const extraOf = from.kind === 'string' ? parseNanoOfMicro : hasNanos ? nanoOfMicro : () => 0
  return (value: never) => {
    const result = cast((isNanoTimestamp(from) ? microsOfNanos(value) : value) as never) as Long | null
    if (result === null) return null
    if (to.kind === 'time') return truncateTime(Number(result) + extraOf(value), to)
    return isNanoTimestamp(to) ? nanosOfMicros(result, extraOf(value), to.precision) : result
  }
}

function isInterval(type: DataType): type is AnsiIntervalType {
  return type.kind === 'year_month_interval' || type.kind === 'day_time_interval'
}

export function truncateTime(nanos: number, { precision }: TimeType): number {
  return nanos - (nanos % 10 ** (9 - precision))
}

function toText(from: DataType, zone: Zone): Convert {
  if (isInterval(from)) return (value: Long) => formatInterval(value, from)
  if (from.kind === 'calendar_interval') return formatCalendarInterval
  if (from.kind === 'date') return formatDate
  return from.kind === 'time' ? formatTime : (micros: Long) => formatTimestamp(micros, zone)
}

function fromText(to: DataType, mode: CastMode, zone: Zone): Convert {
  if (isInterval(to)) return (text: string) => parseInterval(text, to)
  if (to.kind === 'calendar_interval') return orNull(parseCalendarInterval)
  const fail = failWith(mode, (text: string) => malformedText(text, to, DateTimeException))
  if (to.kind === 'date') return (text: string) => parseDate(text) ?? fail(text)
  if (to.kind === 'timestamp') return (text: string) => parseTimestamp(text, zone) ?? fail(text)
  if (to.kind !== 'time') return (text: string) => parseTimestampNtz(text) ?? fail(text)
  return (text: string) => {
    const nanos = parseTime(text)
    return nanos === null ? fail(text) : truncateTime(nanos, to)
  }
}

function between(from: DataType, to: DataType, mode: CastMode, zone: Zone, settings: Settings): Convert {
  if (isInterval(to)) return toInterval(from, to)
  if (isInterval(from)) return intervalToNumber(from, to)
  if (from.kind === 'time' && to.kind === 'time') return (nanos: number) => truncateTime(nanos, to)
  const [read, write] = [wallClockOf(from, zone, settings), fromWallClock(to, zone)]
  if (read && write) return (value: never) => write(read(value))
  if (to.kind === 'timestamp') return numberToTimestamp(from, to, mode)
  if (from.kind === 'timestamp') return secondsToNumber(from, to, mode, 6, secondsOfMicros)
  if (from.kind === 'time')
    return secondsToNumber(from, to, mode, 9, (nanos) => Math.floor(Number(nanos) / NANOS_PER_SECOND))
  if (from.kind === 'date') return () => null
  throw internalError(`There is no cast from ${sqlString(from)} to ${sqlString(to)}.`)
}

/** Dates, times and timestamps are cast to each other through their wall-clock time. A time alone is today's. */
function wallClockOf(type: DataType, zone: Zone, settings: Settings): ((value: never) => Long) | undefined {
  if (type.kind === 'date') return (days: number) => microsOfDays(days)
  if (type.kind === 'timestamp' || type.kind === 'timestamp_ntz') {
    return type.kind === 'timestamp' ? (micros: Long) => toLocal(micros, zone) : (micros: Long) => micros
  }
  if (type.kind !== 'time') return undefined
  const today = dateInZone(queryStartMicros(settings), sessionZone(settings))
  return (nanos: number) => microsOfDays(today, Math.floor(nanos / 1000))
}

function fromWallClock(type: DataType, zone: Zone): ((local: Long) => Value) | undefined {
  if (type.kind === 'date') return daysOfMicros
  if (type.kind === 'time') return (local) => truncateTime(microOfDay(local) * 1000, type)
  if (type.kind === 'timestamp') return (local) => checkedMicros(fromLocal(local, zone))
  return type.kind === 'timestamp_ntz' ? checkedMicros : undefined
}

function numberToTimestamp(from: DataType, to: DataType, mode: CastMode): Convert {
  if (from.kind === 'boolean') return Number
  if (from.kind === 'decimal') return (value: Long) => wrapInt64(rescale(value, from.scale, 6, 'down'))
  if (isIntegral(from)) {
    return (seconds: Long) => {
      const micros = multiplyLongs(seconds, MICROS_PER_SECOND)
      return fitsInt64(micros) ? micros : micros < 0 ? MIN_LONG : MAX_LONG
    }
  }
  const notFinite = failWith(mode, (value: number) => malformedText(String(value), to, DateTimeException))
  return (seconds: number) => {
    if (!Number.isFinite(seconds)) return notFinite(seconds)
    const micros = seconds * MICROS_PER_SECOND
    if (mode !== 'legacy' && Math.abs(micros) > 2 ** 63) throw castOverflow(String(seconds), from, to)
    return longOfDouble(micros)
  }
}

/** A value that counts units of 10^-scale seconds, as a number of seconds. */
function secondsToNumber(
  from: DataType,
  to: DataType,
  mode: CastMode,
  scale: number,
  whole: (value: Long) => number,
): Convert {
  if (to.kind === 'boolean') return (value: Long) => value !== 0
  if (to.kind === 'decimal') {
    const fail = failWith(mode, (value: Long) => decimalOverflow(formatDecimal(value, scale), to))
    return (unscaled: Long) => fitDecimal({ unscaled, scale }, to.precision, to.scale) ?? fail(unscaled)
  }
  if (isFloating(to)) {
    const round = to.kind === 'float' ? Math.fround : Number
    return (value: Long) => round(Number(value) / 10 ** scale)
  }
  const fits = rangeTestOf(to)
  const fail = failWith(mode, (seconds: number) => castOverflow(`at second ${seconds}`, from, to))
  return (value: Long) => {
    const seconds = whole(value)
    return fits(seconds) ? seconds : fail(seconds)
  }
}

/** A number counts the interval's last field. These casts overflow with an error in every mode. */
function toInterval(from: DataType, to: AnsiIntervalType): Convert {
  const size = FIELD_SIZES[to.end]
  if (isInterval(from)) {
    return (value: Long) => (to.end === 'second' ? value : subtractLongs(value, remainderOfLongs(value, size)))
  }
  const scale = from.kind === 'decimal' ? from.scale : 0
  const fits = rangeTestOf(to)
  return (value: Long) => {
    const result = rescale(multiplyLongs(value, size), scale, 0)
    if (!fits(result)) throw castOverflow(formatDecimal(value, scale), from, to)
    return result
  }
}

/** These too overflow with an error in every mode. */
function intervalToNumber(from: AnsiIntervalType, to: DataType): Convert {
  const size = FIELD_SIZES[from.end]
  if (to.kind === 'decimal') {
    const scale = from.end === 'second' ? 6 : 0
    const fail = failWith('ansi', (value: Long) => decimalOverflow(formatInterval(value, from), to))
    return (value: Long) =>
      fitDecimal({ unscaled: scale ? value : divideLongs(value, size), scale }, to.precision, to.scale) ?? fail(value)
  }
  const fits = rangeTestOf(to)
  return (value: Long) => {
    const count = divideLongs(value, size)
    if (!fits(count)) throw castOverflow(formatInterval(value, from), from, to)
    return count
  }
}
