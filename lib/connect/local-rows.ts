/** The rows of `createDataFrame`, on their way to the server. */
import { AnalysisException } from '../data/errors/exceptions'
import { typeToJson } from '../data/types/type-json'
import type { Batch, ListVector, StructVector } from '../data/vectors/vector'
import { sizeOfBatch, sliceBatch } from '../data/vectors/vector-kernels'
import { Bytes } from '../host/index'
import type { UnresolvedExpr } from '../plan/unresolved-expression'
import type { LocalData, UnresolvedPlan } from '../plan/unresolved-plan'
import { toArrowStream } from './arrow-stream'
import type { Client } from './connect-client'
import type { Message } from './protocol/messages'
import type { RemoteSettings } from './remote-settings'
import * as T from '../data/types/data-types'

const LIMITS = ['CacheThreshold', 'SizeLimit', 'ChunkSizeRows', 'ChunkSizeBytes'].map(
  (name) => `spark.sql.session.localRelation${name}`,
)

/** Small rows travel inside each request. Large ones are uploaded in chunks, if the server has settings for that. */
export function rowsRelation(
  { schema, batch }: LocalData,
  client: Client,
  settings: RemoteSettings,
): Message<'Relation'> {
  const schemaText = JSON.stringify(typeToJson(schema))
  if (batch.length === 0) return { localRelation: { schema: schemaText } }
  const [threshold, limit, chunkRows, chunkBytes] = settings.getEach(LIMITS).map((value) => parseInt(value ?? ''))
  const size = sizeOfBatch(batch)
  if (size < threshold || !chunkRows)
    return { localRelation: { schema: schemaText, data: toArrowStream(schema, batch) } }
  if (size > limit) {
    const message = `The rows take ${size} bytes, and ${LIMITS[1]} allows ${limit}. Write them to a file that the cluster can read.`
    throw new AnalysisException('LOCAL_RELATION_SIZE_LIMIT_EXCEEDED', message)
  }
  const dataHashes: string[] = []
  for (let start = 0; start < batch.length; start += chunkRows) {
    const rows = sliceBatch(batch, start, Math.min(start + chunkRows, batch.length))
    for (const chunk of chunksOf(schema, rows, chunkBytes)) dataHashes.push(client.upload(chunk))
  }
  return { chunkedCachedLocalRelation: { dataHashes, schemaHash: client.upload(Bytes.from(schemaText)) } }
}

function* chunksOf(schema: T.StructType, rows: Batch, mostBytes: number): Iterable<Uint8Array> {
  const whole = toArrowStream(schema, rows)
  if (whole.length <= mostBytes || rows.length === 1) return yield whole
  const half = rows.length >> 1
  yield* chunksOf(schema, sliceBatch(rows, 0, half), mostBytes)
  yield* chunksOf(schema, sliceBatch(rows, half, rows.length), mostBytes)
}

/**
 * A plan that gives the rows in exactly these slices, and whose size the planner cannot tell, as with classic PySpark's
 * RDD. Parsing JSON is the protocol's one way to such a relation: here it gives a partition for each slice's number,
 * which then picks its rows from a one-row table of all the slices.
 */
export function slicedPlan({ schema, batch }: LocalData, slices: readonly number[]): UnresolvedPlan {
  const call = (name: string, ...args: UnresolvedExpr[]): UnresolvedExpr => ({ kind: 'Call', name, args })
  const id: UnresolvedExpr = { kind: 'ColumnName', parts: ['id'] }
  const range: UnresolvedPlan = {
    kind: 'Range',
    start: 0n,
    end: BigInt(slices.length),
    step: 1n,
    numPartitions: slices.length,
  }
  const records: UnresolvedPlan = { kind: 'Select', child: range, columns: [call('to_json', call('struct', id))] }
  const numbers: UnresolvedPlan = {
    kind: 'Parse',
    format: 'json',
    options: {},
    child: records,
    schema: T.structType([T.field('id', T.INT)]),
  }
  const row = T.structType(schema.fields.map((field, i) => ({ ...field, name: `_${i}` })))
  const rows: StructVector = {
    kind: 'struct',
    type: row,
    length: batch.length,
    validity: null,
    children: batch.columns,
  }
  const column = listsOf(listsOf(rows, slices), [slices.length])
  const table: LocalData = {
    kind: 'LocalData',
    schema: T.structType([T.field('slices', column.type, false)]),
    batch: { length: 1, columns: [column] },
  }
  const own: UnresolvedExpr = {
    kind: 'ExtractValue',
    child: { kind: 'Subquery', form: 'scalar', plan: table },
    key: id,
  }
  const child: UnresolvedPlan = { kind: 'Select', child: numbers, columns: [call('inline', own)] }
  return { kind: 'ToDF', child, names: schema.fields.map(({ name }) => name) }
}

function listsOf(elements: StructVector | ListVector, sizes: readonly number[]): ListVector {
  const offsets = new Int32Array(sizes.length + 1)
  sizes.forEach((size, i) => (offsets[i + 1] = offsets[i] + size))
  return {
    kind: 'list',
    type: T.arrayType(elements.type, false),
    length: sizes.length,
    validity: null,
    offsets,
    children: [elements],
  }
}
