import * as types from '../../../data/types/data-types'
import type { DataType } from '../../../data/types/data-types'
import type { FormatOptions } from '../../../records/format-options'
import { boundedDecimal, boundedString, wallClockType } from '../jdbc-types'

const FIXED_TYPES = new Map<string, DataType>([
  ['bool', types.BOOLEAN],
  ['int2', types.SHORT],
  ['int4', types.INT],
  ['int8', types.LONG],
  ['float4', types.FLOAT],
  ['float8', types.DOUBLE],
  ['bytea', types.BINARY],
  ['date', types.DATE],
  ['timestamptz', types.TIMESTAMP],
  ['timetz', types.TIMESTAMP],
])

const COLUMN_TYPES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BOOLEAN',
  byte: 'SMALLINT',
  short: 'SMALLINT',
  int: 'INTEGER',
  long: 'BIGINT',
  float: 'FLOAT4',
  double: 'FLOAT8',
  binary: 'BYTEA',
  date: 'DATE',
  timestamp: 'TIMESTAMP WITH TIME ZONE',
  timestamp_ntz: 'TIMESTAMP',
  time: 'TIME',
}

/** A type modifier counts four bytes of header. */
const HEADER = 4

/** `name` is the element's type in an array. What Spark has no type for is read as text. */
export function sparkTypeOf(name: string, modifier: number, dimensions: number, options: FormatOptions): DataType {
  if (dimensions > 0) {
    return types.arrayType(name === 'oid' ? types.LONG : sparkTypeOf(name, modifier, dimensions - 1, options))
  }
  switch (name) {
    case 'oid':
      return types.decimalType(20, 0)
    case 'numeric':
      return modifier < HEADER ? types.decimalType(38, 18) : decimalOf(modifier - HEADER)
    case 'bit':
      return modifier === 1 ? types.BOOLEAN : types.BINARY
    case 'timestamp':
    case 'time':
      return wallClockType(options)
    case 'bpchar':
    case 'varchar':
      if (modifier < HEADER) return types.STRING
      return boundedString(name === 'bpchar' ? 'char' : 'varchar', modifier - HEADER)
    default:
      return FIXED_TYPES.get(name) ?? types.STRING
  }
}

/** Whether a `numeric` may hold more decimals than are read. */
export function isRounded(modifier: number): boolean {
  return (
    modifier < HEADER ||
    (modifier - HEADER) >> 16 > types.MAX_DECIMAL_PRECISION ||
    scaleOf(modifier - HEADER) > types.MAX_DECIMAL_PRECISION
  )
}

/** A signed number of eleven bits. */
function scaleOf(packed: number): number {
  return (packed << 21) >> 21
}

function decimalOf(packed: number): DataType {
  const declaredScale = scaleOf(packed)
  const scale = Math.max(declaredScale, 0)
  return boundedDecimal((packed >> 16) + scale - declaredScale, scale)
}

export function columnTypeOf(type: DataType): string | undefined {
  if (type.kind === 'decimal') return `NUMERIC(${type.precision},${type.scale})`
  if (type.kind === 'string') return type.bound ? types.sqlString(type) : 'TEXT'
  if (type.kind !== 'array') return COLUMN_TYPES[type.kind]
  const element = columnTypeOf(type.element)
  return element && `${element}[]`
}
