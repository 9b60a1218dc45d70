// The transformations in which each partition is made from one partition alone.
import { type Pair, countElements, filterElements, flatMapElements, foldElements } from '../engine/elements'
import { fromIterable, itemOf, iteratorOf, mapElements } from '../engine/elements'
import { pipeElements, splitCommand } from '../operators/pipe'
import { calling } from '../quick-functions'
import { type Optional, expectFunction, expectIterable, expectString, readOptions } from '../rdd-arguments'
import { type Handle, OUR_CODE, gather, transform } from './rdd-handle'

export type Preserving = Optional<{ preservesPartitioning?: boolean }, ['preservesPartitioning']>

export interface PipeOptions {
  /** The command's whole environment. */
  env?: Readonly<Record<string, string>>
  /** Whether an exit status other than 0 fails the task. */
  checkCode?: boolean
}

export function map<T, U>(rdd: Handle<T>, f: (element: T) => U, args: Preserving): Handle<U> {
  expectFunction('f', f)
  return transform(rdd, 'map', (input) => mapElements(input, f), { ...preserving('map', args), ...calling(f) })
}

export function flatMap<T, U>(rdd: Handle<T>, f: (element: T) => Iterable<U>, args: Preserving): Handle<U> {
  expectFunction('f', f)
  const traits = { ...preserving('flatMap', args), ...calling(f) }
  return transform(rdd, 'flatMap', (input) => flatMapElements(input, f), traits)
}

export function filter<T>(rdd: Handle<T>, f: (element: T) => unknown): Handle<T> {
  expectFunction('f', f)
  return transform(rdd, 'filter', (input) => filterElements(input, f), inPlace(f))
}

export function mapPartitions<T, U>(
  rdd: Handle<T>,
  f: (elements: IterableIterator<T>) => Iterable<U>,
  args: Preserving,
): Handle<U> {
  expectFunction('f', f)
  return mapPartitionsWithIndex(rdd, (_, elements) => f(elements), args, 'mapPartitions')
}

export function mapPartitionsWithIndex<T, U>(
  rdd: Handle<T>,
  f: (index: number, elements: IterableIterator<T>) => Iterable<U>,
  args: Preserving,
  name = 'mapPartitionsWithIndex',
): Handle<U> {
  expectFunction('f', f)
  const what = `What the function of ${name} returns`
  const traits = preserving(name, args)
  return transform(rdd, name, (input, index) => fromIterable(expectIterable(what, f(index, iteratorOf(input)))), traits)
}

export function glom<T>(rdd: Handle<T>): Handle<T[]> {
  const add = (all: T[], one: T): T[] => (all.push(one), all)
  return transform(rdd, 'glom', (input) => fromIterable([foldElements(input, [], add)]), OUR_CODE)
}

export function keyBy<T, K>(rdd: Handle<T>, f: (element: T) => K): Handle<[K, T]> {
  expectFunction('f', f)
  return transform(rdd, 'keyBy', (input) => mapElements(input, (element): [K, T] => [f(element), element]), calling(f))
}

export function keys<K, V>(rdd: Handle<Pair<K, V>>): Handle<K> {
  return transform(rdd, 'keys', (input) => mapElements(input, (pair) => itemOf<K>(pair, 0)), OUR_CODE)
}

export function values<K, V>(rdd: Handle<Pair<K, V>>): Handle<V> {
  return transform(rdd, 'values', (input) => mapElements(input, (pair) => itemOf<V>(pair, 1)), OUR_CODE)
}

/** Each element as the key of a pair, with no value. */
export function asKeys<T>(rdd: Handle<T>): Handle<Pair<T, null>> {
  return transform(rdd, 'map', (input) => mapElements(input, (element): Pair<T, null> => [element, null]), OUR_CODE)
}

export function mapValues<K, V, U>(rdd: Handle<Pair<K, V>>, f: (value: V) => U): Handle<[K, U]> {
  expectFunction('f', f)
  const apply = (pair: Pair<K, V>): [K, U] => [itemOf(pair, 0), f(itemOf(pair, 1))]
  return transform(rdd, 'mapValues', (input) => mapElements(input, apply), inPlace(f))
}

export function flatMapValues<K, V, U>(rdd: Handle<Pair<K, V>>, f: (value: V) => Iterable<U>): Handle<[K, U]> {
  expectFunction('f', f)
  function* apply(pair: Pair<K, V>): Iterable<[K, U]> {
    for (const item of expectIterable("What flatMapValues's function returns", f(itemOf(pair, 1))))
      yield [itemOf(pair, 0), item]
  }
  return transform(rdd, 'flatMapValues', (input) => flatMapElements(input, apply), inPlace(f))
}

export function zipWithIndex<T>(rdd: Handle<T>): Handle<[T, number]> {
  const counts =
    rdd.node.numPartitions > 1 ? gather(rdd, 'zipWithIndex', (input) => [countElements(input)], OUR_CODE) : []
  const starts = [0]
  counts.forEach((count, i) => starts.push(starts[i] + count))
  return numbered(rdd, 'zipWithIndex', starts, 1)
}

export function zipWithUniqueId<T>(rdd: Handle<T>): Handle<[T, number]> {
  return numbered(rdd, 'zipWithUniqueId', rdd.node.allPartitions, rdd.node.numPartitions)
}

export function pipe(
  rdd: Handle<unknown>,
  command: string,
  args: Optional<PipeOptions, ['env', 'checkCode']>,
): Handle<string> {
  // The environment is an object itself, so it counts as options only if it looks like them.
  const [first] = args
  const isOptions = args.length !== 1 || !first || 'env' in first || 'checkCode' in first
  const given = isOptions ? args : [first, {}]
  const { env = {}, checkCode = false } = readOptions<PipeOptions>('pipe', given, 'env', 'checkCode')
  const program = { argv: splitCommand(expectString('command', command)), env, checkCode }
  return transform(rdd, 'pipe', (input) => pipeElements(input, program))
}

function numbered<T>(rdd: Handle<T>, name: string, starts: readonly number[], step: number): Handle<[T, number]> {
  return transform(
    rdd,
    name,
    (input, partition) => {
      let position = 0
      return mapElements(input, (element): [T, number] => [element, starts[partition] + step * position++])
    },
    OUR_CODE,
  )
}

function inPlace(f: unknown): { preservesPartitioning: boolean; runsUserCode: boolean } {
  return { preservesPartitioning: true, ...calling(f) }
}

function preserving(method: string, args: Preserving): { preservesPartitioning?: boolean } {
  return readOptions(method, args, 'preservesPartitioning')
}
