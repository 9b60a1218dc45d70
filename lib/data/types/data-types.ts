/** Spark's data types as plain data. The classes that users see (`StructType`, `IntegerType`) wrap these. */
export type DataType =
  | SimpleType
  | StringType
  | DecimalType
  | TimeType
  | NanoTimestampType
  | YearMonthIntervalType
  | DayTimeIntervalType
  | ArrayType
  | MapType
  | StructType

export type TypeKind = DataType['kind']

// prettier-ignore
export interface SimpleType {
  readonly kind:
    | 'null' | 'boolean' | 'byte' | 'short' | 'int' | 'long' | 'float' | 'double'
    | 'binary' | 'date' | 'timestamp' | 'timestamp_ntz' | 'calendar_interval' | 'variant'
}
export interface StringType {
  readonly kind: 'string'
  /** Absent for the default, UTF8_BINARY. */
  readonly collation?: string
  /** UTF8_BINARY was asked for by name. That shows in the type's text, and changes nothing else. */
  readonly namesDefault?: true
  /** Present for CHAR(n) and VARCHAR(n), which the analyzer turns into plain strings. */
  readonly bound?: { readonly kind: 'char' | 'varchar'; readonly length: number }
}
export interface DecimalType {
  readonly kind: 'decimal'
  readonly precision: number
  readonly scale: number
}
export interface TimeType {
  readonly kind: 'time'
  readonly precision: number
}
/** TIMESTAMP_LTZ(p) or TIMESTAMP_NTZ(p), for p from 7 to 9. `isTimestamp` is false for it, as few functions take it. */
export interface NanoTimestampType {
  readonly kind: 'nano_timestamp'
  /** The kind that it adds digits to. */
  readonly base: 'timestamp' | 'timestamp_ntz'
  readonly precision: number
}
export type YearMonthField = 'year' | 'month'
export type DayTimeField = 'day' | 'hour' | 'minute' | 'second'
export interface YearMonthIntervalType {
  readonly kind: 'year_month_interval'
  readonly start: YearMonthField
  readonly end: YearMonthField
}
export interface DayTimeIntervalType {
  readonly kind: 'day_time_interval'
  readonly start: DayTimeField
  readonly end: DayTimeField
}
export interface ArrayType {
  readonly kind: 'array'
  readonly element: DataType
  readonly containsNull: boolean
}
export interface MapType {
  readonly kind: 'map'
  readonly key: DataType
  readonly value: DataType
  readonly valueContainsNull: boolean
}
export interface StructType {
  readonly kind: 'struct'
  readonly fields: readonly Field[]
}

export type Metadata = Readonly<Record<string, unknown>>
export interface Field {
  readonly name: string
  readonly type: DataType
  readonly nullable: boolean
  readonly metadata?: Metadata
}

export const NULL: SimpleType = { kind: 'null' }
export const BOOLEAN: SimpleType = { kind: 'boolean' }
export const BYTE: SimpleType = { kind: 'byte' }
export const SHORT: SimpleType = { kind: 'short' }
export const INT: SimpleType = { kind: 'int' }
export const LONG: SimpleType = { kind: 'long' }
export const FLOAT: SimpleType = { kind: 'float' }
export const DOUBLE: SimpleType = { kind: 'double' }
export const STRING: StringType = { kind: 'string' }
export const BINARY: SimpleType = { kind: 'binary' }
export const DATE: SimpleType = { kind: 'date' }
export const TIMESTAMP: SimpleType = { kind: 'timestamp' }
export const TIMESTAMP_NTZ: SimpleType = { kind: 'timestamp_ntz' }
export const TIME: TimeType = { kind: 'time', precision: 6 }
export const CALENDAR_INTERVAL: SimpleType = { kind: 'calendar_interval' }
export const VARIANT: SimpleType = { kind: 'variant' }
export const YEAR_MONTH_INTERVAL: YearMonthIntervalType = { kind: 'year_month_interval', start: 'year', end: 'month' }
export const DAY_TIME_INTERVAL: DayTimeIntervalType = { kind: 'day_time_interval', start: 'day', end: 'second' }

export const MAX_DECIMAL_PRECISION = 38
export const INTEGER_BITS = { byte: 8, short: 16, int: 32, long: 64 }
export const DEFAULT_COLLATION = 'UTF8_BINARY'

export function decimalType(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale }
}

/** The timestamp type that has this many decimals, from 6 to 9, and a zone unless `base` is a TIMESTAMP_NTZ. */
export function timestampType(base: DataType, precision: number): DataType {
  const micros = withoutNanos(base).kind === 'timestamp_ntz' ? 'timestamp_ntz' : 'timestamp'
  return precision > 6 ? { kind: 'nano_timestamp', base: micros, precision } : { kind: micros }
}

