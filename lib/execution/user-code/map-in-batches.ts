import type { Settings } from '../../conf/setting'
import { PySparkRuntimeError, PySparkTypeError } from '../../data/errors/exceptions'
import { fromJs, toJs } from '../../data/js/js-values'
import { typeNameOf } from '../../data/js/repr'
import { type Field, type StructType, simpleString } from '../../data/types/data-types'
import { type Batch, type Vector, readerOf, valuesOf } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { sliceBatch, takeBatch } from '../../data/vectors/vector-kernels'
import { lazy } from '../../host/index'
import { type Attribute, schemaFrom } from '../../plan/expression'
import type { MapInBatchesExec } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { ordinalFinder, pickColumns, slicesOf, typesOf } from '../batches'
import { groupStarts, wholeGroups } from '../sort/key-groups'

const arrow = lazy<typeof import('../../data/arrow/arrow-tables')>(() => require('../../data/arrow/arrow-tables'))

/** The default of Spark's `spark.sql.execution.arrow.maxRecordsPerBatch`. */
const MAX_RECORDS_PER_BATCH = 10_000

type BatchFunction = (...args: unknown[]) => unknown

/** `mapInArrow`, or with keys `applyInArrow`. */
export function* mapInBatches(node: MapInBatchesExec, input: Iterable<Batch>, task: TaskContext): Iterable<Batch> {
  const results = node.keys ? applyToGroups(node, node.keys, input, task) : applyToPartition(node, input, task.settings)
  for (const result of results) {
    task.checkCancelled()
    yield* batchesOfResult(result, node, task.settings)
  }
}

function applyToPartition(
  { child, udf }: MapInBatchesExec,
  input: Iterable<Batch>,
  settings: Settings,
): Iterable<unknown> {
  const size = Number(settings['spark.sql.execution.arrow.maxRecordsPerBatch'] ?? MAX_RECORDS_PER_BATCH)
  function* records(): Iterable<unknown> {
    for (const batch of input) {
      const slices = [...slicesOf(batch, 0, batch.length, size > 0 ? size : batch.length)]
      yield* arrow().toArrowTable(schemaFrom(child.output), slices).batches
    }
  }
  const results = (udf.run as BatchFunction)(records())
  if (isArrowData(results)) return [results]
  if (typeof results === 'object' && results !== null && Symbol.iterator in results) return results as Iterable<unknown>
  throw wrongResult('an iterable of Arrow record batches', results)
}

function* applyToGroups(
  { child, udf }: MapInBatchesExec,
  keys: readonly Attribute[],
  input: Iterable<Batch>,
  task: TaskContext,
): Iterable<unknown> {
  const keyOrdinals = keys.map(ordinalFinder(child.output))
  const converters = keys.map(({ type }) => toJs(type, task.settings))
  const run = udf.run as BatchFunction
  for (const group of wholeGroups(
    input,
    typesOf(child.output),
    (batch) => pickColumns(batch, keyOrdinals).columns,
    task,
  )) {
    const starts = groupStarts(group.keys, group.batch.length)
    const readers = group.keys.map(readerOf)
    for (let i = 0; i + 1 < starts.length; i++) {
      const tables = tablesOf(sliceBatch(group.batch, starts[i], starts[i + 1]), child.output, udf)
      const key = (): unknown[] => readers.map((read, k) => converters[k](read(starts[i])))
      yield run.length > tables.length ? run(key(), ...tables) : run(...tables)
    }
  }
}

/** A group's rows as its function sees them: one table, or one for each side of a cogroup. */
function tablesOf(rows: Batch, input: readonly Attribute[], udf: MapInBatchesExec['udf']): unknown[] {
  const table = ({ length, columns }: Batch, from: number, to?: number): unknown =>
    arrow().toArrowTable(schemaFrom(input.slice(from, to)), [{ length, columns: columns.slice(from, to) }])
  const { inputColumns = input.length, otherColumns } = udf
  if (otherColumns === undefined) return [table(rows, 0, inputColumns)]
  const end = inputColumns + otherColumns
  const sides = valuesOf(rows.columns[end])
  const side = (isRight: boolean): Batch =>
    takeBatch(
      rows,
      Int32Array.from(sides.keys()).filter((row) => sides[row] === isRight),
    )
  return [table(side(false), 0, inputColumns), table(side(true), inputColumns, end)]
}

/** Told by its members, since the user's copy of apache-arrow may not be ours. */
function isArrowData(value: unknown): value is { schema: unknown; batches?: unknown[] } {
  return typeof value === 'object' && value !== null && 'schema' in value && 'numRows' in value
}

function batchesOfResult(result: unknown, node: MapInBatchesExec, settings: Settings): Batch[] {
  if (!isArrowData(result)) throw wrongResult('an Arrow table or record batch', result)
  const table = { schema: result.schema, batches: result.batches ?? [result] } as import('apache-arrow').Table
  const { schema, batches } = arrow().fromArrowTable(table)
  if (schema.fields.length === 0) return []
  const ordinals = matchColumns(schema, node)
  return batches.map(({ length, columns }) => ({
    length,
    columns: node.output.map((field, i) => conform(columns[ordinals[i]], field, settings)),
  }))
}

/** By name where the names allow. Otherwise `mapInArrow` goes by position. */
function matchColumns({ fields }: StructType, { output, keys }: MapInBatchesExec): number[] {
  const byName = output.map(({ name }) => fields.findIndex((field) => field.name === name))
  if (fields.length === output.length) {
    if (!byName.includes(-1) && new Set(byName).size === byName.length) return byName
    if (!keys) return [...output.keys()]
  }
  const [given, wanted] = [fields, output].map((columns) => columns.map(({ name }) => name).join(', '))
  const message = `The function returned the columns ${given}, but its schema has ${wanted}.`
  throw new PySparkRuntimeError('RESULT_COLUMN_NAMES_MISMATCH', message)
}

/** Arrow's builders guess types from JavaScript values, so a column of another type is taken if its values fit. */
function conform(vector: Vector, { name, type, nullable }: Field, settings: Settings): Vector {
  try {
    if (!nullable && valuesOf(vector).includes(null)) throw new Error('it holds a null')
    if (JSON.stringify(vector.type) === JSON.stringify(type)) return vector
    const [read, write] = [toJs(vector.type, settings), fromJs(type, settings)]
    return vectorOf(
      type,
      valuesOf(vector).map((value) => write(read(value))),
    )
  } catch (cause) {
    const message = `The returned column ${name} does not fit ${simpleString(type)}: ${(cause as Error).message}`
    throw new PySparkRuntimeError('RESULT_COLUMN_TYPES_MISMATCH', message, { cause })
  }
}

function wrongResult(expected: string, actual: unknown): PySparkTypeError {
  return new PySparkTypeError('UDF_RETURN_TYPE', `The function must return ${expected}, not ${typeNameOf(actual)}.`)
}
