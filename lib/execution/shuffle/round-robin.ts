import { XorShiftRandom } from '../../data/random'
import { BINARY, type DataType, INT } from '../../data/types'
import type { Batch, Vector } from '../../data/vector'
import { HASH_SEED, hashBytes } from '../../functions/hash/murmur3'
import type { TaskContext } from '../../scheduler/job'
import { externalSort } from '../sort/external-sort'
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
export function sortedForRoundRobin(
  input: Iterable<Batch>,
  types: readonly DataType[],
  task: TaskContext,
): Iterable<Batch> {
  const width = types.length
  const layout = { types: [...types, INT, INT, BINARY], keys: [width, width + 1, width + 2], directions: [] }
  return externalSort(withSortKeys(input), layout, width, task)
}

function* withSortKeys(input: Iterable<Batch>): Iterable<Batch> {
  for (const batch of input) {
    const { length } = batch
    const rows = unsafeRowsOf(batch)
    const [hashes, sizes] = [new Int32Array(length), new Int32Array(length)]
    for (let row = 0; row < length; row++) {
      hashes[row] = hashBytes(rows.bytes, HASH_SEED, rows.offsets[row], rows.offsets[row + 1])
      sizes[row] = rows.offsets[row + 1] - rows.offsets[row]
    }
    const keys = [hashes, sizes].map((values): Vector => ({ kind: 'fixed', type: INT, length, validity: null, values }))
    yield { length, columns: [...batch.columns, ...keys, rows] }
  }
}
