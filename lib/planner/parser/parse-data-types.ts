import { ArithmeticException, notImplemented } from '../../data/errors/exceptions'
import * as types from '../../data/types/data-types'
import type { DataType, DayTimeField, Field } from '../../data/types/data-types'
import { canonicalCollation } from '../../semantics/ordering/collation-names'
import { DAY_TIME_FIELDS } from '../../semantics/time/interval-text'
import { checkedTimestampType, defaultTimestampType } from '../../semantics/time/session-time'
import { integerValue, isName, qualifiedName, simpleName, stringValue } from './parse-names'
import type { Token } from './sql-tokenizer'
import type { Cursor } from './token-cursor'

// prettier-ignore
const PLAIN_TYPES = new Map<string, DataType>(Object.entries({
  BOOLEAN: types.BOOLEAN, TINYINT: types.BYTE, BYTE: types.BYTE, SMALLINT: types.SHORT, SHORT: types.SHORT,
  INT: types.INT, INTEGER: types.INT, BIGINT: types.LONG, LONG: types.LONG, FLOAT: types.FLOAT, REAL: types.FLOAT,
  DOUBLE: types.DOUBLE, DATE: types.DATE, BINARY: types.BINARY, VOID: types.NULL, VARIANT: types.VARIANT,
}))

export function dataType(cursor: Cursor): DataType {
  if (!isName(cursor.peek())) throw cursor.unexpected('a data type')
  const token = cursor.next()
  switch (token.key) {
    case 'ARRAY':
    case 'MAP':
    case 'STRUCT':
      return cursor.nested(() => nestedType(cursor, token))
    case 'STRING':
      return collated(cursor, types.STRING)
    case 'CHAR':
    case 'CHARACTER':
    case 'VARCHAR':
      return boundedString(cursor, token)
    case 'DECIMAL':
    case 'DEC':
    case 'NUMERIC':
      return decimal(cursor, token)
    case 'INTERVAL':
      return interval(cursor)
    case 'TIME':
      return time(cursor, token)
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
    case 'TIMESTAMP_NTZ':
      return timestamp(cursor, token)
    case 'GEOMETRY':
    case 'GEOGRAPHY':
      throw notImplemented(`The ${token.key} type`)
  }
  const plain = PLAIN_TYPES.get(token.key)
  if (plain && !cursor.at('(')) return plain
  if (cursor.at('(')) cursor.parenthesizedList(integerValue)
  const typeName = cursor.textFrom(token).toUpperCase()
  cursor.laterError ??= cursor.error('UNSUPPORTED_DATATYPE', `There is no data type ${typeName}`, token, { typeName })
  return types.STRING
}

function nestedType(cursor: Cursor, token: Token): DataType {
  if (token.key === 'STRUCT' && (cursor.accept('<>') || cursor.accept('<', '>'))) return types.structType([])
  if (!cursor.accept('<')) {
    const example = { ARRAY: 'ARRAY<INT>', MAP: 'MAP<STRING, INT>' }[token.key] ?? 'STRUCT<a: INT>'
    const problem = `${token.key} needs the types inside it, as in ${example}`
    throw cursor.error(`INCOMPLETE_TYPE_DEFINITION.${token.key}`, problem, token)
  }
  let type: DataType
  if (token.key === 'STRUCT') type = types.structType(cursor.list(structField))
  else if (token.key === 'ARRAY') type = types.arrayType(dataType(cursor))
  else {
    const key = dataType(cursor)
    cursor.expect(',')
    type = types.mapType(key, dataType(cursor))
  }
  cursor.expect('>')
  return type
}

export function structField(cursor: Cursor): Field {
  const name = simpleName(cursor)
  cursor.accept(':')
  return fieldNamed(cursor, name)
}

/** The `type [NOT NULL] [COMMENT 'text']` that follows a field's name. */
export function fieldNamed(cursor: Cursor, name: string): Field {
  let result = types.field(name, dataType(cursor))
  for (;;) {
    if (result.nullable && cursor.accept('NOT', 'NULL')) result = { ...result, nullable: false }
    else if (!result.metadata && cursor.accept('COMMENT')) {
      result = { ...result, metadata: { comment: stringValue(cursor) } }
    } else return result
  }
}

