import { readSetting } from '../conf/setting'
import { OPERATOR_MEMORY } from '../conf/settings/scheduler-settings'
import type { DataType } from '../data/types/data-types'
import { decodeBatch, encodeBatch } from '../data/vectors/batch-codec'
import type { Batch } from '../data/vectors/vector'
import type { SpillFile, TaskContext } from '../scheduler/job'

/** What an operator may hold without asking, so that it always makes progress. It also asks in steps of this size. */
const FREE_BYTES = 1 << 18

/** One operator's share of the memory budget. */
export class Reservation {
  readonly #task: TaskContext
  readonly #limit: number
  #held = 0

  constructor(task: TaskContext) {
    this.#task = task
    this.#limit = readSetting(task.settings, OPERATOR_MEMORY) ?? Infinity
  }

  /** Whether the operator may hold `bytes` in all. On `false` it keeps what it had, and should spill. */
  covers(bytes: number): boolean {
    if (bytes > this.#limit) return false
    if (bytes <= this.#held + FREE_BYTES) return true
    if (!this.#task.reserve(bytes - this.#held)) return false
    this.#held = bytes
    return true
  }

  release(): void {
    if (this.#held > 0) this.#task.release(this.#held)
    this.#held = 0
  }
}

/** Batches in a scratch file, which is made when the first is added. */
export class SpilledBatches implements Iterable<Batch> {
  readonly #types: readonly DataType[]
  readonly #task: TaskContext
  #file: SpillFile | undefined

  constructor(types: readonly DataType[], task: TaskContext) {
    this.#types = types
    this.#task = task
  }

  add(batch: Batch): void {
    this.#task.checkCancelled()
    this.#file ??= this.#task.createSpillFile()
    this.#file.append(encodeBatch(batch))
    this.#task.count('spilledRows', batch.length)
  }

  *[Symbol.iterator](): Iterator<Batch> {
    for (const block of this.#file?.read() ?? []) {
      this.#task.checkCancelled()
      yield decodeBatch(this.#types, block)
    }
  }
}
