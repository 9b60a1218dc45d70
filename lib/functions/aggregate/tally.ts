import { arrayType, type DataType, LONG } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Key, keyOf } from '../../semantics/ordering/comparators'
import type { Aggregator } from '../definition'

export interface Tallied {
  readonly value: Value
  count: number
}
/** How often each value has been seen. */
export type Tally = Map<Key, Tallied>

export function tallyStateTypes(type: DataType): DataType[] {
  return [arrayType(type), arrayType(LONG)]
}

/**
 * `update` takes a value and how many times it counts. `finish` is given at least one entry. `ordered` gives the order
 * in which a tally's entries are passed on.
 */
export function tallying(
  type: DataType,
  finish: (entries: Tallied[]) => Value,
  ordered = (tally: Tally): Tallied[] => [...tally.values()],
): Aggregator<Tally> & { update(tally: Tally, value: Value, count: number): Tally } {
  const key = keyOf(type)
  const update = (tally: Tally, value: Value, count: number): Tally => {
    const entry = tally.get(key(value))
    if (entry) entry.count += count
    else tally.set(key(value), { value, count })
    return tally
  }
  return {
    create: () => new Map(),
    update,
    merge: (tally, other) => ordered(other).reduce((sum, { value, count }) => update(sum, value, count), tally),
    finish: (tally) => (tally.size === 0 ? null : finish(ordered(tally))),
    save(tally) {
      const entries = ordered(tally)
      return [entries.map(({ value }) => value), entries.map(({ count }) => count)]
    },
    load: ([values, counts]) =>
      (values as Value[]).reduce<Tally>((tally, value, i) => update(tally, value, (counts as number[])[i]), new Map()),
  }
}
