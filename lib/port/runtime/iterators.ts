/** `itertools`, `heapq`, `statistics` and `csv`. */
import { lazy } from '../../host/index'
import { dict, list } from './containers'
import { ValueError } from './errors'
import { asFloat, isFloat } from './numbers'
import { add, equals, truediv } from './operators'
import { sorted, sum } from './sequences'
import type { Value } from './value'

const csvParse = lazy<typeof import('csv-parse/sync')>(() => require('csv-parse/sync'))

type Key<T> = ((item: T) => unknown) | null

/** The items of each of some iterables. */
export function chain(lists: unknown): Value[] {
  return list(lists).flatMap((items) => list(items))
}

/** `dict.fromkeys`. */
export function fromkeys<K, V>(keys: Iterable<K>, value: V): Map<K, V> {
  return dict(Array.from(keys, (key) => [key, value]))
}

/** Runs of neighbours with equal keys. */
export function groupby<T>(items: Iterable<T>, key?: Key<T>): [Value, T[]][] {
  const runs: [Value, T[]][] = []
  for (const item of items) {
    const [name, last] = [key ? key(item) : item, runs.at(-1)]
    if (last && equals(last[0], name)) last[1].push(item)
    else runs.push([name, [item]])
  }
  return runs
}

export function permutations<T>(items: Iterable<T>, size?: number): T[][] {
  const pool = [...items]
  const left = size ?? pool.length
  if (left === 0) return [[]]
  return pool.flatMap((first, i) => permutations(pool.toSpliced(i, 1), left - 1).map((rest) => [first, ...rest]))
}

export function zipLongest(lists: readonly unknown[], { fillvalue = null as unknown } = {}): Value[][] {
  const all = lists.map((items) => list(items))
  const length = Math.max(0, ...all.map((items) => items.length))
  return Array.from({ length }, (_, i) => all.map((items) => (i < items.length ? items[i] : fillvalue)))
}

/** Running sums. */
export function accumulate(items: Iterable<unknown>): Value[] {
  const sums: Value[] = []
  for (const item of items) sums.push(sums.length === 0 ? item : add(sums.at(-1), item))
  return sums
}

export const nlargest = <T>(n: number, items: Iterable<T>, key?: Key<T>): T[] =>
  sorted(items, { key, reverse: true }).slice(0, n)
export const nsmallest = <T>(n: number, items: Iterable<T>, key?: Key<T>): T[] => sorted(items, { key }).slice(0, n)

function sample(items: Iterable<unknown>, least: number): Value[] {
  const all = [...items]
  if (all.length < least) throw new ValueError(`this statistic needs at least ${least} data points`)
  return all
}

/** The mean of ints is an int if it is whole. */
export function mean(items: Iterable<unknown>): Value {
  const all = sample(items, 1)
  const result = truediv(sum(all), all.length)
  return all.some(isFloat) || !isFloat(result) ? result : Number(result)
}

export function median(items: Iterable<unknown>): Value {
  const all = sorted(sample(items, 1))
  const middle = all.length >> 1
  return all.length % 2 === 1 ? all[middle] : truediv(add(all[middle - 1], all[middle]), 2)
}

/** The standard deviation of a sample, or with no `lost` degree of freedom, of a population. */
export function stdev(items: Iterable<unknown>, lost = 1): Value {
  const all = sample(items, lost + 1).map(Number)
  const centre = Number(mean(all))
  return asFloat(Math.sqrt(all.reduce((total, x) => total + (x - centre) ** 2, 0) / (all.length - lost)))
}

interface Dialect {
  readonly delimiter?: string
  readonly quotechar?: string
}

/** `csv.reader`. */
export function csvRows(
  lines: Iterable<string>,
  { delimiter = ',', quotechar = '"' }: Dialect = {},
): IterableIterator<string[]> {
  const { parse } = csvParse()
  const text = Array.from(lines, (line) => line.replace(/\r?\n?$/, '\n')).join('')
  const options = { delimiter, quote: quotechar, escape: quotechar, relax_quotes: true, relax_column_count: true }
  return parse(text, options)
    .map((row) => (row.length === 1 && row[0] === '' ? [] : row))
    .values()
}

/** `csv.DictReader`. */
export function csvDicts(lines: Iterable<string>, dialect?: Dialect): IterableIterator<Map<string, string>> {
  const [names, ...rows] = [...csvRows(lines, dialect)].filter((row) => row.length > 0)
  return rows.map((row) => new Map(names.map((name, i) => [name, row[i] ?? null]))).values()
}
