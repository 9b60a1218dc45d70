import type { Decimal } from '../data/js/decimal'
import { Double } from '../data/js/double'
import { filterElements, foldElements, fromIterable, mapElements, reduceElements } from './engine/elements'
import { estimateDistinct, mergeSketches, precisionFor, sketchOf } from './operators/distinct-sketch'
import { type Buckets, countBuckets, evenBuckets, givenBuckets, isCountable } from './operators/histogram'
import { addNumbers, toNumber } from './python/python-arithmetic'
import { compareValues } from './python/python-compare'
import { OUR_CODE, RDDActions, onlyResult } from './rdd-actions'
import { type Optional, badValue, expectInteger, expectNonNegative, readOptions } from './rdd-arguments'
import { StatCounter } from './stat-counter'

/** An estimate with its bounds. It works as a number in arithmetic. */
export type BoundedFloat = number & { readonly confidence: number; readonly low: number; readonly high: number }

interface ApproximateOptions {
  /** In milliseconds. */
  timeout?: number
  confidence?: number
}
type Approximate = Optional<ApproximateOptions, ['timeout', 'confidence']>

const MIN_RELATIVE_SD = 0.000017

/** The actions that summarize numbers. */
export abstract class RDDStatistics<T> extends RDDActions<T> {
  /** The total. It is exact for `bigint`s and `Decimal`s. */
  sum(): [T] extends [bigint] ? bigint : [T] extends [Decimal] ? Decimal : number {
    const totals = this.gather('sum', (input) => [foldElements<T, unknown>(input, 0, addNumbers)], OUR_CODE)
    return totals.reduce(addNumbers, 0) as never
  }

  /** The count, mean, variance and extremes, in one pass. */
  stats(): StatCounter {
    const counters = this.gather(
      'stats',
      (input) => [foldElements(input, new StatCounter(), (counter, value) => counter.merge(value as number))],
      OUR_CODE,
    )
    return counters.reduce((total, counter) => total.mergeStats(counter), onlyResult(counters.splice(0, 1), 'stats'))
  }

  mean(): number {
    return this.stats().mean()
  }

  variance(): number {
    return this.stats().variance()
  }

  stdev(): number {
    return this.stats().stdev()
  }

  /** Divides by one less than the count. */
  sampleVariance(): number {
    return this.stats().sampleVariance()
  }

  sampleStdev(): number {
    return this.stats().sampleStdev()
  }

  /** The edges and the counts, for a number of even buckets or for given edges. Only the last holds its upper edge. */
  histogram(buckets: number | readonly T[]): [edges: T[], counts: number[]] {
    const layout = (Array.isArray(buckets) ? givenBuckets(buckets) : this.#evenBuckets(buckets)) as Buckets<T>
    const counts = this.gather('histogram', (input) => [countBuckets(input, layout)])
    const totals = layout.edges.slice(1).map((_, i) => counts.reduce((sum, partial) => sum + partial[i], 0))
    return [[...layout.edges], totals]
  }

  /** The count. The job always runs to its end, so it is exact. */
  countApprox(...args: Approximate): number {
    checkApproximation('countApprox', args)
    return this.count()
  }

  /** The sum. The job always runs to its end, so both bounds are the sum. */
  sumApprox(...args: Approximate): BoundedFloat {
    checkApproximation('sumApprox', args)
    return exactly(toNumber(this.sum()))
  }

  /** The mean. The job always runs to its end, so both bounds are the mean. */
  meanApprox(...args: Approximate): BoundedFloat {
    checkApproximation('meanApprox', args)
    return exactly(this.mean())
  }

  /** Estimates how many different elements there are, with HyperLogLog. `relativeSD` is 0.05 by default. */
  countApproxDistinct(...args: Optional<{ relativeSD?: number }, ['relativeSD']>): number {
    const { relativeSD = 0.05 } = readOptions<{ relativeSD?: number }>('countApproxDistinct', args, 'relativeSD')
    if (expectNonNegative('relativeSD', relativeSD) < MIN_RELATIVE_SD)
      throw badValue(`relativeSD must be at least ${MIN_RELATIVE_SD}.`)
    const precision = precisionFor(relativeSD)
    const sketches = this.gather('countApproxDistinct', (input) => [sketchOf(input, precision)])
    return sketches.length === 0 ? 0 : estimateDistinct(sketches.reduce(mergeSketches))
  }

  #evenBuckets(buckets: unknown): Buckets<unknown> {
    const count = expectInteger('buckets', buckets, 1)
    const ranges = this.gather('histogram', (input) =>
      reduceElements(
        mapElements(filterElements(input, isCountable), (value): unknown[] => [value, value]),
        widerRange,
      ),
    )
    const [min, max] = onlyResult(reduceElements(fromIterable(ranges), widerRange), 'histogram')
    return count === 1 || compareValues(min, max) === 0 ? { edges: [min, max] } : evenBuckets(min, max, count)
  }
}

function widerRange(a: unknown[], b: unknown[]): unknown[] {
  return [compareValues(b[0], a[0]) < 0 ? b[0] : a[0], compareValues(b[1], a[1]) > 0 ? b[1] : a[1]]
}

function checkApproximation(method: string, args: readonly unknown[]): void {
  const { timeout, confidence = 0.95 } = readOptions<ApproximateOptions>(method, args, 'timeout', 'confidence')
  expectNonNegative('timeout', timeout)
  if (expectNonNegative('confidence', confidence) > 1)
    throw badValue(`confidence must be from 0 to 1, not ${confidence}.`)
}

function exactly(value: number): BoundedFloat {
  return Object.assign(new Double(value), { confidence: 1, low: value, high: value }) as unknown as BoundedFloat
}
