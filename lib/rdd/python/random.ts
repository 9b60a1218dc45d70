const STATE_SIZE = 624
const TWIST_OFFSET = 397

/** Python's `random.Random`: a Mersenne Twister, seeded and drawn from as CPython does it. */
export class PythonRandom {
  readonly #state = new Int32Array(STATE_SIZE)
  #index = STATE_SIZE

  constructor(seed: bigint) {
    const key: number[] = []
    for (let rest = seed < 0n ? -seed : seed; rest > 0n || key.length === 0; rest >>= 32n) {
      key.push(Number(BigInt.asIntN(32, rest)))
    }
    const state = this.#state
    const scrambled = (i: number, factor: number): number => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor)
    state[0] = 19650218
    for (let i = 1; i < STATE_SIZE; i++) state[i] = scrambled(i, 1812433253) + i
    const keyedSteps = Math.max(STATE_SIZE, key.length)
    for (let step = 0, i = 1; step < keyedSteps + STATE_SIZE - 1; step++) {
      const j = step % key.length
      if (step < keyedSteps) state[i] = (state[i] ^ scrambled(i, 1664525)) + key[j] + j
      else state[i] = (state[i] ^ scrambled(i, 1566083941)) - i
      if (++i < STATE_SIZE) continue
      state[0] = state[STATE_SIZE - 1]
      i = 1
    }
    state[0] = 0x80000000
  }

  /** In [0, 1). */
  random(): number {
    return ((this.#word() >>> 5) * 2 ** 26 + (this.#word() >>> 6)) / 2 ** 53
  }

  /** In 0..bound-1, for a bound below 2^32. */
  below(bound: number): number {
    for (;;) {
      const draw = this.#word() >>> Math.clz32(bound)
      if (draw < bound) return draw
    }
  }

  /** `randint(0, sys.maxsize)`. */
  nextSeed(): bigint {
    for (;;) {
      const low = this.#word() >>> 0
      const high = this.#word()
      if (high >= 0) return (BigInt(high) << 32n) | BigInt(low)
    }
  }

  shuffle<T>(items: T[]): T[] {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1)
      ;[items[i], items[j]] = [items[j], items[i]]
    }
    return items
  }

  #word(): number {
    if (this.#index === STATE_SIZE) this.#twist()
    let word = this.#state[this.#index++]
    word ^= word >>> 11
    word ^= (word << 7) & 0x9d2c5680
    word ^= (word << 15) & 0xefc60000
    return word ^ (word >>> 18)
  }

  #twist(): void {
    const state = this.#state
    for (let i = 0; i < STATE_SIZE; i++) {
      const joined = (state[i] & 0x80000000) | (state[(i + 1) % STATE_SIZE] & 0x7fffffff)
      state[i] = state[(i + TWIST_OFFSET) % STATE_SIZE] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0)
    }
    this.#index = 0
  }
}
