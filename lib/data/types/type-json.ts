import { PySparkValueError } from '../errors/exceptions'
import { isPlainObject } from '../js/repr'
import * as T from './data-types'
import type { DataType, DayTimeField, Field, Metadata, YearMonthField } from './data-types'

/** Spark's JSON form of a type, as `jsonValue()` gives it and as Parquet footers hold it. */
export type TypeJson =
  | string
  | { readonly type: 'array'; readonly elementType: TypeJson; readonly containsNull: boolean }
  | {
      readonly type: 'map'
      readonly keyType: TypeJson
      readonly valueType: TypeJson
      readonly valueContainsNull: boolean
    }
  | { readonly type: 'struct'; readonly fields: readonly FieldJson[] }

export interface FieldJson {
  readonly name: string
  readonly type: TypeJson
  readonly nullable: boolean
  readonly metadata: Metadata
}

/** A field keeps its collations in its metadata, by path, so that older readers see plain strings. */
const COLLATIONS_KEY = '__COLLATIONS'

const NAMED_TYPES: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ['void', T.NULL],
  ['boolean', T.BOOLEAN],
  ['byte', T.BYTE],
  ['short', T.SHORT],
  ['integer', T.INT],
  ['long', T.LONG],
  ['float', T.FLOAT],
  ['double', T.DOUBLE],
  ['string', T.STRING],
  ['binary', T.BINARY],
  ['date', T.DATE],
  ['timestamp', T.TIMESTAMP],
  ['timestamp_ntz', T.TIMESTAMP_NTZ],
  ['interval', T.CALENDAR_INTERVAL],
  ['variant', T.VARIANT],
  ['decimal', T.decimalType(10, 0)],
  ['time', T.TIME],
  ['null', T.NULL],
  ['timestamp_ltz', T.TIMESTAMP],
])

/** The name that JSON and `printSchema` use: `integer`, `decimal(10,2)`, `array`. */
export function typeName(type: DataType): string {
  if (T.isNested(type) || (T.isIntegral(type) && type.kind !== 'int')) return type.kind
  return type.kind === 'int' ? 'integer' : T.simpleString(type)
}

export function typeToJson(type: DataType): TypeJson {
  return toJson(type, '')
}

export function fieldToJson({ name, type, nullable, metadata }: Field): FieldJson {
  const collations = new Map<string, string>()
  const json = toJson(type, name, collations)
  const extra = collations.size > 0 && { [COLLATIONS_KEY]: Object.fromEntries(collations) }
  return { name, type: json, nullable, metadata: { ...metadata, ...extra } }
}

/** Takes the parsed JSON, not its text. */
export function typeFromJson(json: unknown): DataType {
  return fromJson(json, '', {})
}

export function fieldFromJson(json: unknown): Field {
  if (!isPlainObject(json) || typeof json.name !== 'string') throw unreadable(json)
  const { [COLLATIONS_KEY]: collations, ...metadata } = isPlainObject(json.metadata) ? json.metadata : ({} as Metadata)
  const type = fromJson(json.type, json.name, isPlainObject(collations) ? collations : {})
  return { name: json.name, type, nullable: json.nullable !== false, ...(Object.keys(metadata).length && { metadata }) }
}

function toJson(type: DataType, path: string, collations?: Map<string, string>): TypeJson {
  switch (type.kind) {
    case 'array':
      return {
        type: 'array',
        elementType: toJson(type.element, `${path}.element`, collations),
        containsNull: type.containsNull,
      }
    case 'map':
      return {
        type: 'map',
        keyType: toJson(type.key, `${path}.key`, collations),
        valueType: toJson(type.value, `${path}.value`, collations),
        valueContainsNull: type.valueContainsNull,
      }
    case 'struct':
      return { type: 'struct', fields: type.fields.map(fieldToJson) }
    case 'string':
      if (!type.collation || !collations) return typeName(type)
      collations.set(path, `${type.collation.startsWith('UTF8') ? 'spark' : 'icu'}.${type.collation}`)
      return typeName({ kind: 'string', bound: type.bound })
    default:
      return typeName(type)
  }
}

function fromJson(json: unknown, path: string, collations: Metadata): DataType {
  if (json === 'string' && Object.hasOwn(collations, path)) {
    return { kind: 'string', collation: String(collations[path]).replace(/^\w+\./, '') }
  }
  if (typeof json === 'string') return NAMED_TYPES.get(json) ?? parameterizedType(json)
  if (!isPlainObject(json)) throw unreadable(json)
  const inner = (key: string): DataType => fromJson(json[`${key}Type`], `${path}.${key}`, collations)
  if (json.type === 'array') return T.arrayType(inner('element'), json.containsNull !== false)
  if (json.type === 'map') return T.mapType(inner('key'), inner('value'), json.valueContainsNull !== false)
  if (json.type === 'struct' && Array.isArray(json.fields)) return T.structType(json.fields.map(fieldFromJson))
  if (json.type === 'udt') return typeFromJson(json.sqlType)
  throw new PySparkValueError('UNSUPPORTED_DATA_TYPE', `${JSON.stringify(json.type)} is not a kind of type.`)
}

const PARAMETERIZED: readonly (readonly [RegExp, (first: string, second?: string) => DataType])[] = [
  [/^decimal\(\s*(\d+)\s*,\s*(-?\d+)\s*\)$/, (precision, scale) => T.decimalType(+precision, Number(scale))],
  [/^time\(\s*(\d+)\s*\)$/, (precision) => ({ kind: 'time', precision: +precision })],
  [
    /^timestamp_(ltz|ntz)\(\s*([6-9])\s*\)$/,
    (zone, precision) => T.timestampType(zone === 'ltz' ? T.TIMESTAMP : T.TIMESTAMP_NTZ, Number(precision)),
  ],
  [/^string collate (\w+)$/, T.collatedString],
  [
    /^(char|varchar)\(\s*(\d+)\s*\)$/,
    (kind, length) => ({ kind: 'string', bound: { kind: kind as 'char' | 'varchar', length: Number(length) } }),
  ],
  [
    /^interval (year|month)(?: to (month))?$/,
    (start, end = start) => ({ ...T.YEAR_MONTH_INTERVAL, start: start as YearMonthField, end: end as YearMonthField }),
  ],
  [
    /^interval (day|hour|minute|second)(?: to (hour|minute|second))?$/,
    (start, end = start) => ({ ...T.DAY_TIME_INTERVAL, start: start as DayTimeField, end: end as DayTimeField }),
  ],
]

function parameterizedType(text: string): DataType {
  for (const [pattern, build] of PARAMETERIZED) {
    const match = pattern.exec(text)
    if (match) return build(match[1], match[2])
  }
  throw unreadable(text)
}

function unreadable(json: unknown): PySparkValueError {
  return new PySparkValueError('CANNOT_PARSE_DATATYPE', `${JSON.stringify(json)} does not describe a type.`)
}