function collated(cursor: Cursor, type: types.StringType): DataType {
  if (!cursor.accept('COLLATE')) return type
  return { ...type, ...types.collatedString(canonicalCollation(qualifiedName(cursor).join('.'))) }
}

function boundedString(cursor: Cursor, token: Token): DataType {
  if (!cursor.at('(')) {
    throw cursor.error('DATATYPE_MISSING_SIZE', `${token.key} needs a length, as in ${token.key}(10)`, token)
  }
  const length = cursor.parenthesized(integerValue)
  return collated(cursor, { kind: 'string', bound: { kind: token.key === 'VARCHAR' ? 'varchar' : 'char', length } })
}

export function checkedDecimalType(precision: number, scale: number): DataType {
  if (precision <= types.MAX_DECIMAL_PRECISION) return types.decimalType(precision, scale)
  const message = `A decimal holds at most ${types.MAX_DECIMAL_PRECISION} digits, and this one needs ${precision}.`
  throw new ArithmeticException('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', message)
}

function decimal(cursor: Cursor, token: Token): DataType {
  if (!cursor.accept('(')) return types.decimalType(10, 0)
  const precision = integerValue(cursor)
  const scale = cursor.accept(',') ? integerValue(cursor) : 0
  cursor.expect(')')
  if (scale <= precision) return checkedDecimalType(precision, scale)
  throw cursor.error('DECIMAL_SCALE_EXCEEDS_PRECISION', `The scale ${scale} exceeds the precision ${precision}`, token)
}

function interval(cursor: Cursor): DataType {
  if (cursor.accept('MONTH')) return { kind: 'year_month_interval', start: 'month', end: 'month' }
  if (cursor.accept('YEAR')) {
    return { kind: 'year_month_interval', start: 'year', end: cursor.accept('TO', 'MONTH') ? 'month' : 'year' }
  }
  const token = cursor.peek()
  const start = cursor.acceptOneOf('DAY', 'HOUR', 'MINUTE', 'SECOND')?.toLowerCase() as DayTimeField | undefined
  if (!start) return types.CALENDAR_INTERVAL
  if (!cursor.accept('TO')) return { kind: 'day_time_interval', start, end: start }
  const end = cursor.expectOneOf('HOUR', 'MINUTE', 'SECOND').toLowerCase() as DayTimeField
  if (DAY_TIME_FIELDS.indexOf(end) > DAY_TIME_FIELDS.indexOf(start)) return { kind: 'day_time_interval', start, end }
  throw cursor.error(
    'INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION',
    `An interval cannot run from ${start} to ${end}`,
    token,
  )
}

const MAX_TIME_PRECISION = 9

function time(cursor: Cursor, token: Token): DataType {
  const precision = cursor.at('(') ? cursor.parenthesized(integerValue) : types.TIME.precision
  cursor.accept('WITHOUT', 'TIME', 'ZONE')
  if (precision <= MAX_TIME_PRECISION) return { kind: 'time', precision }
  throw cursor.error('UNSUPPORTED_TIME_PRECISION', `TIME keeps at most ${MAX_TIME_PRECISION} decimals`, token)
}

function timestamp(cursor: Cursor, { key }: Token): DataType {
  const precision = cursor.at('(') ? cursor.parenthesized(integerValue) : 6
  return checkedTimestampType(timestampBase(cursor, key), precision, cursor.settings)
}

function timestampBase(cursor: Cursor, key: string): DataType {
  if (key !== 'TIMESTAMP') return key === 'TIMESTAMP_NTZ' ? types.TIMESTAMP_NTZ : types.TIMESTAMP
  if (cursor.accept('WITHOUT', 'TIME', 'ZONE')) return types.TIMESTAMP_NTZ
  return cursor.accept('WITH', 'LOCAL', 'TIME', 'ZONE') ? types.TIMESTAMP : defaultTimestampType(cursor.settings)
}
