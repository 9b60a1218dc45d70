/** Any column may hold any kind of value, so a value travels as its text after a letter: integer, real, text or blob. */
import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { isIntegral, isTimestamp, type DataType } from '../../../data/types/data-types'
import { formatDecimal } from '../../../data/values/decimal-math'
import type { Value } from '../../../data/values/engine-values'
import { fitsInt64, multiplyLongs, toLong, type Long } from '../../../data/values/long'
import { asBuffer } from '../../../data/vectors/vector'
import { Bytes } from '../../../host/index'
import { daysOfMicros } from '../../../semantics/time/calendar'
import {
  formatDate,
  formatTimestamp,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
} from '../../../semantics/time/iso-text'
import { offsetOf, offsetText, toLocal, type Zone } from '../../../semantics/time/zones'
import { refuse, scalarParser, type Parser } from '../sql-text'
import type { SqliteValue } from './sqlite-driver'
import { EXACT_DIGITS, type SqliteColumn } from './sqlite-types'

const JULIAN_DAY_OF_1970 = 2_440_587.5

export function tagged(value: SqliteValue): string | null {
  if (typeof value === 'string') return `t${value}`
  if (typeof value === 'bigint') return `i${value}`
  if (typeof value === 'number') return `r${value}`
  return value && `b${asBuffer(value).toString('hex')}`
}

export function untagged(text: string | null): SqliteValue {
  if (text === null) return null
  const rest = text.slice(1)
  return text[0] === 't'
    ? rest
    : text[0] === 'i'
      ? BigInt(rest)
      : text[0] === 'r'
        ? Number(rest)
        : Bytes.from(rest, 'hex')
}

/** A value of another kind than its column's is refused, where the JDBC driver would make 0 of it. */
export function parserOf({ type, holds }: SqliteColumn, zone: Zone): Parser {
  if (type.kind === 'binary') return (text) => Bytes.from(text.slice(1), text[0] === 'b' ? 'hex' : 'utf8')
  if (type.kind === 'date' || isTimestamp(type)) return momentParser(type, zone)
  const parse = scalarParser(type, zone)
  if (type.kind === 'string')
    return (text) => (text[0] === 'b' ? Bytes.from(text.slice(1), 'hex').toString() : text.slice(1))
  if (type.kind === 'boolean') return (text) => (text[0] === 'i' ? text !== 'i0' : parse(text.slice(1)))
  const refusesFractions = isIntegral(type)
  return (text) => {
    const isStray = text[0] === 'b' || (text[0] === 't' ? holds === 'numbers' : refusesFractions && text.includes('.'))
    return isStray ? refuse(text.slice(1)) : parse(text.slice(1))
  }
}

/** ISO text; or as the JDBC driver has it, milliseconds since 1970 in an integer and Julian days in a real. */
function momentParser({ kind }: DataType, zone: Zone): Parser {
  return (stored) => {
    // SQLite also takes a zone right after the minutes.
    const text = stored.slice(1).replace(/([T ]\d\d:\d\d)(?= ?[Z+-])/, '$1:00')
    if (stored[0] === 't') {
      const value =
        kind === 'date'
          ? parseDate(text)
          : kind === 'timestamp'
            ? parseTimestamp(text, zone)
            : parseTimestampNtz(text, true)
      return value ?? refuse(text)
    }
    const millis = stored[0] === 'i' ? Number(text) : Math.round((Number(text) - JULIAN_DAY_OF_1970) * 86_400_000)
    if (stored[0] === 'b' || !(Math.abs(millis) < 9e15)) return refuse(text)
    const instant = multiplyLongs(toLong(BigInt(millis)), 1000)
    return kind === 'timestamp'
      ? instant
      : kind === 'date'
        ? daysOfMicros(toLocal(instant, zone))
        : toLocal(instant, zone)
  }
}

/** For values that are not null, of the types that `columnTypeOf` knows. Times are the ISO text that SQLite's functions take. */
export function formatterOf(type: DataType, zone: Zone): (value: Value) => string {
  switch (type.kind) {
    case 'string':
    case 'binary':
      return (value) => tagged(value as SqliteValue)!
    case 'boolean':
      return (value) => `i${Number(value)}`
    case 'float':
    case 'double':
      return (value) => {
        if (!Number.isNaN(value)) return `r${value}`
        throw new IllegalArgumentException('INVALID_PARAMETER_VALUE', 'SQLite cannot store NaN. Replace it with null.')
      }
    case 'decimal':
      return (value) => {
        const tag = type.scale === 0 && fitsInt64(value as Long) ? 'i' : type.precision <= EXACT_DIGITS ? 'r' : 't'
        return tag + formatDecimal(value as Long, type.scale)
      }
    case 'date':
      return (value) => `t${formatDate(value as number)}`
    case 'timestamp_ntz':
      return (value) => `t${formatTimestamp(value as Long)}`
    case 'timestamp':
      return (value) =>
        `t${formatTimestamp(value as Long, zone)}${zone.fixedOffset === 0 ? '' : offsetText(offsetOf(value as Long, zone))}`
    default:
      return (value) => `i${value}`
  }
}
