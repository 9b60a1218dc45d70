import type { DataType } from '../../data/types/data-types'
import type { Batch, Vector } from '../../data/vectors/vector'
import { rowIndices, takeBatch } from '../../data/vectors/vector-kernels'
import type { Direction } from './row-comparator'
import { sortRows } from './sort-rows'

/** Batches that carry their own sort keys, so that no key is evaluated twice. */
export interface SortLayout {
  readonly types: readonly DataType[]
  /** Which columns are the keys. */
  readonly keys: readonly number[]
  readonly directions: readonly Direction[]
}

export function keysOf(batch: Batch, layout: SortLayout): Vector[] {
  return layout.keys.map((ordinal) => batch.columns[ordinal])
}

/** The first `count` rows of a stable sort. */
export function sortedBatch(batch: Batch, layout: SortLayout, count = batch.length): Batch {
  const rows = sortRows(keysOf(batch, layout), layout.directions, rowIndices(batch.length))
  return takeBatch(batch, rows.subarray(0, count))
}

/** Whether `rows` is all of `length` rows in their own order, so that taking them would change nothing. */
export function isEveryRow(rows: Int32Array, length: number): boolean {
  if (rows.length !== length) return false
  for (let i = 0; i < length; i++) if (rows[i] !== i) return false
  return true
}
