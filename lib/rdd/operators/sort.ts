import type { SpillFile, TaskContext } from '../../scheduler/job'
import { encodeBlocks, readBlocks } from '../engine/element-blocks'
import { type Elements, fromIterable } from '../engine/elements'
import { compareValues } from '../python/python-compare'
import { Reservation, estimateItems } from './element-memory'

/** Each run that is being merged holds a decoded block. */
const MAX_MERGED_RUNS = 32

export interface Order<T> {
  readonly keyOf: (element: T) => unknown
  readonly ascending: boolean
}

/** Python's `sorted`: stable in both directions, and each key is computed once. */
export function sorted<T>(items: readonly T[], { keyOf, ascending }: Order<T>): T[] {
  const keys = items.map((item) => keyOf(item))
  const direction = ascending ? 1 : -1
  return Array.from(items, (_, i) => i)
    .sort((a, b) => direction * compareValues(keys[a], keys[b]))
    .map((i) => items[i])
}

/** Sorts a partition, writing sorted runs to disk whenever memory runs out. */
export function* sortElements<T>(input: Elements<T>, order: Order<T>, task: TaskContext): Iterable<T> {
  const memory = new Reservation(task)
  let runs: SpillFile[] = []
  let items: T[] = []
  const write = (run: Iterable<T>): SpillFile => {
    const file = task.createSpillFile()
    encodeBlocks(fromIterable(run), (block) => file.append(block))
    return file
  }
  const merge = (files: readonly SpillFile[]): Iterable<T> =>
    mergeRuns(
      files.map((file) => readBlocks<T>(file.read(), task)),
      order,
    )
  input.each((element) => {
    if (items.push(element) % memory.checkEvery !== 0 || memory.covers(estimateItems(items) + 32 * items.length)) return
    runs.push(write(sorted(items, order)))
    items = []
    memory.release()
  })
  while (runs.length > MAX_MERGED_RUNS)
    runs = [write(merge(runs.slice(0, MAX_MERGED_RUNS))), ...runs.slice(MAX_MERGED_RUNS)]
  items = sorted(items, order)
  yield* runs.length === 0 ? items : mergeRuns([merge(runs), items], order)
  memory.release()
}

/** Merges through a binary heap. Of equal elements, those of earlier runs come first. */
function* mergeRuns<T>(runs: readonly Iterable<T>[], { keyOf, ascending }: Order<T>): Iterable<T> {
  type Head = { readonly run: number; readonly rest: Iterator<T>; element: T; key: unknown }
  const direction = ascending ? 1 : -1
  const compare = (a: Head, b: Head): number => direction * compareValues(a.key, b.key) || a.run - b.run
  const heap = runs.flatMap((elements, run): Head[] => {
    const rest = elements[Symbol.iterator]()
    const first = rest.next()
    return first.done ? [] : [{ run, rest, element: first.value, key: keyOf(first.value) }]
  })
  heap.sort(compare)
  while (heap.length > 0) {
    const head = heap[0]
    yield head.element
    const next = head.rest.next()
    if (next.done) heap.splice(0, 1, ...heap.splice(Math.max(1, heap.length - 1)))
    else head.key = keyOf((head.element = next.value))
    for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++
      if (compare(heap[at], heap[child]) < 0) break
      ;[heap[at], heap[child]] = [heap[child], heap[at]]
    }
  }
}

/** The first `count` elements in order, holding little more than twice that many. */
export function firstInOrder<T>(input: Elements<T>, count: number, order: Order<T>): T[] {
  const direction = order.ascending ? 1 : -1
  let best: T[] = []
  let cutoff: [key: unknown] | undefined
  if (count <= 0) return best
  input.each((element) => {
    if (cutoff && direction * compareValues(order.keyOf(element), cutoff[0]) >= 0) return
    if (best.push(element) < 2 * count + 64) return
    best = sorted(best, order).slice(0, count)
    cutoff = [order.keyOf(best[count - 1])]
  })
  return sorted(best, order).slice(0, count)
}

/** Python's `bisect_left`, or `bisect_right`. */
export function bisect(bounds: readonly unknown[], key: unknown, side: 'left' | 'right'): number {
  let low = 0
  for (let high = bounds.length; low < high;) {
    const middle = (low + high) >> 1
    const order = compareValues(bounds[middle], key)
    if (order < 0 || (order === 0 && side === 'right')) low = middle + 1
    else high = middle
  }
  return low
}
