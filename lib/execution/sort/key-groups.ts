import type { DataType } from '../../data/types/data-types'
import type { Batch, Vector } from '../../data/vectors/vector'
import { concatBatches, sizeOfBatch, sliceBatch } from '../../data/vectors/vector-kernels'
import type { TaskContext } from '../../scheduler/job'
import { Reservation } from '../operator-memory'
import { firstWhere, rowComparator } from './row-comparator'

/** Rows beside their evaluated keys. */
export interface KeyedBatch {
  readonly batch: Batch
  readonly keys: readonly Vector[]
}

/** A run of equal keys this small is not worth a warning, whatever the budget. */
const HARMLESS_BYTES = 1 << 24
const OVER_BUDGET =
  'The rows of one window partition, join key or group take more than spark.executor.memory allows, and cannot spill. ' +
  'They are held all the same. A key with more distinct values would need less.'

/**
 * Cuts input that is sorted by its keys so that no run of equal keys is split. One run must fit in memory. A long one
 * counts against the budget, so that other operators make room for it.
 */
export function* wholeGroups(
  input: Iterable<Batch>,
  types: readonly DataType[],
  evaluateKeys: (batch: Batch) => readonly Vector[],
  task: TaskContext,
): Iterable<KeyedBatch> {
  const width = types.length
  const reservation = new Reservation(task)
  const held: Batch[] = []
  let runBytes = 0
  const release = (): KeyedBatch => {
    const allTypes = [...types, ...held[0].columns.slice(width).map(({ type }) => type)]
    const { length, columns } = concatBatches(allTypes, held.splice(0))
    return { batch: { length, columns: columns.slice(0, width) }, keys: columns.slice(width) }
  }
  try {
    for (const batch of input) {
      const keys = evaluateKeys(batch)
      const keyed = { length: batch.length, columns: [...batch.columns, ...keys] }
      const last = held.at(-1)
      if (!last) {
        held.push(keyed)
        continue
      }
      // The rows that continue the last group join the batches before them.
      const compare = rowComparator(keys, last.columns.slice(width))
      const cut = firstWhere(0, batch.length, (row) => compare(row, last.length - 1) !== 0)
      if (cut > 0) held.push(sliceBatch(keyed, 0, cut))
      if (cut === batch.length) {
        // Joining the batches copies them once.
        runBytes += 2 * sizeOfBatch(keyed)
        if (!reservation.covers(runBytes) && runBytes > HARMLESS_BYTES) task.warn(OVER_BUDGET)
        continue
      }
      yield release()
      reservation.release()
      runBytes = 0
      held.push(sliceBatch(keyed, cut, batch.length))
    }
    if (held.length > 0) yield release()
  } finally {
    reservation.release()
  }
}

/** Where each run of equal keys starts, and then `length`. A run also ends wherever one of `within` does. */
export function groupStarts(keys: readonly Vector[], length: number, within?: Int32Array): Int32Array {
  const compare = rowComparator(keys, keys)
  const starts = new Int32Array(length + 1)
  let count = 0
  for (let row = 0, outer = 0; row < length; row++) {
    const startsOuter = within !== undefined && within[outer] === row
    if (startsOuter) outer++
    if (row === 0 || startsOuter || compare(row - 1, row) !== 0) starts[count++] = row
  }
  starts[count] = length
  return starts.subarray(0, count + 1)
}

/** Each row's run, given where the runs start. */
export function groupIds(starts: Int32Array): Int32Array {
  const ids = new Int32Array(starts[starts.length - 1])
  for (let row = 0, group = 0; row < ids.length; row++) {
    if (row === starts[group + 1]) group++
    ids[row] = group
  }
  return ids
}
