import { notImplemented } from '../data/errors/exceptions'
import { lazy } from '../host/index'
import type { Job } from '../scheduler/job'
import { partitionBars } from '../scheduler/partitions/bars'
import {
  type Elements,
  countElements,
  foldElements,
  fromIterable,
  iteratorOf,
  reduceElements,
  takeElements,
} from './engine/elements'
import type { JobPlan } from './engine/job-plan'
import { type TransformTraits, transformLineage } from './engine/narrow'
import { RddNode } from './engine/rdd-node'
import { firstInOrder, sorted } from './operators/sort'
import { summarizePartition } from './operators/summarize-elements'
import { deepCopy } from './python/deep-copy'
import { compareValues } from './python/python-compare'
import { calling } from './quick-functions'
import {
  type Optional,
  badValue,
  expectFunction,
  expectInteger,
  expectString,
  isIterable,
  readOptions,
} from './rdd-arguments'
import { RDDBase } from './rdd-base'

const listing = lazy<typeof import('./files/listing')>(() => require('./files/listing'))
const saving = lazy<typeof import('./files/saving')>(() => require('./files/saving'))
const elementFiles = lazy<typeof import('./files/element-files')>(() => require('./files/element-files'))

/** What the non-blocking actions take. */
export type Cancellation = AbortSignal | { readonly signal?: AbortSignal }

interface KeyOption<T> {
  key?: (element: T) => unknown
}
type ByKey<T> = Optional<KeyOption<T>, ['key']>

interface ShowPartitionsOptions<T> extends KeyOption<T> {
  /** How many partitions get a bar (50). A few skewed ones get theirs even past that. */
  n?: number
}

export const OUR_CODE = { runsUserCode: false }

function signalOf(cancellation?: Cancellation): AbortSignal | undefined {
  return cancellation && 'aborted' in cancellation ? cancellation : cancellation?.signal
}

/** The methods that run a job, and give elements or combine them. */
export abstract class RDDActions<T> extends RDDBase<T> {
  /** Every element, in the order of the partitions. */
  collect(): T[] {
    return this.runtime.run('collect', (job) => job.collect(this.node))
  }

  /** As `collect`, without blocking the event loop. */
  collectAsync(cancellation?: Cancellation): Promise<T[]> {
    return this.runtime.runAsync('collect', (job) => job.collect(this.node), signalOf(cancellation))
  }

  /** Collects as a job of the given group. */
  collectWithJobGroup(groupId: string, description: string, interruptOnCancel?: boolean): T[] {
    this.context.setJobGroup(groupId, description, interruptOnCancel)
    return this.collect()
  }

