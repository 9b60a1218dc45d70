import { notImplemented } from '../../data/errors/exceptions'
import { isNested, type DataType, type TypeKind } from '../../data/types/data-types'
import { formatDecimal, parseDecimal, rescale } from '../../data/values/decimal-math'
import type { CalendarIntervalValue, MapValue, Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import type { Message } from '../protocol/messages'
import { typeMessage } from './translate-types'

type Literal = Message<'Literal'>

/** The types whose values the protocol holds just as the engine does, and the field for each. */
const PLAIN_FIELDS: Partial<Record<TypeKind, keyof Literal>> = {
  boolean: 'boolean',
  byte: 'byte',
  short: 'short',
  int: 'integer',
  long: 'long',
  float: 'float',
  double: 'double',
  string: 'string',
  binary: 'binary',
  date: 'date',
  timestamp: 'timestamp',
  timestamp_ntz: 'timestampNtz',
  year_month_interval: 'yearMonthInterval',
  day_time_interval: 'dayTimeInterval',
}

/** Spark 4.0 reads the types inside a nested constant; later versions read `dataType`, which has nullability too. */
export function literalMessage(value: Value, type: DataType): Literal {
  const needsType = value !== null && (isNested(type) || 'start' in type || 'collation' in type)
  return { ...contentOf(value, type), dataType: needsType ? typeMessage(type) : undefined }
}

function contentOf(value: Value, type: DataType): Literal {
  if (value === null) return { null: typeMessage(type) }
  const plain = PLAIN_FIELDS[type.kind]
  if (plain) return { [plain]: value }
  const all = (values: Value, inner: DataType): Literal[] => (values as Value[]).map((item) => contentOf(item, inner))
  switch (type.kind) {
    case 'decimal':
      return {
        decimal: { value: formatDecimal(value as Long, type.scale), precision: type.precision, scale: type.scale },
      }
    case 'time':
      return { time: { nano: value as Long, precision: type.precision } }
    case 'calendar_interval': {
      const [months, days, microseconds] = value as CalendarIntervalValue
      return { calendarInterval: { months, days, microseconds } }
    }
    case 'array':
      return { array: { elementType: typeMessage(type.element), elements: all(value, type.element) } }
    case 'map': {
      const [keys, values] = value as MapValue
      const types = { keyType: typeMessage(type.key), valueType: typeMessage(type.value) }
      return { map: { ...types, keys: all(keys, type.key), values: all(values, type.value) } }
    }
    case 'struct': {
      const elements = type.fields.map((field, i) => contentOf((value as Value[])[i], field.type))
      return { struct: { structType: typeMessage(type), elements } }
    }
    default:
      typeMessage(type) // refuses a type that cannot be sent at all
      throw notImplemented('A variant constant through Spark Connect', 'Use F.parse_json of its text.')
  }
}

export function valueOfLiteral(literal: Literal, type: DataType): Value {
  if (literal.null) return null
  const plain = PLAIN_FIELDS[type.kind]
  if (plain) return literal[plain] as Value
  const all = (items: readonly Literal[] = [], inner: DataType): Value[] =>
    items.map((item) => valueOfLiteral(item, inner))
  switch (type.kind) {
    case 'decimal': {
      const { unscaled, scale } = parseDecimal(literal.decimal?.value ?? '0')!
      return rescale(unscaled, scale, type.scale)
    }
    case 'time':
      return literal.time?.nano ?? 0
    case 'calendar_interval': {
      const { months = 0, days = 0, microseconds = 0 } = literal.calendarInterval ?? {}
      return [months, days, microseconds]
    }
    case 'array':
      return all(literal.array?.elements, type.element)
    case 'map':
      return [all(literal.map?.keys, type.key), all(literal.map?.values, type.value)]
    case 'struct':
      return (literal.struct?.elements ?? []).map((item, i) => valueOfLiteral(item, type.fields[i].type))
    default:
      throw notImplemented('A variant metric through Spark Connect', 'Observe its JSON text.')
  }
}
