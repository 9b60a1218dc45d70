import { LONG, arrayType } from '../../../data/types/data-types'
import { rowsOf } from '../../../data/vectors/vector'
import {
  ROW_COUNT,
  STAR,
  alias,
  call,
  columnNamed,
  extract,
  groupBy,
  select,
  typedLiteral,
} from '../../../plan/unresolved-builders'
import type { AttachDistributedSequence, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'

/** `monotonically_increasing_id` keeps a row's place within its partition in this many low bits. */
const ROW_BITS = 33

/** Counts each partition's rows at once, as `RDD.zipWithIndex` does, and numbers the rows where they are. */
export function lowerRowIndex(context: Context, { child, name }: AttachDistributedSequence): UnresolvedPlan {
  const partition = call('spark_partition_id')
  const sizes = groupBy(select(child, [alias(partition, 'partition')]), [columnNamed('partition')], [ROW_COUNT])
  const rows = context.env.collect(context.analyze(sizes).plan).flatMap(rowsOf)
  const counts = new Map(rows.map((row) => [Number(row[0]), Number(row[1])]))
  const starts = [0]
  for (const index of counts.keys()) while (starts.length <= index) starts.push(0)
  for (let i = 1; i < starts.length; i++) starts[i] = starts[i - 1] + (counts.get(i - 1) ?? 0)
  const start = call(
    'coalesce',
    extract(typedLiteral(starts, arrayType(LONG, false)), partition),
    typedLiteral(0, LONG),
  )
  const place = call('&', call('monotonically_increasing_id'), typedLiteral(2 ** ROW_BITS - 1, LONG))
  return select(child, [STAR, alias(call('+', start, place), name)])
}
