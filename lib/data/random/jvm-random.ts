import { type Long, addLongs, readInt64, writeInt64 } from '../values/long'
import { PoissonDistribution } from './poisson'

const words = new Int32Array(2)

/** The draws of `java.util.Random`, over any source of bits. State is kept in 32-bit words, never in a `bigint`. */
abstract class JavaDraws {
  #spareGaussian: number | undefined

  /** The next 1 to 32 random bits, as a signed 32-bit integer. */
  protected abstract next(bits: number): number

  /** Any 32-bit integer, or one in 0..bound-1. */
  nextInt(bound?: number): number {
    if (bound === undefined) return this.next(32)
    if ((bound & (bound - 1)) === 0) return Math.floor((bound * this.next(31)) / 2 ** 31)
    for (;;) {
      const bits = this.next(31)
      const value = bits % bound
      if (bits - value + bound - 1 < 2 ** 31) return value
    }
  }

  nextLong(): Long {
    const high = this.next(32)
    const low = this.next(32)
    words[0] = low
    words[1] = high + (low >> 31)
    return readInt64(words, 0)
  }

  nextDouble(): number {
    return (this.next(26) * 2 ** 27 + this.next(27)) / 2 ** 53
  }

  /** The polar method, which makes two values at a time. */
  nextGaussian(): number {
    const spare = this.#spareGaussian
    this.#spareGaussian = undefined
    if (spare !== undefined) return spare
    for (;;) {
      const x = 2 * this.nextDouble() - 1
      const y = 2 * this.nextDouble() - 1
      const radius = x * x + y * y
      if (radius >= 1 || radius === 0) continue
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius)
      this.#spareGaussian = y * scale
      return x * scale
    }
  }
}

/** `java.util.Random`: a 48-bit linear congruential generator, held here as two 24-bit halves. */
export class JavaRandom extends JavaDraws {
  #high: number
  #low: number

  constructor(seed: Long) {
    super()
    writeInt64(words, 0, seed)
    this.#low = (words[0] & 0xffffff) ^ 0xece66d
    this.#high = (((words[1] << 8) | (words[0] >>> 24)) & 0xffffff) ^ 0x5de
  }

  protected next(bits: number): number {
    const low = this.#low * 0xece66d + 0xb
    this.#high = (Math.imul(this.#high, 0xece66d) + Math.imul(this.#low, 0x5de) + Math.floor(low / 2 ** 24)) & 0xffffff
    this.#low = low & 0xffffff
    return (((this.#high << 8) | (this.#low >>> 16)) >>> (32 - bits)) | 0
  }
}

/** Spark's `XORShiftRandom`, behind `rand`, `sample` and the start of a round-robin shuffle. */
export class XorShiftRandom extends JavaDraws {
  #high: number
  #low: number

  /** The seed is hashed, as Spark's constructor does. */
  constructor(seed: Long) {
    super()
    writeInt64(words, 0, hashSeed(seed))
    this.#low = words[0]
    this.#high = words[1]
  }

  protected next(bits: number): number {
    let high = this.#high ^ ((this.#high << 21) | (this.#low >>> 11))
    let low = this.#low ^ (this.#low << 21)
    low ^= high >>> 3
    high ^= (high << 4) | (low >>> 28)
    low ^= low << 4
    this.#high = high
    this.#low = low
    return low & (-1 >>> (32 - bits))
  }
}

const SCALA_ARRAY_SEED = 0x3c074a61

/** `XORShiftRandom.hashSeed`: two rounds of Murmur3 over the seed's big-endian bytes. */
function hashSeed(seed: Long): Long {
  writeInt64(words, 0, seed)
  const blocks = [swapBytes(words[1]), swapBytes(words[0])]
  words[0] = murmur3(blocks, SCALA_ARRAY_SEED)
  words[1] = murmur3(blocks, words[0])
  return readInt64(words, 0)
}

function swapBytes(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24)
}

function murmur3(blocks: readonly number[], seed: number): number {
  let hash = seed
  for (const block of blocks) {
    const mixed = Math.imul(block, 0xcc9e2d51)
    hash ^= Math.imul((mixed << 15) | (mixed >>> 17), 0x1b873593)
    hash = Math.imul((hash << 13) | (hash >>> 19), 5) + 0xe6546b64
  }
  hash ^= 4 * blocks.length
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}

/** Called once for each row of a partition, in order: how many times the row is kept. */
export type Sampler = () => number

/** `DataFrame.sample` and `randomSplit`: keeps a row whose draw falls in [lower, upper). `seed` is the query's. */
export function bernoulliCellSampler(lower: number, upper: number, seed: Long, partition: number): Sampler {
  const random = new XorShiftRandom(addLongs(seed, partition))
  return () => {
    const draw = random.nextDouble()
    return draw >= lower && draw < upper ? 1 : 0
  }
}

/** `DataFrame.sample` with replacement. `seed` is the query's, from which each partition draws its own. */
export function poissonSampler(fraction: number, seed: Long, partition: number): Sampler {
  if (fraction <= 0) return () => 0
  const seeds = new JavaRandom(seed)
  for (let skipped = 0; skipped < partition; skipped++) seeds.nextLong()
  const distribution = new PoissonDistribution(seeds.nextLong())
  return () => distribution.sample(fraction)
}
