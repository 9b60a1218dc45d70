import { type Long, writeInt64 } from '../values/long'

const POOL_SIZE = 624
/** From this mean on, multiplying uniform draws takes too many of them. */
const LARGE_MEAN = 40

/** Poisson draws as Spark's are made: by Commons Math's methods, from a WELL19937c generator. */
export class PoissonDistribution {
  readonly #pool = new Int32Array(POOL_SIZE)
  #index = 0
  #spareGaussian: number | undefined

  constructor(seed: Long) {
    const pool = this.#pool
    writeInt64(pool, 0, seed)
    pool.subarray(0, 2).reverse()
    for (let i = 2; i < POOL_SIZE; i++) pool[i] = Math.imul(1812433253, pool[i - 2] ^ (pool[i - 2] >> 30)) + i
  }

  sample(mean: number): number {
    if (mean < LARGE_MEAN) return this.#countArrivals(mean)
    const whole = Math.floor(mean)
    return this.#countArrivals(mean - whole) + whole + this.#deviationFrom(whole)
  }

  #countArrivals(mean: number): number {
    const threshold = Math.exp(-mean)
    let count = 0
    for (let product = 1; count < 1000 * mean; count++) {
      product *= this.#uniform()
      if (product < threshold) break
    }
    return count
  }

  /** Devroye's rejection method (1981): a normal body, an exponential tail, and the mean itself. */
  #deviationFrom(mean: number): number {
    const cutoff = Math.sqrt(mean * Math.log((32 * mean) / Math.PI + 1))
    const spread = 2 * mean + cutoff
    const body = Math.sqrt(Math.PI * spread) * Math.exp(1 / (8 * mean))
    const tail = (spread / cutoff) * Math.exp((-cutoff * (1 + cutoff)) / spread)
    const total = body + tail + 1
    for (;;) {
      const region = this.#uniform()
      if (region > body / total + tail / total) return 0
      let point: number, logHeight: number
      if (region <= body / total) {
        const normal = this.#gaussian()
        point = normal * Math.sqrt(mean + cutoff / 2) - 0.5
        if (point > cutoff || point < -mean) continue
        logHeight = -this.#exponential() - (normal * normal) / 2 + 1 / (8 * mean)
      } else {
        point = cutoff + (spread / cutoff) * this.#exponential()
        logHeight = -this.#exponential() - (cutoff * (point + 1)) / spread
      }
      const deviation = point < 0 ? Math.floor(point) : Math.ceil(point)
      if (liesUnderDensity(mean, deviation, logHeight)) return deviation
    }
  }

  /** Ahrens and Dieter's algorithm SA (1972). */
  #exponential(): number {
    let offset = 0
    let draw = this.#uniform()
    for (; draw < 0.5; draw *= 2) offset += Math.LN2
    draw += draw - 1
    if (draw <= Math.LN2) return offset + draw
    let least = this.#uniform()
    for (let k = 2, term = Math.LN2, series = term; draw > series && term > 0; k++) {
      least = Math.min(least, this.#uniform())
      term *= Math.LN2 / k
      series += term
    }
    return offset + least * Math.LN2
  }

  #gaussian(): number {
    const spare = this.#spareGaussian
    this.#spareGaussian = undefined
    if (spare !== undefined) return spare
    const angle = 2 * Math.PI * this.#uniform()
    const radius = Math.sqrt(-2 * Math.log(this.#uniform()))
    this.#spareGaussian = radius * Math.sin(angle)
    return radius * Math.cos(angle)
  }

  #uniform(): number {
    return ((this.#nextWord() >>> 6) * 2 ** 26 + (this.#nextWord() >>> 6)) / 2 ** 52
  }

  #nextWord(): number {
    const pool = this.#pool
    const index = this.#index
    const previous = (index + POOL_SIZE - 1) % POOL_SIZE
    const earlier = (index + POOL_SIZE - 2) % POOL_SIZE
    const tap1 = pool[(index + 70) % POOL_SIZE]
    const tap2 = pool[(index + 179) % POOL_SIZE]
    const tap3 = pool[(index + 449) % POOL_SIZE]
    const z0 = (pool[previous] & 0x80000000) ^ (pool[earlier] & 0x7fffffff)
    const z1 = pool[index] ^ (pool[index] << 25) ^ tap1 ^ (tap1 >>> 27)
    const z2 = (tap2 >>> 9) ^ tap3 ^ (tap3 >>> 1)
    const z3 = z1 ^ z2
    let word = z0 ^ z1 ^ (z1 << 9) ^ z2 ^ (z2 << 21) ^ z3 ^ (z3 >>> 21)
    pool[index] = z3
    pool[previous] = word
    pool[earlier] &= 0x80000000
    this.#index = previous
    word ^= (word << 7) & 0xe46e1700
    return word ^ ((word << 15) & 0x9b868000)
  }
}

/** Cheap bounds decide nearly every case; the exact density decides the rest. */
function liesUnderDensity(mean: number, deviation: number, logHeight: number): boolean {
  const t = (deviation * (deviation + 1)) / (2 * mean)
  if (deviation >= 0 && logHeight < -t) return true
  const upper = t * ((2 * deviation + 1) / (6 * mean) - 1)
  if (logHeight < upper - (t * t) / (3 * (mean + (deviation < 0 ? deviation + 1 : 0)))) return true
  if (logHeight > upper) return false
  let logRatio = deviation * Math.log(mean)
  for (let k = 1; k <= deviation; k++) logRatio -= Math.log(mean + k)
  for (let k = 0; k > deviation; k--) logRatio += Math.log(mean + k)
  return logHeight < logRatio
}
