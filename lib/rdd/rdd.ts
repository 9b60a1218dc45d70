import { PySparkKeyError } from '../data/errors/exceptions'
import { isPlainObject, repr } from '../data/js/repr'
import { sessions } from './context-owner'
import { type Pair, asPair, filterElements, flatMapElements, foldElements, fromIterable } from './engine/elements'
import { itemOf, mapElements, reduceElements } from './engine/elements'
import { partitionOf } from './engine/shuffle'
import {
  type ShuffleOptions,
  type SortOptions,
  combinePairs,
  groupTagged,
  partitionPairs,
  partitionerFor,
} from './keyed'
import { sortEachPartition, sortPairs } from './keyed'
import { combinePartially, mergerOf } from './operators/combine'
import { type Tagged, joinSides, listCombiner, splitSides } from './operators/groups'
import { sampleElements, seedOf } from './operators/sampling'
import { deepCopy } from './python/deep-copy'
import { identityOf } from './python/identity'
import { mapByValue } from './python/value-map'
import { calling } from './quick-functions'
import { OUR_CODE, onlyResult } from './rdd-actions'
import {
  type Optional,
  expectBoolean,
  expectFunction,
  expectInteger,
  expectIterable,
  expectNonNegative,
} from './rdd-arguments'
import { readOptions, wrongType } from './rdd-arguments'
import type { Element } from './rdd-base'
import { OUR_CODE_IN_PLACE, RDDTransformations, type Seed } from './rdd-transformations'

type Pairs<K, V> = RDD<Pair<K, V>>
type Shuffle<K> = Optional<ShuffleOptions<K>, ['numPartitions', 'partitionFunc']>
type Partitions = Optional<{ numPartitions?: number }, ['numPartitions']>
type Depth = Optional<{ depth?: number }, ['depth']>
type Fractions<K> = ReadonlyMap<K, number> | Readonly<Record<string, number>>

/**
 * A collection that is cut into partitions and computed lazily, on the thread pool. The methods for keys take an RDD
 * of `[key, value]` pairs. Keys compare by value, and land in the partitions where PySpark puts them.
 */
export class RDD<T> extends RDDTransformations<T> {
  keys<K, V>(this: Pairs<K, V>): RDD<K> {
    return this.transform('keys', (input) => mapElements(input, (pair) => itemOf<K>(pair, 0)), OUR_CODE)
  }

  values<K, V>(this: Pairs<K, V>): RDD<V> {
    return this.transform('values', (input) => mapElements(input, (pair) => itemOf<V>(pair, 1)), OUR_CODE)
  }

  /** Applies `f` to each value. The keys stay where they are. */
  mapValues<K, V, U extends Element>(this: Pairs<K, V>, f: (value: V) => U): RDD<[K, U]> {
    expectFunction('f', f)
    const apply = (pair: Pair<K, V>): [K, U] => [itemOf(pair, 0), f(itemOf(pair, 1))]
    return this.transform('mapValues', (input) => mapElements(input, apply), {
      preservesPartitioning: true,
      ...calling(f),
    })
  }

  /** Pairs each key with every item that `f` gives for its value. */
  flatMapValues<K, V, U extends Element>(this: Pairs<K, V>, f: (value: V) => Iterable<U>): RDD<[K, U]> {
    expectFunction('f', f)
    function* apply(pair: Pair<K, V>): Iterable<[K, U]> {
      for (const item of expectIterable("What flatMapValues's function returns", f(itemOf(pair, 1))))
        yield [itemOf(pair, 0), item]
    }
    return this.transform('flatMapValues', (input) => flatMapElements(input, apply), {
      preservesPartitioning: true,
      ...calling(f),
    })
  }

  /** Moves each pair to the partition of its key. */
  partitionBy<K, V>(this: Pairs<K, V>, ...args: Shuffle<K>): RDD<[K, V]> {
    return partitionPairs('partitionBy', this, partitionerFor(this, shuffleOptions<K>('partitionBy', args)))
  }

