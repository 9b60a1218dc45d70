import { isValid, type Batch } from '../../data/vectors/vector'
import { takeBatch } from '../../data/vectors/vector-kernels'
import type { HashAggregate } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { nonEmpty, rowsFlagged, typesOf } from '../batches'
import { externalSort } from '../sort/external-sort'

/** At this many groups Spark gives up its table of aggregation objects, and sorts. */
const SORT_FALLBACK_GROUPS = 128

/** Puts groups, which arrive in the order in which they were first seen, in the order that the plan asks for. */
export function inGroupOrder(groups: Iterable<Batch>, plan: HashAggregate, task: TaskContext): Iterable<Batch> {
  if (plan.groupOrder === 'nullKeysLast') return nonEmpty(nullKeysLast(groups, plan.keys.length))
  return plan.groupOrder === 'sortedWhenMany' ? sortedWhenMany(groups, plan, task) : groups
}

function* nullKeysLast(groups: Iterable<Batch>, keyCount: number): Iterable<Batch> {
  const held: Batch[] = []
  for (const batch of groups) {
    const nullable = batch.columns.slice(0, keyCount).filter(({ validity }) => validity !== null)
    if (nullable.length === 0) {
      yield batch
      continue
    }
    const hasNull = new Uint8Array(batch.length)
    for (const { validity } of nullable)
      for (let row = 0; row < batch.length; row++) if (!isValid(validity, row)) hasNull[row] = 1
    held.push(takeBatch(batch, rowsFlagged(hasNull, 1)))
    yield takeBatch(batch, rowsFlagged(hasNull, 0))
  }
  yield* held
}

function* sortedWhenMany(groups: Iterable<Batch>, { keys, output }: HashAggregate, task: TaskContext): Iterable<Batch> {
  const rest = groups[Symbol.iterator]()
  const first: Batch[] = []
  for (let count = 0; count < SORT_FALLBACK_GROUPS; count += first[first.length - 1].length) {
    const next = rest.next()
    if (next.done) return yield* first
    first.push(next.value)
  }
  function* all(): Iterable<Batch> {
    yield* first
    yield* { [Symbol.iterator]: () => rest }
  }
  const directions = keys.map(() => ({ ascending: true, nullsFirst: true }))
  yield* externalSort(all(), { types: typesOf(output), keys: [...keys.keys()], directions }, output.length, task)
}
