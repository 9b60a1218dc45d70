import { PySparkIndexError, PySparkKeyError, PySparkValueError } from '../../data/errors/exceptions'
import { INSPECT, REPR } from '../../data/js/printable'
import { repr } from '../../data/js/repr'
import * as plain from '../../data/types/data-types'
import { fieldFromJson, fieldToJson, typeFromJson, type FieldJson } from '../../data/types/type-json'
import { parser } from '../../planner/lazy-parser'
import { expectBoolean, expectString, keywords, wrongType } from '../facade-arguments'
import * as atomic from './atomic-types'
import { DataType, sortedJson } from './data-type'
import { toDdl, treeString } from './schema-text'

export class ArrayType extends DataType {
  readonly elementType: DataType
  readonly containsNull: boolean

  constructor(elementType: DataType, containsNull?: boolean | { readonly containsNull?: boolean }) {
    super()
    const given = keywords<{ containsNull: boolean }>('ArrayType', { containsNull })
    this.elementType = expectType('elementType', elementType)
    this.containsNull = expectBoolean('containsNull', given.containsNull ?? true)
  }

  static fromJson(json: unknown): ArrayType {
    return expectKind(typeFromJson(json), 'array') as ArrayType
  }

  /** The same type, with nulls allowed at every level. */
  toNullable(): ArrayType {
    return publicType(plain.asNullable(this.toPlain())) as ArrayType
  }

  /** @internal */
  toPlain(): plain.DataType {
    return plain.arrayType(this.elementType.toPlain(), this.containsNull)
  }

  override toString(): string {
    return `ArrayType(${repr(this.elementType)}, ${repr(this.containsNull)})`
  }
}

export class MapType extends DataType {
  readonly keyType: DataType
  readonly valueType: DataType
  readonly valueContainsNull: boolean

  constructor(
    keyType: DataType,
    valueType: DataType,
    valueContainsNull?: boolean | { readonly valueContainsNull?: boolean },
  ) {
    super()
    const given = keywords<{ valueContainsNull: boolean }>('MapType', { valueContainsNull })
    this.keyType = expectType('keyType', keyType)
    this.valueType = expectType('valueType', valueType)
    this.valueContainsNull = expectBoolean('valueContainsNull', given.valueContainsNull ?? true)
  }

  static fromJson(json: unknown): MapType {
    return expectKind(typeFromJson(json), 'map') as MapType
  }

  /** The same type, with nulls allowed at every level. */
  toNullable(): MapType {
    return publicType(plain.asNullable(this.toPlain())) as MapType
  }

  /** @internal */
  toPlain(): plain.DataType {
    return plain.mapType(this.keyType.toPlain(), this.valueType.toPlain(), this.valueContainsNull)
  }

  override toString(): string {
    return `MapType(${repr(this.keyType)}, ${repr(this.valueType)}, ${repr(this.valueContainsNull)})`
  }
}

export interface FieldOptions {
  readonly nullable?: boolean
  readonly metadata?: plain.Metadata
}

export class StructField {
  name: string
  dataType: DataType
  nullable: boolean
  metadata: Record<string, unknown>

  constructor(name: string, dataType: DataType, nullable?: boolean | FieldOptions, metadata?: plain.Metadata | null) {
    const given = keywords<FieldOptions>('StructField', { nullable, metadata }, { dicts: ['metadata'] })
    this.name = expectString('name', name)
    this.dataType = expectType('dataType', dataType)
    this.nullable = expectBoolean('nullable', given.nullable ?? true)
    this.metadata = { ...given.metadata }
  }

  static fromJson(json: unknown): StructField {
    return publicField(fieldFromJson(json))
  }

  simpleString(): string {
    return `${this.name}:${this.dataType.simpleString()}`
  }

  jsonValue(): FieldJson {
    return fieldToJson(this.toPlain())
  }

  json(): string {
    return sortedJson(this.jsonValue())
  }

  equals(other: unknown): boolean {
    return other instanceof StructField && this.json() === other.json()
  }

  /** @internal */
  toPlain(): plain.Field {
    const field = plain.field(this.name, this.dataType.toPlain(), this.nullable)
    return Object.keys(this.metadata).length > 0 ? { ...field, metadata: { ...this.metadata } } : field
  }

  toString(): string {
    return `StructField('${this.name}', ${repr(this.dataType)}, ${repr(this.nullable)})`
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }
}

interface AddOptions extends FieldOptions {
  readonly data_type?: DataType | string
}

export class StructType extends DataType implements Iterable<StructField> {
  readonly fields: StructField[]

  constructor(fields?: readonly StructField[] | { readonly fields?: readonly StructField[] } | null) {
    super()
    const given = keywords<{ fields: StructField[] }>('StructType', { fields }).fields ?? []
    if (!Array.isArray(given) || !given.every((field) => field instanceof StructField)) {
      throw wrongType('fields', 'an array of StructFields', given)
    }
    this.fields = [...given]
  }

  static fromJson(json: unknown): StructType {
    return expectKind(typeFromJson({ type: 'struct', ...(json as object) }), 'struct') as StructType
  }

  get names(): string[] {
    return this.fields.map(({ name }) => name)
  }

  get length(): number {
    return this.fields.length
  }

  fieldNames(): string[] {
    return this.names
  }

  /** Appends a field to this schema, and returns it: `new StructType().add('a', 'integer').add(field)`. */
  add(
    field: StructField | string,
    data_type?: DataType | string | AddOptions,
    nullable?: boolean | FieldOptions,
    metadata?: plain.Metadata | null,
  ): this {
    const given = keywords<AddOptions>('add', { data_type, nullable, metadata }, { dicts: ['metadata'] })
    if (field instanceof StructField) {
      this.fields.push(field)
      return this
    }
    if (!given.data_type) throw new PySparkValueError('ARGUMENT_REQUIRED', `The field ${field} needs a type.`)
    const type = typeof given.data_type === 'string' ? publicType(namedType(given.data_type)) : given.data_type
    this.fields.push(new StructField(field, type, { nullable: given.nullable, metadata: given.metadata }))
    return this
  }

