import { encodingOf } from '../../data/batch-codec'
import { concatBatches, sizeOfBatch, sliceBatch, takeBatch } from '../../data/kernels'
import type { DataType } from '../../data/types'
import type { Batch } from '../../data/vector'
import type { TaskContext } from '../../scheduler/job'
import { bucketRows } from '../batches'
import { Reservation } from '../memory'

/** Rows wait until each partition's block would be about this large, within a ceiling for them all. */
const TARGET_BLOCK_BYTES = 1 << 16
const MAX_BUFFER_BYTES = 1 << 24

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
    this.#bytes += sizeOfBatch(batch) + targets.byteLength
    const isEnough = this.#bytes >= Math.min(this.#numPartitions * TARGET_BLOCK_BYTES, MAX_BUFFER_BYTES)
    if (isEnough || !this.#reservation.covers(2 * this.#bytes)) this.#flush()
  }

  close(): void {
    if (this.#batches.length > 0) this.#flush()
    this.#reservation.release()
  }

  #flush(): void {
    const batch = concatBatches(this.#types, this.#batches.splice(0))
    const { starts, rows } = bucketRows(joined(this.#targets.splice(0), batch.length), this.#numPartitions)
    this.#bytes = 0
    const grouped = takeBatch(batch, rows)
    for (let partition = 0; partition < this.#numPartitions; partition++) {
      const [start, end] = [starts[partition], starts[partition + 1]]
      if (start < end) writeBlock(sliceBatch(grouped, start, end), partition, this.#task)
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
