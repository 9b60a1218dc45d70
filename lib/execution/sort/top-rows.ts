import type { Batch } from '../../data/vectors/vector'
import { concatBatches, takeBatch } from '../../data/vectors/vector-kernels'
import { firstColumns } from '../batches'
import { rowComparator, type RowComparator } from './row-comparator'
import { keysOf, sortedBatch, type SortLayout } from './sort-layout'

/**
 * The least `count` rows, in order. Which of the rows that tie are kept, and in what order, follows from how Spark selects
 * them: it gathers rows that beat the worst one kept, and at twice `count` a quickselect drops the worse half.
 */
export function* topRows(input: Iterable<Batch>, layout: SortLayout, width: number, count: number): Iterable<Batch> {
  const comparatorOf = (a: Batch, b: Batch): RowComparator =>
    rowComparator(keysOf(a, layout), keysOf(b, layout), layout.directions)
  let held = concatBatches(layout.types, [])
  /** The row of `held` that a new one must beat, once there are `count`. */
  let bar = 0
  for (const batch of count > 0 ? input : []) {
    const contenders = held.length < count ? batch : rowsBefore(batch, comparatorOf(batch, held), bar)
    if (contenders.length === 0) continue
    const pool = concatBatches(layout.types, [held, contenders])
    const compare = comparatorOf(pool, pool)
    const kept = [...Array(held.length).keys()]
    for (let row = held.length; row < pool.length; row++) {
      if (kept.length < count) {
        kept.push(row)
        if (compare(row, bar) > 0) bar = row
      } else if (compare(row, bar) < 0 && kept.push(row) === 2 * count) {
        bar = dropWorseHalf(kept, compare)
      }
    }
    bar = kept.indexOf(bar)
    held = takeBatch(pool, Int32Array.from(kept))
  }
  if (held.length > 0) yield firstColumns(sortedBatch(held, layout, count), width)
}

function rowsBefore(batch: Batch, compare: RowComparator, bar: number): Batch {
  const rows = new Int32Array(batch.length)
  let count = 0
  for (let row = 0; row < batch.length; row++) if (compare(row, bar) < 0) rows[count++] = row
  return takeBatch(batch, rows.subarray(0, count))
}

/** Leaves the better half of `rows`, and gives the worst row in it. */
function dropWorseHalf(rows: number[], compare: RowComparator): number {
  const half = rows.length / 2
  let [low, high, settled] = [0, rows.length - 1, 0]
  for (let triesLeft = 3 * Math.ceil(Math.log2(high)); low < high;) {
    const pivot = partitionAroundMiddle(rows, low, high, compare)
    if (pivot === half) break
    if (pivot > half) high = pivot - 1
    else [low, settled] = [Math.max(pivot, low + 1), pivot]
    if (--triesLeft > 0) continue
    const undecided = rows.slice(low, high + 1).sort(compare)
    undecided.forEach((row, i) => (rows[low + i] = row))
    break
  }
  rows.length = half
  return rows.slice(settled).reduce((worst, row) => (compare(row, worst) > 0 ? row : worst))
}

/** Moves the rows that are less than the middle one before it, and gives its new place. */
function partitionAroundMiddle(rows: number[], low: number, high: number, compare: RowComparator): number {
  const swap = (a: number, b: number): void => void ([rows[a], rows[b]] = [rows[b], rows[a]])
  swap((low + high + 1) >>> 1, high)
  let place = low
  for (let i = low; i < high; i++) if (compare(rows[i], rows[high]) < 0) swap(place++, i)
  swap(place, high)
  return place
}
