import { LONG, arrayType } from '../../data/types/data-types'
import { STAR, alias, call, extract, literal, typedLiteral } from '../column/column-expressions'
import type { DataFrame } from './dataframe'

/** `monotonically_increasing_id` keeps a row's place within its partition in this many low bits. */
const ROW_BITS = 33

/** Counts each partition's rows at once, as `RDD.zipWithIndex` does, and numbers the rows where they are. */
export function withRowIndex(df: DataFrame, name: string): DataFrame {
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
