import { cheapToTake } from '../../data/kernels'
import { type Batch, type FixedVector, isValid, storageOf, type Vector, wordsPerRow } from '../../data/vector'
import { type Buckets, bucketRows } from '../batches'
import { KeyTable } from '../keys/key-table'
import { significantWords } from '../sort/sort-levels'

/** The rows that a join matches against: those with key `id` are `rows[starts[id] .. starts[id + 1]]`. */
export interface BuildSide extends Buckets {
  readonly batch: Batch
}

export interface JoinTable extends BuildSide {
  /** Each row's key id, or -1 if no build row has its key. */
  find(keys: readonly Vector[]): Int32Array
}

interface KeyIndex {
  readonly ids: Int32Array
  readonly size: number
  readonly find: (keys: readonly Vector[]) => Int32Array
}

/** About what a table takes for each row, beside the row itself. */
export const TABLE_BYTES_PER_ROW = 48

/** Spark's hash relations give the rows of a key last to first, and so does this. */
export function buildJoinTable(batch: Batch, keys: readonly Vector[], nullSafe: readonly boolean[]): JoinTable {
  const { ids, size, find } = denseIndex(keys, nullSafe) ?? hashIndex(keys, nullSafe)
  const { starts, rows } = bucketRows(withoutNullKeys(ids, keys, nullSafe), size)
  reverseEach(starts, rows)
  return {
    batch: { length: batch.length, columns: batch.columns.map(cheapToTake) },
    starts,
    rows,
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

function hashIndex(keys: readonly Vector[], nullSafe: readonly boolean[]): KeyIndex {
  const columns = keys.map(({ type }, key) => ({ type, nullIsKey: nullSafe[key] }))
  const table = new KeyTable(columns, keys[0].length)
  const ids = table.insert(keys)
  return { ids, size: table.size, find: (probe) => table.find(probe) }
}

/** An array indexed by key is used when it has at most this many entries for each row. */
const MAX_SPARSENESS = 64
const MAX_DENSE_ENTRIES = 1 << 23

/** Stands for `hashIndex` when the key is one integer whose values lie close together. */
function denseIndex(keys: readonly Vector[], nullSafe: readonly boolean[]): KeyIndex | undefined {
  const [key] = keys
  const storage = storageOf(key.type)
  if (keys.length > 1 || nullSafe[0] || (storage !== 'int32' && storage !== 'int64') || key.length === 0)
    return undefined
  const [words, width] = [(key as FixedVector).values as Int32Array, wordsPerRow(storage)]
  if (significantWords(words, width, key.length) > 1) return undefined
  let min = words[0]
  let max = min
  for (let at = 0; at < key.length * width; at += width) {
    if (words[at] < min) min = words[at]
    else if (words[at] > max) max = words[at]
  }
  if (max - min >= Math.min(MAX_SPARSENESS * key.length, MAX_DENSE_ENTRIES)) return undefined
  // Each entry is an id plus one.
  const entries = new Int32Array(max - min + 1)
  const ids = new Int32Array(key.length)
  let size = 0
  for (let row = 0; row < ids.length; row++) ids[row] = (entries[words[row * width] - min] ||= ++size) - 1
  return {
    ids,
    size,
    find: ([probe]) => findDense(entries, min, (probe as FixedVector).values as Int32Array, width, probe.length),
  }
}

function findDense(entries: Int32Array, min: number, words: Int32Array, width: number, length: number): Int32Array {
  const ids = new Int32Array(length)
  const max = min + entries.length - 1
  for (let row = 0, at = 0; row < length; row++, at += width) {
    const low = words[at]
    const isInRange = low >= min && low <= max && (width === 1 || words[at + 1] === low >> 31)
    ids[row] = isInRange ? entries[low - min] - 1 : -1
  }
  return ids
}
