import * as arrow from 'apache-arrow'
import { notImplemented, PySparkTypeError } from '../errors/exceptions'
import * as T from '../types/data-types'
import type { DataType, Field } from '../types/data-types'

/** Spark marks the `metadata` child of a variant's struct with this key. */
const VARIANT_MARK = 'variant'

export function arrowField({ name, type, nullable }: Field): arrow.Field {
  return new arrow.Field(name, arrowType(type), nullable || type.kind === 'null')
}

export function sparkField({ name, type, nullable }: arrow.Field): Field {
  return T.field(name, sparkType(type, name), nullable)
}

function arrowType(type: DataType): arrow.DataType {
  switch (type.kind) {
    case 'null':
      return new arrow.Null()
    case 'boolean':
      return new arrow.Bool()
    case 'byte':
      return new arrow.Int8()
    case 'short':
      return new arrow.Int16()
    case 'int':
      return new arrow.Int32()
    case 'long':
      return new arrow.Int64()
    case 'float':
      return new arrow.Float32()
    case 'double':
      return new arrow.Float64()
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128)
    case 'string':
      return new arrow.Utf8()
    case 'binary':
      return new arrow.Binary()
    case 'date':
      return new arrow.DateDay()
    case 'timestamp':
      return new arrow.TimestampMicrosecond('UTC')
    case 'timestamp_ntz':
      return new arrow.TimestampMicrosecond()
    case 'nano_timestamp':
      throw notImplemented('A nanosecond timestamp in an Arrow table', 'Cast it to a string, or use unix_nanos.')
    case 'time':
      return new arrow.TimeNanosecond()
    case 'day_time_interval':
      return new arrow.DurationMicrosecond()
    case 'year_month_interval':
      return new arrow.IntervalYearMonth()
    case 'calendar_interval':
      return new arrow.IntervalMonthDayNano()
    case 'array':
      return new arrow.List(arrowField(T.field('element', type.element, type.containsNull)))
    case 'map': {
      const entry = [T.field('key', type.key, false), T.field('value', type.value, type.valueContainsNull)]
      return new arrow.Map_(arrowField(T.field('entries', T.structType(entry), false)))
    }
    case 'struct':
      return new arrow.Struct(type.fields.map(arrowField))
    case 'variant':
      return new arrow.Struct([
        new arrow.Field('value', new arrow.Binary(), false),
        new arrow.Field('metadata', new arrow.Binary(), false, new Map([[VARIANT_MARK, 'true']])),
      ])
  }
}

const { Type } = arrow

const PLAIN_TYPES = new Map<arrow.Type, DataType>([
  [Type.Null, T.NULL],
  [Type.Bool, T.BOOLEAN],
  [Type.Utf8, T.STRING],
  [Type.LargeUtf8, T.STRING],
  [Type.Binary, T.BINARY],
  [Type.LargeBinary, T.BINARY],
  [Type.FixedSizeBinary, T.BINARY],
  [Type.Date, T.DATE],
  [Type.Time, T.TIME],
  [Type.Duration, T.DAY_TIME_INTERVAL],
])

function sparkType(type: arrow.DataType, column: string): DataType {
  const found = PLAIN_TYPES.get(type.typeId) ?? parameterizedType(type, column)
  if (found) return found
  const message = `${column} has the Arrow type ${String(type)}, for which Spark has none.`
  throw new PySparkTypeError('UNSUPPORTED_DATA_TYPE_FOR_ARROW_CONVERSION', message)
}

function parameterizedType(type: arrow.DataType, column: string): DataType | undefined {
  const { DataType: is } = arrow
  if (is.isDictionary(type)) return sparkType(type.dictionary, column)
  // An unsigned integer needs the next width up.
  if (is.isInt(type)) return [T.BYTE, T.SHORT, T.INT, T.LONG][Math.log2(type.bitWidth / 8) + (type.isSigned ? 0 : 1)]
  if (is.isFloat(type)) return type.precision === arrow.Precision.DOUBLE ? T.DOUBLE : T.FLOAT
  if (is.isDecimal(type)) return type.bitWidth === 128 ? T.decimalType(type.precision, type.scale) : undefined
  if (is.isTimestamp(type)) return type.timezone ? T.TIMESTAMP : T.TIMESTAMP_NTZ
  if (is.isInterval(type)) return [T.YEAR_MONTH_INTERVAL, undefined, T.CALENDAR_INTERVAL][type.unit]
  const children = (type.children ?? []).map(sparkField)
  if (is.isList(type) || is.isFixedSizeList(type)) return T.arrayType(children[0].type, children[0].nullable)
  if (is.isMap(type)) {
    const [key, value] = (children[0].type as T.StructType).fields
    return T.mapType(key.type, value.type, value.nullable)
  }
  if (!is.isStruct(type)) return undefined
  return type.children[1]?.metadata.get(VARIANT_MARK) === 'true' ? T.VARIANT : T.structType(children)
}
