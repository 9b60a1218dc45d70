// The actions that bring elements, or their number, to the driver.
import type { Job } from '../../scheduler/job'
import { partitionBars } from '../../scheduler/partitions/bars'
import { countElements, takeElements } from '../engine/elements'
import type { JobPlan } from '../engine/job-plan'
import { summarizePartition } from '../operators/summarize-elements'
import { type Optional, expectFunction, expectInteger, readOptions } from '../rdd-arguments'
import { type Handle, OUR_CODE, gather, gathering } from './rdd-handle'

/** What the non-blocking actions take. */
export type Cancellation = AbortSignal | { readonly signal?: AbortSignal }

export interface KeyOption<T> {
  key?: (element: T) => unknown
}

export interface ShowPartitionsOptions<T> extends KeyOption<T> {
  /** How many partitions get a bar (50). A few skewed ones get theirs even past that. */
  n?: number
}

export type Prefetching = Optional<{ prefetchPartitions?: boolean }, ['prefetchPartitions']>

export function signalOf(cancellation?: Cancellation): AbortSignal | undefined {
  return cancellation && 'aborted' in cancellation ? cancellation : cancellation?.signal
}

export function collect<T>({ runtime, node }: Handle<T>): T[] {
  return runtime.run('collect', (job) => job.collect(node))
}

export function collectAsync<T>({ runtime, node }: Handle<T>, cancellation?: Cancellation): Promise<T[]> {
  return runtime.runAsync('collect', (job) => job.collect(node), signalOf(cancellation))
}

export function count(rdd: Handle<unknown>): number {
  return rdd.runtime.run('count', (job) => counting(job, rdd))
}

export function countAsync(rdd: Handle<unknown>, cancellation?: Cancellation): Promise<number> {
  return rdd.runtime.runAsync('count', (job) => counting(job, rdd), signalOf(cancellation))
}

export function take<T>(rdd: Handle<T>, num: number): T[] {
  return rdd.runtime.run('take', (job) => taking(job, rdd, num))
}

export function takeAsync<T>(rdd: Handle<T>, num: number, cancellation?: Cancellation): Promise<T[]> {
  return rdd.runtime.runAsync('take', (job) => taking(job, rdd, num), signalOf(cancellation))
}

export function toLocalIterator<T>(rdd: Handle<T>, args: Prefetching): IterableIterator<T> {
  const options = readOptions<{ prefetchPartitions?: boolean }>('toLocalIterator', args, 'prefetchPartitions')
  return iterate(rdd, options.prefetchPartitions ? 2 : 1)
}

export function partitionsText<T>(rdd: Handle<T>, args: readonly unknown[]): string {
  const { n, key } = readOptions<ShowPartitionsOptions<T>>('showPartitions', args, 'n', 'key')
  if (n !== undefined) expectInteger('n', n, 0)
  if (key !== undefined) expectFunction('key', key)
  const partitions = gather(rdd, 'showPartitions', (input) => [summarizePartition(input, key)], key ? {} : OUR_CODE)
  const placement = rdd.node.lineage.partitioner ? 'placed by key' : undefined
  return partitionBars({ partitions, keyName: 'keys', placement }, n)
}

function* counting(job: JobPlan, rdd: Handle<unknown>): Job<number> {
  const counts = yield* gathering(job, rdd, 'count', (input) => [countElements(input)], OUR_CODE)
  return counts.reduce((sum, count) => sum + count, 0)
}

function* taking<T>(job: JobPlan, rdd: Handle<T>, num: number): Job<T[]> {
  expectInteger('num', num)
  let taken: T[] = []
  for (let scanned = 0; taken.length < num && scanned < rdd.node.numPartitions;) {
    const left = num - taken.length
    // PySpark's guess: half as many again as the rate so far suggests, and at most four times those scanned.
    const guess = taken.length === 0 ? Infinity : Math.floor((1.5 * num * scanned) / taken.length) - scanned
    const partitions = rdd.node.allPartitions.slice(scanned, scanned + Math.max(1, Math.min(guess, 4 * scanned)))
    taken = taken.concat(yield* gathering(job, rdd, 'take', (input) => takeElements(input, left), OUR_CODE, partitions))
    scanned += partitions.length
  }
  return taken.slice(0, num)
}

function* iterate<T>({ runtime, node }: Handle<T>, partitionsAtOnce: number): IterableIterator<T> {
  const all = node.allPartitions
  for (let start = 0; start < all.length; start += partitionsAtOnce) {
    yield* runtime.run('toLocalIterator', (job) => job.collect(node, all.slice(start, start + partitionsAtOnce)))
  }
}
