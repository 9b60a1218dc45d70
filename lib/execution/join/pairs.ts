import { BATCH_ROWS } from '../../data/vector'
import type { Buckets } from '../batches'

/** Rows of the streamed batch, ascending, each beside a row of the build side. -1 stands for a row of nulls. */
export interface Pairs {
  readonly streamed: Int32Array
  readonly built: Int32Array
}

/** Pairs each streamed row with the build rows of its key, a bounded number at a time. */
export class PairCursor {
  readonly #ids: Int32Array
  readonly #buckets: Buckets
  #row = 0
  /** How many of that row's pairs have been given. */
  #given = 0

  constructor(ids: Int32Array, buckets: Buckets) {
    this.#ids = ids
    this.#buckets = buckets
  }

  /** Leaves out the remaining pairs of a row that is already flagged in `settled`. */
  next(settled?: Uint8Array): Pairs | undefined {
    const ids = this.#ids
    const { starts, rows } = this.#buckets
    if (settled && this.#given > 0 && settled[this.#row] === 1) {
      this.#row++
      this.#given = 0
    }
    const capacity = this.#countUpTo(BATCH_ROWS + (BATCH_ROWS >> 1))
    if (capacity === 0) return undefined
    const streamed = new Int32Array(capacity)
    const built = new Int32Array(capacity)
    let row = this.#row
    let given = this.#given
    for (let count = 0; count < capacity;) {
      const id = ids[row]
      if (id >= 0) {
        const end = starts[id + 1]
        let at = starts[id] + given
        for (; at < end && count < capacity; at++, count++) {
          streamed[count] = row
          built[count] = rows[at]
        }
        given = at < end ? at - starts[id] : 0
      }
      if (given === 0) row++
    }
    this.#row = row
    this.#given = given
    return { streamed, built }
  }

  #countUpTo(limit: number): number {
    const ids = this.#ids
    const { starts } = this.#buckets
    let count = -this.#given | 0
    for (let row = this.#row; row < ids.length && count < limit; row++) {
      const id = ids[row]
      if (id >= 0) count += starts[id + 1] - starts[id]
    }
    return Math.min(count, limit)
  }
}

export const NO_PAIRS: Pairs = { streamed: new Int32Array(0), built: new Int32Array(0) }

/** Adds, in their places, the streamed rows from `start` to `end` that have no pair. */
export function withUnmatched({ streamed, built }: Pairs, start: number, end: number): Pairs {
  const allStreamed = new Int32Array(streamed.length + end - start)
  const allBuilt = new Int32Array(allStreamed.length).fill(-1)
  let count = 0
  let next = start
  for (let i = 0; i < streamed.length; i++) {
    while (next < streamed[i]) allStreamed[count++] = next++
    allStreamed[count] = streamed[i]
    allBuilt[count++] = built[i]
    next = streamed[i] + 1
  }
  while (next < end) allStreamed[count++] = next++
  return { streamed: allStreamed.subarray(0, count), built: allBuilt.subarray(0, count) }
}
