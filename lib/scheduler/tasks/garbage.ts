import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/** Of a thread's part of the budget, how much garbage each of V8's two generations may hold. */
const GARBAGE_SHARE = 0.125
const MIN_ALLOWANCE = 4 * 2 ** 20
/** V8 collects by itself when buffers have grown by about this much. */
const V8_ALLOWANCE = 64 * 2 ** 20
const CHECK_INTERVAL_MS = 1
const PACE_INTERVAL_MS = 10
/** A heap that would get less room than this, in percent, is large enough for V8's own rule. */
const MIN_GROWTH = 100

type Collect = (options?: { type: 'minor' }) => void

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
  #collect: Collect | undefined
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
    const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics()
    this.#floor = Math.min(this.#floor, heap + buffers)
    this.#oldFloor = Math.min(this.#oldFloor, this.#floor)
    if (heap + buffers < this.#floor + this.#allowance) return
    // A full collection takes time in proportion to the heap, so a large one waits for more.
    const isFull = this.#floor > this.#oldFloor + Math.max(this.#allowance, heap / 3)
    this.#collect ??= findCollector()
    if (isFull) this.#collect?.()
    else this.#collect?.({ type: 'minor' })
    this.#floor = Infinity
    if (isFull) this.#oldFloor = Infinity
  }
}

/** The flag is the whole process's, so it is put back. If another thread does that first, the next check tries again. */
function findCollector(): Collect | undefined {
  const exposed = (): Collect | undefined => runInNewContext('globalThis.gc') as Collect | undefined
  const collect = exposed()
  if (collect) return collect
  setFlagsFromString('--expose-gc')
  try {
    return exposed()
  } finally {
    setFlagsFromString('--no-expose-gc')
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
    const growth = Math.round((100 * V8_ALLOWANCE) / oldGenerationBytes())
    setHeapGrowth(growth < MIN_GROWTH ? 0 : growth)
    this.#isSet = true
  }

  rest(): void {
    if (this.#isSet) setHeapGrowth(0)
  }
}

/** With 0, V8 decides. */
export function setHeapGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`)
}

/** Not if the user has. Only the calling thread sees the process's own flags. */
export function maySetHeapGrowth(): boolean {
  return !process.execArgv.some((flag) => /^--heap.growing.percent/.test(flag))
}

function oldGenerationBytes(): number {
  const old = getHeapSpaceStatistics().filter((space) => !space.space_name.startsWith('new_'))
  return old.reduce((sum, space) => sum + space.space_used_size, 0)
}
