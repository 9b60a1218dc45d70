// The transformations that take several RDDs. Those by key follow PySpark's, which fixes partitions and order.
import { type Pair, flatMapElements, itemOf, mapElements } from '../engine/elements'
import { cartesianLineage, unionLineage, zipLineage } from '../engine/narrow'
import { type Tagged, joinSides, listCombiner, splitSides } from '../operators/groups'
import { combinePairs } from './rdd-grouping'
import { type Handle, OUR_CODE_IN_PLACE, derive, transform } from './rdd-handle'
import { asKeys, filter, flatMapValues, keys } from './rdd-mapping'
import { type Partitions, partitionsOption } from './rdd-partitioning'

type Keyed<K> = Handle<Pair<K, unknown>>

export function union<T, U>(left: Handle<T>, right: Handle<U>): Handle<T | U> {
  return derive(left, unionLineage<T | U>([left.node, right.node]))
}

export function cartesian<T, U>(left: Handle<T>, right: Handle<U>): Handle<[T, U]> {
  return derive(left, cartesianLineage(left.node, right.node))
}

export function zip<T, U>(left: Handle<T>, right: Handle<U>): Handle<[T, U]> {
  return derive(left, zipLineage(left.node, right.node))
}

export function intersection<T>(left: Handle<T>, right: Handle<T>): Handle<T> {
  const isInBoth = ([, [first, second]]: [T, unknown[][]]): boolean => first.length > 0 && second.length > 0
  return keys(filter(cogroup<T, unknown[][]>('cogroup', [asKeys(left), asKeys(right)]), isInBoth))
}

export function subtract<T>(left: Handle<T>, right: Handle<T>, args: Partitions): Handle<T> {
  return keys(subtractByKey(asKeys(left), asKeys(right), args))
}

export function subtractByKey<K, V>(left: Handle<Pair<K, V>>, right: Keyed<K>, args: Partitions): Handle<[K, V]> {
  const grouped = cogroup<K, [V[], unknown[]]>('cogroup', [left, right], args)
  return flatMapValues(grouped, ([kept, others]) => (others.length === 0 ? kept : []))
}

export function join<K, Joined>(
  method: 'join' | 'leftOuterJoin' | 'rightOuterJoin' | 'fullOuterJoin',
  left: Keyed<K>,
  right: Keyed<K>,
  args: Partitions,
): Handle<Joined> {
  const [leftOuter, rightOuter] = [/^(left|full)/.test(method), /^(right|full)/.test(method)]
  const pairUp = ([key, values]: [K, Tagged[]]): Iterable<Joined> =>
    joinSides(key, values, leftOuter, rightOuter) as Iterable<Joined>
  const grouped = groupTagged(method, [left, right], args)
  return transform(grouped, method, (input) => flatMapElements(input, pairUp), OUR_CODE_IN_PLACE)
}

export function cogroup<K, Sides>(
  method: string,
  rdds: readonly Keyed<K>[],
  args: Partitions = [],
): Handle<[K, Sides]> {
  const count = rdds.length
  const split = ([key, values]: [K, Tagged[]]): [K, Sides] => [key, splitSides(values, count) as Sides]
  return transform(groupTagged(method, rdds, args), method, (input) => mapElements(input, split), OUR_CODE_IN_PLACE)
}

/** Groups the values of several RDDs by key, each marked with the position of its RDD. */
function groupTagged<K>(label: string, rdds: readonly Keyed<K>[], args: Partitions): Handle<[K, Tagged[]]> {
  const numPartitions = partitionsOption(label, args)
  const tagged = rdds.map((rdd, side) =>
    transform(
      rdd,
      label,
      (input) => mapElements(input, (pair): [K, Tagged] => [itemOf(pair, 0), [side, itemOf(pair, 1)]]),
      OUR_CODE_IN_PLACE,
    ),
  )
  const all = tagged.reduce((left, right) => union(left, right))
  return combinePairs<K, Tagged, Tagged[]>(label, all, listCombiner(), { numPartitions }, [])
}
