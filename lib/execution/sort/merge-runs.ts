import type { Batch } from '../../data/vectors/vector'
import { concatBatches, sliceBatch } from '../../data/vectors/vector-kernels'
import type { TaskContext } from '../../scheduler/job'
import { slicesOf } from '../batches'
import { SpilledBatches } from '../operator-memory'
import { firstWhere, rowComparator } from './row-comparator'
import { keysOf, sortedBatch, type SortLayout } from './sort-layout'

/** A merge holds a block or two of each run, so blocks are small and only so many runs are merged at once. */
const RUN_BLOCK_ROWS = 2048
const MAX_FAN_IN = 32

/** Writes sorted batches to disk as one run. */
export function spillRun(batches: Iterable<Batch>, layout: SortLayout, task: TaskContext): SpilledBatches {
  const run = new SpilledBatches(layout.types, task)
  for (const batch of batches) for (const block of slicesOf(batch, 0, batch.length, RUN_BLOCK_ROWS)) run.add(block)
  return run
}

/** Merges sorted runs. Ties keep the order of their runs. */
export function mergeRuns(runs: readonly Iterable<Batch>[], layout: SortLayout, task: TaskContext): Iterable<Batch> {
  if (runs.length <= MAX_FAN_IN) return mergeAtOnce(runs, layout)
  const longer: SpilledBatches[] = []
  for (let i = 0; i < runs.length; i += MAX_FAN_IN) {
    longer.push(spillRun(mergeAtOnce(runs.slice(i, i + MAX_FAN_IN), layout), layout, task))
  }
  return mergeRuns(longer, layout, task)
}

interface Cursor {
  readonly rest: Iterator<Batch>
  head: Batch
}

/** Each round finds the head that ends first, takes every row that comes before that end, and sorts those together. */
function* mergeAtOnce(runs: readonly Iterable<Batch>[], layout: SortLayout): Iterable<Batch> {
  const compare = (a: Batch, b: Batch): ((i: number, j: number) => number) =>
    rowComparator(keysOf(a, layout), keysOf(b, layout), layout.directions)
  let cursors = runs.map((run): Cursor => ({ rest: run[Symbol.iterator](), head: concatBatches(layout.types, []) }))
  while ((cursors = cursors.filter((cursor) => refill(cursor, layout))).length > 0) {
    const heads = cursors.map(({ head }) => head)
    const bound = heads.reduce((a, b) => (compare(b, a)(b.length - 1, a.length - 1) < 0 ? b : a))
    const boundRun = heads.indexOf(bound)
    const parts = heads.map((head, run) => {
      const order = compare(head, bound)
      // A later run's ties wait, since the bounding run may hold more of them.
      const isPast = (row: number): boolean => order(row, bound.length - 1) >= (run <= boundRun ? 1 : 0)
      const end = firstWhere(0, head.length, isPast)
      cursors[run].head = sliceBatch(head, end, head.length)
      return sliceBatch(head, 0, end)
    })
    yield* slicesOf(sortedBatch(concatBatches(layout.types, parts), layout))
  }
}

/** Tops up a head that runs low, so that rounds stay large. Gives whether the run has rows left. */
function refill(cursor: Cursor, { types }: SortLayout): boolean {
  while (cursor.head.length < RUN_BLOCK_ROWS / 2) {
    const next = cursor.rest.next()
    if (next.done) break
    cursor.head = cursor.head.length === 0 ? next.value : concatBatches(types, [cursor.head, next.value])
  }
  return cursor.head.length > 0
}
