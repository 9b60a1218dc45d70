import { host } from '../../host/index'
import { ArithmeticException, PySparkTypeError, PySparkValueError } from '../errors/exceptions'
import {
  INTEGER_BITS,
  simpleString,
  type DataType,
  type DecimalType,
  type MapType,
  type StructType,
} from '../types/data-types'
import type { Value } from '../values/engine-values'
import { toLong, type Long } from '../values/long'
import { nanosOfMicros } from '../values/nanos'
import { Decimal } from './decimal'
import { Double } from './double'
import { CalendarInterval, Time, Timedelta, YearMonthInterval } from './durations'
import { daysOfDate, extraNanos, LocalDate, microsOfTimestamp, microsOfTimestampNtz } from './js-dates'
import { isPlainObject, repr, str, typeNameOf } from './repr'
import { isRow, rowValues } from './row'
import { VariantVal } from './variant-val'

const { isUint8Array } = host.values

export interface FromJsOptions {
  /** A value of the wrong type becomes null and an integer wraps, as with PySpark's `verifySchema=False`. */
  readonly lenient?: boolean
}

/** `undefined` refuses the value. */
type Accept = (value: NonNullable<unknown>) => Value | undefined

/** `place` says where the value stands, for errors: `field a`. */
export function converterFromJs(
  type: DataType,
  nullable: boolean,
  place: string,
  options: FromJsOptions,
): (value: unknown) => Value {
  const accept = acceptorOf(type, place, options)
  return (value) => {
    const converted = value === null || value === undefined ? null : accept(value)
    if (converted !== null && converted !== undefined) return converted
    if (converted === undefined && !options.lenient) throw unacceptable(type, value, place)
    if (nullable) return null
    throw new PySparkValueError('FIELD_NOT_NULLABLE_WITH_NAME', `${place} is not nullable, but was given null.`, {
      parameters: { field_name: place },
    })
  }
}

/** Reads the values of a struct's fields out of an array, a row, a map or an object. */
export function fieldsReader(
  type: StructType,
  place: string | undefined,
  options: FromJsOptions,
): (value: unknown) => readonly unknown[] {
  const names = type.fields.map(({ name }) => name)
  return (value) => {
    const tuple = Array.isArray(value) ? value : isRow(value) ? rowValues(value) : undefined
    if (tuple?.length === names.length) return tuple
    if (tuple) {
      const message = `${place ?? 'A row'} has ${tuple.length} values, but its schema has ${names.length} fields.`
      throw new PySparkValueError(`FIELD_STRUCT_LENGTH_MISMATCH${place ? '_WITH_NAME' : ''}`, message)
    }
    if (value instanceof Map) return names.map((name): unknown => value.get(name))
    if (isRecord(value)) return names.map((name) => (Object.hasOwn(value, name) ? value[name] : null))
    if (value === null || value === undefined || options.lenient) return names.map(() => null)
    throw unacceptable(type, value, place)
  }
}

const VALUE_CLASSES = [Date, Double, Decimal, Time, Timedelta, YearMonthInterval, CalendarInterval, VariantVal, Set]

/** Whether the value is an object whose own properties are its fields: a plain one, or one of a user's class. */
export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  if (isPlainObject(value)) return true
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false
  return !VALUE_CLASSES.some((valueClass) => value instanceof valueClass)
}

/** The elements of an array or a typed array. */
export function elementsOf(value: unknown): readonly unknown[] | undefined {
  if (Array.isArray(value)) return value
  const isTyped = ArrayBuffer.isView(value) && !isUint8Array(value) && !(value instanceof DataView)
  return isTyped ? Array.from(value as Float64Array) : undefined
}

