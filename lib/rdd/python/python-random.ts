import { MersenneTwister } from '../../data/random/mersenne-twister'

/** Python's `random.Random`: a Mersenne Twister, seeded and drawn from as CPython does it. */
export class PythonRandom {
  readonly #twister: MersenneTwister

  constructor(seed: bigint) {
    const key: number[] = []
    for (let rest = seed < 0n ? -seed : seed; rest > 0n || key.length === 0; rest >>= 32n) {
      key.push(Number(BigInt.asIntN(32, rest)))
    }
    this.#twister = new MersenneTwister(key)
  }

  /** In [0, 1). */
  random(): number {
    return ((this.#twister.nextWord() >>> 5) * 2 ** 26 + (this.#twister.nextWord() >>> 6)) / 2 ** 53
  }

  /** In 0..bound-1, for a bound below 2^32. */
  below(bound: number): number {
    for (;;) {
      const draw = this.#twister.nextWord() >>> Math.clz32(bound)
      if (draw < bound) return draw
    }
  }

  /** `randint(0, sys.maxsize)`. */
  nextSeed(): bigint {
    for (;;) {
      const low = this.#twister.nextWord() >>> 0
      const high = this.#twister.nextWord()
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
}
