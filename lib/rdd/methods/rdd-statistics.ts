// The actions that summarize numbers.
import { Double } from '../../data/js/double'
import { filterElements, foldElements, fromIterable, mapElements, reduceElements } from '../engine/elements'
import { estimateDistinct, mergeSketches, precisionFor, sketchOf } from '../operators/distinct-sketch'
import { type Buckets, countBuckets, evenBuckets, givenBuckets, isCountable } from '../operators/histogram'
import { addNumbers, toNumber } from '../python/python-arithmetic'
import { compareValues } from '../python/python-compare'
import { type Optional, badValue, expectInteger, expectNonNegative, readOptions } from '../rdd-arguments'
import { StatCounter } from '../stat-counter'
import { count } from './rdd-collecting'
import { type Handle, OUR_CODE, gather, onlyResult } from './rdd-handle'

/** An estimate with its bounds. It works as a number in arithmetic. */
export type BoundedFloat = number & { readonly confidence: number; readonly low: number; readonly high: number }

interface ApproximateOptions {
  /** In milliseconds. */
  timeout?: number
  confidence?: number
}
export type Approximate = Optional<ApproximateOptions, ['timeout', 'confidence']>

const MIN_RELATIVE_SD = 0.000017

export function sum(rdd: Handle<unknown>): unknown {
  const totals = gather(rdd, 'sum', (input) => [foldElements<unknown, unknown>(input, 0, addNumbers)], OUR_CODE)
  return totals.reduce(addNumbers, 0)
}

export function stats(rdd: Handle<unknown>): StatCounter {
  const counters = gather(
    rdd,
    'stats',
    (input) => [foldElements(input, new StatCounter(), (counter, value) => counter.merge(value as number))],
    OUR_CODE,
  )
  return counters.reduce((total, counter) => total.mergeStats(counter), onlyResult(counters.splice(0, 1), 'stats'))
}

export function histogram<T>(rdd: Handle<T>, buckets: number | readonly T[]): [edges: T[], counts: number[]] {
  const layout = (Array.isArray(buckets) ? givenBuckets(buckets) : bucketsOverRange(rdd, buckets)) as Buckets<T>
  const counts = gather(rdd, 'histogram', (input) => [countBuckets(input, layout)])
  const totals = layout.edges.slice(1).map((_, i) => counts.reduce((total, partial) => total + partial[i], 0))
  return [[...layout.edges], totals]
}

export function countApprox(rdd: Handle<unknown>, args: Approximate): number {
  checkApproximation('countApprox', args)
  return count(rdd)
}

export function sumApprox(rdd: Handle<unknown>, args: Approximate): BoundedFloat {
  checkApproximation('sumApprox', args)
  return exactly(toNumber(sum(rdd)))
}

export function meanApprox(rdd: Handle<unknown>, args: Approximate): BoundedFloat {
  checkApproximation('meanApprox', args)
  return exactly(stats(rdd).mean())
}

export function countApproxDistinct(rdd: Handle<unknown>, args: readonly unknown[]): number {
  const { relativeSD = 0.05 } = readOptions<{ relativeSD?: number }>('countApproxDistinct', args, 'relativeSD')
  if (expectNonNegative('relativeSD', relativeSD) < MIN_RELATIVE_SD)
    throw badValue(`relativeSD must be at least ${MIN_RELATIVE_SD}.`)
  const precision = precisionFor(relativeSD)
  const sketches = gather(rdd, 'countApproxDistinct', (input) => [sketchOf(input, precision)])
  return sketches.length === 0 ? 0 : estimateDistinct(sketches.reduce(mergeSketches))
}

function bucketsOverRange(rdd: Handle<unknown>, buckets: unknown): Buckets<unknown> {
  const wanted = expectInteger('buckets', buckets, 1)
  const ranges = gather(rdd, 'histogram', (input) =>
    reduceElements(
      mapElements(filterElements(input, isCountable), (value): unknown[] => [value, value]),
      widerRange,
    ),
  )
  const [min, max] = onlyResult(reduceElements(fromIterable(ranges), widerRange), 'histogram')
  return wanted === 1 || compareValues(min, max) === 0 ? { edges: [min, max] } : evenBuckets(min, max, wanted)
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
