import { notImplemented } from '../data/errors/exceptions'
import type { Decimal } from '../data/js/decimal'
import { INSPECT } from '../data/js/printable'
import { debugString, describeNode } from './debug-string'
import type { Pair } from './engine/elements'
import type { Partitioner, RddNode } from './engine/rdd-node'
import type { JobControls } from './job-controls'
import * as collecting from './methods/rdd-collecting'
import type { Cancellation, Prefetching, ShowPartitionsOptions } from './methods/rdd-collecting'
import * as visiting from './methods/rdd-foreach'
import * as grouping from './methods/rdd-grouping'
import { type Handle, onlyResult } from './methods/rdd-handle'
import * as joining from './methods/rdd-joining'
import * as keyActions from './methods/rdd-key-actions'
import * as mapping from './methods/rdd-mapping'
import type { PipeOptions, Preserving } from './methods/rdd-mapping'
import * as partitioning from './methods/rdd-partitioning'
import type { CoalesceOptions, Partitions, Shuffle, ShuffleOptions } from './methods/rdd-partitioning'
import * as persistence from './methods/rdd-persistence'
import type { Blocking } from './methods/rdd-persistence'
import * as reducing from './methods/rdd-reducing'
import type { ByKey, Depth } from './methods/rdd-reducing'
import * as sampling from './methods/rdd-sampling'
import type { Fractions, SampleOptions, Seed, TakeSampleOptions } from './methods/rdd-sampling'
import * as saving from './methods/rdd-saving'
import * as sorting from './methods/rdd-sorting'
import type { SortOptions } from './methods/rdd-sorting'
import * as statistics from './methods/rdd-statistics'
import type { Approximate, BoundedFloat } from './methods/rdd-statistics'
import { type Optional, badValue, expectFunction, needsHadoop, wrongType } from './rdd-arguments'
import type { RddRuntime } from './runtime'
import { IS_RDD, sessions } from './session-hooks'
import type { StatCounter } from './stat-counter'
import type { StorageLevel } from './storage-level'

/** Accepts any value. Its only effect is that TypeScript reads `[word, 1]` as a pair, not as a mixed array. */
export type Element = [Element, ...Element[]] | NonNullable<unknown> | null | undefined | void

/** What `barrier()` gives. */
export type RDDBarrier<T> = Pick<RDD<T>, 'mapPartitions' | 'mapPartitionsWithIndex'>

type Pairs<K, V> = RDD<Pair<K, V>>

/**
 * A collection that is cut into partitions and computed lazily, on the thread pool. The methods for keys take an RDD
 * of `[key, value]` pairs. Keys compare by value, and land in the partitions where PySpark puts them.
 */
export class RDD<T> {
  /** @internal */
  readonly node: RddNode<T>
  /** @internal */
  readonly runtime: RddRuntime
  readonly #context: JobControls

  /** @internal */
  constructor(context: JobControls, node: RddNode<T>) {
    this.node = node
    this.runtime = context.runtime
    this.#context = context
  }

  // The types of these members name SparkContext and DataFrame, so the files of those classes declare them.
  static {
    const context = {
      configurable: true,
      get(this: RDD<unknown>) {
        return this.#context
      },
    }
    const toDF = function (this: RDD<unknown>, schema: unknown, sampleRatio: unknown): unknown {
      return sessions.toDF(this, schema, sampleRatio)
    }
    Object.defineProperties(this.prototype, {
      context,
      ctx: context,
      toDF: { configurable: true, writable: true, value: toDF },
    })
  }

  /** How keys are placed, if that is known. An operation that needs the same placing then skips its shuffle. */
  get partitioner(): Partitioner | null {
    return this.node.lineage.partitioner ?? null
  }

  /** Whether `cache` or `persist` is in force. */
  get is_cached(): boolean {
    return persistence.isCached(this.node)
  }

  /** Whether a checkpoint has been asked for. `isCheckpointed()` says whether it has been made. */
  get is_checkpointed(): boolean {
    return this.node.checkpoint?.folder !== undefined
  }

