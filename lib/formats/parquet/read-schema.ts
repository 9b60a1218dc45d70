import { readSetting, type Settings } from '../../conf/setting'
import { NANO_TIMESTAMPS_ENABLED } from '../../conf/settings/dialect-settings'
import { PARQUET_BINARY_AS_STRING, PARQUET_INFER_NTZ, PARQUET_NANOS_AS_LONG } from '../../conf/settings/file-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import * as types from '../../data/types/data-types'
import type { DataType, StructType } from '../../data/types/data-types'
import { typeFromJson } from '../../data/types/type-json'
import { requireNanoTimestamps } from '../../semantics/time/session-time'
import type { Footer } from './footer'
import { Physical, SPARK_SCHEMA_KEY, keyValue } from './parquet-metadata'
import { physicalName, shapeOf, type SchemaNode } from './schema-tree'

/** The schema that Spark stored in the file, or else the one that the file's own types give. */
export function schemaOfFile({ metadata, root }: Footer, settings: Settings): StructType {
  const stored = storedSchema(keyValue(metadata, SPARK_SCHEMA_KEY))
  if (!stored || !types.containsType(stored, types.isNanoTimestamp)) return stored ?? structOf(root, settings)
  if (readSetting(settings, PARQUET_NANOS_AS_LONG)) return structOf(root, settings)
  requireNanoTimestamps(settings)
  return stored
}

function storedSchema(json: string | undefined): StructType | undefined {
  try {
    const type = json === undefined ? undefined : typeFromJson(JSON.parse(json))
    return type?.kind === 'struct' ? type : undefined
  } catch {
    // It names a type that only Spark has, such as an ML vector. The file's own types still describe the data.
    return undefined
  }
}

export function structOf({ children }: SchemaNode, settings: Settings): StructType {
  return types.structType(children.map((child) => types.field(child.element.name, typeOf(child, false, settings))))
}

function typeOf(node: SchemaNode, asItem: boolean, settings: Settings): DataType {
  const shape = shapeOf(node, asItem)
  if (!('items' in shape)) {
    if (shape.kind === 'leaf') return leafType(node, settings) ?? refuse(node)
    return node.logical.VARIANT ? types.VARIANT : structOf(node, settings)
  }
  const [first, second] = shape.items.map((item) => typeOf(item, item === shape.repeated, settings))
  return shape.kind === 'map' ? types.mapType(first, second) : types.arrayType(first)
}

const SIGNED = new Map([
  [8, types.BYTE],
  [16, types.SHORT],
  [32, types.INT],
  [64, types.LONG],
])
const UNSIGNED = new Map<number, DataType>([
  [8, types.SHORT],
  [16, types.INT],
  [32, types.LONG],
  [64, types.decimalType(20, 0)],
])
const UNANNOTATED = [
  types.BOOLEAN,
  types.INT,
  types.LONG,
  types.TIMESTAMP,
  types.FLOAT,
  types.DOUBLE,
  types.BINARY,
  types.BINARY,
]

function leafType({ element, logical }: SchemaNode, settings: Settings): DataType | undefined {
  const { DECIMAL, INTEGER, TIMESTAMP, TIME } = logical
  if (DECIMAL) {
    const { precision, scale } = DECIMAL
    const isValid = precision >= 1 && precision <= types.MAX_DECIMAL_PRECISION && scale >= 0 && scale <= precision
    return isValid ? types.decimalType(precision, scale) : undefined
  }
  if (INTEGER) return (INTEGER.isSigned ? SIGNED : UNSIGNED).get(INTEGER.bitWidth)
  if (TIMESTAMP?.unit?.NANOS) {
    if (readSetting(settings, PARQUET_NANOS_AS_LONG)) return types.LONG
    if (!readSetting(settings, NANO_TIMESTAMPS_ENABLED)) return undefined
    return types.timestampType(TIMESTAMP.isAdjustedToUTC ? types.TIMESTAMP : types.TIMESTAMP_NTZ, 9)
  }
  if (TIMESTAMP) {
    return TIMESTAMP.isAdjustedToUTC || !readSetting(settings, PARQUET_INFER_NTZ)
      ? types.TIMESTAMP
      : types.TIMESTAMP_NTZ
  }
  if (TIME) return TIME.unit?.MICROS ? types.TIME : undefined
  if (logical.DATE) return types.DATE
  if (logical.STRING || logical.ENUM || logical.JSON) return types.STRING
  if (logical.UUID || logical.FLOAT16) return undefined
  const asString = element.type === Physical.BYTE_ARRAY && readSetting(settings, PARQUET_BINARY_AS_STRING)
  return asString ? types.STRING : UNANNOTATED[element.type!]
}

function refuse(node: SchemaNode): never {
  const nanos = node.logical.TIMESTAMP?.unit?.NANOS
  const annotation = nanos ? 'TIMESTAMP in nanoseconds' : Object.keys(node.logical).join()
  const advice = nanos
    ? `Set ${NANO_TIMESTAMPS_ENABLED.key} to read it whole or ${PARQUET_NANOS_AS_LONG.key} to read it as a long, or give a schema that calls it a timestamp.`
    : 'Give a schema that leaves it out, or that names the type that it is stored as.'
  const message = `The Parquet column ${node.path.join('.')} is ${physicalName(node)} (${annotation}), which no SQL type matches.`
  throw new AnalysisException('PARQUET_TYPE_ILLEGAL', `${message} ${advice}`)
}
