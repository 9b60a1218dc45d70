import { concatBatches, takeBatch } from '../../data/kernels'
import { BATCH_ROWS, type Batch } from '../../data/vector'
import type { SortExec, TopN } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { firstColumns, limited, ordinalFinder, typesOf } from '../batches'
import { compileProjection } from '../expressions/compile'
import type { Operator, StageEnvironment } from '../operator'
import { externalSort } from './external-sort'
import { rowComparator } from './row-comparator'
import { keysOf, sortedBatch, type SortLayout } from './sort-layout'

type Sorter = typeof externalSort

/** Beyond this many rows, the best so far are no longer small enough to hold outside the budget. */
const MAX_HELD_ROWS = 4 * BATCH_ROWS

export function openSort(plan: SortExec, env: StageEnvironment): Operator {
  return openSorting(plan, externalSort, env)
}

export function openTopN(plan: TopN, env: StageEnvironment): Operator {
  const { count } = plan
  const sorter: Sorter = (input, layout, width, task) =>
    limited(
      count > MAX_HELD_ROWS ? externalSort(input, layout, width, task) : firstRows(input, layout, width, count),
      0,
      count,
    )
  return openSorting(plan, sorter, env)
}

/** Keys that are not columns ride along as extra ones, and are dropped after the sort. */
function openSorting({ child, order }: SortExec | TopN, sort: Sorter, env: StageEnvironment): Operator {
  const input = env.open(child)
  const ordinalOf = ordinalFinder(child.output)
  const computed = order.map(({ expr }) => expr).filter((expr) => expr.kind !== 'Attribute')
  const width = child.output.length
  const layout: SortLayout = {
    types: typesOf([...child.output, ...computed]),
    keys: order.map(({ expr }) => (expr.kind === 'Attribute' ? ordinalOf(expr) : width + computed.indexOf(expr))),
    directions: order,
  }
  if (computed.length === 0) return (partition, task) => sort(input(partition, task), layout, width, task)
  const projection = compileProjection(computed, child.output, env)
  function* withKeys(partition: number, task: TaskContext): Iterable<Batch> {
    const evaluate = projection(partition)
    for (const batch of input(partition, task)) {
      yield { length: batch.length, columns: [...batch.columns, ...evaluate(batch)] }
    }
  }
  return (partition, task) => sort(withKeys(partition, task), layout, width, task)
}

/** Stands for the first `count` rows of a stable sort. Once it has that many, only rows before the last are kept. */
function* firstRows(input: Iterable<Batch>, layout: SortLayout, width: number, count: number): Iterable<Batch> {
  let best: Batch | undefined
  let held: Batch[] = []
  let rows = 0
  for (const batch of input) {
    const contenders = best ? rowsBefore(batch, best, layout) : batch
    if (contenders.length === 0) continue
    held.push(contenders)
    rows += contenders.length
    if (rows < 2 * count) continue
    best = sortedBatch(concatBatches(layout.types, held), layout, count)
    held = [best]
    rows = count
  }
  if (rows > 0) yield firstColumns(sortedBatch(concatBatches(layout.types, held), layout, count), width)
}

function rowsBefore(batch: Batch, best: Batch, layout: SortLayout): Batch {
  const compare = rowComparator(keysOf(batch, layout), keysOf(best, layout), layout.directions)
  const rows = new Int32Array(batch.length)
  let count = 0
  for (let row = 0; row < batch.length; row++) if (compare(row, best.length - 1) < 0) rows[count++] = row
  return takeBatch(batch, rows.subarray(0, count))
}