  /** Unique within the context. */
  id(): number {
    return this.node.id
  }

  /** What `setName` gave it, or for a file its path. */
  name(): string | null {
    return this.node.name ?? null
  }

  /** Names it, for `toDebugString`. */
  setName(name: string): this {
    if (typeof name !== 'string') throw wrongType('name', 'a string', name)
    this.node.name = name
    return this
  }

  /** How many partitions it has. No job runs. */
  getNumPartitions(): number {
    return this.node.numPartitions
  }

  /** Keeps each partition once it has been computed. */
  cache(): this {
    return this.persist()
  }

  /** As `cache`, with a level that `getStorageLevel` reports. The level cannot change until `unpersist`. */
  persist(...args: Optional<{ storageLevel?: StorageLevel }, ['storageLevel']>): this {
    persistence.persist(this, args)
    return this
  }

  /** Frees the kept partitions, always before it returns. */
  unpersist(...args: Blocking): this {
    persistence.unpersist(this, args)
    return this
  }

  /** The level that `persist` set, or `StorageLevel.NONE`. */
  getStorageLevel(): StorageLevel {
    return this.node.storageLevel
  }

  /** Has the next job save this RDD under the checkpoint folder, and forget how it was made. */
  checkpoint(): void {
    persistence.checkpoint(this)
  }

  /** Has the next job keep every partition, within the memory budget rather than in a folder. */
  localCheckpoint(): void {
    persistence.localCheckpoint(this)
  }

  /** Whether a job has made the checkpoint, local or not. */
  isCheckpointed(): boolean {
    return this.node.checkpoint?.done === true
  }

  /** Whether `localCheckpoint` has been called. */
  isLocallyCheckpointed(): boolean {
    return persistence.hasLocalCheckpoint(this.node)
  }

  /** The checkpoint's folder, once a job has written it. */
  getCheckpointFile(): string | null {
    return persistence.checkpointFile(this.node)
  }

  /** Frees the shuffle output that earlier jobs left for this RDD, down to any persisted ancestor. */
  cleanShuffleDependencies(...args: Blocking): void {
    persistence.cleanShuffleDependencies(this, args)
  }

  /** The lineage, indented at each shuffle. */
  toDebugString(): string {
    return debugString(this.node)
  }

  /** Its id, and the method that made it. */
  toString(): string {
    return describeNode(this.node)
  }

  /** Always `null`: there are no executors to ask resources for. */
  getResourceProfile(): null {
    return null
  }

