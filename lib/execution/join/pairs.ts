import { BATCH_ROWS } from '../../data/vectors/vector'
import { type Buckets, Scratch } from '../batches'

/** Rows of the streamed batch, ascending, each beside a row of the build side. -1 stands for a row of nulls. */
export interface Pairs {
  readonly streamed: Int32Array
  readonly built: Int32Array
}

/** The rows whose id is not -1. There is no branch to mispredict. */
export function rowsWithKeys(ids: Int32Array, scratch: Scratch): Int32Array {
  const rows = scratch.take(ids.length)
  let count = 0
  for (let row = 0; row < ids.length; row++) {
    rows[count] = row
    count += ~ids[row] >>> 31
  }
  return rows.subarray(0, count)
}

/** The memory that one join's cursors use in turn. */
export class PairMemory {
  readonly hits = new Scratch()
  readonly streamed = new Scratch()
  readonly built = new Scratch()
}

/** Pairs each streamed row with the build rows of its key, a bounded number at a time. */
export class PairCursor {
  readonly #ids: Int32Array
  readonly #buckets: Buckets
  readonly #memory: PairMemory
  /** The streamed rows that have a key. */
  readonly #hits: Int32Array
  #nextHit = 0
  /** How many of that row's pairs have been given. */
  #given = 0

  constructor(ids: Int32Array, buckets: Buckets, memory: PairMemory) {
    this.#ids = ids
    this.#buckets = buckets
    this.#memory = memory
    this.#hits = rowsWithKeys(ids, memory.hits)
  }

  /** Valid until the next call. It leaves out the remaining pairs of a row that is already flagged in `settled`. */
  next(settled?: Uint8Array): Pairs | undefined {
    const { starts, rows } = this.#buckets
    if (this.#given > 0 && settled?.[this.#hits[this.#nextHit]] === 1) {
      this.#nextHit++
      this.#given = 0
    }
    const hitsLeft = this.#hits.length - this.#nextHit
    if (hitsLeft === 0) return undefined
    const mostPerKey = rows.length - (starts.length - 1) + 1
    return mostPerKey === 1 ? this.#onePairEach() : this.#fill(Math.min(hitsLeft * mostPerKey, BATCH_ROWS))
  }

  #onePairEach(): Pairs {
    const [ids, hits, { rows }] = [this.#ids, this.#hits, this.#buckets]
    const built = this.#memory.built.take(hits.length)
    for (let i = 0; i < hits.length; i++) built[i] = rows[ids[hits[i]]]
    this.#nextHit = hits.length
    return { streamed: hits, built }
  }

  #fill(capacity: number): Pairs {
    const [ids, hits, { starts, rows }] = [this.#ids, this.#hits, this.#buckets]
    const [streamed, built] = [this.#memory.streamed.take(capacity), this.#memory.built.take(capacity)]
    let hit = this.#nextHit
    let given = this.#given
    let count = 0
    while (count < capacity && hit < hits.length) {
      const row = hits[hit]
      const start = starts[ids[row]]
      const end = starts[ids[row] + 1]
      let at = start + given
      for (; at < end && count < capacity; at++, count++) {
        streamed[count] = row
        built[count] = rows[at]
      }
      given = at < end ? at - start : 0
      if (at === end) hit++
    }
    this.#nextHit = hit
    this.#given = given
    return { streamed: streamed.subarray(0, count), built: built.subarray(0, count) }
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
