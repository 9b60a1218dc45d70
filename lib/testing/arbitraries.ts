import * as fc from 'fast-check'
import { toJs } from '../data/js/js-values'
import { repr } from '../data/js/repr'
import type { Row } from '../data/js/row'
import { isOrderable, structType } from '../data/types/data-types'
import type { DataFrame } from '../sql/dataframe/dataframe'
import type { SparkSession } from '../sql/session/spark-session'
import type { DataType } from '../sql/types/data-type'
import { plainSchema, plainType, publicSchema, publicType, type StructType } from '../sql/types/nested-types'
import { engineFields, engineTypes, engineValues } from './value-arbitraries'

export interface TypeConstraints {
  /** How deeply arrays, structs and maps may nest: 1 unless set, and 0 for none. */
  readonly maxDepth?: number
  /** Leaves out maps, which cannot be sorted or compared. */
  readonly orderable?: boolean
}

export interface SchemaConstraints extends TypeConstraints {
  readonly minColumns?: number
  readonly maxColumns?: number
}

export interface RowConstraints {
  readonly minRows?: number
  /** 12 unless set. */
  readonly maxRows?: number
}

export interface TableConstraints extends SchemaConstraints, RowConstraints {
  /** A `StructType` or its DDL text. Generated unless set. */
  readonly schema?: StructType | string
}

/** Rows and their schema, tied to no session: `spark.createDataFrame(table.rows, table.schema)`. */
export interface Table {
  readonly schema: StructType
  readonly rows: Row[]
}

/** One way to lay a frame's rows out. Its text is the call that does so. */
export interface Partitioning {
  apply(frame: DataFrame): DataFrame
  toString(): string
}

/** Makes a counterexample print as `text`. */
function shownAs<T extends object>(value: T, text: () => string): T {
  return Object.defineProperty(value, fc.toStringMethod, { value: text })
}

function tableText({ schema, rows }: Table): string {
  return `${schema.simpleString()}${rows.map((row) => `\n  ${repr(row)}`).join('') || ' (no rows)'}\n`
}

/** Spark's types. It shrinks toward `IntegerType`. */
export function dataTypes({ maxDepth = 1, orderable = false }: TypeConstraints = {}): fc.Arbitrary<DataType> {
  return engineTypes(maxDepth, !orderable).map(publicType)
}

/** Schemas with the columns `c0`, `c1` and so on. */
export function schemas({
  maxDepth = 1,
  orderable = false,
  minColumns = 1,
  maxColumns = 4,
}: SchemaConstraints = {}): fc.Arbitrary<StructType> {
  return engineFields(engineTypes(maxDepth, !orderable), minColumns, Math.max(minColumns, maxColumns)).map((fields) =>
    publicSchema(structType(fields)),
  )
}

/** Values of a type, leaning toward repeats and edges: null, NaN, -0, the extremes, empty and non-ASCII text. */
export function values<T = unknown>(
  type: DataType | string,
  { nullable = true }: { readonly nullable?: boolean } = {},
): fc.Arbitrary<T> {
  const plain = plainType('type', type)
  return engineValues(plain, nullable).map(toJs(plain, {})) as fc.Arbitrary<T>
}

/** Arrays of rows of a schema. */
export function rows(
  schema: StructType | string,
  { minRows = 0, maxRows = 12 }: RowConstraints = {},
): fc.Arbitrary<Row[]> {
  const row = values<Row>(publicSchema(plainSchema('schema', schema)), { nullable: false })
  return fc.array(row, { minLength: minRows, maxLength: Math.max(minRows, maxRows), size: 'max' })
}

export function tables(constraints: TableConstraints = {}): fc.Arbitrary<Table> {
  const ofSchema = (schema: StructType): fc.Arbitrary<Table> =>
    rows(schema, constraints).map((generated) =>
      shownAs({ schema, rows: generated }, () => tableText({ schema, rows: generated })),
    )
  const { schema } = constraints
  return schema === undefined
    ? schemas(constraints).chain(ofSchema)
    : ofSchema(publicSchema(plainSchema('schema', schema)))
}

/**
 * Frames of a session. A counterexample shrinks to a few rows, and prints them.
 *
 * @example fc.assert(fc.property(dataFrames(spark, { schema: 'k int' }), (df) => df.distinct().count() <= df.count()))
 */
export function dataFrames(spark: SparkSession, constraints: TableConstraints = {}): fc.Arbitrary<DataFrame> {
  return tables(constraints).map((table) =>
    shownAs(spark.createDataFrame(table.rows, table.schema), () => tableText(table)),
  )
}

const MAX_PARTITIONS = 8

/** Round robin, hash and range partitionings, and `coalesce`. They pick their key from the frame that they are applied to. */
export function partitionings(): fc.Arbitrary<Partitioning> {
  const methods = fc.constantFrom('repartition', 'coalesce', 'hash', 'range')
  return fc.tuple(methods, fc.integer({ min: 1, max: MAX_PARTITIONS }), fc.nat(7)).map(([method, count, choice]) => {
    let text = `${method === 'coalesce' ? method : 'repartition'}(${count})`
    return {
      apply(frame) {
        const keys = frame.plainSchema.fields.flatMap(({ type }, position) => (isOrderable(type) ? [position] : []))
        if (method === 'coalesce') return frame.coalesce(count)
        if (method === 'repartition' || keys.length === 0) return frame.repartition(count)
        const key = keys[choice % keys.length]
        const call = method === 'hash' ? 'repartition' : 'repartitionByRange'
        text = `${call}(${count}, ${repr(frame.columns[key])})`
        return frame[call](count, frame.col(key))
      },
      toString: () => text,
    }
  })
}
