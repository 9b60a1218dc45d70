import { DOUBLE } from '../data/types/data-types'
import type { Batch, Vector } from '../data/vectors/vector'
import { takeBatch } from '../data/vectors/vector-kernels'
import type { TaskContext } from '../scheduler/job'
import { bucketRows, coalesced, typesOf } from './batches'
import { SpilledBatches } from './operator-memory'
import { hashPartitions } from './shuffle/hash-partitions'
import { mergeRuns, spillRun } from './sort/merge-runs'
import type { SortLayout } from './sort/sort-layout'

/*
 * A hash table that outgrows the budget splits its input by key into parts on disk, and works through them one by one.
 * Rows are numbered first, so that merging the parts' outputs gives the order that one big table would have given.
 */
const PARTS = 16

/** Splitting cannot separate equal keys, so after this many rounds a part is held whatever the budget says. */
export const MAX_SPLIT_DEPTH = 4

export const ROW_NUMBER_TYPE = DOUBLE

/** Appends each row's position as a last column. */
export function* numbered(batches: Iterable<Batch>): Iterable<Batch> {
  let next = 0
  for (const { length, columns } of batches) {
    const values = new Float64Array(length).map(() => next++)
    yield { length, columns: [...columns, { kind: 'fixed', type: ROW_NUMBER_TYPE, length, validity: null, values }] }
  }
}

/** Equal keys go to the same part. Each `depth` hashes differently, and unlike any shuffle. No input gives no parts. */
export function splitByKey(
  batches: Iterable<Batch>,
  keysOf: (batch: Batch) => readonly Vector[],
  depth: number,
  task: TaskContext,
): Iterable<Batch>[] {
  let parts: SpilledBatches[] = []
  let types: ReturnType<typeof typesOf> = []
  for (const batch of batches) {
    if (parts.length === 0) {
      types = typesOf(batch.columns)
      parts = Array.from({ length: PARTS }, () => new SpilledBatches(types, task))
    }
    const { starts, rows } = bucketRows(hashPartitions(keysOf(batch), batch.length, PARTS, depth), PARTS)
    parts.forEach((part, i) => {
      if (starts[i] < starts[i + 1]) part.add(takeBatch(batch, rows.subarray(starts[i], starts[i + 1])))
    })
  }
  return parts.map((part) => coalesced(types, part))
}

/** Runs the parts in turn, and merges what they give by the row numbers in column `ordinal`. Null numbers go last. */
export function inRowOrder(
  outputs: readonly Iterable<Batch>[],
  types: SortLayout['types'],
  ordinal: number,
  task: TaskContext,
): Iterable<Batch> {
  const layout = { types, keys: [ordinal], directions: [{ ascending: true, nullsFirst: false }] }
  const runs = outputs.map((output) => spillRun(output, layout, task))
  return mergeRuns(runs, layout, task)
}

export function* withoutColumn(batches: Iterable<Batch>, ordinal: number): Iterable<Batch> {
  for (const { length, columns } of batches) yield { length, columns: columns.toSpliced(ordinal, 1) }
}
