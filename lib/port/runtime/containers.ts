import { markFloats } from '../../data/js/double'
import { REPR } from '../../data/js/printable'
import { isPlainObject, repr, typeNameOf } from '../../data/js/repr'
import { isRow, rowTypes, rowValues, type Row } from '../../data/js/row'
import { identityOf } from '../../rdd/python/identity'
import { ValueMap } from '../../rdd/python/value-map'
import { SHIP, type Shipment } from '../../scheduler/closure/index'
import { TypeError, ValueError } from './errors'
import type { Value } from './value'

class ValueSet<T> extends Set<T> {
  readonly #items = new Map<unknown, T>()

  override has(item: T): boolean {
    return this.#items.has(identityOf(item))
  }

  override add(item: T): this {
    if (this.has(item)) return this
    this.#items.set(identityOf(item), item)
    return super.add(item)
  }

  override delete(item: T): boolean {
    return (
      this.has(item) && super.delete(this.#items.get(identityOf(item)) as T) && this.#items.delete(identityOf(item))
    )
  }

  override clear(): void {
    this.#items.clear()
    super.clear()
  }

  [SHIP](): Shipment {
    return { revive: set, parts: [[...this]] }
  }
}

/** A `Set` that finds arrays, rows and dates by value. */
export function set<T = Value>(items: Iterable<T> = []): Set<T> {
  const result = new ValueSet<T>()
  for (const item of items) result.add(item)
  return result
}

function filled<K, V, M extends Map<K, V>>(map: M, entries: Iterable<readonly [K, V]>): M {
  for (const entry of isPlainObject(entries) ? entriesOf(entries) : entries) {
    const [key, value] = isRow(entry) ? (cellsOf(entry) as [K, V]) : entry
    map.set(key, value)
  }
  return map
}

/** A `Map` that finds arrays, rows and dates by value. */
export function dict<K = Value, V = Value>(entries: Iterable<readonly [K, V]> = []): Map<K, V> {
  return filled(new ValueMap<K, V>(), entries)
}

/** A dict that answers for a missing key. */
export abstract class FallbackMap<K, V> extends ValueMap<K, V> {
  abstract missing(key: K): V
}

export class DefaultMap<K, V> extends FallbackMap<K, V> {
  constructor(readonly factory: () => V) {
    super()
  }

  missing(key: K): V {
    return this.set(key, this.factory()).get(key) as V
  }

  override [SHIP](): Shipment {
    return { revive: defaultdict, parts: [this.factory, [...this]] }
  }
}

export function defaultdict<K = Value, V = Value>(factory: () => V, entries: Iterable<[K, V]> = []): Map<K, V> {
  return filled(new DefaultMap<K, V>(factory), entries)
}

export class CounterMap<K> extends FallbackMap<K, number> {
  missing(): number {
    return 0
  }

  count(items: Iterable<K> | Map<K, number>): this {
    const counts = items instanceof Map ? items : Array.from(items, (item): [K, number] => [item, 1])
    for (const [item, times] of counts) this.set(item, (this.get(item) ?? 0) + times)
    return this
  }

  [REPR](): string {
    return this.size === 0 ? 'Counter()' : `Counter(${repr(new Map(mostCommon(this)))})`
  }

  override toString(): string {
    return this[REPR]()
  }

  override [SHIP](): Shipment {
    return { revive: Counter, parts: [new Map(this)] }
  }
}

export function Counter<K = Value>(items: Iterable<K> | Map<K, number> = []): Map<K, number> {
  return new CounterMap<K>().count(items)
}

export function mostCommon<K>(counts: Map<K, number>, limit?: number): [K, number][] {
  return [...counts].sort((a, b) => b[1] - a[1]).slice(0, limit)
}

export function entriesOf(mapping: unknown): [Value, Value][] {
  return mapping instanceof Map ? [...mapping] : Object.entries(mapping as object)
}

/** The values of a row, with the whole numbers of its float columns marked as doubles. */
export function cellsOf(row: Row): unknown[] {
  const types = rowTypes(row)
  return rowValues(row).map((value, i) => markFloats(value, types?.[i]))
}

/** A small set of small ints comes out of CPython's table in order. */
export function inHashOrder(items: Set<unknown>): Set<unknown> {
  const slots = items.size < 5 ? 8 : items.size < 20 ? 32 : 128
  const numbers = [...items].filter((item): item is number => Number.isInteger(item) && Number(item) >= 0)
  if (numbers.length !== items.size) return items
  return new Set(numbers.sort((a, b) => (items.size < 77 ? (a % slots) - (b % slots) : a - b)))
}

/** What a `for` loop goes through: for a dict, its keys. */
export function iterate(value: unknown): Iterable<Value> {
  if (value instanceof Map) return value.keys()
  if (value instanceof Set) return inHashOrder(value)
  if (isRow(value)) return cellsOf(value)
  if (typeof (value as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] === 'function')
    return value as Iterable<Value>
  if (isPlainObject(value)) return Object.keys(value)
  throw new TypeError(`'${typeNameOf(value)}' object is not iterable`)
}

export function list(value: unknown): Value[] {
  return [...iterate(value)]
}

/** The right side of `a, b = items`, which must have as many items as there are names. */
export function unpack<T>(items: readonly T[], count: number): T[]
export function unpack(items: unknown, count: number): Value[]
export function unpack(items: unknown, count: number): Value[] {
  const all = list(items)
  if (all.length > count) throw new ValueError(`too many values to unpack (expected ${count})`)
  if (all.length < count) throw new ValueError(`not enough values to unpack (expected ${count}, got ${all.length})`)
  return all
}

/** An object's fields, as a dict. */
export function vars(value: object): Map<string, Value> {
  return new Map(Object.entries(value))
}
