// The steps that the operations on pairs are made of. They follow PySpark's, which fix the partitions and the order.
import { type Pair, fromIterable, itemOf, mapElements } from './engine/elements'
import { unionLineage } from './engine/narrow'
import { type Partitioner, samePartitioner } from './engine/rdd-node'
import { partitionByLineage } from './engine/shuffle'
import { type Combiner, combineFully, combinePartially, mergerOf } from './operators/combine'
import { type Tagged, listCombiner } from './operators/groups'
import { bisect, sortElements, sorted } from './operators/sort'
import { portable_hash } from './portable-hash'
import { tryCompare } from './python/python-compare'
import { calling } from './quick-functions'
import type { RDD } from './rdd'
import { expectBoolean, expectFunction, expectPartitionCount } from './rdd-arguments'
import { OUR_CODE_IN_PLACE } from './rdd-transformations'

export interface ShuffleOptions<K> {
  numPartitions?: number
  /** A key goes to this number modulo the partition count. `portable_hash` by default. */
  partitionFunc?: (key: K) => number | bigint
}

export interface SortOptions<K> {
  ascending?: boolean
  numPartitions?: number
  /** What to order by, given a key. */
  keyfunc?: (key: K) => unknown
}

const IN_PLACE = { preservesPartitioning: true }
/** How many keys `sortByKey` samples for each partition. */
const SAMPLES_PER_PARTITION = 20

export function partitionerFor<T, K>(
  rdd: RDD<T>,
  { numPartitions, partitionFunc = portable_hash }: ShuffleOptions<K>,
): Partitioner {
  return {
    numPartitions:
      numPartitions === undefined
        ? (rdd.runtime.configuredParallelism ?? rdd.getNumPartitions())
        : expectPartitionCount('numPartitions', numPartitions),
    partitionFunc: expectFunction('partitionFunc', partitionFunc),
  }
}

export function partitionPairs<K, V>(label: string, rdd: RDD<Pair<K, V>>, partitioner: Partitioner): RDD<[K, V]> {
  if (samePartitioner(rdd.node.lineage.partitioner, partitioner)) return rdd as RDD<[K, V]>
  return rdd.derive(partitionByLineage(label, rdd.node, partitioner))
}

export function combinePairs<K, V, C>(
  label: string,
  rdd: RDD<Pair<K, V>>,
  combiner: Combiner<V, C>,
  options: ShuffleOptions<K>,
  usersFunctions: readonly unknown[] = [combiner.create, combiner.add, combiner.merge],
): RDD<[K, C]> {
  const traits = calling(...usersFunctions, ...(options.partitionFunc ? [options.partitionFunc] : []))
  const inPlace = { ...IN_PLACE, ...traits }
  const partitioner = partitionerFor(rdd, options)
  if (samePartitioner(rdd.node.lineage.partitioner, partitioner)) {
    return rdd.transform(label, (input, _, task) => combineFully(input, combiner, task), inPlace)
  }
  const partial = rdd.transform(label, (input, _, task) => combinePartially(input, combiner, task), traits)
  const merger = mergerOf(combiner)
  return partitionPairs<K, C>('shuffle', partial, partitioner).transform(
    label,
    (input, _, task) => combineFully(input, merger, task),
    inPlace,
  )
}

/** Groups the values of several RDDs by key, each marked with the position of its RDD. */
export function groupTagged<K>(
  label: string,
  rdds: readonly RDD<Pair<K, unknown>>[],
  numPartitions?: number,
): RDD<[K, Tagged[]]> {
  const [first] = rdds
  for (const rdd of rdds) first.nodeOf(rdd)
  const tagged = rdds.map((rdd, side) =>
    rdd.transform(
      label,
      (input) => mapElements(input, (pair): [K, Tagged] => [itemOf(pair, 0), [side, itemOf(pair, 1)]]),
      OUR_CODE_IN_PLACE,
    ),
  )
  const all = tagged.reduce((union, next) => first.derive(unionLineage([union.node, next.node])))
  return combinePairs<K, Tagged, Tagged[]>(label, all, listCombiner(), { numPartitions }, [])
}

export function sortEachPartition<K, V>(
  label: string,
  rdd: RDD<Pair<K, V>>,
  { ascending = true, keyfunc }: SortOptions<K>,
): RDD<[K, V]> {
  expectBoolean('ascending', ascending)
  const keyOf = keyfunc ? expectFunction('keyfunc', keyfunc) : (key: K): unknown => key
  const order = { keyOf: (pair: Pair<K, V>) => keyOf(itemOf(pair, 0)), ascending }
  return rdd.transform(label, (input, _, task) => fromIterable(sortElements(input, order, task) as Iterable<[K, V]>), {
    ...IN_PLACE,
    ...calling(keyOf),
  })
}

/** Counts the pairs and samples their keys now, to find ranges of about equal size. */
export function sortPairs<K, V>(rdd: RDD<Pair<K, V>>, options: SortOptions<K>): RDD<[K, V]> {
  const { numPartitions } = partitionerFor(rdd, { numPartitions: options.numPartitions })
  if (numPartitions === 1)
    return sortEachPartition('sortByKey', rdd.getNumPartitions() > 1 ? rdd.coalesce(1) : rdd, options)
  const { ascending = true, keyfunc = (key: K): unknown => key } = options
  expectBoolean('ascending', ascending)
  expectFunction('keyfunc', keyfunc)
  const size = rdd.count()
  if (size === 0) return rdd as RDD<[K, V]>
  const sample = rdd
    .sample(false, Math.min((numPartitions * SAMPLES_PER_PARTITION) / size, 1), 1)
    .keys()
    .collect()
  const bounds = rangeBounds(sorted(sample, { keyOf: keyfunc, ascending: true }), numPartitions, keyfunc)
  const partitionFunc = (key: K): number => {
    const range = bisect(bounds, keyfunc(key), 'left')
    return ascending ? range : numPartitions - 1 - range
  }
  return sortEachPartition('sortByKey', partitionPairs('shuffle', rdd, { numPartitions, partitionFunc }), options)
}

/**
 * PySpark compares `keyfunc(key)` with bounds that it has not put through `keyfunc`. Any fixed bounds keep the order,
 * so those are used wherever they can be compared, and give the same partitions.
 */
function rangeBounds<K>(sample: readonly K[], numPartitions: number, keyfunc: (key: K) => unknown): unknown[] {
  if (sample.length === 0) return []
  const bounds = Array.from(
    { length: numPartitions - 1 },
    (_, i) => sample[Math.floor((sample.length * (i + 1)) / numPartitions)],
  )
  return tryCompare(bounds[0], keyfunc(bounds[0])) === undefined ? bounds.map((bound) => keyfunc(bound)) : bounds
}
