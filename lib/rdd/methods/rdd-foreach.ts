import { type Elements, countElements, fromIterable, iteratorOf } from '../engine/elements'
import { expectFunction, isIterable } from '../rdd-arguments'
import { type Cancellation, signalOf } from './rdd-collecting'
import { type Handle, gather, gathering } from './rdd-handle'

type Visit<T> = (input: Elements<T>) => never[]

export function foreach<T>(rdd: Handle<T>, f: (element: T) => unknown): void {
  gather(rdd, 'foreach', visitor(expectFunction('f', f)))
}

export function foreachPartition<T>(rdd: Handle<T>, f: (elements: IterableIterator<T>) => unknown): void {
  gather(rdd, 'foreachPartition', partitionVisitor(expectFunction('f', f)))
}

export async function foreachAsync<T>(
  rdd: Handle<T>,
  f: (element: T) => unknown,
  cancellation?: Cancellation,
): Promise<void> {
  const signal = signalOf(cancellation)
  if (!isAsync(f)) return visitAsync(rdd, 'foreach', visitor(expectFunction('f', f)), signal)
  const visitEach = async (elements: IterableIterator<T>): Promise<void> => {
    for (const element of elements) {
      signal?.throwIfAborted()
      await f(element)
    }
  }
  await foreachPartitionAsync(rdd, visitEach, signal)
}

export async function foreachPartitionAsync<T>(
  rdd: Handle<T>,
  f: (elements: IterableIterator<T>) => unknown,
  cancellation?: Cancellation,
): Promise<void> {
  const signal = signalOf(cancellation)
  if (!isAsync(f)) return visitAsync(rdd, 'foreachPartition', partitionVisitor(expectFunction('f', f)), signal)
  for (const partition of rdd.node.allPartitions) {
    const elements = await rdd.runtime.runAsync('foreachPartition', (job) => job.collect(rdd.node, [partition]), signal)
    await f(elements.values())
  }
}

async function visitAsync<T>(rdd: Handle<T>, name: string, visit: Visit<T>, signal?: AbortSignal): Promise<void> {
  await rdd.runtime.runAsync(name, (job) => gathering(job, rdd, name, visit), signal)
}

function isAsync(f: unknown): boolean {
  return Object.prototype.toString.call(f) === '[object AsyncFunction]'
}

function visitor<T>(f: (element: T) => unknown): Visit<T> {
  return (input) => (input.each((element) => void f(element)), [])
}

/** A generator function does its work only if its result is read. */
function partitionVisitor<T>(f: (elements: IterableIterator<T>) => unknown): Visit<T> {
  return (input) => {
    const result = f(iteratorOf(input))
    if (isIterable(result)) countElements(fromIterable(result))
    return []
  }
}
