import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import type { SortExec, TopN } from '../../plan/physical'
import type { TaskContext } from '../../scheduler/job'
import { limited, ordinalFinder, typesOf } from '../batches'
import { compileProjection } from '../expressions/compile-expressions'
import type { Operator, StageEnvironment } from '../operator'
import { externalSort } from './external-sort'
import type { SortLayout } from './sort-layout'
import { topRows } from './top-rows'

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
      count > MAX_HELD_ROWS || plan.merges
        ? externalSort(input, layout, width, task)
        : topRows(input, layout, width, count),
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