  /** Python's `schema['a']` and `schema[0]`. */
  get(key: string | number): StructField {
    const field = typeof key === 'string' ? this.fields.find(({ name }) => name === key) : this.fields.at(key)
    if (field) return field
    if (typeof key === 'string') throw new PySparkKeyError('KEY_NOT_EXISTS', `The schema has no field named ${key}.`)
    throw new PySparkIndexError('INDEX_OUT_OF_RANGE', `A schema of ${this.length} fields has no position ${key}.`)
  }

  /** The same schema, with nulls allowed at every level. */
  toNullable(): StructType {
    return publicSchema(plain.asNullable(this.toPlain()))
  }

  /** What `printSchema` prints, down to `maxDepth` levels. */
  treeString(maxDepth?: number | { readonly maxDepth?: number }): string {
    const tree = treeString(this.toPlain(), keywords<{ maxDepth: number }>('treeString', { maxDepth }).maxDepth)
    // PySpark builds this text itself, and unlike the JVM leaves collations out.
    return tree.replace(/(?<=: string) collate \w+(?=( \(\w+ = \w+\))?$)/gm, '')
  }

  /** The columns as SQL declares them: `a INT NOT NULL,b STRING`. */
  toDDL(): string {
    return toDdl(this.toPlain())
  }

  [Symbol.iterator](): Iterator<StructField> {
    return this.fields.values()
  }

  /** @internal */
  toPlain(): plain.StructType {
    return plain.structType(this.fields.map((field) => field.toPlain()))
  }

  override toString(): string {
    return `StructType([${this.fields.join(', ')}])`
  }
}

// The base class cannot name its subclasses without an import cycle.
DataType.fromDDL = (ddl) => publicType(parseTypeOrSchema(ddl))

const SIMPLE_TYPES: Readonly<Record<plain.SimpleType['kind'], new () => DataType>> = {
  null: atomic.NullType,
  boolean: atomic.BooleanType,
  byte: atomic.ByteType,
  short: atomic.ShortType,
  int: atomic.IntegerType,
  long: atomic.LongType,
  float: atomic.FloatType,
  double: atomic.DoubleType,
  binary: atomic.BinaryType,
  date: atomic.DateType,
  timestamp: atomic.TimestampType,
  timestamp_ntz: atomic.TimestampNTZType,
  calendar_interval: atomic.CalendarIntervalType,
  variant: atomic.VariantType,
}

export function publicType(type: plain.DataType): DataType {
  switch (type.kind) {
    case 'string':
      if (!type.bound) return new atomic.StringType(type.collation)
      return new (type.bound.kind === 'char' ? atomic.CharType : atomic.VarcharType)(type.bound.length)
    case 'decimal':
      return new atomic.DecimalType(type.precision, type.scale)
    case 'nano_timestamp':
      return new (type.base === 'timestamp' ? atomic.TimestampLTZNanosType : atomic.TimestampNTZNanosType)(
        type.precision,
      )
    case 'time':
      return new atomic.TimeType(type.precision)
    case 'day_time_interval':
      return new atomic.DayTimeIntervalType(...[type.start, type.end].map((f) => atomic.DAY_TIME_FIELDS.indexOf(f)))
    case 'year_month_interval':
      return new atomic.YearMonthIntervalType(...[type.start, type.end].map((f) => atomic.YEAR_MONTH_FIELDS.indexOf(f)))
    case 'array':
      return new ArrayType(publicType(type.element), type.containsNull)
    case 'map':
      return new MapType(publicType(type.key), publicType(type.value), type.valueContainsNull)
    case 'struct':
      return publicSchema(type)
    default:
      return new SIMPLE_TYPES[type.kind]()
  }
}

export function publicSchema(schema: plain.StructType): StructType {
  return new StructType(schema.fields.map(publicField))
}

function publicField({ name, type, nullable, metadata }: plain.Field): StructField {
  return new StructField(name, publicType(type), { nullable, metadata })
}

/** A user's type argument: a `DataType`, or the text of a type or of a list of columns. */
export function plainType(name: string, type: unknown): plain.DataType {
  if (typeof type === 'string') return parseTypeOrSchema(type)
  if (type instanceof DataType) return type.toPlain()
  throw wrongType(name, 'a DataType or its text', type)
}

export function plainSchema(name: string, schema: unknown): plain.StructType {
  if (typeof schema === 'string') return parser().parseSchema(schema)
  if (schema instanceof StructType) return schema.toPlain()
  throw wrongType(name, 'a StructType or its text', schema)
}

function parseTypeOrSchema(ddl: string): plain.DataType {
  try {
    return parser().parseSchema(ddl)
  } catch (schemaError) {
    try {
      return parser().parseDataType(ddl)
    } catch {
      throw schemaError
    }
  }
}

/** PySpark takes only JSON's names here (`integer`, `long`). SQL's are taken too. */
function namedType(name: string): plain.DataType {
  try {
    return typeFromJson(name)
  } catch {
    return parser().parseDataType(name)
  }
}

function expectType(name: string, type: unknown): DataType {
  if (type instanceof DataType) return type
  throw wrongType(name, 'a DataType, such as IntegerType()', type)
}

function expectKind(type: plain.DataType, kind: plain.TypeKind): DataType {
  if (type.kind === kind) return publicType(type)
  throw new PySparkValueError('CANNOT_PARSE_DATATYPE', `The JSON describes ${plain.simpleString(type)}, not a ${kind}.`)
}
