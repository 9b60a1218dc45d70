import { SHIP, type Shipment } from '../../scheduler/closure/index'
import { identityOf } from './identity'

/** A `Map` that finds arrays, rows, dates and objects by value, as a Python dict finds tuples. */
export class ValueMap<K, V> extends Map<K, V> {
  readonly #keys = new Map<unknown, K>()

  override get(key: K): V | undefined {
    return super.get(this.#stored(key))
  }

  override has(key: K): boolean {
    return super.has(this.#stored(key))
  }

  override set(key: K, value: V): this {
    const stored = this.#stored(key)
    this.#keys.set(identityOf(key), stored)
    return super.set(stored, value)
  }

  override delete(key: K): boolean {
    return super.delete(this.#stored(key)) && this.#keys.delete(identityOf(key))
  }

  override clear(): void {
    this.#keys.clear()
    super.clear()
  }

  [SHIP](): Shipment {
    return { revive: mapByValue, parts: [[...this]] }
  }

  #stored(key: K): K {
    const identity = identityOf(key)
    return this.#keys.has(identity) ? (this.#keys.get(identity) as K) : key
  }
}

/** An ordinary `Map` when that finds every key, else one that compares keys by value. */
export function mapByValue<K, V>(entries: readonly (readonly [K, V])[]): Map<K, V> {
  const map = entries.some(([key]) => key !== null && typeof key === 'object') ? new ValueMap<K, V>() : new Map<K, V>()
  for (const [key, value] of entries) map.set(key, value)
  return map
}