  /** Not implemented. */
  withResources(..._args: unknown[]): never {
    throw notImplemented('RDD.withResources', 'Every task runs on a thread of this process.')
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  /** @internal */
  get [IS_RDD](): true {
    return true
  }

  /** Applies `f` to each element. */
  map<U extends Element>(f: (element: T) => U, ...args: Preserving): RDD<U> {
    return this.#wrap(mapping.map(this, f, args))
  }

  /** Applies `f` to each element, and joins what it gives. */
  flatMap<U extends Element>(f: (element: T) => Iterable<U>, ...args: Preserving): RDD<U> {
    return this.#wrap(mapping.flatMap(this, f, args))
  }

  /** Keeps the elements for which `f` is truthy. */
  filter<U extends T>(f: (element: T) => element is U): RDD<U>
  filter(f: (element: T) => unknown): RDD<T>
  filter(f: (element: T) => unknown): RDD<T> {
    return this.#wrap(mapping.filter(this, f))
  }

  /** Applies `f` to each partition's elements. It returns an iterable, or is a generator. */
  mapPartitions<U extends Element>(f: (elements: IterableIterator<T>) => Iterable<U>, ...args: Preserving): RDD<U> {
    return this.#wrap(mapping.mapPartitions(this, f, args))
  }

  /** As `mapPartitions`, with the partition's index first. */
  mapPartitionsWithIndex<U extends Element>(
    f: (index: number, elements: IterableIterator<T>) => Iterable<U>,
    ...args: Preserving
  ): RDD<U> {
    return this.#wrap(mapping.mapPartitionsWithIndex(this, f, args))
  }

  /** The older name of `mapPartitionsWithIndex`. */
  mapPartitionsWithSplit<U extends Element>(
    f: (index: number, elements: IterableIterator<T>) => Iterable<U>,
    ...args: Preserving
  ): RDD<U> {
    return this.mapPartitionsWithIndex(f, ...args)
  }

  /** Gives the two `mapPartitions` methods. Tasks cannot wait for one another here, so they run as any others do. */
  barrier(): RDDBarrier<T> {
    return {
      mapPartitions: this.mapPartitions.bind(this),
      mapPartitionsWithIndex: this.mapPartitionsWithIndex.bind(this),
    }
  }

  /** Turns each partition into one array. */
  glom(): RDD<T[]> {
    return this.#wrap(mapping.glom(this))
  }

  /** Pairs each element with a key. */
  keyBy<K extends Element>(f: (element: T) => K): RDD<[K, T]> {
    return this.#wrap(mapping.keyBy(this, f))
  }

  /** The elements of both, with any repeats. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return this.#wrap(joining.union(this, this.sibling(other)))
  }

  /** Every pair of an element of this RDD and one of the other. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return this.#wrap(joining.cartesian(this, this.sibling(other)))
  }

  /** Pairs elements by position. The two must have as many partitions, and as many elements in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return this.#wrap(joining.zip(this, this.sibling(other)))
  }

  /** Pairs each element with its position. With several partitions this runs a job to count them. */
  zipWithIndex(): RDD<[T, number]> {
    return this.#wrap(mapping.zipWithIndex(this))
  }

  /** Pairs each element with a number of its own, without a job: partition k of n gets k, n + k, 2n + k and so on. */
  zipWithUniqueId(): RDD<[T, number]> {
    return this.#wrap(mapping.zipWithUniqueId(this))
  }

  /** Shuffles the elements into exactly this many partitions, ten at a time. */
  repartition(numPartitions: number | { numPartitions: number }): RDD<T> {
    return this.#wrap(partitioning.repartition(this, numPartitions))
  }

  /** Joins neighbouring partitions until there are at most this many. With `shuffle`, it is `repartition`. */
  coalesce(...args: Optional<CoalesceOptions, ['numPartitions', 'shuffle']>): RDD<T> {
    return this.#wrap(partitioning.coalesce(this, args))
  }

  /** Keeps each element with probability `fraction`, or with replacement that many times on average. */
  sample(...args: Optional<SampleOptions, ['withReplacement', 'fraction', 'seed']>): RDD<T> {
    return this.#wrap(sampling.sample(this, args))
  }

  /** Exactly `num` random elements, or without replacement all of them if there are fewer. */
  takeSample(...args: Optional<TakeSampleOptions, ['withReplacement', 'num', 'seed']>): T[] {
    return sampling.takeSample(this, args)
  }

  /** Deals the elements at random into one RDD for each weight. */
  randomSplit(weights: readonly number[], ...args: Optional<{ seed?: Seed }, ['seed']>): RDD<T>[] {
    return sampling.randomSplit(this, weights, args).map((split) => this.#wrap(split))
  }

  /** Runs a command once for each partition, with an element on each line, and gives its lines. No shell is used. */
  pipe(command: string, ...args: Optional<PipeOptions, ['env', 'checkCode']>): RDD<string> {
    return this.#wrap(mapping.pipe(this, command, args))
  }

  /** The key of each pair. */
  keys<K, V>(this: Pairs<K, V>): RDD<K> {
    return this.#wrap(mapping.keys(this))
  }

  /** The value of each pair. */
  values<K, V>(this: Pairs<K, V>): RDD<V> {
    return this.#wrap(mapping.values(this))
  }

  /** Applies `f` to each value. The keys stay where they are. */
  mapValues<K, V, U extends Element>(this: Pairs<K, V>, f: (value: V) => U): RDD<[K, U]> {
    return this.#wrap(mapping.mapValues(this, f))
  }

  /** Pairs each key with every item that `f` gives for its value. */
  flatMapValues<K, V, U extends Element>(this: Pairs<K, V>, f: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.#wrap(mapping.flatMapValues(this, f))
  }

  /** Moves each pair to the partition of its key. */
  partitionBy<K, V>(this: Pairs<K, V>, ...args: Shuffle<K>): RDD<[K, V]> {
    return this.#wrap(partitioning.partitionBy(this, args))
  }

  /** Combines each key's values into a value of another type, first within partitions and then across them. */
  combineByKey<K, V, C extends Element>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combined: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    ...args: Shuffle<K>
  ): RDD<[K, C]> {
    const combiner = { create: createCombiner, add: mergeValue, merge: mergeCombiners }
    return this.#wrap(grouping.combineByKey(this, combiner, args))
  }

  /** Combines each key's values with an associative and commutative function. */
  reduceByKey<K, V>(this: Pairs<K, V>, func: (a: V, b: V) => V, ...args: Shuffle<K>): RDD<[K, V]> {
    return this.#wrap(grouping.reduceByKey(this, func, args))
  }

  /** Folds each key's values into a copy of `zeroValue` with `seqFunc`, and merges partial results with `combFunc`. */
  aggregateByKey<K, V, U extends Element>(
    this: Pairs<K, V>,
    zeroValue: U,
    seqFunc: (total: U, value: V) => U,
    combFunc: (a: U, b: U) => U,
    ...args: Shuffle<K>
  ): RDD<[K, U]> {
    return this.#wrap(grouping.aggregateByKey(this, zeroValue, seqFunc, combFunc, args))
  }

  /** As `reduceByKey`, starting from a copy of `zeroValue` in each partition. */
  foldByKey<K, V>(this: Pairs<K, V>, zeroValue: V, func: (a: V, b: V) => V, ...args: Shuffle<K>): RDD<[K, V]> {
    return this.#wrap(grouping.aggregateByKey(this, zeroValue, func, func, args))
  }

  /** Gathers each key's values into an array. To total them, `reduceByKey` moves far less data. */
  groupByKey<K, V>(this: Pairs<K, V>, ...args: Shuffle<K>): RDD<[K, V[]]> {
    return this.#wrap(grouping.groupByKey(this, args))
  }

  /** Gathers the elements by the key that `f` gives. */
  groupBy<K extends Element>(f: (element: T) => K, ...args: Shuffle<K>): RDD<[K, T[]]> {
    return this.#wrap(grouping.groupByKey<K, T>(mapping.keyBy(this, f), args))
  }

  /** Each element once, compared by value. */
  distinct(...args: Partitions): RDD<T> {
    return this.#wrap(grouping.distinct(this, args))
  }

  /** Each element that is in both, once. */
  intersection(other: RDD<T>): RDD<T> {
    return this.#wrap(joining.intersection(this, this.sibling(other)))
  }

  /** The elements that are not in the other RDD, with any repeats. */
  subtract(other: RDD<T>, ...args: Partitions): RDD<T> {
    return this.#wrap(joining.subtract(this, this.sibling(other), args))
  }

  /** The pairs whose key is not in the other RDD. */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>, ...args: Partitions): RDD<[K, V]> {
    return this.#wrap(joining.subtractByKey(this, this.sibling(other), args))
  }

