import { gatherFixed } from '../../data/vectors/gather'
import { type Batch, isValid, type Vector } from '../../data/vectors/vector'
import { cheapToTake, rowIndices, takeVector } from '../../data/vectors/vector-kernels'
import { type Buckets, bucketRows } from '../batches'
import { KeyTable } from '../keys/key-table'
import { type KeyIndex, rankIndex } from './rank-index'

/** The rows that a join matches against: those with key `id` are `rows[starts[id] .. starts[id + 1]]`, never none. */
export interface BuildSide extends Buckets {
  readonly batch: Batch
}

export interface JoinTable extends BuildSide {
  /** Each row's key id, or -1 if no build row has its key. The array is valid until the next call. */
  find(keys: readonly Vector[]): Int32Array
}

/** About what a table takes for each row, beside the row itself. */
export const TABLE_BYTES_PER_ROW = 48

/**
 * Spark's hash relations give the rows of a key last to first, and so does this. A table that `isShared` by many
 * partitions spends more memory to be quicker to probe.
 */
export function buildJoinTable(
  batch: Batch,
  allKeys: readonly Vector[],
  nullSafe: readonly boolean[],
  isShared: boolean,
): JoinTable {
  const hasNullKeys = allKeys.some(({ validity }, key) => validity !== null && !nullSafe[key])
  const usable = hasNullKeys
    ? withoutNullKeys(rowIndices(batch.length), allKeys, nullSafe).filter((row) => row >= 0)
    : undefined
  const keys = usable ? allKeys.map((key) => takeVector(key, usable, false)) : allKeys
  const index =
    (keys.length === 1 && !nullSafe[0] && rankIndex(keys[0], isShared)) || hashIndex(keys, nullSafe, isShared)
  const { starts, rows } = bucketRows(index.ids, index.size)
  if (rows.length > index.size) reverseEach(starts, rows)
  const { find } = index
  return {
    batch: { length: batch.length, columns: batch.columns.map(cheapToTake) },
    starts,
    rows: usable ? (gatherFixed('int32', usable, rows) as Int32Array) : rows,
    find: (probe) => withoutNullKeys(find(probe), probe, nullSafe),
  }
}

/** Sets to -1 the id of each row with a null that matches nothing. */
export function withoutNullKeys(ids: Int32Array, keys: readonly Vector[], nullSafe: readonly boolean[]): Int32Array {
  keys.forEach(({ validity }, key) => {
    if (validity === null || nullSafe[key]) return
    for (let row = 0; row < ids.length; row++) if (!isValid(validity, row)) ids[row] = -1
  })
  return ids
}

function reverseEach(starts: Int32Array, rows: Int32Array): void {
  for (let id = 0; id + 1 < starts.length; id++) {
    for (let low = starts[id], high = starts[id + 1] - 1; low < high; low++, high--) {
      const row = rows[low]
      rows[low] = rows[high]
      rows[high] = row
    }
  }
}

/** A miss is cheapest when it meets a free slot at once, so a shared table is kept sparse while it fits the cache. */
const SPARSE_KEYS = 1 << 14

function hashIndex(keys: readonly Vector[], nullSafe: readonly boolean[], isShared: boolean): KeyIndex {
  const columns = keys.map(({ type }, key) => ({ type, nullIsKey: nullSafe[key] }))
  const [{ length }] = keys
  const table = new KeyTable(columns, isShared ? Math.max(length, Math.min(8 * length, SPARSE_KEYS)) : length)
  const ids = table.insert(keys)
  return { ids, size: table.size, find: (probe) => table.find(probe) }
}
