import type { Combiner } from './combine'

/** A value, and the position of the RDD that it came from. */
export type Tagged = readonly [side: number, value: unknown]

export function listCombiner<V>(): Combiner<V, V[]> {
  return {
    create: (value) => [value],
    add: (list, value) => (list.push(value), list),
    merge(list, more) {
      for (const value of more) list.push(value)
      return list
    },
  }
}

/** One key's values, by the RDD that they came from. */
export function splitSides(values: readonly Tagged[], count: number): unknown[][] {
  const sides = Array.from({ length: count }, (): unknown[] => [])
  for (const [side, value] of values) sides[side].push(value)
  return sides
}

/** One key's joined pairs. An outer side keeps its values when the other has none, against `null`. */
export function* joinSides(
  key: unknown,
  values: readonly Tagged[],
  leftOuter: boolean,
  rightOuter: boolean,
): Iterable<unknown> {
  const [left, right] = splitSides(values, 2)
  if (rightOuter && left.length === 0) left.push(null)
  if (leftOuter && right.length === 0) right.push(null)
  for (const a of left) for (const b of right) yield [key, [a, b]]
}