export function withoutNanos(type: DataType): DataType {
  return type.kind === 'nano_timestamp' ? { kind: type.base } : type
}

export function arrayType(element: DataType, containsNull = true): ArrayType {
  return { kind: 'array', element, containsNull }
}

export function mapType(key: DataType, value: DataType, valueContainsNull = true): MapType {
  return { kind: 'map', key, value, valueContainsNull }
}

export function structType(fields: readonly Field[]): StructType {
  return { kind: 'struct', fields }
}

export function field(name: string, type: DataType, nullable = true): Field {
  return { name, type, nullable }
}

export function isIntegral({ kind }: DataType): boolean {
  return kind === 'int' || kind === 'long' || kind === 'short' || kind === 'byte'
}

export function isFloating({ kind }: DataType): boolean {
  return kind === 'double' || kind === 'float'
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === 'decimal'
}

export function isTimestamp({ kind }: DataType): boolean {
  return kind === 'timestamp' || kind === 'timestamp_ntz'
}

export function isNanoTimestamp(type: DataType): type is NanoTimestampType {
  return type.kind === 'nano_timestamp'
}

export function isNested(type: DataType): type is ArrayType | MapType | StructType {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct'
}

/** The types directly inside a nested type. */
export function innerTypes(type: DataType): DataType[] {
  if (type.kind === 'array') return [type.element]
  if (type.kind === 'map') return [type.key, type.value]
  return type.kind === 'struct' ? type.fields.map((inner) => inner.type) : []
}

/** Whether the type, or any type inside it, passes `test`. */
export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || innerTypes(type).some((inner) => containsType(inner, test))
}

export function isOrderable(type: DataType): boolean {
  return !containsType(type, ({ kind }) => kind === 'map' || kind === 'variant' || kind === 'calendar_interval')
}

/** Equal apart from nullability and metadata. */
export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && essentialString(a) === essentialString(b))
}

/** `simpleString`, but the default collation is never named. */
export function essentialString(type: DataType): string {
  const text = simpleString(type)
  return text.includes(DEFAULT_COLLATION) ? text.replace(/(?<=string) collate UTF8_BINARY\b/g, '') : text
}

/** Text in a collation that was asked for by its canonical name. */
export function collatedString(collation: string): StringType {
  return collation === DEFAULT_COLLATION ? { kind: 'string', namesDefault: true } : { kind: 'string', collation }
}

/** The same type with every field, element and map value nullable. */
export function asNullable<T extends DataType>(type: T): T
export function asNullable(type: DataType): DataType {
  if (type.kind === 'array') return arrayType(asNullable(type.element))
  if (type.kind === 'map') return mapType(asNullable(type.key), asNullable(type.value))
  if (type.kind !== 'struct') return type
  return structType(type.fields.map((inner) => ({ ...inner, type: asNullable(inner.type), nullable: true })))
}

const SQL_NAMES: Partial<Record<TypeKind, string>> = {
  null: 'void',
  byte: 'tinyint',
  short: 'smallint',
  long: 'bigint',
  calendar_interval: 'interval',
}

/** Spark's `simpleString`: `bigint`, `array<string>`, `struct<a:int>`. */
export function simpleString(type: DataType): string {
  switch (type.kind) {
    case 'string':
      if (type.bound) return `${type.bound.kind}(${type.bound.length})`
      if (type.namesDefault) return `string collate ${DEFAULT_COLLATION}`
      return type.collation ? `string collate ${type.collation}` : 'string'
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`
    case 'time':
      return `time(${type.precision})`
    case 'nano_timestamp':
      return `timestamp_${type.base === 'timestamp' ? 'ltz' : 'ntz'}(${type.precision})`
    case 'year_month_interval':
    case 'day_time_interval':
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`
    case 'array':
      return `array<${simpleString(type.element)}>`
    case 'map':
      return `map<${simpleString(type.key)},${simpleString(type.value)}>`
    case 'struct':
      return `struct<${type.fields.map((inner) => `${inner.name}:${simpleString(inner.type)}`).join(',')}>`
    default:
      return SQL_NAMES[type.kind] ?? type.kind
  }
}

/** Spark's `sql`: `BIGINT`, `ARRAY<STRING>`, `STRUCT<a: INT NOT NULL>`. */
export function sqlString(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${sqlString(type.element)}>`
  if (type.kind === 'map') return `MAP<${sqlString(type.key)}, ${sqlString(type.value)}>`
  if (type.kind !== 'struct') return simpleString(type).toUpperCase()
  const fields = type.fields.map(
    ({ name, type: inner, nullable }) => `${quoteIfNeeded(name)}: ${sqlString(inner)}${nullable ? '' : ' NOT NULL'}`,
  )
  return `STRUCT<${fields.join(', ')}>`
}

export function quoteIdentifier(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``
}

export function quoteIfNeeded(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : quoteIdentifier(name)
}
