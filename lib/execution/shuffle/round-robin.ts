import { XorShiftRandom } from '../../data/random/jvm-random'
import { BINARY, type DataType, INT } from '../../data/types/data-types'
import type { Batch, FixedVector, Vector } from '../../data/vectors/vector'
import { rowIndices, sliceBatch, takeBatch } from '../../data/vectors/vector-kernels'
import type { TaskContext } from '../../scheduler/job'
import { firstColumns, nonEmpty } from '../batches'
import { externalSort } from '../sort/external-sort'
import { firstWhere } from '../sort/row-comparator'
import { sortRows } from '../sort/sort-rows'
import { hashesOfRows, unsafeRowHashes } from './unsafe-row-hashes'
import { unsafeRowsOf } from './unsafe-rows'

/** Deals one partition's rows out in turn, from a start that the partition's index seeds. */
export function roundRobin(partition: number, numPartitions: number): (batch: Batch) => Int32Array {
  let position = new XorShiftRandom(partition).nextInt(numPartitions)
  return ({ length }) => {
    const targets = new Int32Array(length)
    for (let row = 0; row < length; row++) targets[row] = position = position + 1 === numPartitions ? 0 : position + 1
    return targets
  }
}

/** Spark's order, which does not depend on the input's: by each UnsafeRow's hash, then its size, then its bytes. */
export function sortedByUnsafeRows(
  input: Iterable<Batch>,
  types: readonly DataType[],
  task: TaskContext,
): Iterable<Batch> {
  const width = types.length
  const layout = { types: [...types, INT, INT, BINARY], keys: [width, width + 1, width + 2], directions: [] }
  return externalSort(withColumns(input, sortKeysOf), layout, width, task)
}

/** Stands for `sortedByUnsafeRows`. It sorts by the hash alone, and writes out only the rows whose hashes tie. */
export function* sortedForRoundRobin(
  input: Iterable<Batch>,
  types: readonly DataType[],
  task: TaskContext,
): Iterable<Batch> {
  const width = types.length
  const layout = { types: [...types, INT], keys: [width], directions: [] }
  const hashed = withColumns(input, (batch) => [integers(unsafeRowHashes(batch))])
  const sorted = nonEmpty(externalSort(hashed, layout, width + 1, task))[Symbol.iterator]()
  const hashesOf = (batch: Batch): Int32Array => (batch.columns[width] as FixedVector).values as Int32Array
  let head = sorted.next().value as Batch | undefined
  // The run of ties that ends a batch may go on for any number of batches.
  function* rowsHashed(hash: number): Iterable<Batch> {
    for (; head; head = sorted.next().value as Batch | undefined) {
      const hashes = hashesOf(head)
      const end = firstWhere(0, head.length, (row) => hashes[row] > hash)
      if (end > 0) yield firstColumns(sliceBatch(head, 0, end), width)
      if (end < head.length) return void (head = sliceBatch(head, end, head.length))
    }
  }
  try {
    while (head) {
      const hashes = hashesOf(head)
      const last = hashes[head.length - 1]
      const cut = firstWhere(0, head.length, (row) => hashes[row] === last)
      if (cut > 0) yield withTiesSorted(firstColumns(sliceBatch(head, 0, cut), width), hashes)
      head = sliceBatch(head, cut, head.length)
      yield* sortedByUnsafeRows(rowsHashed(last), types, task)
    }
  } finally {
    sorted.return?.()
  }
}

function withTiesSorted(batch: Batch, hashes: Int32Array): Batch {
  const tied: number[] = []
  for (let row = 1; row < batch.length; row++) {
    if (hashes[row] !== hashes[row - 1]) continue
    if (tied.at(-1) !== row - 1) tied.push(row - 1)
    tied.push(row)
  }
  const order = sortRows(sortKeysOf(takeBatch(batch, new Int32Array(tied), false)), [], rowIndices(tied.length))
  if (order.every((from, to) => from === to)) return batch
  const rows = rowIndices(batch.length)
  order.forEach((from, to) => (rows[tied[to]] = tied[from]))
  return takeBatch(batch, rows, false)
}

function sortKeysOf(batch: Batch): Vector[] {
  const rows = unsafeRowsOf(batch)
  const sizes = new Int32Array(batch.length)
  for (let row = 0; row < sizes.length; row++) sizes[row] = rows.offsets[row + 1] - rows.offsets[row]
  return [integers(hashesOfRows(rows)), integers(sizes), rows]
}

function integers(values: Int32Array): Vector {
  return { kind: 'fixed', type: INT, length: values.length, validity: null, values }
}

function* withColumns(input: Iterable<Batch>, extra: (batch: Batch) => Vector[]): Iterable<Batch> {
  for (const batch of input) yield { length: batch.length, columns: [...batch.columns, ...extra(batch)] }
}
