import { readSetting } from '../../conf/setting'
import { NANO_TIMESTAMPS_ENABLED } from '../../conf/settings/dialect-settings'
import * as types from '../../data/types/data-types'
import type { DataType } from '../../data/types/data-types'
import { digitCount, parseDecimal, rescale } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { fitsInt64, type Long, toLong } from '../../data/values/long'
import { nanosOfMicros } from '../../data/values/nanos'
import { Bytes } from '../../host/index'
import type { UnresolvedLiteral } from '../../plan/unresolved-expression'
import {
  parseDate,
  parseNanoOfMicro,
  parseTime,
  parseTimestamp,
  parseTimestampNtz,
  parseTimestampParts,
} from '../../semantics/time/iso-text'
import { defaultTimestampType, specialValue } from '../../semantics/time/session-time'
import { sessionZone } from '../../semantics/time/zones'
import { atInterval, intervalLiteral } from './interval-literals'
import { constant, stringConstant } from './nodes'
import { checkedDecimalType } from './parse-data-types'
import { stringValue } from './parse-names'
import type { Token } from './sql-tokenizer'
import { keywords, type Cursor } from './token-cursor'

/** Reads a literal if one comes next. A minus sign belongs to the number after it. */
export function literal(cursor: Cursor): UnresolvedLiteral | undefined {
  const { kind, key } = cursor.peek()
  if (kind === 'string') return stringConstant(stringValue(cursor))
  if (kind === 'number' || (key === '-' && cursor.peek(1).kind === 'number')) return numberLiteral(cursor)
  if (kind !== 'word') return undefined
  if (cursor.accept('NULL')) return constant(null, types.NULL)
  if (cursor.acceptOneOf('TRUE', 'FALSE')) return constant(key === 'TRUE', types.BOOLEAN)
  if (atInterval(cursor)) return intervalLiteral(cursor)
  const takesMarker = cursor.args && LITERAL_TYPES.has(key) && key !== 'X' && ['?', ':'].includes(cursor.key(1))
  return cursor.peek(1).kind === 'string' || takesMarker ? typedLiteral(cursor) : undefined
}

const INTEGER_SUFFIXES: Readonly<Record<string, readonly [DataType, bits: number]>> = {
  Y: [types.BYTE, 8],
  S: [types.SHORT, 16],
  L: [types.LONG, 64],
}
const MAX_FLOAT = 3.4028234663852886e38

function numberLiteral(cursor: Cursor): UnresolvedLiteral {
  const start = cursor.peek()
  const written = (cursor.accept('-') ? '-' : '') + cursor.next().text.toUpperCase()
  const suffix = /(BD|[DFLSY])?$/.exec(written)?.[0] ?? ''
  const text = written.slice(0, written.length - suffix.length)
  if (suffix in INTEGER_SUFFIXES) {
    const [type, bits] = INTEGER_SUFFIXES[suffix]
    if (BigInt.asIntN(bits, BigInt(text)) !== BigInt(text)) throw outOfRange(cursor, start, type)
    return constant(toLong(BigInt(text)), type)
  }
  if (suffix === 'F') {
    if (Math.abs(+text) > MAX_FLOAT) throw outOfRange(cursor, start, types.FLOAT)
    return constant(Math.fround(+text), types.FLOAT)
  }
  if (suffix === 'D' || (suffix === '' && text.includes('E'))) {
    if (!Number.isFinite(+text)) throw outOfRange(cursor, start, types.DOUBLE)
    return constant(+text, types.DOUBLE)
  }
  const number = parseDecimal(text)
  if (!number) throw outOfRange(cursor, start, types.decimalType(types.MAX_DECIMAL_PRECISION, 0))
  const { unscaled, scale } = number
  if (suffix === '' && !text.includes('.') && fitsInt64(unscaled)) {
    return constant(unscaled, unscaled === (Number(unscaled) | 0) ? types.INT : types.LONG)
  }
  const type = checkedDecimalType(Math.max(digitCount(unscaled) - Math.min(scale, 0), scale), Math.max(scale, 0))
  return constant(rescale(unscaled, scale, Math.max(scale, 0)), type)
}

function outOfRange(cursor: Cursor, start: Token, type: DataType): Error {
  const problem = `${cursor.textFrom(start)} does not fit the type ${types.sqlString(type)}`
  return cursor.error('INVALID_NUMERIC_LITERAL_RANGE', problem, start)
}

const LITERAL_TYPES = keywords('DATE TIME TIMESTAMP TIMESTAMP_LTZ TIMESTAMP_NTZ INTERVAL X')

function typedLiteral(cursor: Cursor): UnresolvedLiteral {
  const token = cursor.next()
  if (!LITERAL_TYPES.has(token.key)) {
    const problem = `${token.text} cannot come before a string. The typed literals are ${[...LITERAL_TYPES].join(', ')}`
    throw cursor.error('UNSUPPORTED_TYPED_LITERAL', problem, token)
  }
  const text = stringValue(cursor)
  const type = literalType(cursor, token.key, text)
  const value = literalValue(cursor, type, text)
  const decimals = /\.(\d+)/.exec(text)?.[1].length ?? 0
  if (types.isTimestamp(type) && decimals > 6 && readSetting(cursor.settings, NANO_TIMESTAMPS_ENABLED)) {
    if (decimals > 9) throw cursor.error('INVALID_TIMESTAMP_LITERAL_PRECISION', `'${text}' has over 9 decimals`, token)
    if (value !== null)
      return constant(nanosOfMicros(value as Long, parseNanoOfMicro(text)), types.timestampType(type, decimals))
  }
  if (value !== null) return constant(value, type)
  throw cursor.error('INVALID_TYPED_LITERAL', `'${text}' is not a valid ${types.sqlString(type)}`, token)
}

function literalType(cursor: Cursor, key: string, text: string): DataType {
  if (key === 'X') return types.BINARY
  if (key === 'DATE') return types.DATE
  if (key === 'TIME') return { kind: 'time', precision: Math.max(6, /\.(\d{1,9})/.exec(text)?.[1].length ?? 0) }
  if (key === 'TIMESTAMP_NTZ') return types.TIMESTAMP_NTZ
  return key === 'TIMESTAMP' && !parseTimestampParts(text)?.zone
    ? defaultTimestampType(cursor.settings)
    : types.TIMESTAMP
}

function literalValue({ settings }: Cursor, type: DataType, text: string): Value {
  if (type.kind === 'time') return parseTime(text)
  if (type.kind === 'binary') {
    return /^[\da-f]*$/i.test(text) ? new Uint8Array(Bytes.from(text.length % 2 ? `0${text}` : text, 'hex')) : null
  }
  const special = specialValue(text, type, settings)
  if (special !== undefined) return special
  if (type.kind === 'date') return parseDate(text)
  return type.kind === 'timestamp' ? parseTimestamp(text, sessionZone(settings)) : parseTimestampNtz(text)
}