  /** `[key, [v, w]]` for each pair of values that share a key. */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V, W]]> {
    return this.#wrap(joining.join('join', this, this.sibling(other), args))
  }

  /** As `join`, with `[v, null]` for a key that the other RDD lacks. */
  leftOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V, W | null]]> {
    return this.#wrap(joining.join('leftOuterJoin', this, this.sibling(other), args))
  }

  /** As `join`, with `[null, w]` for a key that this RDD lacks. */
  rightOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V | null, W]]> {
    return this.#wrap(joining.join('rightOuterJoin', this, this.sibling(other), args))
  }

  /** As `join`, with `null` on whichever side lacks the key. */
  fullOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V | null, W | null]]> {
    return this.#wrap(joining.join('fullOuterJoin', this, this.sibling(other), args))
  }

  /** For each key of either RDD, its values in each. */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, ...args: Partitions): RDD<[K, [V[], W[]]]> {
    return this.#wrap(joining.cogroup<K, [V[], W[]]>('cogroup', [this, this.sibling(other)], args))
  }

  /** `cogroup` for any number of RDDs. */
  groupWith<K, V, W extends unknown[]>(
    this: Pairs<K, V>,
    ...others: { [I in keyof W]: Pairs<K, W[I]> }
  ): RDD<[K, [V[], ...{ [I in keyof W]: W[I][] }]]> {
    const all = [this, ...others.map((other) => this.sibling<Pair<K, unknown>>(other))]
    return this.#wrap(joining.cogroup('groupWith', all))
  }

  /** Sorts by key, across partitions. It runs two jobs at once, to choose the partitions' ranges. */
  sortByKey<K, V>(
    this: Pairs<K, V>,
    ...args: Optional<SortOptions<K>, ['ascending', 'numPartitions', 'keyfunc']>
  ): RDD<[K, V]> {
    return this.#wrap(sorting.sortByKey(this, args))
  }

  /** Sorts by what `keyfunc` gives: a number, a string, or an array of them. It is not a comparator. */
  sortBy(
    keyfunc: (element: T) => unknown,
    ...args: Optional<Omit<SortOptions<T>, 'keyfunc'>, ['ascending', 'numPartitions']>
  ): RDD<T> {
    return this.#wrap(sorting.sortBy(this, keyfunc, args))
  }

  /** `partitionBy`, and then a sort of each partition by key. */
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    ...args: Optional<ShuffleOptions<K> & SortOptions<K>, ['numPartitions', 'partitionFunc', 'ascending', 'keyfunc']>
  ): RDD<[K, V]> {
    return this.#wrap(sorting.repartitionAndSort(this, args))
  }

  /** Samples each key at its own rate. Every key needs one. */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<K>,
    ...args: Optional<{ seed?: Seed }, ['seed']>
  ): RDD<[K, V]> {
    return this.#wrap(sampling.sampleByKey(this, withReplacement, fractions, args))
  }

  /** The pairs as a `Map`. Of pairs with the same key, the last wins. */
  collectAsMap<K, V>(this: Pairs<K, V>): Map<K, V> {
    return keyActions.collectAsMap(this)
  }

  /** As `reduceByKey`, with no shuffle: the partitions' results are merged here, into a `Map`. */
  reduceByKeyLocally<K, V>(this: Pairs<K, V>, func: (a: V, b: V) => V): Map<K, V> {
    return keyActions.reduceByKeyLocally(this, func)
  }

  /** How many times each element occurs. */
  countByValue(): Map<T, number> {
    return keyActions.countByValue(this)
  }

  /** How many pairs each key has. */
  countByKey<K, V>(this: Pairs<K, V>): Map<K, number> {
    return keyActions.countByValue(mapping.keys(this))
  }

  /** The values of one key. With a known partitioner, only the key's partition is computed. */
  lookup<K, V>(this: Pairs<K, V>, key: K): V[] {
    return keyActions.lookup(this, key)
  }

  /** As `reduce`, merging the partitions' results on the pool in about `depth` rounds. */
  treeReduce(f: (a: T, b: T) => T, ...args: Depth): T {
    return reducing.treeReduce(this, f, args)
  }

  /** As `aggregate`, merging the partitions' results on the pool in about `depth` rounds. */
  treeAggregate<U extends Element>(
    zeroValue: U,
    seqOp: (total: U, element: T) => U,
    combOp: (a: U, b: U) => U,
    ...args: Depth
  ): U {
    return reducing.treeAggregate(this, zeroValue, seqOp, combOp, args)
  }

  /** Every element, in the order of the partitions. */
  collect(): T[] {
    return collecting.collect(this)
  }

  /** As `collect`, without blocking the event loop. */
  collectAsync(cancellation?: Cancellation): Promise<T[]> {
    return collecting.collectAsync(this, cancellation)
  }

  /** Collects as a job of the given group. */
  collectWithJobGroup(groupId: string, description: string, interruptOnCancel?: boolean): T[] {
    this.#context.setJobGroup(groupId, description, interruptOnCancel)
    return this.collect()
  }

  /** How many elements there are. */
  count(): number {
    return collecting.count(this)
  }

  /** As `count`, without blocking the event loop. */
  countAsync(cancellation?: Cancellation): Promise<number> {
    return collecting.countAsync(this, cancellation)
  }

  /** The first `num` elements. It computes only as many partitions as it seems to need. */
  take(num: number): T[] {
    return collecting.take(this, num)
  }

  /** As `take`, without blocking the event loop. */
  takeAsync(num: number, cancellation?: Cancellation): Promise<T[]> {
    return collecting.takeAsync(this, num, cancellation)
  }

  /** The first element. It throws if there is none. */
  first(): T {
    return onlyResult(this.take(1), 'first')
  }

  /** Whether there is no element. It stops at the first that it finds. */
  isEmpty(): boolean {
    return this.take(1).length === 0
  }

  /** Iterates over the elements, holding one partition at a time. With `prefetchPartitions`, two. */
  toLocalIterator(...args: Prefetching): IterableIterator<T> {
    return collecting.toLocalIterator(this, args)
  }

  /**
   * Prints a bar for each partition, with its size and a few keys. It runs a job, but collects no elements.
   * Without `key`, a pair or a `Row` is known by its first part, and anything else by itself.
   */
  showPartitions(...args: Optional<ShowPartitionsOptions<T>, ['n', 'key']>): void {
    console.log(collecting.partitionsText(this, args))
  }

  /** Calls `f` on each element, for its effects. */
  foreach(f: (element: T) => unknown): void {
    visiting.foreach(this, f)
  }

  /** Calls `f` once for each partition, with its elements. */
  foreachPartition(f: (elements: IterableIterator<T>) => unknown): void {
    visiting.foreachPartition(this, f)
  }

  /** As `foreach`, without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  foreachAsync(f: (element: T) => unknown, cancellation?: Cancellation): Promise<void> {
    return visiting.foreachAsync(this, f, cancellation)
  }

  /** As `foreachPartition`, without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  foreachPartitionAsync(f: (elements: IterableIterator<T>) => unknown, cancellation?: Cancellation): Promise<void> {
    return visiting.foreachPartitionAsync(this, f, cancellation)
  }

  /** Combines the elements with an associative and commutative function. */
  reduce(f: (a: T, b: T) => T): T {
    return reducing.reduce(this, f)
  }

  /** As `reduce`, starting each partition, and then the merging of their results, from a copy of `zeroValue`. */
  fold(zeroValue: T, op: (a: T, b: T) => T): T {
    return this.aggregate(zeroValue, expectFunction('op', op), op)
  }

  /** Folds each partition into a copy of `zeroValue` with `seqOp`, and merges the results with `combOp`. */
  aggregate<U>(zeroValue: U, seqOp: (total: U, element: T) => U, combOp: (a: U, b: U) => U): U {
    return reducing.aggregate(this, zeroValue, seqOp, combOp)
  }

  /** The greatest element, or the one with the greatest `key`. Of equals, the first. */
  max(...args: ByKey<T>): T {
    return reducing.max(this, args)
  }

  /** The least element, or the one with the least `key`. Of equals, the first. */
  min(...args: ByKey<T>): T {
    return reducing.min(this, args)
  }

  /** The `num` greatest elements, in descending order. */
  top(num: number, ...args: ByKey<T>): T[] {
    return reducing.top(this, num, args)
  }

  /** The `num` least elements, in ascending order. */
  takeOrdered(num: number, ...args: ByKey<T>): T[] {
    return reducing.takeOrdered(this, num, args)
  }

  /** Writes a folder with a `part-` file for each partition, and an element on each line, as Python would print it. */
  saveAsTextFile(path: string, ...args: Optional<{ compressionCodecClass?: string }, ['compressionCodecClass']>): void {
    saving.saveAsTextFile(this, path, args)
  }

  /** Saves the elements for `sc.pickleFile`. The format is flintframe's own, and sizes its batches itself. */
  saveAsPickleFile(path: string, ...args: Optional<{ batchSize?: number }, ['batchSize']>): void {
    saving.saveAsPickleFile(this, path, args)
  }

  /** Not implemented: it needs Hadoop. */
  saveAsHadoopDataset(..._args: unknown[]): never {
    throw needsHadoop('RDD.saveAsHadoopDataset')
  }

  /** Not implemented: it needs Hadoop. */
  saveAsHadoopFile(..._args: unknown[]): never {
    throw needsHadoop('RDD.saveAsHadoopFile')
  }

  /** Not implemented: it needs Hadoop. */
  saveAsNewAPIHadoopDataset(..._args: unknown[]): never {
    throw needsHadoop('RDD.saveAsNewAPIHadoopDataset')
  }

  /** Not implemented: it needs Hadoop. */
  saveAsNewAPIHadoopFile(..._args: unknown[]): never {
    throw needsHadoop('RDD.saveAsNewAPIHadoopFile')
  }

  /** Not implemented: it needs Hadoop. */
  saveAsSequenceFile(..._args: unknown[]): never {
    throw needsHadoop('RDD.saveAsSequenceFile')
  }

  /** The total. It is exact for `bigint`s and `Decimal`s. */
  sum(): [T] extends [bigint] ? bigint : [T] extends [Decimal] ? Decimal : number {
    return statistics.sum(this) as never
  }

  /** The count, mean, variance and extremes, in one pass. */
  stats(): StatCounter {
    return statistics.stats(this)
  }

  /** The arithmetic mean. */
  mean(): number {
    return this.stats().mean()
  }

  /** The variance of the population: it divides by the count. */
  variance(): number {
    return this.stats().variance()
  }

  /** The square root of `variance`. */
  stdev(): number {
    return this.stats().stdev()
  }

  /** Divides by one less than the count. */
  sampleVariance(): number {
    return this.stats().sampleVariance()
  }

  /** The square root of `sampleVariance`. */
  sampleStdev(): number {
    return this.stats().sampleStdev()
  }

  /** The edges and the counts, for a number of even buckets or for given edges. Only the last holds its upper edge. */
  histogram(buckets: number | readonly T[]): [edges: T[], counts: number[]] {
    return statistics.histogram(this, buckets)
  }

  /** The count. The job always runs to its end, so it is exact. */
  countApprox(...args: Approximate): number {
    return statistics.countApprox(this, args)
  }

  /** The sum. The job always runs to its end, so both bounds are the sum. */
  sumApprox(...args: Approximate): BoundedFloat {
    return statistics.sumApprox(this, args)
  }

  /** The mean. The job always runs to its end, so both bounds are the mean. */
  meanApprox(...args: Approximate): BoundedFloat {
    return statistics.meanApprox(this, args)
  }

  /** Estimates how many different elements there are, with HyperLogLog. `relativeSD` is 0.05 by default. */
  countApproxDistinct(...args: Optional<{ relativeSD?: number }, ['relativeSD']>): number {
    return statistics.countApproxDistinct(this, args)
  }

  /** @internal Checks an RDD that a program gave, to be combined with this one. */
  sibling<U>(other: RDD<U>): Handle<U> {
    if (!(other instanceof RDD)) throw wrongType('other', 'an RDD', other)
    if (other.runtime !== this.runtime) throw badValue('The two RDDs belong to different contexts.')
    return other
  }

  /** A step that has nothing to do gives back the very RDD that it was given. */
  #wrap<U>(result: Handle<U>): RDD<U> {
    return result instanceof RDD ? result : new RDD(this.#context, result.node)
  }
}
