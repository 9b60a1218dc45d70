import type { Elements } from '../engine/elements'
import { toNumber } from '../python/python-arithmetic'
import { compareValues, isNumeric } from '../python/python-compare'
import { badValue } from '../rdd-arguments'
import { bisect } from './sort'

export interface Buckets<T> {
  readonly edges: readonly T[]
  /** Set when the edges are evenly spaced, so that a bucket is found by division. */
  readonly width?: number
}

export function isCountable(value: unknown): boolean {
  return value !== null && value !== undefined && !(isNumeric(value) && Number.isNaN(Number(value)))
}

export function evenBuckets(min: unknown, max: unknown, count: number): Buckets<number> {
  const [low, high] = [toNumber(min), toNumber(max)]
  const width = (high - low) / count
  if (!Number.isFinite(width)) throw badValue('A histogram cannot divide an infinite range evenly. Give it the edges.')
  return { edges: [...Array.from({ length: count }, (_, i) => i * width + low), high], width }
}

export function givenBuckets<T>(edges: readonly T[]): Buckets<T> {
  if (edges.length < 2 || !edges.every(isCountable))
    throw badValue('A histogram needs two or more edges, none null or NaN.')
  if (edges.slice(1).some((edge, i) => compareValues(edges[i], edge) >= 0)) {
    throw badValue("A histogram's edges must rise, with none repeated.")
  }
  if (!edges.every(isNumeric)) return { edges }
  const steps = edges.slice(1).map((edge, i) => Number(edge) - Number(edges[i]))
  const isEven = steps.reduce((a, b) => Math.max(a, b)) - steps.reduce((a, b) => Math.min(a, b)) < 1e-10
  return { edges, width: isEven ? (Number(edges.at(-1)) - Number(edges[0])) / steps.length : undefined }
}

/** Each bucket is open on the right, except the last. */
export function countBuckets<T>(input: Elements<unknown>, { edges, width }: Buckets<T>): number[] {
  const counts = new Array<number>(edges.length - 1).fill(0)
  input.each((value) => {
    if (!isCountable(value) || compareValues(value, edges[0]) < 0 || compareValues(value, edges.at(-1)) > 0) return
    const bucket = width ? Math.trunc((Number(value) - Number(edges[0])) / width) : bisect(edges, value, 'right') - 1
    counts[Math.min(bucket, counts.length - 1)]++
  })
  return counts
}