function acceptorOf(type: DataType, place: string, options: FromJsOptions): Accept {
  switch (type.kind) {
    case 'null':
      return () => undefined
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : undefined)
    case 'byte':
    case 'short':
    case 'int':
    case 'long':
      return integerAcceptor(INTEGER_BITS[type.kind], place, options)
    case 'float':
      return (value) => (typeof value === 'number' || value instanceof Double ? Math.fround(+value) : undefined)
    case 'double':
      return (value) => (typeof value === 'number' || value instanceof Double ? +value : undefined)
    case 'decimal':
      return (value) => (value instanceof Decimal ? unscaledOf(value, type, place) : undefined)
    case 'string':
      return (value) => (typeof value === 'boolean' ? String(value) : str(value))
    case 'binary':
      return (value) => (isUint8Array(value) ? value : undefined)
    case 'date':
      return (value) => (isValidDate(value) ? daysOfDate(value) : undefined)
    case 'timestamp':
    case 'timestamp_ntz': {
      const micros = type.kind === 'timestamp' ? microsOfTimestamp : microsOfTimestampNtz
      return (value) => (isValidDate(value) && !(value instanceof LocalDate) ? micros(value) : undefined)
    }
    case 'nano_timestamp': {
      const micros = type.base === 'timestamp' ? microsOfTimestamp : microsOfTimestampNtz
      return (value) =>
        isValidDate(value) && !(value instanceof LocalDate)
          ? nanosOfMicros(micros(value), extraNanos(value), type.precision)
          : undefined
    }
    case 'time':
      return (value) => (value instanceof Time ? value.nanosOfDay : undefined)
    case 'day_time_interval': {
      const micros = integerAcceptor(64, place, options)
      return (value) => (value instanceof Timedelta ? micros(value.totalMicroseconds) : undefined)
    }
    case 'year_month_interval':
      return (value) => (value instanceof YearMonthInterval ? value.months : undefined)
    case 'calendar_interval':
      return (value) =>
        value instanceof CalendarInterval ? [value.months, value.days, toLong(BigInt(value.microseconds))] : undefined
    case 'variant':
      return (value) => (value instanceof VariantVal ? [value.value, value.metadata] : undefined)
    case 'array': {
      const element = converterFromJs(type.element, type.containsNull, `an element of ${place}`, options)
      return (value) => {
        const elements = isRow(value) ? rowValues(value) : elementsOf(value)
        return elements && Array.from(elements, (item) => element(item))
      }
    }
    case 'map':
      return mapAcceptor(type, place, options)
    case 'struct':
      return structAcceptor(type, place, options)
  }
}

function integerAcceptor(bits: number, place: string, { lenient }: FromJsOptions): Accept {
  const limit = 2 ** (bits - 1)
  return (value) => {
    if (typeof value !== 'bigint' && !Number.isInteger(value)) return undefined
    const integer = value as Long
    if (integer >= -limit && integer < limit) {
      return Number.isSafeInteger(integer) ? (integer as number) + 0 : toLong(BigInt(integer))
    }
    if (lenient) return toLong(BigInt.asIntN(bits, BigInt(integer)))
    throw new PySparkValueError(
      'VALUE_OUT_OF_BOUNDS',
      `${place} holds ${bits}-bit integers, and ${integer} is not one.`,
    )
  }
}

function mapAcceptor(type: MapType, place: string, options: FromJsOptions): Accept {
  const key = converterFromJs(type.key, false, `a key of ${place}`, options)
  const item = converterFromJs(type.value, type.valueContainsNull, `a value of ${place}`, options)
  return (value) => {
    if (value instanceof Map) return [[...value.keys()].map(key), [...value.values()].map(item)]
    return isPlainObject(value) ? [Object.keys(value).map(key), Object.values(value).map(item)] : undefined
  }
}

function structAcceptor(type: StructType, place: string, options: FromJsOptions): Accept {
  const read = fieldsReader(type, place, options)
  const converters = type.fields.map((field) =>
    converterFromJs(field.type, field.nullable, `field ${field.name} in ${place}`, options),
  )
  return (value) => {
    if (!isRow(value) && !isRecord(value)) return undefined
    const values = read(value)
    return converters.map((convert, i) => convert(values[i]))
  }
}

function unscaledOf(value: Decimal, type: DecimalType, place: string): Long {
  const rounded = value.setScale(type.scale)
  if (rounded.precision <= type.precision) return toLong(rounded.unscaled)
  const message = `${value.toString()} does not fit ${place}, which is ${simpleString(type)}.`
  throw new ArithmeticException('NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION', message)
}

function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

function unacceptable(type: DataType, value: unknown, place: string | undefined): PySparkTypeError {
  const shown = value instanceof Date && !isValidDate(value) ? 'an invalid Date' : repr(value).slice(0, 100)
  const advice = type.kind === 'decimal' ? " Write a decimal as Decimal('1.50')." : ''
  const message = `${place ?? 'A row'} is ${simpleString(type)}, and cannot take ${shown} (${typeNameOf(value)}).${advice}`
  return new PySparkTypeError(`FIELD_DATA_TYPE_UNACCEPTABLE${place ? '_WITH_NAME' : ''}`, message)
}
