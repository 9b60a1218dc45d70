import { type Long, writeInt64 } from '../../data/long'

const SIZE = 624
const SHIFT = 397

/** MT19937, seeded from a 64-bit integer as Commons Math seeds it: with the key [high word, low word]. */
export class MersenneTwister {
  readonly #state = new Int32Array(SIZE)
  #next = 0

  constructor(seed: Long) {
    const state = this.#state
    const key = new Int32Array(2)
    writeInt64(key, 0, seed)
    key.reverse()
    const spread = (i: number, factor: number): number => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor)
    state[0] = 19650218
    for (let i = 1; i < SIZE; i++) state[i] = spread(i, 1812433253) + i
    for (let step = 0, i = 1; step < 2 * SIZE - 1; step++) {
      if (step < SIZE) state[i] = (state[i] ^ spread(i, 1664525)) + key[step % 2] + (step % 2)
      else state[i] = (state[i] ^ spread(i, 1566083941)) - i
      if (++i < SIZE) continue
      state[0] = state[SIZE - 1]
      i = 1
    }
    state[0] = 0x80000000
  }

  /** 32 bits, unsigned. */
  nextWord(): number {
    const [state, i] = [this.#state, this.#next]
    this.#next = (i + 1) % SIZE
    const joined = (state[i] & 0x80000000) | (state[this.#next] & 0x7fffffff)
    let word = (state[i] = state[(i + SHIFT) % SIZE] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0))
    word ^= word >>> 11
    word ^= (word << 7) & 0x9d2c5680
    word ^= (word << 15) & 0xefc60000
    return (word ^ (word >>> 18)) >>> 0
  }
}
