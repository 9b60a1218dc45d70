/** SQLite's types are only names. They are read as Spark reads them through the driver sqlite-jdbc, unless that loses data. */
import * as types from '../../../data/types/data-types'
import type { DataType } from '../../../data/types/data-types'
import type { FormatOptions } from '../../../records/format-options'
import type { DatabaseColumn } from '../jdbc-dialect'
import { boundedDecimal, boundedString, wallClockType } from '../jdbc-types'

export interface SqliteColumn extends DatabaseColumn {
  /** Whether its declared type makes SQLite store its values in the form in which they are read. */
  readonly holds?: 'numbers' | 'text'
  readonly isUtf8: boolean
}

/** SQLite keeps a fraction as a double, which holds this many digits for certain. */
export const EXACT_DIGITS = 15
export const ANY_NUMBER = types.decimalType(38, 18)

const DECLARATION = /^\s*([^(]*?)\s*(?:\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\).*)?$/s
const FIXED_TYPES: readonly (readonly [RegExp, DataType])[] = [
  [/^BOOLEAN$/, types.BOOLEAN],
  [/^(INTEGER|TINYINT|SMALLINT|INT2)$/, types.INT],
  [/^(INT|MEDIUMINT)$/, types.LONG],
  [/^(BIGINT|INT8|UNSIGNED BIG INT)$/, types.decimalType(20, 0)],
  [/^(REAL|DOUBLE|DOUBLE PRECISION)$/, types.DOUBLE],
  [/^FLOAT$/, types.FLOAT],
  [/^(TEXT|CLOB)$/, types.STRING],
  [/^(BLOB|BINARY)$/, types.BINARY],
  [/^DATE$/, types.DATE],
]

export function parseDeclaration(declared: string | null): [name: string, length?: number, scale?: number] {
  const [, name = '', length, scale = '0'] = DECLARATION.exec(declared?.toUpperCase() ?? '') ?? []
  return length === undefined ? [name] : [name, Number(length), Number(scale)]
}

/** `undefined` if the name tells nothing, as for an expression. */
export function sparkTypeOf(declared: string | null, options: FormatOptions): DataType | undefined {
  const [name, length, scale = 0] = parseDeclaration(declared)
  const fixed = FIXED_TYPES.find(([names]) => names.test(name))
  if (fixed) return fixed[1]
  if (/^(DATETIME|TIMESTAMP)$/.test(name)) return wallClockType(options)
  if (name.includes('CHAR')) return length ? boundedString(/VAR/.test(name) ? 'varchar' : 'char', length) : types.STRING
  if (/^(NUMERIC|DECIMAL|DECIMAL_TEXT|BIT)$/.test(name)) return length ? boundedDecimal(length, scale) : ANY_NUMBER
  return undefined
}

/** Each is read back as the type that it was written from, or the next wider. To SQLite, INT is 64 bits. */
const COLUMN_TYPES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BOOLEAN',
  byte: 'TINYINT',
  short: 'SMALLINT',
  int: 'INTEGER',
  long: 'INT',
  float: 'FLOAT',
  double: 'DOUBLE PRECISION',
  binary: 'BLOB',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  timestamp_ntz: 'TIMESTAMP',
}

export function columnTypeOf(type: DataType): string | undefined {
  // A name with TEXT in it keeps SQLite from making a double of the digits.
  if (type.kind === 'decimal')
    return `DECIMAL${type.precision > EXACT_DIGITS ? '_TEXT' : ''}(${type.precision},${type.scale})`
  if (type.kind === 'string') return type.bound ? types.sqlString(type) : 'TEXT'
  return COLUMN_TYPES[type.kind]
}
