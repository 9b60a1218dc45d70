import type { Table } from 'apache-arrow'
import type { Settings } from '../../conf/setting'
import { PySparkIndexError } from '../../data/errors/exceptions'
import { inferSchema } from '../../data/js/infer-js-types'
import { batchFromRows } from '../../data/js/js-values'
import { field, structType, type DataType, type StructType } from '../../data/types/data-types'
import { concatBatches } from '../../data/vectors/vector-kernels'
import { lazy } from '../../host/index'
import { alias, cast, columnNamed } from '../../plan/unresolved-builders'
import type { LocalData, UnresolvedPlan } from '../../plan/unresolved-plan'
import { expectStrings, wrongType } from '../facade-arguments'
import { plainType } from '../types/nested-types'

const arrowTables = lazy<typeof import('../../data/arrow/arrow-tables')>(() => require('../../data/arrow/arrow-tables'))

/** What `createDataFrame` was told of the columns: nothing, their names, or a type. */
export interface SchemaRequest {
  readonly names?: readonly string[]
  readonly type?: DataType
}

/** PySpark sends a list to the JVM in batches of at most this many rows, and slices the batches. */
const MAX_PICKLE_BATCH = 1024

export function schemaRequest(schema: unknown): SchemaRequest {
  if (schema === undefined) return {}
  return Array.isArray(schema) ? { names: expectStrings('schema', schema) } : { type: plainType('schema', schema) }
}

/** A type that is not a struct is that of the one column, `value`. */
export function schemaOfType(type: DataType): StructType {
  return type.kind === 'struct' ? type : structType([field('value', type)])
}

/** The inferred schema, with its first columns renamed. */
export function withNames(schema: StructType, names: readonly string[] = []): StructType {
  if (names.length > schema.fields.length) {
    const message = `${names.length} names were given for rows of ${schema.fields.length} values.`
    throw new PySparkIndexError('INDEX_OUT_OF_RANGE', message)
  }
  return structType(schema.fields.map((column, i) => ({ ...column, name: names[i] ?? column.name })))
}

export function planOfRows(
  data: unknown,
  { names, type }: SchemaRequest,
  options: { readonly settings: Settings; readonly verify: boolean; readonly slices: number | undefined },
): LocalData {
  if (typeof data !== 'object' || data === null || !(Symbol.iterator in data)) {
    throw wrongType('data', 'an array of rows, an RDD or an Arrow table', data)
  }
  const items = Array.isArray(data) ? data : [...(data as Iterable<unknown>)]
  const rows = type && type.kind !== 'struct' ? items.map((value) => [value]) : items
  const schema = type ? schemaOfType(type) : inferSchema(rows, names)
  const batch = batchFromRows(schema, rows, options.settings, { lenient: !options.verify })
  const slices = options.slices && { slices: sliceSizes(rows.length, options.slices) }
  return { kind: 'LocalData', schema: withNames(schema, names), batch, ...slices }
}

/** Told by its members, since the user's copy of apache-arrow may not be ours. */
export function isArrowTable(data: unknown): data is Table {
  return typeof data === 'object' && data !== null && 'batches' in data && 'schema' in data && 'numRows' in data
}

export function planOfArrowTable(table: Table, { names, type }: SchemaRequest): UnresolvedPlan {
  const { fromArrowTable } = arrowTables()
  const { schema, batches } = fromArrowTable(table)
  const types = schema.fields.map((column) => column.type)
  const child: LocalData = { kind: 'LocalData', schema: withNames(schema, names), batch: concatBatches(types, batches) }
  if (!type) return child
  const { fields } = schemaOfType(type)
  const renamed: UnresolvedPlan = { kind: 'ToDF', child, names: fields.map((_, i) => `_${i}`) }
  const columns = fields.map((column, i) => alias(cast(columnNamed(`_${i}`), column.type), column.name))
  return { kind: 'Select', child: renamed, columns }
}

function sliceSizes(rows: number, slices: number): number[] {
  const batchSize = Math.max(1, Math.min(Math.floor(rows / slices), MAX_PICKLE_BATCH))
  const batches = Math.ceil(rows / batchSize)
  const startOf = (slice: number): number => Math.min(Math.floor((slice * batches) / slices) * batchSize, rows)
  return Array.from({ length: slices }, (_, slice) => startOf(slice + 1) - startOf(slice))
}
