import { floatRepr } from '../data/js/double'
import { INSPECT, REPR } from '../data/js/printable'
import { toNumber } from './python/python-arithmetic'
import { type Optional, readOptions, wrongType } from './rdd-arguments'

/** The count, mean, variance and extremes of some numbers, kept in one pass by Welford's method. */
export class StatCounter {
  /** @internal */
  n = 0
  /** @internal */
  mu = 0
  /** @internal The sum of squared differences from the mean. */
  m2 = 0
  /** @internal */
  maxValue = -Infinity
  /** @internal */
  minValue = Infinity

  constructor(values: Iterable<number> = []) {
    for (const value of values) this.merge(value)
  }

  /** Adds a value. */
  merge(value: number): this {
    const number = toNumber(value)
    const delta = number - this.mu
    this.mu += delta / ++this.n
    this.m2 += delta * (number - this.mu)
    this.maxValue = Math.max(this.maxValue, number)
    this.minValue = Math.min(this.minValue, number)
    return this
  }

  /** Adds all of another counter's values. The order of the arithmetic is Spark's, so that the last digits agree. */
  mergeStats(other: StatCounter): this {
    if (!(other instanceof StatCounter)) throw wrongType('other', 'a StatCounter', other)
    if (this.n === 0) return Object.assign(this, other)
    const { n, mu, m2, maxValue, minValue } = other
    if (n === 0) return this
    const delta = mu - this.mu
    const total = this.n + n
    if (n * 10 < this.n) this.mu += (delta * n) / total
    else if (this.n * 10 < n) this.mu = mu - (delta * this.n) / total
    else this.mu = (this.mu * this.n + mu * n) / total
    this.m2 += m2 + (delta * delta * this.n * n) / total
    this.maxValue = Math.max(this.maxValue, maxValue)
    this.minValue = Math.min(this.minValue, minValue)
    this.n = total
    return this
  }

  copy(): StatCounter {
    return new StatCounter().mergeStats(this)
  }

  count(): number {
    return this.n
  }

  mean(): number {
    return this.mu
  }

  sum(): number {
    return this.n * this.mu
  }

  min(): number {
    return this.minValue
  }

  max(): number {
    return this.maxValue
  }

  variance(): number {
    return this.m2 / this.n
  }

  /** Divides by one less than the count. */
  sampleVariance(): number {
    return this.n <= 1 ? NaN : this.m2 / (this.n - 1)
  }

  stdev(): number {
    return Math.sqrt(this.variance())
  }

  sampleStdev(): number {
    return Math.sqrt(this.sampleVariance())
  }

  /** As in PySpark, `stdev` and `variance` are the sample's unless `sample` is true. */
  asDict(
    ...args: Optional<{ sample?: boolean }, ['sample']>
  ): Record<'count' | 'mean' | 'sum' | 'min' | 'max' | 'stdev' | 'variance', number> {
    const { sample } = readOptions<{ sample?: boolean }>('asDict', args, 'sample')
    const variance = sample ? this.variance() : this.sampleVariance()
    return {
      count: this.n,
      mean: this.mu,
      sum: this.sum(),
      min: this.min(),
      max: this.max(),
      stdev: Math.sqrt(variance),
      variance,
    }
  }

  toString(): string {
    const [mean, stdev, max, min] = [this.mu, this.stdev(), this.maxValue, this.minValue].map(floatRepr)
    return `(count: ${this.n}, mean: ${mean}, stdev: ${stdev}, max: ${max}, min: ${min})`
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }
}
