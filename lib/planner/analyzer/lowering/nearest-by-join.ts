import { STAR, alias, call, columnNamed, intLiteral, select, sortOrder, where } from '../../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { NearestByJoin, UnresolvedPlan } from '../../../plan/unresolved-plan'

const ROW_ID = '__nearest_row'
const RANK = '__nearest_rank'

/** Ranks each left row's share of the cross product. Both modes are exact, as they are in Spark. */
export function lowerNearestByJoin(node: NearestByJoin, dropsNulls = false): UnresolvedPlan {
  const left = select(node.left, [STAR, alias(call('monotonically_increasing_id'), ROW_ID)])
  const joinType = node.joinType === 'inner' ? 'cross' : 'left_outer'
  const condition = dropsNulls ? call('isnotnull', node.ranking) : undefined
  const rank: UnresolvedExpr = {
    kind: 'Window',
    child: call('row_number'),
    partitionBy: [columnNamed(ROW_ID)],
    orderBy: [sortOrder(node.ranking, node.direction === 'distance', false)],
  }
  const pairs = select({ kind: 'Join', left, right: node.right, joinType, condition }, [STAR, alias(rank, RANK)])
  const nearest = where(pairs, call('<=', columnNamed(RANK), intLiteral(node.numResults)))
  return { kind: 'DropColumns', child: nearest, names: [ROW_ID, RANK], columns: [] }
}
