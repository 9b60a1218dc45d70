// Sorting by key. It follows PySpark's steps, which fix the partitions.
import { type Pair, fromIterable, itemOf } from '../engine/elements'
import { bisect, sortElements, sorted } from '../operators/sort'
import { tryCompare } from '../python/python-compare'
import { calling } from '../quick-functions'
import { expectBoolean, expectFunction, readOptions } from '../rdd-arguments'
import { collect, count } from './rdd-collecting'
import { type Handle, transform } from './rdd-handle'
import { keyBy, keys, values } from './rdd-mapping'
import { type ShuffleOptions, coalesce, partitionPairs, partitionerFor } from './rdd-partitioning'
import { sample } from './rdd-sampling'

export interface SortOptions<K> {
  ascending?: boolean
  numPartitions?: number
  /** What to order by, given a key. */
  keyfunc?: (key: K) => unknown
}

/** How many keys `sortByKey` samples for each partition. */
const SAMPLES_PER_PARTITION = 20

export function sortByKey<K, V>(rdd: Handle<Pair<K, V>>, args: readonly unknown[]): Handle<[K, V]> {
  return sortPairs(rdd, readOptions<SortOptions<K>>('sortByKey', args, 'ascending', 'numPartitions', 'keyfunc'))
}

export function sortBy<T>(rdd: Handle<T>, keyfunc: (element: T) => unknown, args: readonly unknown[]): Handle<T> {
  const options = readOptions<SortOptions<unknown>>('sortBy', args, 'ascending', 'numPartitions')
  return values(sortPairs<unknown, T>(keyBy(rdd, keyfunc), options))
}

export function repartitionAndSort<K, V>(rdd: Handle<Pair<K, V>>, args: readonly unknown[]): Handle<[K, V]> {
  const method = 'repartitionAndSortWithinPartitions'
  const names = ['numPartitions', 'partitionFunc', 'ascending', 'keyfunc'] as const
  const options = readOptions<ShuffleOptions<K> & SortOptions<K>>(method, args, ...names)
  return sortEachPartition<K, V>(method, partitionPairs('shuffle', rdd, partitionerFor(rdd, options)), options)
}

function sortEachPartition<K, V>(
  label: string,
  rdd: Handle<Pair<K, V>>,
  { ascending = true, keyfunc }: SortOptions<K>,
): Handle<[K, V]> {
  expectBoolean('ascending', ascending)
  const keyOf = keyfunc ? expectFunction('keyfunc', keyfunc) : (key: K): unknown => key
  const order = { keyOf: (pair: Pair<K, V>) => keyOf(itemOf(pair, 0)), ascending }
  return transform(rdd, label, (input, _, task) => fromIterable(sortElements(input, order, task) as Iterable<[K, V]>), {
    preservesPartitioning: true,
    ...calling(keyOf),
  })
}

/** Counts the pairs and samples their keys now, to find ranges of about equal size. */
function sortPairs<K, V>(rdd: Handle<Pair<K, V>>, options: SortOptions<K>): Handle<[K, V]> {
  const { numPartitions } = partitionerFor(rdd, { numPartitions: options.numPartitions })
  if (numPartitions === 1)
    return sortEachPartition('sortByKey', rdd.node.numPartitions > 1 ? coalesce(rdd, [1]) : rdd, options)
  const { ascending = true, keyfunc = (key: K): unknown => key } = options
  expectBoolean('ascending', ascending)
  expectFunction('keyfunc', keyfunc)
  const size = count(rdd)
  if (size === 0) return rdd as Handle<[K, V]>
  const fraction = Math.min((numPartitions * SAMPLES_PER_PARTITION) / size, 1)
  const sampled = collect(keys(sample(rdd, [false, fraction, 1])))
  const bounds = rangeBounds(sorted(sampled, { keyOf: keyfunc, ascending: true }), numPartitions, keyfunc)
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
