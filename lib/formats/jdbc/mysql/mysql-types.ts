/** Types as Spark maps them through Connector/J. */
import * as types from '../../../data/types/data-types'
import type { DataType } from '../../../data/types/data-types'
import type { FormatOptions } from '../../../records/format-options'
import type { DatabaseColumn } from '../jdbc-dialect'
import { boundedDecimal, boundedString, wallClockType } from '../jdbc-types'

/** A column definition of the protocol. */
export interface MysqlField {
  readonly name: string
  readonly code: number
  /** In bytes, of which a character takes four; for a number, its display width. */
  readonly length: number
  readonly decimals: number
  readonly isUnsigned: boolean
  readonly isBinary: boolean
}

export interface MysqlColumn extends DatabaseColumn {
  /** Whether it is a number that is read with fewer digits than it is compared with. */
  readonly isRounded: boolean
  /** Whether a date of zeros is null, rather than an error. */
  readonly nullsZeros: boolean
}

// prettier-ignore
const TYPE_NAMES: Readonly<Record<number, string>> = {
  0: 'decimal', 1: 'tinyint', 2: 'smallint', 3: 'int', 4: 'float', 5: 'double', 6: 'null', 7: 'timestamp', 8: 'bigint',
  9: 'mediumint', 10: 'date', 11: 'time', 12: 'datetime', 13: 'year', 14: 'date', 15: 'varchar', 16: 'bit', 242: 'blob',
  245: 'json', 246: 'decimal', 247: 'char', 248: 'char', 249: 'text', 250: 'text', 251: 'text', 252: 'text',
  253: 'varchar', 254: 'char', 255: 'blob',
}

/** When signed, and when not. */
const NUMBER_TYPES = new Map<string, readonly [DataType, DataType]>([
  ['tinyint', [types.BYTE, types.SHORT]],
  ['smallint', [types.SHORT, types.INT]],
  ['mediumint', [types.INT, types.INT]],
  ['int', [types.INT, types.LONG]],
  ['bigint', [types.LONG, types.decimalType(20, 0)]],
  ['float', [types.FLOAT, types.DOUBLE]],
  ['double', [types.DOUBLE, types.DOUBLE]],
])

/** The `decimals` of a floating-point column that declares none. */
const FLOATING = 31

function typeNameOf({ code, isBinary }: MysqlField): string {
  const name = TYPE_NAMES[code] ?? 'json'
  return isBinary && /char|text/.test(name) ? 'blob' : name
}

export function holdsBytes(field: MysqlField): boolean {
  return /^(blob|bit)$/.test(typeNameOf(field))
}

function precisionOf({ length, decimals, isUnsigned }: MysqlField): number {
  return length - Number(decimals > 0) - Number(!isUnsigned)
}

export function columnOf(field: MysqlField, properties: FormatOptions): MysqlColumn {
  const typeName = typeNameOf(field)
  return {
    name: field.name,
    typeName,
    type: sparkTypeOf(typeName, field, properties),
    isRounded: typeName === 'decimal' ? precisionOf(field) > types.MAX_DECIMAL_PRECISION : field.decimals < FLOATING,
    nullsZeros:
      properties.choice('zeroDateTimeBehavior', ['EXCEPTION', 'CONVERT_TO_NULL', 'convertToNull'], 'EXCEPTION') !==
      'EXCEPTION',
  }
}

function sparkTypeOf(typeName: string, field: MysqlField, properties: FormatOptions): DataType {
  const { length, isUnsigned } = field
  if (typeName === 'tinyint' && length === 1 && !isUnsigned && properties.flag('tinyInt1isBit', true))
    return types.BOOLEAN
  switch (typeName) {
    case 'null':
      return types.NULL
    case 'decimal':
      return boundedDecimal(precisionOf(field), field.decimals)
    case 'bit':
      return length === 1 ? types.BOOLEAN : types.BINARY
    case 'blob':
      return types.BINARY
    case 'char':
    case 'varchar':
      return boundedString(typeName, Math.floor(length / 4))
    case 'date':
    case 'year':
      return types.DATE
    case 'timestamp':
      return types.TIMESTAMP
    case 'datetime':
    case 'time':
      return wallClockType(properties)
    default:
      return NUMBER_TYPES.get(typeName)?.[Number(isUnsigned)] ?? types.STRING
  }
}

/** Spark's own timestamps have no `(6)`, and so drop their fractions. */
const COLUMN_TYPES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BIT(1)',
  byte: 'TINYINT',
  short: 'SMALLINT',
  int: 'INTEGER',
  long: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE PRECISION',
  binary: 'BLOB',
  date: 'DATE',
  timestamp: 'TIMESTAMP(6)',
  timestamp_ntz: 'DATETIME(6)',
  time: 'TIME(6)',
}

export function columnTypeOf(type: DataType): string | undefined {
  if (type.kind === 'decimal') return `DECIMAL(${type.precision},${type.scale})`
  if (type.kind === 'string') return type.bound ? types.sqlString(type) : 'LONGTEXT'
  return COLUMN_TYPES[type.kind]
}
