import { readSetting } from '../../conf/setting'
import { OPERATOR_MEMORY } from '../../conf/settings/scheduler-settings'
import { host } from '../../host/index'
import type { TaskContext } from '../../scheduler/job'

const SAMPLES = 16
const MAX_DEPTH = 4
/** V8 collects late, so the heap that a live byte costs is about this many. */
const HEAP_SLACK = 2
/** An operator may hold this much without asking, so that a spent budget cannot make it spill at every step. */
const FREE_BYTES = 2 ** 20
const CHECK_EVERY = 1024

/** Roughly the heap that a value takes. Long collections are judged by a sample. */
export function estimateSize(value: unknown, depth = 0): number {
  if (typeof value === 'string') return 24 + value.length
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? 32 : 8
  if (ArrayBuffer.isView(value)) return 100 + value.byteLength
  if (depth > MAX_DEPTH) return 64
  if (Array.isArray(value)) return 48 + estimateItems(value, depth + 1)
  if (!host.values.isMap(value) && !host.values.isSet(value)) return 24 + estimateItems(Object.values(value), depth + 1)
  const [first] = value
  return 150 + value.size * (24 + estimateSize(first, depth + 1))
}

export function estimateItems(items: readonly unknown[], depth = 0): number {
  const samples = Math.min(items.length, SAMPLES >> depth || 1, SAMPLES)
  let bytes = 0
  for (let i = 0; i < samples; i++) bytes += estimateSize(items[Math.floor((i * items.length) / samples)], depth)
  return samples === 0 ? 0 : items.length * (8 + bytes / samples)
}

/** One operator's share of the memory budget. */
export class Reservation {
  /** How many elements an operator takes between two estimates of its size. */
  readonly checkEvery: number
  readonly #task: TaskContext
  readonly #limit: number
  #bytes = 0

  constructor(task: TaskContext) {
    this.#task = task
    this.#limit = readSetting(task.settings, OPERATOR_MEMORY) ?? Infinity
    this.checkEvery = Math.max(2, Math.min(CHECK_EVERY, this.#limit))
  }

  /** Whether the budget allows this many live bytes. */
  covers(liveBytes: number): boolean {
    if (liveBytes > this.#limit) return false
    const needed = Math.ceil(HEAP_SLACK * (liveBytes - FREE_BYTES)) - this.#bytes
    if (needed <= 0) return true
    if (!this.#task.reserve(needed)) return false
    this.#bytes += needed
    return true
  }

  release(): void {
    if (this.#bytes > 0) this.#task.release(this.#bytes)
    this.#bytes = 0
  }
}
