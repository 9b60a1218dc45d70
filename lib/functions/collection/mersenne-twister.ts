import type { Long } from '../../data/long'

const WORDS = 624
const SHIFT = 397

/** MT19937, seeded from a long and drawn from as in Commons Math, which is what Spark's `shuffle` uses. */
export class MersenneTwister {
  readonly #state = new Int32Array(WORDS)
  #next = WORDS

  constructor(seed: Long) {
    const key = [BigInt(seed) >> 32n, BigInt(seed)].map((part) => Number(BigInt.asIntN(32, part)))
    const state = this.#state
    const spread = (i: number, factor: number): number => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor)
    state[0] = 19650218
    for (let i = 1; i < WORDS; i++) state[i] = spread(i, 1812433253) + i
    for (let step = 0, i = 1; step < 2 * WORDS - 1; step++) {
      const j = step % key.length
      state[i] = step < WORDS ? (state[i] ^ spread(i, 1664525)) + key[j] + j : (state[i] ^ spread(i, 1566083941)) - i
      if (++i < WORDS) continue
      state[0] = state[WORDS - 1]
      i = 1
    }
    state[0] = 0x80000000
  }

  /** From 0 to `bound - 1`. */
  nextInt(bound: number): number {
    if ((bound & -bound) === bound) return Math.floor((this.#nextWord() >>> 1) / (2 ** 31 / bound))
    for (;;) {
      const bits = this.#nextWord() >>> 1
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound
    }
  }

  #nextWord(): number {
    if (this.#next === WORDS) this.#twist()
    let word = this.#state[this.#next++]
    word ^= word >>> 11
    word ^= (word << 7) & 0x9d2c5680
    word ^= (word << 15) & 0xefc60000
    return word ^ (word >>> 18)
  }

  #twist(): void {
    const state = this.#state
    for (let i = 0; i < WORDS; i++) {
      const joined = (state[i] & 0x80000000) | (state[(i + 1) % WORDS] & 0x7fffffff)
      state[i] = state[(i + SHIFT) % WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0)
    }
    this.#next = 0
  }
}
