import { BATCH_ROWS, type Batch, isValid, storageOf, type Vector } from '../../data/vectors/vector'
import { concatBatches, rowIndices, sizeOfBatch, takeBatch } from '../../data/vectors/vector-kernels'
import type { TaskContext } from '../../scheduler/job'
import { firstColumns, slicesOf } from '../batches'
import { Reservation, type SpilledBatches } from '../operator-memory'
import { mergeRuns, spillRun } from './merge-runs'
import { isEveryRow, keysOf, type SortLayout } from './sort-layout'
import { sortRows } from './sort-rows'

/** The row numbers, key words and their spare copies. */
const SORT_BYTES_PER_ROW = 24
/** Offsets are 32-bit, so one run's text must stay well below 2 GB whatever the budget. */
const MAX_RUN_BYTES = 1 << 30

/** Sorts in memory while the budget allows, and otherwise merges sorted runs from disk. Gives the first `width` columns. */
export function* externalSort(
  input: Iterable<Batch>,
  layout: SortLayout,
  width: number,
  task: TaskContext,
): Iterable<Batch> {
  const reservation = new Reservation(task)
  const runs: SpilledBatches[] = []
  const held: Batch[] = []
  let bytes = 0
  const sortHeld = (columns = layout.types.length): Iterable<Batch> =>
    sortInMemory(concatBatches(layout.types, held.splice(0)), layout, columns, task)
  try {
    for (const batch of input) {
      held.push(batch)
      // Joining the batches copies them once.
      bytes += 2 * sizeOfBatch(batch) + SORT_BYTES_PER_ROW * batch.length
      if (bytes < MAX_RUN_BYTES && reservation.covers(bytes)) continue
      runs.push(spillRun(sortHeld(), layout, task))
      bytes = 0
    }
    if (runs.length === 0) return yield* sortHeld(width)
    if (held.length > 0) runs.push(spillRun(sortHeld(), layout, task))
    reservation.release()
    for (const batch of mergeRuns(runs, layout, task)) yield firstColumns(batch, width)
  } finally {
    reservation.release()
  }
}

function* sortInMemory(input: Batch, layout: SortLayout, width: number, task: TaskContext): Iterable<Batch> {
  const [keys, batch] = [keysOf(input, layout), firstColumns(input, width)]
  const rows = sortRows(keys, layout.directions, arrivalOrder(keys, batch.length))
  if (isEveryRow(rows, batch.length)) return yield* slicesOf(batch)
  for (let at = 0; at < rows.length; at += BATCH_ROWS) {
    task.checkCancelled()
    yield takeBatch(batch, rows.subarray(at, at + BATCH_ROWS), false)
  }
}

/**
 * The order that ties keep. Spark radix-sorts a single key of up to 64 bits, and as rows arrive it swaps each null with
 * the first row that is not null; so nulls change the order of the ties among the others.
 */
function arrivalOrder(keys: readonly Vector[], length: number): Int32Array {
  const rows = rowIndices(length)
  if (keys.length !== 1) return rows
  const [{ kind, type, validity }] = keys
  if (validity === null || kind !== 'fixed' || storageOf(type) === 'int128') return rows
  for (let row = 0, nulls = 0; row < length; row++) {
    if (isValid(validity, row)) continue
    rows[row] = rows[nulls]
    rows[nulls++] = row
  }
  return rows
}
