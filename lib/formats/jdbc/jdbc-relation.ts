import type { Settings } from '../../conf/setting'
import { AnalysisException, IllegalArgumentException } from '../../data/errors/exceptions'
import * as types from '../../data/types/data-types'
import type { DataType, Field, StructType } from '../../data/types/data-types'
import { checkDistinctNames } from '../../plan/names'
import type { ExternalSource } from '../../plan/sources'
import type { Options, Read } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import { nameKeyOf } from '../column-names'
import { Database, requirementFailed } from './database'
import type { DatabaseColumn } from './jdbc-dialect'
import { checkRangeOptions, rangeConditions } from './jdbc-partitioning'
import { schemaOption } from './schema-option'

/** The `details` of a JDBC source. */
export interface Relation {
  readonly options: Options
  /** What follows FROM. */
  readonly from: string
  /** One for each field of the schema, with the field's type. */
  readonly columns: readonly DatabaseColumn[]
  /** The columns whose type `customSchema` changed, so that the database would not compare them as we do. */
  readonly retyped: readonly string[]
  /** One for each partition. */
  readonly conditions: readonly (string | null)[]
}

/** `isTable` says that `read.schema` is what a catalog remembers, not what a user asks for. */
export function resolveRelation(read: Read, settings: Settings, isTable: boolean): ExternalSource {
  const database = new Database(new FormatOptions(read.options, settings))
  const { options } = database
  database.checkOptionNames()
  if (read.paths.length > 0)
    throw requirementFailed('A database is read by the options url and dbtable, not by a path.')
  const from = fromClause(options)
  checkRangeOptions(database)
  options.integer('fetchsize', 0)
  const shown = database.redact(from)
  const stored = database.use(`read ${shown}`, 'OUTPUT_SCHEMA_RESOLUTION', (connection) =>
    connection.describe((items, conditions) => selectText(options, items, from, conditions)),
  )
  const key = nameKeyOf(settings)
  checkDistinctNames(
    stored.map(({ name }) => name),
    key,
  )
  const custom = new Map(schemaOption('customSchema', options).map(({ name, type }) => [key(name), type]))
  const declared = stored.map((column) => ({ ...column, type: custom.get(key(column.name)) ?? column.type }))
  const schema = types.structType(declared.map(fieldOf))
  if (read.schema) checkSameSchema(read.schema, schema, isTable)
  const columns = declared.map((column, i) => ({
    ...column,
    type: schema.fields[i].type,
    paddedLength: charLength(column.type),
  }))
  const details: Relation = {
    options: read.options,
    from,
    columns,
    retyped: stored.filter(({ type }, i) => !types.sameType(type, declared[i].type)).map(({ name }) => name),
    conditions: read.predicates ?? rangeConditions(database, columns),
  }
  const description = `JDBCRelation(${shown}) [numPartitions=${details.conditions.length}]`
  // As in Spark, a table of unknown size is never broadcast.
  return { format: 'jdbc', schema, sizeInBytes: 2 ** 63, description, details }
}

/** `dbtable`, `query`, `prepareQuery` and the predicates are SQL by design. Line breaks end their comments. */
export function selectText(options: FormatOptions, items: string, from: string, conditions: readonly string[]): string {
  const where = conditions.length > 0 ? `\nWHERE ${conditions.map((one) => `(${one}\n)`).join(' AND ')}` : ''
  return `${options.text('prepareQuery') ?? ''}\nSELECT ${items} FROM ${from}${where}`
}

function fromClause(options: FormatOptions): string {
  const [table, query] = [options.text('dbtable')?.trim(), options.text('query')?.trim()]
  if (table !== undefined && query !== undefined) {
    throw new IllegalArgumentException('_LEGACY_ERROR_TEMP_2078', 'Give the option dbtable or query, not both.')
  }
  if (table === undefined && query === undefined) {
    throw new IllegalArgumentException('_LEGACY_ERROR_TEMP_2079', 'The option dbtable or query is needed.')
  }
  if (!table && !query) {
    const message = `The option ${table === '' ? 'dbtable' : 'query'} is empty.`
    throw new IllegalArgumentException('_LEGACY_ERROR_TEMP_2080', message)
  }
  return table ?? `(${query!.replace(/;+$/, '')}${query!.includes('--') ? '\n' : ''}) SPARK_GEN_SUBQ_0`
}

function fieldOf({ name, type }: DatabaseColumn): Field {
  const plain = withoutLength(type)
  if (types.sameType(plain, type)) return types.field(name, type)
  return { ...types.field(name, plain), metadata: { __CHAR_VARCHAR_TYPE_STRING: types.simpleString(type) } }
}

function charLength(type: DataType): number | undefined {
  return type.kind === 'string' && type.bound?.kind === 'char' ? type.bound.length : undefined
}

function withoutLength(type: DataType): DataType {
  if (type.kind === 'array') return types.arrayType(withoutLength(type.element))
  return type.kind === 'string' && type.bound ? types.STRING : type
}

function checkSameSchema(given: StructType, actual: StructType, isTable: boolean): void {
  const [wanted, found] = [given, actual].map(types.simpleString)
  if (wanted.toLowerCase() === found.toLowerCase()) return
  const advice = isTable ? 'Create the table again, without columns.' : 'Use the option customSchema to change types.'
  const message = `The database gives ${found}, not ${wanted}. ${advice}`
  throw new AnalysisException('USER_SPECIFIED_AND_ACTUAL_SCHEMA_MISMATCH', message)
}
