import { host } from '../../host/index'

/** Of a thread's part of the budget, how much garbage each of V8's two generations may hold. */
const GARBAGE_SHARE = 0.125
const MIN_ALLOWANCE = 4 * 2 ** 20
/** V8 collects by itself when buffers have grown by about this much. */
const V8_ALLOWANCE = 64 * 2 ** 20
const CHECK_INTERVAL_MS = 1
const PACE_INTERVAL_MS = 10
/** A heap that would get less room than this, in percent, is large enough for V8's own rule. */
const MIN_GROWTH = 100

/** Decides when a worker collects garbage. Tasks call `check` once a batch. */
export interface GarbagePolicy {
  check(): void
  /** The worker has no more tasks. */
  rest?(): void
}

/** How much garbage a worker may pile up, or `undefined` if the budget is large enough to leave that to V8. */
export function garbageAllowance(budget: number, threads: number): number | undefined {
  const allowance = Math.max(MIN_ALLOWANCE, (GARBAGE_SHARE * budget) / threads)
  return allowance < V8_ALLOWANCE ? allowance : undefined
}

/** Collects sooner than V8 would: it lets each thread keep 100 MB of dead buffers, however small the budget. */
export class GarbageWatch implements GarbagePolicy {
  readonly #allowance: number
  #checkedAt = 0
  /** The least memory in use since the last collection, and since the last full one. Buffers are freed a little late. */
  #floor = Infinity
  #oldFloor = Infinity

  constructor(allowance: number) {
    this.#allowance = allowance
  }

  check(): void {
    const time = performance.now()
    if (time - this.#checkedAt < CHECK_INTERVAL_MS) return
    this.#checkedAt = time
    const { objects: heap, buffers } = host.heap.usedBytes()
    this.#floor = Math.min(this.#floor, heap + buffers)
    this.#oldFloor = Math.min(this.#oldFloor, this.#floor)
    if (heap + buffers < this.#floor + this.#allowance) return
    // A full collection takes time in proportion to the heap, so a large one waits for more.
    const isFull = this.#floor > this.#oldFloor + Math.max(this.#allowance, heap / 3)
    host.heap.collect(isFull ? 'all' : 'young')
    this.#floor = Infinity
    if (isFull) this.#oldFloor = Infinity
  }
}

/**
 * Collects later than V8 would. It counts new buffers against the room that it gives the heap to grow, and a worker's
 * heap is tiny, so left alone it marks the whole heap every few batches: a third of a query's time. The flag that
 * widens the room is the whole process's, so this serves only while the calling thread is blocked.
 */
export class GarbagePace implements GarbagePolicy {
  #checkedAt = performance.now()
  #isSet = false

  check(): void {
    const time = performance.now()
    if (time - this.#checkedAt < PACE_INTERVAL_MS) return
    this.#checkedAt = time
    const growth = Math.round((100 * V8_ALLOWANCE) / host.heap.oldGenerationBytes())
    host.heap.setGrowth(growth < MIN_GROWTH ? 0 : growth)
    this.#isSet = true
  }

  rest(): void {
    if (this.#isSet) host.heap.setGrowth(0)
  }
}
