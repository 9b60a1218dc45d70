import type { Long } from '../values/long'

const WORDS = 624
const SHIFT = 397

/** MT19937, seeded from an array of words. Spark's `shuffle` and `uuid` draw from it, and so does Python's `random`. */
export class MersenneTwister {
  readonly #state = new Int32Array(WORDS)
  #next = 0

  /** As Commons Math seeds it: with the high word, then the low. */
  static ofLong(seed: Long): MersenneTwister {
    return new MersenneTwister([BigInt(seed) >> 32n, BigInt(seed)].map((part) => Number(BigInt.asIntN(32, part))))
  }

  constructor(key: readonly number[]) {
    const state = this.#state
    const spread = (i: number, factor: number): number => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor)
    state[0] = 19650218
    for (let i = 1; i < WORDS; i++) state[i] = spread(i, 1812433253) + i
    const keyedSteps = Math.max(WORDS, key.length)
    for (let step = 0, i = 1; step < keyedSteps + WORDS - 1; step++) {
      const j = step % key.length
      if (step < keyedSteps) state[i] = (state[i] ^ spread(i, 1664525)) + key[j] + j
      else state[i] = (state[i] ^ spread(i, 1566083941)) - i
      if (++i < WORDS) continue
      state[0] = state[WORDS - 1]
      i = 1
    }
    state[0] = 0x80000000
  }

  /** 32 bits, signed. */
  nextWord(): number {
    const state = this.#state
    const i = this.#next
    this.#next = (i + 1) % WORDS
    const joined = (state[i] & 0x80000000) | (state[this.#next] & 0x7fffffff)
    let word = (state[i] = state[(i + SHIFT) % WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0))
    word ^= word >>> 11
    word ^= (word << 7) & 0x9d2c5680
    word ^= (word << 15) & 0xefc60000
    return word ^ (word >>> 18)
  }

  /** From 0 to `bound - 1`, as Commons Math draws it. */
  nextInt(bound: number): number {
    if ((bound & -bound) === bound) return Math.floor((this.nextWord() >>> 1) / (2 ** 31 / bound))
    for (;;) {
      const bits = this.nextWord() >>> 1
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound
    }
  }
}
