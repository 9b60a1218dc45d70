// The actions that combine all the elements into one value, or pick a few.
import { foldElements, fromIterable, mapElements, reduceElements } from '../engine/elements'
import type { TransformTraits } from '../engine/narrow'
import { firstInOrder, sorted } from '../operators/sort'
import { deepCopy } from '../python/deep-copy'
import { compareValues } from '../python/python-compare'
import { calling } from '../quick-functions'
import { type Optional, expectFunction, expectInteger, readOptions } from '../rdd-arguments'
import type { KeyOption } from './rdd-collecting'
import { reduceByKey } from './rdd-grouping'
import { type Handle, gather, onlyResult, transform } from './rdd-handle'
import { values } from './rdd-mapping'

export type ByKey<T> = Optional<KeyOption<T>, ['key']>
export type Depth = Optional<{ depth?: number }, ['depth']>

export function reduce<T>(rdd: Handle<T>, f: (a: T, b: T) => T): T {
  expectFunction('f', f)
  return reduceWith(rdd, 'reduce', f, calling(f))
}

export function aggregate<T, U>(
  rdd: Handle<T>,
  zeroValue: U,
  seqOp: (total: U, element: T) => U,
  combOp: (a: U, b: U) => U,
): U {
  expectFunction('seqOp', seqOp)
  expectFunction('combOp', combOp)
  const zero = deepCopy(zeroValue)
  const totals = gather(rdd, 'aggregate', (input) => [foldElements(input, deepCopy(zero), seqOp)], calling(seqOp))
  return totals.reduce((a, b) => combOp(a, b), deepCopy(zero))
}

export function max<T>(rdd: Handle<T>, args: ByKey<T>): T {
  const key = keyOption<T>('max', args)
  return reduceWith(rdd, 'max', (a, b) => (compareValues(key(b), key(a)) > 0 ? b : a), calling(key))
}

export function min<T>(rdd: Handle<T>, args: ByKey<T>): T {
  const key = keyOption<T>('min', args)
  return reduceWith(rdd, 'min', (a, b) => (compareValues(key(b), key(a)) < 0 ? b : a), calling(key))
}

export function top<T>(rdd: Handle<T>, num: number, args: ByKey<T>): T[] {
  return takeInOrder(rdd, 'top', expectInteger('num', num), keyOption('top', args), false)
}

export function takeOrdered<T>(rdd: Handle<T>, num: number, args: ByKey<T>): T[] {
  return takeInOrder(rdd, 'takeOrdered', expectInteger('num', num, 0), keyOption('takeOrdered', args), true)
}

export function treeReduce<T>(rdd: Handle<T>, f: (a: T, b: T) => T, args: Depth): T {
  expectFunction('f', f)
  const merge = (a: T[], b: T[]): T[] => reduceElements(fromIterable([...a, ...b]), f)
  const totals = transform(rdd, 'treeReduce', (input) => fromIterable([reduceElements(input, f)]))
  return onlyResult(mergeAsTree(totals, [], merge, args), 'treeReduce')
}

export function treeAggregate<T, U>(
  rdd: Handle<T>,
  zeroValue: U,
  seqOp: (total: U, element: T) => U,
  combOp: (a: U, b: U) => U,
  args: Depth,
): U {
  const [zero, add] = [deepCopy(zeroValue), expectFunction('seqOp', seqOp)]
  const totals = transform(rdd, 'treeAggregate', (input) => fromIterable([foldElements(input, deepCopy(zero), add)]))
  return mergeAsTree(totals, zeroValue, expectFunction('combOp', combOp), args)
}

function reduceWith<T>(rdd: Handle<T>, name: string, f: (a: T, b: T) => T, traits: TransformTraits): T {
  const totals = gather(rdd, name, (input) => reduceElements(input, f), traits)
  return onlyResult(reduceElements(fromIterable(totals), f), name)
}

function takeInOrder<T>(
  rdd: Handle<T>,
  name: string,
  count: number,
  keyOf: (element: T) => unknown,
  ascending: boolean,
): T[] {
  if (count <= 0) return []
  const order = { keyOf, ascending }
  const candidates = gather(rdd, name, (input) => firstInOrder(input, count, order), calling(keyOf))
  return sorted(candidates, order).slice(0, count)
}

function keyOption<T>(method: string, args: readonly unknown[]): (element: T) => unknown {
  const { key = (element: T): unknown => element } = readOptions<KeyOption<T>>(method, args, 'key')
  return expectFunction('key', key)
}

/** Shrinks one value a partition by the same factor each round, until another round would not pay. */
function mergeAsTree<U>(totals: Handle<U>, empty: U, merge: (a: U, b: U) => U, args: Depth): U {
  const depth = expectInteger('depth', readOptions<{ depth?: number }>('A tree action', args, 'depth').depth ?? 2, 1)
  let count = totals.node.numPartitions
  if (count === 0) return empty
  const scale = Math.max(Math.ceil(count ** (1 / depth)), 2)
  let level = totals
  while (count > scale + count / scale) {
    const groups = Math.floor((count /= scale))
    const keyed = transform(level, 'map', (input, index) =>
      mapElements(input, (total): [number, U] => [index % groups, total]),
    )
    level = values(reduceByKey<number, U>(keyed, merge, [groups]))
  }
  return reduce(level, merge)
}
