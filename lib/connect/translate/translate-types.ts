import { notImplemented } from '../../data/errors/exceptions'
import * as T from '../../data/types/data-types'
import type { DataType, Field, SimpleType } from '../../data/types/data-types'
import { DEFAULT_COLLATION } from '../../data/types/data-types'
import type { Message } from '../protocol/messages'

type Type = Message<'Type'>

/** The protocol's name for each type that has no parameters. */
const SIMPLE_NAMES = {
  null: 'null',
  boolean: 'boolean',
  byte: 'byte',
  short: 'short',
  int: 'integer',
  long: 'long',
  float: 'float',
  double: 'double',
  binary: 'binary',
  date: 'date',
  timestamp: 'timestamp',
  timestamp_ntz: 'timestampNtz',
  calendar_interval: 'calendarInterval',
  variant: 'variant',
} as const satisfies Record<SimpleType['kind'], keyof Type>

const YEAR_MONTH = ['year', 'month'] as const
const DAY_TIME = ['day', 'hour', 'minute', 'second'] as const

export function typeMessage(type: DataType): Type {
  switch (type.kind) {
    case 'string':
      if (type.bound) return { [type.bound.kind === 'char' ? 'char' : 'varChar']: { length: type.bound.length } }
      return { string: { collation: type.collation } }
    case 'decimal':
      return { decimal: { precision: type.precision, scale: type.scale } }
    case 'time':
      return { time: { precision: type.precision } }
    case 'nano_timestamp':
      throw notImplemented('A nanosecond timestamp through Spark Connect', 'Make and convert it within spark.sql.')
    case 'year_month_interval':
      return {
        yearMonthInterval: { startField: YEAR_MONTH.indexOf(type.start), endField: YEAR_MONTH.indexOf(type.end) },
      }
    case 'day_time_interval':
      return { dayTimeInterval: { startField: DAY_TIME.indexOf(type.start), endField: DAY_TIME.indexOf(type.end) } }
    case 'array':
      return { array: { elementType: typeMessage(type.element), containsNull: type.containsNull } }
    case 'map':
      return {
        map: {
          keyType: typeMessage(type.key),
          valueType: typeMessage(type.value),
          valueContainsNull: type.valueContainsNull,
        },
      }
    case 'struct':
      return { struct: { fields: type.fields.map(fieldMessage) } }
    default:
      return { [SIMPLE_NAMES[type.kind]]: {} }
  }
}

function fieldMessage({ name, type, nullable, metadata }: Field): Message<'StructField'> {
  return { name, dataType: typeMessage(type), nullable, metadata: metadata && JSON.stringify(metadata) }
}

/** A user-defined type is read as the SQL type that stores it. */
export function typeOfMessage(message: Type = {}): DataType {
  const { string, char, varChar, decimal, time, yearMonthInterval, dayTimeInterval, array, map, struct, udt } = message
  const simple = Object.entries(SIMPLE_NAMES).find(([, name]) => message[name])
  if (simple) return { kind: simple[0] as SimpleType['kind'] }
  if (string)
    return string.collation && string.collation !== DEFAULT_COLLATION
      ? { kind: 'string', collation: string.collation }
      : T.STRING
  if (char) return { kind: 'string', bound: { kind: 'char', length: char.length ?? 0 } }
  if (varChar) return { kind: 'string', bound: { kind: 'varchar', length: varChar.length ?? 0 } }
  if (decimal) return T.decimalType(decimal.precision ?? 10, decimal.scale ?? 0)
  if (time) return { kind: 'time', precision: time.precision ?? T.TIME.precision }
  if (yearMonthInterval) return { kind: 'year_month_interval', ...spanOf(yearMonthInterval, YEAR_MONTH) }
  if (dayTimeInterval) return { kind: 'day_time_interval', ...spanOf(dayTimeInterval, DAY_TIME) }
  if (array) return T.arrayType(typeOfMessage(array.elementType), array.containsNull ?? false)
  if (map) return T.mapType(typeOfMessage(map.keyType), typeOfMessage(map.valueType), map.valueContainsNull ?? false)
  if (struct) return T.structType((struct.fields ?? []).map(fieldOfMessage))
  if (udt) return typeOfMessage(udt.sqlType)
  throw notImplemented('A geometry, geography or nanosecond column', 'Convert it within the same expression.')
}

function spanOf<Unit>(
  { startField, endField }: Message<'IntervalType'>,
  units: readonly Unit[],
): { start: Unit; end: Unit } {
  return { start: units[startField ?? 0], end: units[endField ?? units.length - 1] }
}

function fieldOfMessage({ name = '', dataType, nullable = false, metadata }: Message<'StructField'>): Field {
  const field = T.field(name, typeOfMessage(dataType), nullable)
  const parsed = JSON.parse(metadata || '{}') as T.Metadata
  return Object.keys(parsed).length > 0 ? { ...field, metadata: parsed } : field
}