  /** Combines each key's values into a value of another type, first within partitions and then across them. */
  combineByKey<K, V, C extends Element>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combined: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    ...args: Shuffle<K>
  ): RDD<[K, C]> {
    const create = expectFunction('createCombiner', createCombiner)
    const combiner = {
      create,
      add: expectFunction('mergeValue', mergeValue),
      merge: expectFunction('mergeCombiners', mergeCombiners),
    }
    return combinePairs('combineByKey', this, combiner, shuffleOptions<K>('combineByKey', args))
  }

  /** Combines each key's values with an associative and commutative function. */
  reduceByKey<K, V>(this: Pairs<K, V>, func: (a: V, b: V) => V, ...args: Shuffle<K>): RDD<[K, V]> {
    const combiner = mergerOf({ merge: expectFunction('func', func) })
    return combinePairs('reduceByKey', this, combiner, shuffleOptions<K>('reduceByKey', args))
  }

  /** Folds each key's values into a copy of `zeroValue` with `seqFunc`, and merges partial results with `combFunc`. */
  aggregateByKey<K, V, U extends Element>(
    this: Pairs<K, V>,
    zeroValue: U,
    seqFunc: (total: U, value: V) => U,
    combFunc: (a: U, b: U) => U,
    ...args: Shuffle<K>
  ): RDD<[K, U]> {
    const [zero, add] = [deepCopy(zeroValue), expectFunction('seqFunc', seqFunc)]
    const combiner = {
      create: (value: V) => add(deepCopy(zero), value),
      add,
      merge: expectFunction('combFunc', combFunc),
    }
    return combinePairs('aggregateByKey', this, combiner, shuffleOptions<K>('aggregateByKey', args))
  }

  /** As `reduceByKey`, starting from a copy of `zeroValue` in each partition. */
  foldByKey<K, V>(this: Pairs<K, V>, zeroValue: V, func: (a: V, b: V) => V, ...args: Shuffle<K>): RDD<[K, V]> {
    return this.aggregateByKey<K, V, V & Element>(zeroValue as never, func as never, func as never, ...args)
  }

  /** Gathers each key's values into an array. To total them, `reduceByKey` moves far less data. */
  groupByKey<K, V>(this: Pairs<K, V>, ...args: Shuffle<K>): RDD<[K, V[]]> {
    return combinePairs('groupByKey', this, listCombiner<V>(), shuffleOptions<K>('groupByKey', args), [])
  }

  /** Gathers the elements by the key that `f` gives. */
  groupBy<K extends Element>(f: (element: T) => K, ...args: Shuffle<K>): RDD<[K, T[]]> {
    return this.keyBy(f).groupByKey<K, T>(...args)
  }

  /** Each element once, compared by value. */
  distinct(...args: Partitions): RDD<T> {
    const options = { numPartitions: partitionsOption('distinct', args) }
    return combinePairs('distinct', this.#asKeys(), mergerOf<null>({ merge: (first) => first }), options).keys()
  }

  /** Each element that is in both, once. */
  intersection(other: RDD<T>): RDD<T> {
    this.nodeOf(other)
    const isInBoth = ([, [left, right]]: [T, unknown[][]]): boolean => left.length > 0 && right.length > 0
    return this.#asKeys().cogroup(other.#asKeys()).filter(isInBoth).keys()
  }

  /** The elements that are not in the other RDD, with any repeats. */
  subtract(other: RDD<T>, ...args: Partitions): RDD<T> {
    this.nodeOf(other)
    return this.#asKeys()
      .subtractByKey(other.#asKeys(), ...args)
      .keys()
  }

  /** The pairs whose key is not in the other RDD. */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>, ...args: Partitions): RDD<[K, V]> {
    return this.cogroup(other, ...args).flatMapValues(([left, right]) =>
      right.length === 0 ? (left as (V & Element)[]) : [],
    )
  }

  /** `[key, [v, w]]` for each pair of values that share a key. */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V, W]]> {
    return joinPairs('join', this, other, args)
  }

  /** As `join`, with `[v, null]` for a key that the other RDD lacks. */
  leftOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V, W | null]]> {
    return joinPairs('leftOuterJoin', this, other, args)
  }

  /** As `join`, with `[null, w]` for a key that this RDD lacks. */
  rightOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V | null, W]]> {
    return joinPairs('rightOuterJoin', this, other, args)
  }

  /** As `join`, with `null` on whichever side lacks the key. */
  fullOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V | null, W | null]]> {
    return joinPairs('fullOuterJoin', this, other, args)
  }

  /** For each key of either RDD, its values in each. */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V[], W[]]]> {
    return cogroupPairs<K, [V[], W[]]>('cogroup', [this, other], partitionsOption('cogroup', args))
  }

  /** `cogroup` for any number of RDDs. */
  groupWith<K, V, W extends unknown[]>(
    this: Pairs<K, V>,
    ...others: { [I in keyof W]: Pairs<K, W[I]> }
  ): RDD<[K, [V[], ...{ [I in keyof W]: W[I][] }]]> {
    return cogroupPairs('groupWith', [this, ...others])
  }

  /** Sorts by key, across partitions. It runs two jobs at once, to choose the partitions' ranges. */
  sortByKey<K, V>(
    this: Pairs<K, V>,
    ...args: Optional<SortOptions<K>, ['ascending', 'numPartitions', 'keyfunc']>
  ): RDD<[K, V]> {
    return sortPairs(this, readOptions<SortOptions<K>>('sortByKey', args, 'ascending', 'numPartitions', 'keyfunc'))
  }

  /** Sorts by what `keyfunc` gives: a number, a string, or an array of them. It is not a comparator. */
  sortBy(
    keyfunc: (element: T) => unknown,
    ...args: Optional<Omit<SortOptions<T>, 'keyfunc'>, ['ascending', 'numPartitions']>
  ): RDD<T> {
    const options = readOptions<SortOptions<unknown>>('sortBy', args, 'ascending', 'numPartitions')
    return sortPairs<unknown, T>(this.keyBy(keyfunc), options).values()
  }

  /** `partitionBy`, and then a sort of each partition by key. */
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    ...args: Optional<ShuffleOptions<K> & SortOptions<K>, ['numPartitions', 'partitionFunc', 'ascending', 'keyfunc']>
  ): RDD<[K, V]> {
    const name = 'repartitionAndSortWithinPartitions'
    const options = readOptions<ShuffleOptions<K> & SortOptions<K>>(
      name,
      args,
      'numPartitions',
      'partitionFunc',
      'ascending',
      'keyfunc',
    )
    return sortEachPartition<K, V>(name, partitionPairs('shuffle', this, partitionerFor(this, options)), options)
  }

  /** Samples each key at its own rate. Every key needs one. */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<K>,
    ...args: Optional<{ seed?: Seed }, ['seed']>
  ): RDD<[K, V]> {
    const sampling = {
      withReplacement: expectBoolean('withReplacement', withReplacement),
      fractionOf: fractionByKey(fractions),
      seed: seedOf(readOptions<{ seed?: Seed }>('sampleByKey', args, 'seed').seed),
    }
    return this.transform(
      'sampleByKey',
      (input, index) => sampleElements(input, index, sampling),
      OUR_CODE_IN_PLACE,
    ) as RDD<[K, V]>
  }

  /** The pairs as a `Map`. Of pairs with the same key, the last wins. */
  collectAsMap<K, V>(this: Pairs<K, V>): Map<K, V> {
    return mapByValue(this.collect().map((pair) => asPair(pair)))
  }

  /** As `reduceByKey`, with no shuffle: the partitions' results are merged here, into a `Map`. */
  reduceByKeyLocally<K, V>(this: Pairs<K, V>, func: (a: V, b: V) => V): Map<K, V> {
    const combiner = mergerOf({ merge: expectFunction('func', func) })
    const partial = this.transform('reduceByKeyLocally', (input, _, task) => combinePartially(input, combiner, task))
    const totals = new Map<unknown, [K, V]>()
    for (const pair of partial.collect()) {
      const identity = identityOf(pair[0])
      const total = totals.get(identity)
      if (total) total[1] = func(total[1], pair[1])
      else totals.set(identity, pair)
    }
    return mapByValue([...totals.values()])
  }

  /** How many times each element occurs. */
  countByValue(): Map<T, number> {
    const ones = this.transform('countByValue', (input) => mapElements(input, (element): [T, number] => [element, 1]))
    return ones.reduceByKeyLocally<T, number>((a, b) => a + b)
  }

  /** How many pairs each key has. */
  countByKey<K, V>(this: Pairs<K, V>): Map<K, number> {
    return this.keys().countByValue()
  }

  /** The values of one key. With a known partitioner, only the key's partition is computed. */
  lookup<K, V>(this: Pairs<K, V>, key: K): V[] {
    const wanted = identityOf(key)
    const hasKey = (pair: Pair<K, V>): boolean => identityOf(itemOf(pair, 0)) === wanted
    const partitions = this.partitioner ? [partitionOf(this.partitioner, key)] : undefined
    return this.gather(
      'lookup',
      (input) => mapElements(filterElements(input, hasKey), (pair) => itemOf<V>(pair, 1)),
      OUR_CODE,
      partitions,
    )
  }

  /** As `reduce`, merging the partitions' results on the pool in about `depth` rounds. */
  treeReduce(f: (a: T, b: T) => T, ...args: Depth): T {
    expectFunction('f', f)
    const merge = (a: T[], b: T[]): T[] => reduceElements(fromIterable([...a, ...b]), f)
    const totals = this.transform('treeReduce', (input) => fromIterable([reduceElements(input, f)]))
    return onlyResult(mergeAsTree(totals, [], merge, args), 'treeReduce')
  }

  /** As `aggregate`, merging the partitions' results on the pool in about `depth` rounds. */
  treeAggregate<U extends Element>(
    zeroValue: U,
    seqOp: (total: U, element: T) => U,
    combOp: (a: U, b: U) => U,
    ...args: Depth
  ): U {
    const [zero, add] = [deepCopy(zeroValue), expectFunction('seqOp', seqOp)]
    const totals = this.transform('treeAggregate', (input) => fromIterable([foldElements(input, deepCopy(zero), add)]))
    return mergeAsTree(totals, zeroValue, expectFunction('combOp', combOp), args)
  }

  #asKeys(): Pairs<T, null> {
    return this.transform('map', (input) => mapElements(input, (element): Pair<T, null> => [element, null]), OUR_CODE)
  }
}

