import { AnalysisException } from '../../data/errors'
import { INT, LONG, arrayType, simpleString } from '../../data/types'
import { hashInt } from '../../functions/hash/murmur3'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { STAR, alias, call, extract, literal, typedLiteral } from '../column/expressions'
import type { DataFrame } from './dataframe'
import type { FrameCore } from './frame-core'

const SHUFFLE_SEED = 42
/** `monotonically_increasing_id` keeps a row's place within its partition in this many low bits. */
const ROW_BITS = 33

/** A key that hash partitioning sends to partition `id`: for each partition, the first int that lands there. */
export function partitionIdKey(df: FrameCore, id: UnresolvedExpr, numPartitions: number): UnresolvedExpr {
  const [{ type }] = df.project([id]).plainSchema.fields
  if (type.kind !== 'int') {
    const message = `A partition id must be an int, not ${simpleString(type)}. Cast it.`
    throw new AnalysisException('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', message)
  }
  const keys = new Array<number>(numPartitions)
  for (let key = 0, missing = numPartitions; missing > 0; key++) {
    const partition = ((hashInt(key, SHUFFLE_SEED) % numPartitions) + numPartitions) % numPartitions
    if (keys[partition] !== undefined) continue
    keys[partition] = key
    missing--
  }
  const partition = call('pmod', call('coalesce', id, literal(0)), literal(numPartitions))
  return extract(typedLiteral(keys, arrayType(INT, false)), partition)
}

/** Counts each partition's rows at once, as `RDD.zipWithIndex` does, and numbers the rows where they are. */
export function withRowIndex(df: FrameCore, name: string): DataFrame {
  const partition = call('spark_partition_id')
  const sizes = df
    .project([alias(partition, 'partition')])
    .groupBy('partition')
    .count()
  const counts = new Map(sizes.collect().map((row) => [Number(row[0]), Number(row[1])]))
  const starts = [0]
  for (const index of counts.keys()) while (starts.length <= index) starts.push(0)
  for (let i = 1; i < starts.length; i++) starts[i] = starts[i - 1] + (counts.get(i - 1) ?? 0)
  const start = call(
    'coalesce',
    extract(typedLiteral(starts, arrayType(LONG, false)), partition),
    typedLiteral(0, LONG),
  )
  const place = call('&', call('monotonically_increasing_id'), literal(2 ** ROW_BITS - 1))
  return df.project([STAR, alias(call('+', start, place), name)])
}
