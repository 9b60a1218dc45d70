import type { DataType, StructType } from '../types/data-types'
import type { CalendarIntervalValue, MapValue, Value, VariantValue } from '../values/engine-values'
import type { Long } from '../values/long'
import { asBuffer, isValid, readerOf, storageOf, type Batch, type BytesVector, type Vector } from '../vectors/vector'
import { vectorOf } from '../vectors/vector-from-values'
import { decimalOf } from './decimal'
import { CalendarInterval, Time, Timedelta, YearMonthInterval } from './durations'
import { converterFromJs, fieldsReader, type FromJsOptions } from './from-js'
import {
  dateFromDays,
  timestampFromMicros,
  timestampFromNanos,
  timestampNtzFromMicros,
  timestampNtzFromNanos,
} from './js-dates'
import { rowShape, type Row } from './row'
import { VariantVal } from './variant-val'

/** A session's settings. `lib/conf` lies above this layer, and declares the one that is read here. */
type Settings = Readonly<Record<string, string>>
const LONG_AS_BIGINT_KEY = 'flintframe.longAsBigInt'

/** Turns engine values of a type into what users see. */
export function toJs(type: DataType, settings: Settings): (value: Value) => unknown {
  const convert = nonNullToJs(type, settings)
  return convert ? (value) => (value === null ? null : convert(value as never)) : (value) => value
}

/** Turns users' values into engine values of a type, and refuses those that PySpark's verifier refuses. */
export function fromJs(type: DataType, _settings: Settings, options: FromJsOptions = {}): (value: unknown) => Value {
  return converterFromJs(type, true, 'the value', options)
}

export function rowsFromBatch(schema: StructType, batch: Batch, settings: Settings): Row[] {
  const { fromColumns } = rowShape(schema.fields.map(({ name }) => name))
  const types = schema.fields.map(({ type }) => type)
  const columns = batch.columns.map((vector, i) => jsColumn(vector, types[i], settings))
  const rows = new Array<Row>(batch.length)
  for (let i = 0; i < rows.length; i++) rows[i] = fromColumns(columns, i, types)
  return rows
}

/** A row is an array or a `Row`, read by position, or an object or a `Map`, read by name. */
export function batchFromRows(
  schema: StructType,
  rows: readonly unknown[],
  _settings: Settings,
  options: FromJsOptions = {},
): Batch {
  const tuples = rows.map(fieldsReader(schema, undefined, options))
  const columns = schema.fields.map(({ name, type, nullable }, i) => {
    const convert = converterFromJs(type, nullable, `field ${name}`, options)
    return vectorOf(
      type,
      tuples.map((tuple) => convert(tuple[i])),
    )
  })
  return { length: rows.length, columns }
}

/** `undefined` when the engine's value is already the user's. */
function nonNullToJs(type: DataType, settings: Settings): ((value: never) => unknown) | undefined {
  switch (type.kind) {
    case 'long':
      return /true/i.test(settings[LONG_AS_BIGINT_KEY] ?? '') ? BigInt : undefined
    case 'decimal':
      return (unscaled: Long) => decimalOf(unscaled, type.scale)
    case 'binary':
      return copyOf
    case 'date':
      return dateFromDays
    case 'timestamp':
      return timestampFromMicros
    case 'timestamp_ntz':
      return timestampNtzFromMicros
    case 'nano_timestamp':
      return type.base === 'timestamp' ? timestampFromNanos : timestampNtzFromNanos
    case 'time':
      return (nanos: number) => new Time(nanos)
    case 'day_time_interval':
      return (micros: Long) => new Timedelta(micros)
    case 'year_month_interval':
      return (months: number) => new YearMonthInterval(months)
    case 'calendar_interval':
      return (parts: CalendarIntervalValue) => new CalendarInterval(...parts)
    case 'variant':
      return ([value, metadata]: VariantValue) => new VariantVal(copyOf(value), copyOf(metadata))
    case 'array': {
      const element = toJs(type.element, settings)
      return (values: readonly Value[]) => values.map(element)
    }
    case 'map': {
      const [key, value] = [toJs(type.key, settings), toJs(type.value, settings)]
      return ([keys, values]: MapValue) => new Map(keys.map((item, i) => [key(item), value(values[i])]))
    }
    case 'struct': {
      const { fromValues } = rowShape(type.fields.map(({ name }) => name))
      const types = type.fields.map((field) => field.type)
      const converters = types.map((inner) => toJs(inner, settings))
      return (values: readonly Value[]) =>
        fromValues(
          converters.map((convert, i) => convert(values[i])),
          types,
        )
    }
    default:
      return undefined
  }
}

/** Users may change or keep their bytes, so they never get a view of a batch. */
function copyOf(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes)
}

const NUMBER_STORAGES: ReadonlySet<string> = new Set(['int8', 'int16', 'int32', 'float32', 'float64'])

/** Stands for `valuesOf(vector).map(toJs(type))`. */
function jsColumn(vector: Vector, type: DataType, settings: Settings): ArrayLike<unknown> {
  const convert = nonNullToJs(type, settings)
  if (!convert && vector.kind === 'fixed' && !vector.validity && NUMBER_STORAGES.has(storageOf(type))) {
    return vector.values
  }
  const read = (type.kind === 'string' && vector.kind === 'bytes' && asciiReader(vector)) || readerOf(vector)
  const values = new Array<unknown>(vector.length)
  for (let row = 0; row < values.length; row++) {
    const value = read(row)
    values[row] = convert && value !== null ? convert(value as never) : value
  }
  return values
}

const MAX_SHARED_TEXT = 1 << 22

/** Where bytes are characters, cutting up one decoded text is several times faster than decoding each value. */
function asciiReader({ bytes, offsets, length, validity }: BytesVector): ((row: number) => Value) | undefined {
  const start = offsets[0]
  const size = offsets[length] - start
  if (size > MAX_SHARED_TEXT) return undefined
  const text = asBuffer(bytes).toString('utf8', start, start + size)
  if (text.length !== size) return undefined
  return (row) => (isValid(validity, row) ? text.slice(offsets[row] - start, offsets[row + 1] - start) : null)
}
