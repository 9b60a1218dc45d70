import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Aggregator, TypedCallSite } from '../definition'

/** An aggregator whose state is one value, null until a row arrives. `combine` serves for rows and states alike. */
export function reducing<T extends Value>(combine: (kept: T, next: T) => T): Aggregator<T | null> {
  const merge = (state: T | null, other: T | null): T | null =>
    state === null ? other : other === null ? state : combine(state, other)
  return {
    create: () => null,
    update: merge,
    merge,
    finish: (state) => state,
    save: (state) => [state],
    load: ([value]) => value as T | null,
  }
}

/** An aggregator whose state is already the list of values that crosses a shuffle. */
export function onTuple<State extends Value[]>(
  logic: Omit<Aggregator<State>, 'save' | 'load'> & Partial<Aggregator<State>>,
): Aggregator<State> {
  return { save: (state) => state, load: (values) => [...values] as State, ...logic }
}

/** The `stateTypes` of an aggregate whose state is its result so far. */
export function resultAsState({ type }: TypedCallSite): DataType[] {
  return [type]
}

/** `push(...items)` would overflow the stack on a large group. */
export function appendAll<T>(target: T[], items: Iterable<T>): T[] {
  for (const item of items) target.push(item)
  return target
}
