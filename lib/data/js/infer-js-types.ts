import { host } from '../../host/index'
import { PySparkTypeError, PySparkValueError } from '../errors/exceptions'
import * as T from '../types/data-types'
import type { DataType, StructType } from '../types/data-types'
import { Decimal } from './decimal'
import { Double, isWhole } from './double'
import { CalendarInterval, Time, Timedelta, YearMonthInterval } from './durations'
import { elementsOf, isRecord } from './from-js'
import { extraNanos, LocalDate, LocalDateTime } from './js-dates'
import { typeNameOf } from './repr'
import { isRow, rowNames, rowTypes, rowValues } from './row'
import { VariantVal } from './variant-val'

const { isUint8Array } = host.values

/** Subclasses come before `Date`. */
const CLASS_TYPES: readonly (readonly [abstract new (...args: never[]) => unknown, DataType])[] = [
  [LocalDate, T.DATE],
  [LocalDateTime, T.TIMESTAMP_NTZ],
  [Date, T.TIMESTAMP],
  [Double, T.DOUBLE],
  [Decimal, T.decimalType(38, 18)],
  [Float64Array, T.arrayType(T.DOUBLE, false)],
  [Float32Array, T.arrayType(T.FLOAT, false)],
  [Time, T.TIME],
  [Timedelta, T.DAY_TIME_INTERVAL],
  [YearMonthInterval, T.YEAR_MONTH_INTERVAL],
  [CalendarInterval, T.CALENDAR_INTERVAL],
  [VariantVal, T.VARIANT],
]

/** The type that PySpark infers for the value's counterpart. `origin` is the type that it was collected from. */
export function inferType(value: unknown, origin?: DataType): DataType {
  if (value === null || value === undefined) return T.NULL
  if (typeof value === 'string') return T.STRING
  if (typeof value === 'number') return isWhole(value) && !(origin && T.isFloating(origin)) ? T.LONG : T.DOUBLE
  if (typeof value === 'boolean') return T.BOOLEAN
  if (typeof value === 'bigint') return T.LONG
  if (isRow(value)) return inferRowType(value)
  // Under Jest, a Buffer is not an instance of the test's own Uint8Array.
  if (isUint8Array(value)) return T.BINARY
  if (value instanceof Date && (extraNanos(value) > 0 || origin?.kind === 'nano_timestamp'))
    return T.timestampType(value instanceof LocalDateTime ? T.TIMESTAMP_NTZ : T.TIMESTAMP, 9)
  for (const [valueClass, type] of CLASS_TYPES) if (value instanceof valueClass) return type
  const elements = elementsOf(value)
  if (elements) return T.arrayType(commonType(elements, origin?.kind === 'array' ? origin.element : undefined))
  if (value instanceof Map) {
    const map = origin?.kind === 'map' ? origin : undefined
    return T.mapType(commonType(value.keys(), map?.key), commonType(value.values(), map?.value))
  }
  if (isRecord(value)) return structOf(Object.keys(value), Object.values(value))
  throw new PySparkTypeError('CANNOT_INFER_TYPE_FOR_FIELD', `A ${typeNameOf(value)} has no Spark type.`)
}

/** One row's schema. An object's or a map's fields are sorted by name, as PySpark sorts a dict's. */
export function inferRowType(row: unknown, names: readonly string[] = []): StructType {
  if (Array.isArray(row)) return structOf(names, row)
  if (isRow(row)) return structOf(rowNames(row) ?? names, rowValues(row), rowTypes(row))
  if (row instanceof Map) return inferRowType(Object.fromEntries(row))
  if (!isRecord(row)) {
    const message = `A row must be an array, an object or a Row, not ${typeNameOf(row)}. Wrap each value, or give a type.`
    throw new PySparkTypeError('CANNOT_INFER_SCHEMA_FOR_TYPE', message)
  }
  const keys = Object.keys(row).sort()
  return structOf(
    keys,
    keys.map((key) => row[key]),
  )
}

