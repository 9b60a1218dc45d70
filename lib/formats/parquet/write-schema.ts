/** From SQL types to Parquet's, as Spark maps them. */
import { internalError } from '../../data/errors/exceptions'
import { BINARY, type DataType, type DecimalType, type StructType } from '../../data/types/data-types'
import { CONVERTED_TYPES, Physical, Repetition, type LogicalType, type SchemaElement } from './parquet-metadata'

export type TimestampStyle = 'INT96' | 'TIMESTAMP_MICROS' | 'TIMESTAMP_MILLIS'
type Storage = Omit<SchemaElement, 'name' | 'repetition'>

/** The schema's elements, depth first. */
export function schemaElementsOf(schema: StructType, timestamps: TimestampStyle): SchemaElement[] {
  const elements: SchemaElement[] = [{ name: 'spark_schema', numChildren: schema.fields.length }]

  function add(name: string, type: DataType, nullable: boolean): void {
    const own = { name, repetition: nullable || type.kind === 'null' ? Repetition.OPTIONAL : Repetition.REQUIRED }
    switch (type.kind) {
      case 'struct':
        elements.push({ ...own, numChildren: type.fields.length })
        return type.fields.forEach((inner) => add(inner.name, inner.type, inner.nullable))
      case 'variant':
        elements.push({ ...own, numChildren: 2, logicalType: { VARIANT: { version: 1 } } })
        return ['value', 'metadata'].forEach((part) => add(part, BINARY, false))
      case 'array':
        elements.push({ ...own, numChildren: 1, ...annotated('LIST', { LIST: {} }) })
        elements.push({ name: 'list', repetition: Repetition.REPEATED, numChildren: 1 })
        return add('element', type.element, type.containsNull)
      case 'map':
        elements.push({ ...own, numChildren: 1, ...annotated('MAP', { MAP: {} }) })
        elements.push({ name: 'key_value', repetition: Repetition.REPEATED, numChildren: 2 })
        add('key', type.key, false)
        return add('value', type.value, type.valueContainsNull)
      default:
        elements.push({ ...own, ...storageOfLeaf(type, timestamps) })
    }
  }

  for (const { name, type, nullable } of schema.fields) add(name, type, nullable)
  return elements
}

function annotated(converted: (typeof CONVERTED_TYPES)[number], logicalType: LogicalType): Storage {
  return { convertedType: CONVERTED_TYPES.indexOf(converted), logicalType }
}

function storageOfLeaf(type: DataType, timestamps: TimestampStyle): Storage {
  switch (type.kind) {
    case 'null':
      return { type: Physical.BOOLEAN, logicalType: { UNKNOWN: {} } }
    case 'boolean':
      return { type: Physical.BOOLEAN }
    case 'byte':
      return { type: Physical.INT32, ...annotated('INT_8', { INTEGER: { bitWidth: 8, isSigned: true } }) }
    case 'short':
      return { type: Physical.INT32, ...annotated('INT_16', { INTEGER: { bitWidth: 16, isSigned: true } }) }
    case 'int':
    case 'year_month_interval':
      return { type: Physical.INT32 }
    case 'long':
    case 'day_time_interval':
      return { type: Physical.INT64 }
    case 'float':
      return { type: Physical.FLOAT }
    case 'double':
      return { type: Physical.DOUBLE }
    case 'string':
      return { type: Physical.BYTE_ARRAY, ...annotated('UTF8', { STRING: {} }) }
    case 'binary':
      return { type: Physical.BYTE_ARRAY }
    case 'date':
      return { type: Physical.INT32, ...annotated('DATE', { DATE: {} }) }
    case 'time':
      return { type: Physical.INT64, logicalType: { TIME: { isAdjustedToUTC: false, unit: { MICROS: {} } } } }
    case 'timestamp_ntz':
      return { type: Physical.INT64, logicalType: { TIMESTAMP: { isAdjustedToUTC: false, unit: { MICROS: {} } } } }
    case 'nano_timestamp': {
      const isAdjustedToUTC = type.base === 'timestamp'
      return { type: Physical.INT64, logicalType: { TIMESTAMP: { isAdjustedToUTC, unit: { NANOS: {} } } } }
    }
    case 'timestamp': {
      if (timestamps === 'INT96') return { type: Physical.INT96 }
      const unit = timestamps === 'TIMESTAMP_MILLIS' ? { MILLIS: {} } : { MICROS: {} }
      return { type: Physical.INT64, ...annotated(timestamps, { TIMESTAMP: { isAdjustedToUTC: true, unit } }) }
    }
    case 'decimal':
      return storageOfDecimal(type)
    default:
      throw internalError(`Parquet has no leaf for ${type.kind}.`)
  }
}

function storageOfDecimal({ precision, scale }: DecimalType): Storage {
  const annotation = { ...annotated('DECIMAL', { DECIMAL: { precision, scale } }), precision, scale }
  if (precision <= 18) return { type: precision <= 9 ? Physical.INT32 : Physical.INT64, ...annotation }
  const typeLength = Math.ceil((precision * Math.log2(10) + 1) / 8)
  return { type: Physical.FIXED_LEN_BYTE_ARRAY, typeLength, ...annotation }
}
