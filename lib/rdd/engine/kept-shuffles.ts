import type { BlockSet } from '../../scheduler/job'

const MAX_KEPT = 32

interface Kept {
  readonly set: BlockSet
  readonly bytes: number
  /** How many running jobs read it. */
  users: number
}

/**
 * Shuffle output that later jobs use again, as Spark skips finished stages. Only the most recently used is kept,
 * because garbage collection never reports a dropped RDD during a synchronous loop. The rest is made again if needed.
 */
export class KeptShuffles {
  /** Least recently used first. */
  readonly #kept = new Map<object, Kept>()
  readonly #maxBytes: number
  readonly #release: (set: BlockSet) => void

  constructor(maxBytes: number, release: (set: BlockSet) => void) {
    this.#maxBytes = maxBytes
    this.#release = release
  }

  /** The shuffle's blocks, which stay until `leave`. With `written`, they are those unless another job was first. */
  enter(key: object, written?: BlockSet): BlockSet | undefined {
    let kept = this.#kept.get(key)
    if (kept && written) this.#release(written)
    kept ??= written && { set: written, bytes: written.bytes.reduce((sum, bytes) => sum + bytes, 0), users: 0 }
    if (!kept) return undefined
    kept.users++
    this.#kept.delete(key)
    this.#kept.set(key, kept)
    return kept.set
  }

  leave(keys: Iterable<object>): void {
    for (const key of keys) (this.#kept.get(key) as Kept).users--
    let bytes = 0
    let count = 0
    for (const [key, kept] of [...this.#kept].reverse()) {
      if (count < MAX_KEPT && bytes + kept.bytes <= this.#maxBytes) {
        bytes += kept.bytes
        count++
      } else this.forget(key)
    }
  }

  forget(key: object): void {
    const kept = this.#kept.get(key)
    if (kept?.users !== 0) return
    this.#kept.delete(key)
    this.#release(kept.set)
  }
}