// The session layer declares this method's type, which names DataFrame.
Object.defineProperty(RDD.prototype, 'toDF', {
  configurable: true,
  writable: true,
  value: function toDF(this: RDD<unknown>, schema: unknown, sampleRatio: unknown) {
    return sessions.toDF(this, schema, sampleRatio)
  },
})

function shuffleOptions<K>(method: string, args: readonly unknown[]): ShuffleOptions<K> {
  return readOptions<ShuffleOptions<K>>(method, args, 'numPartitions', 'partitionFunc')
}

function partitionsOption(method: string, args: readonly unknown[]): number | undefined {
  return readOptions<{ numPartitions?: number }>(method, args, 'numPartitions').numPartitions
}

function joinPairs<K, Joined>(
  method: string,
  left: Pairs<K, unknown>,
  right: Pairs<K, unknown>,
  args: Partitions,
): RDD<Joined> {
  const [leftOuter, rightOuter] = [/^(left|full)/.test(method), /^(right|full)/.test(method)]
  const join = ([key, values]: [K, Tagged[]]): Iterable<Joined> =>
    joinSides(key, values, leftOuter, rightOuter) as Iterable<Joined>
  const grouped = groupTagged(method, [left, right], partitionsOption(method, args))
  return grouped.transform(method, (input) => flatMapElements(input, join), OUR_CODE_IN_PLACE)
}

