/** Python's built-in functions over iterables. */
import { isPlainObject } from '../../data/js/repr'
import { isRow, rowNames } from '../../data/js/row'
import { compareValues } from '../../rdd/python/python-compare'
import type { RDD } from '../../rdd/rdd'
import type { SparkContext } from '../../rdd/spark-context'
import { bool } from './access'
import { list } from './containers'
import { StopIteration, TypeError, ValueError } from './errors'
import { add, equals } from './operators'
import type { Value } from './value'

export function range(start: number, stop?: number, step = 1): number[] {
  if (stop === undefined) return range(0, start)
  if (![start, stop, step].every(Number.isInteger)) throw new TypeError('range() takes integers')
  if (step === 0) throw new ValueError('range() arg 3 must not be zero')
  return Array.from({ length: Math.ceil((stop - start) / step) }, (_, i) => start + i * step)
}

/** `sc.parallelize(numbers)` for what was a `range`, which PySpark slices otherwise than a list. */
export function parallelizeRange(sc: SparkContext, numbers: readonly number[], numSlices?: number): RDD<number> {
  const [start = 0, second = start + 1] = numbers
  return sc.range(start, start + numbers.length * (second - start), second - start, numSlices)
}

export function enumerate<T>(items: Iterable<T>, start = 0): [number, T][] {
  return Array.from(items, (item, i) => [start + i, item])
}

export function zip<T extends unknown[]>(...iterables: { [I in keyof T]: Iterable<T[I]> }): T[] {
  const lists = iterables.map((items) => list(items))
  const length = lists.length === 0 ? 0 : Math.min(...lists.map((items) => items.length))
  return Array.from({ length }, (_, i) => lists.map((items) => items[i]) as T)
}

interface Ordering<T> {
  readonly key?: ((item: T) => unknown) | null
  readonly reverse?: boolean
}

export function sorted<T>(items: Iterable<T>, { key, reverse }: Ordering<T> = {}): T[] {
  const keyed = Array.from(items, (item) => ({ item, key: key ? key(item) : item }))
  keyed.sort((a, b) => (reverse ? compareValues(b.key, a.key) : compareValues(a.key, b.key)))
  return keyed.map(({ item }) => item)
}

/** `items.sort()`. */
export function sort<T>(items: T[], ordering?: Ordering<T>): void {
  sorted(items, ordering).forEach((item, i) => (items[i] = item))
}

interface Extremes<T> {
  readonly key?: ((item: T) => unknown) | null
  readonly default?: T | null
}

function extreme<T>(name: string, sign: number, items: Iterable<T>, options: Extremes<T>): T {
  let best: { item: T; key: unknown } | undefined
  for (const item of items) {
    const key = options.key ? options.key(item) : item
    if (!best || sign * compareValues(key, best.key) > 0) best = { item, key }
  }
  if (!best && !('default' in options)) throw new ValueError(`${name}() arg is an empty sequence`)
  return best ? best.item : (options.default as T)
}

export const min = <T>(items: Iterable<T>, options: Extremes<T> = {}): T => extreme('min', -1, items, options)
export const max = <T>(items: Iterable<T>, options: Extremes<T> = {}): T => extreme('max', 1, items, options)

/** `sum` of plain numbers. */
export function total(items: Iterable<number | boolean>, start = 0): number {
  let result = start
  for (const item of items) result += Number(item)
  return result
}

/** `sum` of anything that `+` takes. */
export function sum(items: Iterable<unknown>, start: unknown = 0): Value {
  let result = start
  for (const item of items) result = add(result, item)
  return result
}

export const any = (items: Iterable<unknown>): boolean => [...items].some(bool)
export const all = (items: Iterable<unknown>): boolean => [...items].every(bool)

/** `item in container`. */
export function contains(container: unknown, item: Value): boolean {
  if (typeof container === 'string') return container.includes(item)
  if (container instanceof Map || container instanceof Set) return container.has(item)
  if (isPlainObject(container)) return Object.hasOwn(container, item)
  const names = isRow(container) ? rowNames(container) : undefined
  return (names ?? list(container)).some((each) => equals(each, item))
}

export function next<T>(items: Iterable<T>, ...fallback: [Value?]): T {
  // What Python makes lazily, such as a `zip`, is an array here: it is used up as an iterator would be.
  const step = Array.isArray(items)
    ? { done: items.length === 0, value: items.shift() }
    : items[Symbol.iterator]().next()
  if (step.done && fallback.length === 0) throw new StopIteration()
  return step.done ? fallback[0] : step.value
}

/** `functools.reduce`. */
export function reduce<T>(f: (total: T, item: T) => T, items: Iterable<T>): T
export function reduce<T, U>(f: (total: U, item: T) => U, items: Iterable<T>, initial: U): U
export function reduce<T, U = T>(f: (total: U, item: T) => U, items: Iterable<T>, ...initial: [U?]): U {
  const all = [...initial, ...items]
  if (all.length === 0) throw new TypeError('reduce() of empty iterable with no initial value')
  return all.reduce((result, item) => f(result as U, item as T)) as U
}

/** `itertools.combinations`. */
export function combinations<T>(items: Iterable<T>, size: number): T[][] {
  const pool = [...items]
  if (size === 0) return [[]]
  return pool.flatMap((first, i) => combinations(pool.slice(i + 1), size - 1).map((rest) => [first, ...rest]))
}

/** `itertools.product`. */
export function product<T extends unknown[]>(...iterables: { [I in keyof T]: Iterable<T[I]> }): T[] {
  const lists = iterables.map((items) => [...items])
  const start: unknown[][] = [[]]
  return lists.reduce(
    (rows: unknown[][], items) => rows.flatMap((row) => items.map((item) => [...row, item])),
    start,
  ) as T[]
}

/** `itertools.islice`, which leaves the rest of an iterator unread. */
export function islice<T>(items: Iterable<T>, ...bounds: (number | null)[]): T[] {
  const [start, stop, step] = bounds.length === 1 ? [0, ...bounds] : bounds
  const [iterator, taken] = [items[Symbol.iterator](), [] as T[]]
  while (taken.length < (stop ?? Infinity)) {
    const next = iterator.next()
    if (next.done) break
    taken.push(next.value)
  }
  return taken.slice(start ?? 0).filter((_, i) => i % (step ?? 1) === 0)
}