/** The schema of all the rows. `names` name the values of rows that have none; the rest are `_1`, `_2`, …. */
export function inferSchema(rows: readonly unknown[], names?: readonly string[]): StructType {
  if (rows.length === 0) {
    throw new PySparkValueError('CANNOT_INFER_EMPTY_SCHEMA', 'No schema can be inferred from no rows. Give one.')
  }
  let schema = inferRowType(rows[0], names)
  for (const row of rows) if (!addsNothing(row, schema, names)) schema = mergeStructs(schema, inferRowType(row, names))
  const unknown = schema.fields.find(({ type }) => hasNullType(type))
  if (!unknown) return schema
  const message = `The type of ${unknown.name} cannot be inferred from nulls and empty values alone. Give a schema.`
  throw new PySparkValueError('CANNOT_DETERMINE_TYPE', message)
}

export function hasNullType(type: DataType): boolean {
  return T.containsType(type, ({ kind }) => kind === 'null')
}

/** The type that holds the values of both. Beyond PySpark's rules, integers join doubles, as they look alike here. */
export function mergeTypes(a: DataType, b: DataType): DataType {
  if (a === b || b.kind === 'null') return a
  if (a.kind === 'null') return b
  if (a.kind === 'struct' && b.kind === 'struct') return mergeStructs(a, b)
  if (a.kind === 'array' && b.kind === 'array') return T.arrayType(mergeTypes(a.element, b.element))
  if (a.kind === 'map' && b.kind === 'map') return T.mapType(mergeTypes(a.key, b.key), mergeTypes(a.value, b.value))
  if (T.isNanoTimestamp(a) || T.isNanoTimestamp(b)) {
    const micros = mergeTypes(T.withoutNanos(a), T.withoutNanos(b))
    return T.isTimestamp(micros) ? T.timestampType(micros, 9) : micros
  }
  if (a.kind === b.kind) return a
  if (T.isTimestamp(a) && T.isTimestamp(b)) return T.TIMESTAMP
  const kinds = [a.kind, b.kind]
  if (kinds.includes('long') && kinds.includes('double')) return T.DOUBLE
  if (kinds.includes('string') && !T.isNested(a) && !T.isNested(b)) return T.STRING
  const message = `One field holds both ${T.simpleString(a)} and ${T.simpleString(b)} values.`
  throw new PySparkTypeError('CANNOT_MERGE_TYPE', message)
}

function mergeStructs(a: StructType, b: StructType): StructType {
  const aligned = a.fields.length === b.fields.length && a.fields.every(({ name }, i) => name === b.fields[i].name)
  if (aligned)
    return T.structType(a.fields.map(({ name, type }, i) => T.field(name, mergeTypes(type, b.fields[i].type))))
  const others = new Map(b.fields.map(({ name, type }) => [name, type]))
  const merged = a.fields.map(({ name, type }) => T.field(name, mergeTypes(type, others.get(name) ?? T.NULL)))
  const known = new Set(a.fields.map(({ name }) => name))
  return T.structType([...merged, ...b.fields.filter(({ name }) => !known.has(name))])
}

/** Spares the usual row, an array of scalars that the schema already holds, from building and merging a type. */
function addsNothing(row: unknown, { fields }: StructType, names: readonly string[] = []): boolean {
  if (!Array.isArray(row) || row.length !== fields.length) return false
  return fields.every(({ name, type }, i) => {
    if (name !== (names[i] ?? `_${i + 1}`)) return false
    const own = inferType(row[i])
    return own === type || own === T.NULL || (own === T.LONG && type === T.DOUBLE)
  })
}

function commonType(values: Iterable<unknown>, origin?: DataType): DataType {
  let type: DataType = T.NULL
  for (const value of values) type = mergeTypes(type, inferType(value, origin))
  return type
}

function structOf(
  names: readonly string[],
  values: readonly unknown[],
  origins?: readonly (DataType | undefined)[],
): StructType {
  return T.structType(
    Array.from(values, (value, i) => T.field(names[i] ?? `_${i + 1}`, inferType(value, origins?.[i]))),
  )
}