function cogroupPairs<K, Sides>(
  method: string,
  rdds: readonly Pairs<K, unknown>[],
  numPartitions?: number,
): RDD<[K, Sides]> {
  const count = rdds.length
  const split = ([key, values]: [K, Tagged[]]): [K, Sides] => [key, splitSides(values, count) as Sides]
  return groupTagged(method, rdds, numPartitions).transform(
    method,
    (input) => mapElements(input, split),
    OUR_CODE_IN_PLACE,
  )
}

/** Shrinks one value a partition by the same factor each round, until another round would not pay. */
function mergeAsTree<U>(totals: RDD<U>, empty: U, merge: (a: U, b: U) => U, args: Depth): U {
  const depth = expectInteger('depth', readOptions<{ depth?: number }>('A tree action', args, 'depth').depth ?? 2, 1)
  let count = totals.getNumPartitions()
  if (count === 0) return empty
  const scale = Math.max(Math.ceil(count ** (1 / depth)), 2)
  let level = totals
  while (count > scale + count / scale) {
    const groups = Math.floor((count /= scale))
    const keyed = level.transform('map', (input, index) =>
      mapElements(input, (total): [number, U] => [index % groups, total]),
    )
    level = keyed.reduceByKey<number, U>(merge, groups).values()
  }
  return level.reduce(merge)
}

/** An object's keys are text, so with one a key is looked up by its text. */
function fractionByKey<K>(fractions: Fractions<K>): (pair: Pair<K, unknown>) => number {
  const byText = isPlainObject(fractions)
  if (!byText && !(fractions instanceof Map)) throw wrongType('fractions', 'a Map or an object', fractions)
  const entries: [unknown, unknown][] = byText ? Object.entries(fractions) : [...(fractions as Map<K, number>)]
  const rates = new Map(entries.map(([key, rate]) => [identityOf(key), expectNonNegative('Each fraction', rate)]))
  return (pair) => {
    const [key] = asPair(pair)
    const rate = rates.get(identityOf(byText ? String(key) : key))
    if (rate === undefined)
      throw new PySparkKeyError('KEY_NOT_EXISTS', `sampleByKey has no fraction for the key ${repr(key)}.`)
    return rate
  }
}
