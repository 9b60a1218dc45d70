import { callable } from '../callable'
import { refusedFunction } from '../out-of-scope'
import * as atomic from './atomic-types'
import * as nested from './nested-types'

export { Row } from '../../data/js/row'
export { VariantVal } from '../../data/js/variant-val'
export { AtomicType, FractionalType, IntegralType, NumericType } from './atomic-types'
export { DataType } from './data-type'

/** The type of a bare NULL. */
export const NullType = callable(atomic.NullType)
export type NullType = atomic.NullType

/** `true` or `false`. */
export const BooleanType = callable(atomic.BooleanType)
export type BooleanType = atomic.BooleanType

/** An 8-bit integer. */
export const ByteType = callable(atomic.ByteType)
export type ByteType = atomic.ByteType

/** A 16-bit integer. */
export const ShortType = callable(atomic.ShortType)
export type ShortType = atomic.ShortType

/** A 32-bit integer. */
export const IntegerType = callable(atomic.IntegerType)
export type IntegerType = atomic.IntegerType

/** A 64-bit integer: a `number` while it is safe, else a `bigint`. */
export const LongType = callable(atomic.LongType)
export type LongType = atomic.LongType

/** A 32-bit floating-point number. */
export const FloatType = callable(atomic.FloatType)
export type FloatType = atomic.FloatType

/** A 64-bit floating-point number. */
export const DoubleType = callable(atomic.DoubleType)
export type DoubleType = atomic.DoubleType

/** Bytes: a `Uint8Array`. */
export const BinaryType = callable(atomic.BinaryType)
export type BinaryType = atomic.BinaryType

/** A day with no time or zone. */
export const DateType = callable(atomic.DateType)
export type DateType = atomic.DateType

/** An instant, to the microsecond. */
export const TimestampType = callable(atomic.TimestampType)
export type TimestampType = atomic.TimestampType

/** A wall-clock time with no zone. */
export const TimestampNTZType = callable(atomic.TimestampNTZType)
export type TimestampNTZType = atomic.TimestampNTZType

/** Months, days and microseconds together. */
export const CalendarIntervalType = callable(atomic.CalendarIntervalType)
export type CalendarIntervalType = atomic.CalendarIntervalType

/** Semi-structured data. */
export const VariantType = callable(atomic.VariantType)
export type VariantType = atomic.VariantType

/** Text, with an optional collation. */
export const StringType = callable(atomic.StringType)
export type StringType = atomic.StringType

/** Text padded to a fixed length. */
export const CharType = callable(atomic.CharType)
export type CharType = atomic.CharType

/** Text up to a length. */
export const VarcharType = callable(atomic.VarcharType)
export type VarcharType = atomic.VarcharType

/** An exact number of `precision` digits, `scale` of them after the point. */
export const DecimalType = callable(atomic.DecimalType)
export type DecimalType = atomic.DecimalType

/** A time of day. */
export const TimestampLTZNanosType = callable(atomic.TimestampLTZNanosType)
export type TimestampLTZNanosType = atomic.TimestampLTZNanosType
export const TimestampNTZNanosType = callable(atomic.TimestampNTZNanosType)
export type TimestampNTZNanosType = atomic.TimestampNTZNanosType
export const TimeType = callable(atomic.TimeType)
export type TimeType = atomic.TimeType

/** A length of time in days down to microseconds. */
export const DayTimeIntervalType = callable(atomic.DayTimeIntervalType)
export type DayTimeIntervalType = atomic.DayTimeIntervalType

/** A number of years and months. */
export const YearMonthIntervalType = callable(atomic.YearMonthIntervalType)
export type YearMonthIntervalType = atomic.YearMonthIntervalType

/** A list of values of one type. */
export const ArrayType = callable(nested.ArrayType)
export type ArrayType = nested.ArrayType

/** Keys and their values: a `Map`. */
export const MapType = callable(nested.MapType)
export type MapType = nested.MapType

/** One named field of a `StructType`. */
export const StructField = callable(nested.StructField)
export type StructField = nested.StructField

/** A schema, or the type of a nested row. */
export const StructType = callable(nested.StructType)
export type StructType = nested.StructType

/** @internal */
export const GeometryType = refusedFunction('GeometryType', 'spatial')

/** @internal */
export const GeographyType = refusedFunction('GeographyType', 'spatial')

/** @internal */
export const UserDefinedType = refusedFunction('UserDefinedType', 'python')
