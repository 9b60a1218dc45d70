import { batchOf } from '../../data/vectors/vector-from-values'
import type { PhysicalPlan } from '../../plan/physical'
import { isFinishedShuffle } from './finished-stage'

/** A final stage that its finished shuffles leave without rows becomes a relation of no partitions, as in Spark. */
export function propagateEmpty(plan: PhysicalPlan): PhysicalPlan {
  if (plan.kind === 'LocalTableScan' || !isEmpty(plan) || endsInRepartition(plan)) return plan
  const { output } = plan
  return {
    kind: 'LocalTableScan',
    output,
    batch: batchOf(
      output.map(({ type }) => type),
      [],
    ),
    slices: [],
    numPartitions: 0,
  }
}

/** The partitions that a query's last step asks for are kept. */
function endsInRepartition(plan: PhysicalPlan): boolean {
  if (isFinishedShuffle(plan)) return plan.writer.origin.startsWith('REPARTITION')
  return ['Project', 'Filter', 'Sort'].includes(plan.kind) && 'child' in plan && endsInRepartition(plan.child)
}

function isEmpty(plan: PhysicalPlan): boolean {
  switch (plan.kind) {
    case 'ShuffleRead':
      return !plan.cached && plan.blocks.rows.every((count) => count === 0)
    case 'HashJoin':
    case 'SortMergeJoin':
    case 'NestedLoopJoin': {
      const [left, right] = [isEmpty(plan.left), isEmpty(plan.right)]
      if (plan.joinType === 'full_outer') return left && right
      if (plan.joinType === 'right_outer') return right
      return left || (right && ['inner', 'cross', 'left_semi'].includes(plan.joinType))
    }
    case 'Union':
      return plan.children.every(isEmpty)
    case 'HashAggregate':
      return plan.keys.length > 0 && isEmpty(plan.child)
    case 'Project':
    case 'Filter':
    case 'Sort':
    case 'Window':
    case 'Expand':
    case 'Generate':
    case 'Limit':
    case 'TopN':
      return isEmpty(plan.child)
    default:
      return false
  }
}
