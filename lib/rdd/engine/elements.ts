import { isRow, rowValues } from '../../data/js/row'
import { expectIterable, wrongType } from '../rdd-arguments'

export type Sink<T> = (element: T) => void
export type Pair<K, V> = readonly [K, V]

/**
 * The elements of one partition, made as they are asked for, to be read once. `each` gives what iterating would, in
 * the same order of evaluation, but pushes them through plain calls, which is several times faster than generators.
 */
export interface Elements<T> extends Iterable<T> {
  each(sink: Sink<T>): void
  /** The batches in which PySpark would hold them, where these outlive a change of partitions. */
  readonly batches?: () => Iterable<readonly T[]>
}

export function fromIterable<T>(items: Iterable<T>): Elements<T> {
  return {
    [Symbol.iterator]: () => items[Symbol.iterator](),
    each(sink) {
      for (const item of items) sink(item)
    },
  }
}

export function fromChunks<T>(chunks: Iterable<readonly T[]>): Elements<T> {
  return {
    *[Symbol.iterator]() {
      for (const chunk of chunks) yield* chunk
    },
    each(sink) {
      for (const chunk of chunks) for (let i = 0; i < chunk.length; i++) sink(chunk[i])
    },
  }
}

export function fromBatches<T>(batches: Iterable<readonly T[]>): Elements<T> {
  return { ...fromChunks(batches), batches: () => batches }
}

export function mapElements<T, U>(input: Elements<T>, f: (element: T) => U): Elements<U> {
  return {
    *[Symbol.iterator]() {
      for (const element of input) yield f(element)
    },
    each: (sink) => input.each((element) => sink(f(element))),
  }
}

export function filterElements<T>(input: Elements<T>, f: (element: T) => unknown): Elements<T> {
  return {
    *[Symbol.iterator]() {
      for (const element of input) if (f(element)) yield element
    },
    each: (sink) => input.each((element) => void (f(element) && sink(element))),
  }
}

export function flatMapElements<T, U>(input: Elements<T>, f: (element: T) => Iterable<U>): Elements<U> {
  const name = "What flatMap's function returns"
  return {
    *[Symbol.iterator]() {
      for (const element of input) yield* expectIterable(name, f(element))
    },
    each: (sink) =>
      input.each((element) => {
        const items = f(element)
        if (Array.isArray(items)) for (let i = 0; i < items.length; i++) sink(items[i] as U)
        else for (const item of expectIterable(name, items)) sink(item)
      }),
  }
}

/** What a user's function is given: it works with `for…of` and with `next()`. */
export function* iteratorOf<T>(input: Iterable<T>): IterableIterator<T> {
  yield* input
}

export function* takeElements<T>(input: Iterable<T>, count: number): Iterable<T> {
  let left = count
  for (const element of left > 0 ? input : []) {
    yield element
    if (--left === 0) return
  }
}

export function countElements(input: Elements<unknown>): number {
  let count = 0
  input.each(() => void count++)
  return count
}

export function foldElements<T, U>(input: Elements<T>, zero: U, f: (total: U, element: T) => U): U {
  let total = zero
  input.each((element) => void (total = f(total, element)))
  return total
}

/** The one result, or none for an empty partition. */
export function reduceElements<T>(input: Elements<T>, f: (a: T, b: T) => T): T[] {
  const total: T[] = []
  input.each((element) => void (total[0] = total.length === 0 ? element : f(total[0], element)))
  return total
}

/** The batches of PySpark's serializers: of a fixed size, or with none doubling until one is about 64 KB. */
export function* batchesOf<T>(input: Iterable<T>, fixedSize?: number): Iterable<T[]> {
  let size = fixedSize ?? 1
  let batch: T[] = []
  for (const element of input) {
    if (batch.push(element) < size) continue
    yield batch
    batch = []
    if (fixedSize === undefined && size < 2 ** 15) size *= 2
  }
  if (batch.length > 0) yield batch
}

/** Checks that an element is a key and a value. A row of two columns is, as in Python. */
export function asPair<K, V>(element: Pair<K, V>): Pair<K, V> {
  if (Array.isArray(element) && element.length === 2) return element
  const items: unknown = isRow(element) ? rowValues(element) : element
  if (Array.isArray(items) && items.length === 2) return items as [K, V]
  const expected = Array.isArray(items)
    ? `a [key, value] pair (this one has ${items.length} items)`
    : 'a [key, value] pair'
  throw wrongType('Each element', expected, element)
}

/** Reads a key or a value. Python's indexing lets these pass over any further items. */
export function itemOf<T>(element: unknown, index: 0 | 1): T {
  const items = Array.isArray(element) ? (element as unknown[]) : isRow(element) ? rowValues(element) : undefined
  if (!items || items.length <= index) throw wrongType('Each element', 'a [key, value] pair', element)
  return items[index] as T
}
