import type { DataType } from '../../data/types/data-types'
import { encodingOf } from '../../data/vectors/batch-codec'
import type { Batch } from '../../data/vectors/vector'
import { concatBatches, sizeOfBatch, sliceBatch, takeBatch } from '../../data/vectors/vector-kernels'
import type { TaskContext } from '../../scheduler/job'
import { bucketRows } from '../batches'
import { Reservation } from '../operator-memory'

/** Rows wait until each partition's block would be about this large, within a ceiling for them all. */
const TARGET_BLOCK_BYTES = 1 << 16
const MAX_BUFFER_BYTES = 1 << 24

/** Rows are grouped by partition while they are still in the cache, once a partition would get about this many. */
const RUN_ROWS = 48

/** Rows in the order of their partitions: partition `p` has `starts[p] .. starts[p + 1]`. */
interface Grouped {
  readonly batch: Batch
  readonly starts: Int32Array
}

export function writeBlock(batch: Batch, partition: number, task: TaskContext): void {
  const { size, fill } = encodingOf(batch)
  task.write(partition, size, batch.length, fill)
}

/** Buffers rows, and writes them as one block for each partition that has any. Rows keep their order. */
export class ShuffleWriter {
  readonly #types: readonly DataType[]
  readonly #numPartitions: number
  readonly #task: TaskContext
  readonly #reservation: Reservation
  readonly #batches: Batch[] = []
  readonly #targets: Int32Array[] = []
  readonly #grouped: Grouped[] = []
  #ungroupedRows = 0
  #bytes = 0

  constructor(types: readonly DataType[], numPartitions: number, task: TaskContext) {
    this.#types = types
    this.#numPartitions = numPartitions
    this.#task = task
    this.#reservation = new Reservation(task)
  }

  /** `targets` gives each row's partition. */
  add(batch: Batch, targets: Int32Array): void {
    this.#batches.push(batch)
    this.#targets.push(targets)
    this.#ungroupedRows += batch.length
    if (this.#ungroupedRows >= RUN_ROWS * this.#numPartitions) this.#group()
    this.#bytes += sizeOfBatch(batch) + targets.byteLength
    const isEnough = this.#bytes >= Math.min(this.#numPartitions * TARGET_BLOCK_BYTES, MAX_BUFFER_BYTES)
    // The rows of the last flush are still there, as garbage, while the next ones gather.
    if (isEnough || !this.#reservation.covers(2 * this.#bytes)) this.#flush()
  }

  close(): void {
    this.#flush()
    this.#reservation.release()
  }

  #group(): void {
    const batch = concatBatches(this.#types, this.#batches.splice(0))
    const { starts, rows } = bucketRows(joined(this.#targets.splice(0), batch.length), this.#numPartitions)
    this.#grouped.push({ batch: takeBatch(batch, rows, false), starts })
    this.#ungroupedRows = 0
  }

  #flush(): void {
    if (this.#ungroupedRows > 0) this.#group()
    const grouped = this.#grouped.splice(0)
    this.#bytes = 0
    const runs: Batch[] = []
    for (let partition = 0; partition < this.#numPartitions; partition++) {
      for (const { batch, starts } of grouped) {
        if (starts[partition] < starts[partition + 1])
          runs.push(sliceBatch(batch, starts[partition], starts[partition + 1]))
      }
      if (runs.length > 0) writeBlock(concatBatches(this.#types, runs.splice(0)), partition, this.#task)
    }
  }
}

function joined(parts: readonly Int32Array[], length: number): Int32Array {
  if (parts.length === 1) return parts[0]
  const whole = new Int32Array(length)
  let at = 0
  for (const part of parts) {
    whole.set(part, at)
    at += part.length
  }
  return whole
}
