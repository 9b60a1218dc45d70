// The transformations that combine the values of equal keys. They follow PySpark's, which fixes partitions and order.
import type { Pair } from '../engine/elements'
import { samePartitioner } from '../engine/rdd-node'
import { type Combiner, combineFully, combinePartially, mergerOf } from '../operators/combine'
import { listCombiner } from '../operators/groups'
import { deepCopy } from '../python/deep-copy'
import { calling } from '../quick-functions'
import { expectFunction } from '../rdd-arguments'
import { type Handle, transform } from './rdd-handle'
import { asKeys, keys } from './rdd-mapping'
import { type Partitions, type Shuffle, type ShuffleOptions, partitionPairs, partitionerFor } from './rdd-partitioning'
import { partitionsOption, shuffleOptions } from './rdd-partitioning'

export function combineByKey<K, V, C>(
  rdd: Handle<Pair<K, V>>,
  { create, add, merge }: Combiner<V, C>,
  args: Shuffle<K>,
): Handle<[K, C]> {
  expectFunction('createCombiner', create)
  expectFunction('mergeValue', add)
  expectFunction('mergeCombiners', merge)
  return combinePairs('combineByKey', rdd, { create, add, merge }, shuffleOptions<K>('combineByKey', args))
}

export function reduceByKey<K, V>(rdd: Handle<Pair<K, V>>, func: (a: V, b: V) => V, args: Shuffle<K>): Handle<[K, V]> {
  const combiner = mergerOf({ merge: expectFunction('func', func) })
  return combinePairs('reduceByKey', rdd, combiner, shuffleOptions<K>('reduceByKey', args))
}

export function aggregateByKey<K, V, U>(
  rdd: Handle<Pair<K, V>>,
  zeroValue: U,
  seqFunc: (total: U, value: V) => U,
  combFunc: (a: U, b: U) => U,
  args: Shuffle<K>,
): Handle<[K, U]> {
  const [zero, add] = [deepCopy(zeroValue), expectFunction('seqFunc', seqFunc)]
  const combiner = {
    create: (value: V) => add(deepCopy(zero), value),
    add,
    merge: expectFunction('combFunc', combFunc),
  }
  return combinePairs('aggregateByKey', rdd, combiner, shuffleOptions<K>('aggregateByKey', args))
}

export function groupByKey<K, V>(rdd: Handle<Pair<K, V>>, args: Shuffle<K>): Handle<[K, V[]]> {
  return combinePairs('groupByKey', rdd, listCombiner<V>(), shuffleOptions<K>('groupByKey', args), [])
}

export function distinct<T>(rdd: Handle<T>, args: Partitions): Handle<T> {
  const options = { numPartitions: partitionsOption('distinct', args) }
  return keys(combinePairs('distinct', asKeys(rdd), mergerOf<null>({ merge: (first) => first }), options))
}

export function combinePairs<K, V, C>(
  label: string,
  rdd: Handle<Pair<K, V>>,
  combiner: Combiner<V, C>,
  options: ShuffleOptions<K>,
  usersFunctions: readonly unknown[] = [combiner.create, combiner.add, combiner.merge],
): Handle<[K, C]> {
  const traits = calling(...usersFunctions, ...(options.partitionFunc ? [options.partitionFunc] : []))
  const inPlace = { preservesPartitioning: true, ...traits }
  const partitioner = partitionerFor(rdd, options)
  if (samePartitioner(rdd.node.lineage.partitioner, partitioner)) {
    return transform(rdd, label, (input, _, task) => combineFully(input, combiner, task), inPlace)
  }
  const partial = transform(rdd, label, (input, _, task) => combinePartially(input, combiner, task), traits)
  const shuffled = partitionPairs<K, C>('shuffle', partial, partitioner)
  const merger = mergerOf(combiner)
  return transform(shuffled, label, (input, _, task) => combineFully(input, merger, task), inPlace)
}