  count(): number {
    return this.runtime.run('count', (job) => this.#count(job))
  }

  /** As `count`, without blocking the event loop. */
  countAsync(cancellation?: Cancellation): Promise<number> {
    return this.runtime.runAsync('count', (job) => this.#count(job), signalOf(cancellation))
  }

  /** The first `num` elements. It computes only as many partitions as it seems to need. */
  take(num: number): T[] {
    return this.runtime.run('take', (job) => this.#take(job, num))
  }

  /** As `take`, without blocking the event loop. */
  takeAsync(num: number, cancellation?: Cancellation): Promise<T[]> {
    return this.runtime.runAsync('take', (job) => this.#take(job, num), signalOf(cancellation))
  }

  first(): T {
    return onlyResult(this.take(1), 'first')
  }

  isEmpty(): boolean {
    return this.take(1).length === 0
  }

  /** Iterates over the elements, holding one partition at a time. With `prefetchPartitions`, two. */
  toLocalIterator(...args: Optional<{ prefetchPartitions?: boolean }, ['prefetchPartitions']>): IterableIterator<T> {
    const { prefetchPartitions } = readOptions<{ prefetchPartitions?: boolean }>(
      'toLocalIterator',
      args,
      'prefetchPartitions',
    )
    return this.#iterate(prefetchPartitions ? 2 : 1)
  }

  /**
   * Prints a bar for each partition, with its size and a few keys. It runs a job, but collects no elements.
   * Without `key`, a pair or a `Row` is known by its first part, and anything else by itself.
   */
  showPartitions(...args: Optional<ShowPartitionsOptions<T>, ['n', 'key']>): void {
    const { n, key } = readOptions<ShowPartitionsOptions<T>>('showPartitions', args, 'n', 'key')
    if (n !== undefined) expectInteger('n', n, 0)
    if (key !== undefined) expectFunction('key', key)
    const partitions = this.gather('showPartitions', (input) => [summarizePartition(input, key)], key ? {} : OUR_CODE)
    console.log(
      partitionBars({ partitions, keyName: 'keys', placement: this.partitioner ? 'placed by key' : undefined }, n),
    )
  }

  /** Calls `f` on each element, for its effects. */
  foreach(f: (element: T) => unknown): void {
    this.gather('foreach', visitor(expectFunction('f', f)))
  }

  /** Calls `f` once for each partition, with its elements. */
  foreachPartition(f: (elements: IterableIterator<T>) => unknown): void {
    this.gather('foreachPartition', partitionVisitor(expectFunction('f', f)))
  }

  /** As `foreach`, without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  async foreachAsync(f: (element: T) => unknown, cancellation?: Cancellation): Promise<void> {
    const signal = signalOf(cancellation)
    if (!isAsync(f)) return this.#visitAsync('foreach', visitor(expectFunction('f', f)), signal)
    await this.foreachPartitionAsync(async (elements) => {
      for (const element of elements) {
        signal?.throwIfAborted()
        await f(element)
      }
    }, signal)
  }

  /** As `foreachPartition`, without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  async foreachPartitionAsync(
    f: (elements: IterableIterator<T>) => unknown,
    cancellation?: Cancellation,
  ): Promise<void> {
    const signal = signalOf(cancellation)
    if (!isAsync(f)) return this.#visitAsync('foreachPartition', partitionVisitor(expectFunction('f', f)), signal)
    for (const partition of this.node.allPartitions) {
      const elements = await this.runtime.runAsync(
        'foreachPartition',
        (job) => job.collect(this.node, [partition]),
        signal,
      )
      await f(elements.values())
    }
  }

  /** Combines the elements with an associative and commutative function. */
  reduce(f: (a: T, b: T) => T): T {
    expectFunction('f', f)
    return this.#reduce('reduce', f, calling(f))
  }

  /** As `reduce`, starting each partition, and then the merging of their results, from a copy of `zeroValue`. */
  fold(zeroValue: T, op: (a: T, b: T) => T): T {
    return this.aggregate(zeroValue, expectFunction('op', op), op)
  }

  /** Folds each partition into a copy of `zeroValue` with `seqOp`, and merges the results with `combOp`. */
  aggregate<U>(zeroValue: U, seqOp: (total: U, element: T) => U, combOp: (a: U, b: U) => U): U {
    expectFunction('seqOp', seqOp)
    expectFunction('combOp', combOp)
    const zero = deepCopy(zeroValue)
    const totals = this.gather('aggregate', (input) => [foldElements(input, deepCopy(zero), seqOp)], calling(seqOp))
    return totals.reduce((a, b) => combOp(a, b), deepCopy(zero))
  }

  /** The greatest element, or the one with the greatest `key`. Of equals, the first. */
  max(...args: ByKey<T>): T {
    const key = keyOption<T>('max', args)
    return this.#reduce('max', (a, b) => (compareValues(key(b), key(a)) > 0 ? b : a), calling(key))
  }

  /** The least element, or the one with the least `key`. Of equals, the first. */
  min(...args: ByKey<T>): T {
    const key = keyOption<T>('min', args)
    return this.#reduce('min', (a, b) => (compareValues(key(b), key(a)) < 0 ? b : a), calling(key))
  }

  /** The `num` greatest elements, in descending order. */
  top(num: number, ...args: ByKey<T>): T[] {
    return this.#firstInOrder('top', expectInteger('num', num), keyOption('top', args), false)
  }

  /** The `num` least elements, in ascending order. */
  takeOrdered(num: number, ...args: ByKey<T>): T[] {
    return this.#firstInOrder('takeOrdered', expectInteger('num', num, 0), keyOption('takeOrdered', args), true)
  }

  /** Writes a folder with a `part-` file for each partition, and an element on each line, as Python would print it. */
  saveAsTextFile(path: string, ...args: Optional<{ compressionCodecClass?: string }, ['compressionCodecClass']>): void {
    const options = readOptions<{ compressionCodecClass?: string }>('saveAsTextFile', args, 'compressionCodecClass')
    const { extensionOfCodec, saveParts, writeLines } = saving()
    const extension = extensionOfCodec(options.compressionCodecClass)
    const write = (elements: Elements<T>, append: (bytes: Uint8Array) => void): void =>
      writeLines(elements, append, extension !== '')
    this.runtime.run('saveAsTextFile', (job) =>
      saveParts(job, { node: this.node, folder: folderAt(path), extension, write }),
    )
  }

  /** Saves the elements for `sc.pickleFile`. The format is flintframe's own, and sizes its batches itself. */
  saveAsPickleFile(path: string, ...args: Optional<{ batchSize?: number }, ['batchSize']>): void {
    expectInteger(
      'batchSize',
      readOptions<{ batchSize?: number }>('saveAsPickleFile', args, 'batchSize').batchSize ?? 0,
    )
    const { savePickleFile } = elementFiles()
    this.runtime.run('saveAsPickleFile', (job) => savePickleFile(job, this.node, folderAt(path)))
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

  /** @internal Runs a job that gives what `f` makes of each partition. `f` must not mention `this`. */
  gather<U>(name: string, f: (input: Elements<T>) => Iterable<U>, traits = {}, partitions?: readonly number[]): U[] {
    return this.runtime.run(name, (job) => job.collect(this.#summary(name, f, traits), partitions))
  }

  /** A last step, which needs no id because no program sees it. */
  #summary<U>(name: string, f: (input: Elements<T>) => Iterable<U>, traits = {}): RddNode<U> {
    return new RddNode(
      -1,
      transformLineage(name, this.node, (input) => fromIterable(f(input)), traits),
    )
  }

  *#count(job: JobPlan): Job<number> {
    const counts = yield* job.collect(this.#summary('count', (input) => [countElements(input)], OUR_CODE))
    return counts.reduce((sum, count) => sum + count, 0)
  }

  *#take(job: JobPlan, num: number): Job<T[]> {
    expectInteger('num', num)
    let taken: T[] = []
    for (let scanned = 0; taken.length < num && scanned < this.node.numPartitions;) {
      const left = num - taken.length
      // PySpark's guess: half as many again as the rate so far suggests, and at most four times those scanned.
      const guess = taken.length === 0 ? Infinity : Math.floor((1.5 * num * scanned) / taken.length) - scanned
      const partitions = this.node.allPartitions.slice(scanned, scanned + Math.max(1, Math.min(guess, 4 * scanned)))
      const summary = this.#summary('take', (input) => takeElements(input, left), OUR_CODE)
      taken = taken.concat(yield* job.collect(summary, partitions))
      scanned += partitions.length
    }
    return taken.slice(0, num)
  }

  *#iterate(partitionsAtOnce: number): IterableIterator<T> {
    const all = this.node.allPartitions
    for (let start = 0; start < all.length; start += partitionsAtOnce) {
      yield* this.runtime.run('toLocalIterator', (job) =>
        job.collect(this.node, all.slice(start, start + partitionsAtOnce)),
      )
    }
  }

  async #visitAsync(name: string, visit: (input: Elements<T>) => never[], signal?: AbortSignal): Promise<void> {
    await this.runtime.runAsync(name, (job) => job.collect(this.#summary(name, visit)), signal)
  }

  #reduce(name: string, f: (a: T, b: T) => T, traits: TransformTraits): T {
    const totals = this.gather(name, (input) => reduceElements(input, f), traits)
    return onlyResult(reduceElements(fromIterable(totals), f), name)
  }

  #firstInOrder(name: string, count: number, keyOf: (element: T) => unknown, ascending: boolean): T[] {
    if (count <= 0) return []
    const order = { keyOf, ascending }
    return sorted(
      this.gather(name, (input) => firstInOrder(input, count, order), calling(keyOf)),
      order,
    ).slice(0, count)
  }
}

export function needsHadoop(member: string): Error {
  return notImplemented(member, 'It needs Hadoop. Use text files, or DataFrames for Parquet, CSV and JSON.')
}

export function onlyResult<T>(results: readonly T[], action: string): T {
  if (results.length === 0) throw badValue(`${action} needs at least one element, and the RDD is empty.`)
  return results[0]
}

function keyOption<T>(method: string, args: readonly unknown[]): (element: T) => unknown {
  const { key = (element: T): unknown => element } = readOptions<KeyOption<T>>(method, args, 'key')
  return expectFunction('key', key)
}

function folderAt(path: string): string {
  return listing().localPath(expectString('path', path))
}

function isAsync(f: unknown): boolean {
  return Object.prototype.toString.call(f) === '[object AsyncFunction]'
}

function visitor<T>(f: (element: T) => unknown): (input: Elements<T>) => never[] {
  return (input) => (input.each((element) => void f(element)), [])
}

/** A generator function does its work only if its result is read. */
function partitionVisitor<T>(f: (elements: IterableIterator<T>) => unknown): (input: Elements<T>) => never[] {
  return (input) => {
    const result = f(iteratorOf(input))
    if (isIterable(result)) countElements(fromIterable(result))
    return []
  }
}
