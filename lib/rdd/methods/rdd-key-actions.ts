// The actions that give results by key, with no shuffle.
import { type Pair, asPair, filterElements, itemOf, mapElements } from '../engine/elements'
import { partitionOf } from '../engine/shuffle'
import { combinePartially, mergerOf } from '../operators/combine'
import { identityOf } from '../python/identity'
import { mapByValue } from '../python/value-map'
import { expectFunction } from '../rdd-arguments'
import { collect } from './rdd-collecting'
import { type Handle, OUR_CODE, gather, transform } from './rdd-handle'

export function collectAsMap<K, V>(rdd: Handle<Pair<K, V>>): Map<K, V> {
  return mapByValue(collect(rdd).map((pair) => asPair(pair)))
}

export function reduceByKeyLocally<K, V>(rdd: Handle<Pair<K, V>>, func: (a: V, b: V) => V): Map<K, V> {
  const combiner = mergerOf({ merge: expectFunction('func', func) })
  const partial = transform(rdd, 'reduceByKeyLocally', (input, _, task) => combinePartially(input, combiner, task))
  const totals = new Map<unknown, [K, V]>()
  for (const pair of collect(partial)) {
    const identity = identityOf(pair[0])
    const total = totals.get(identity)
    if (total) total[1] = func(total[1], pair[1])
    else totals.set(identity, pair)
  }
  return mapByValue([...totals.values()])
}

export function countByValue<T>(rdd: Handle<T>): Map<T, number> {
  const ones = transform(rdd, 'countByValue', (input) => mapElements(input, (element): [T, number] => [element, 1]))
  return reduceByKeyLocally<T, number>(ones, (a, b) => a + b)
}

export function lookup<K, V>(rdd: Handle<Pair<K, V>>, key: K): V[] {
  const wanted = identityOf(key)
  const hasKey = (pair: Pair<K, V>): boolean => identityOf(itemOf(pair, 0)) === wanted
  const { partitioner } = rdd.node.lineage
  return gather(
    rdd,
    'lookup',
    (input) => mapElements(filterElements(input, hasKey), (pair) => itemOf<V>(pair, 1)),
    OUR_CODE,
    partitioner && [partitionOf(partitioner, key)],
  )
}
