import { isDeterministic } from '../../functions/interpret'
import type { Join, LogicalPlan } from '../../plan/logical'
import { idsOf, transformUp } from '../../plan/plan-tree'
import { isInnerLike } from './join-predicates'
import { definitionsOf, readsAny, substitute } from './predicates'
import type { Rule } from './rule'

/** A semi or anti join only filters its left side, so it can go where a filter would. */
export const pushDownSemiJoins: Rule = {
  name: 'PushDownLeftSemiAntiJoin',
  apply: (plan) =>
    transformUp(plan, (node) =>
      node.kind === 'Join' && (node.joinType === 'left_semi' || node.joinType === 'left_anti') ? sink(node) : node,
    ),
}

function sink(join: Join): LogicalPlan {
  const { left, condition } = join
  if (!condition || !isDeterministic(condition) || join.leftHint) return join
  const onto = (target: LogicalPlan, lowered = condition): LogicalPlan =>
    sink({ ...join, left: target, condition: lowered, output: target.output })
  if (left.kind === 'Project') {
    // The projection may be what gives the left side ids of its own.
    const hidden = idsOf(left.child.output)
    const canPass =
      left.columns.every(({ expr }) => isDeterministic(expr)) && !join.right.output.some(({ id }) => hidden.has(id))
    return canPass ? { ...left, child: onto(left.child, substitute(condition, definitionsOf(left.columns))) } : join
  }
  if (left.kind === 'Join') {
    const inner = isInnerLike(left.joinType)
    if ((inner || left.joinType === 'left_outer') && !readsAny(condition, idsOf(left.right.output)))
      return { ...left, left: onto(left.left) }
    if ((inner || left.joinType === 'right_outer') && !readsAny(condition, idsOf(left.left.output)))
      return { ...left, right: onto(left.right) }
  }
  const passes = left.kind === 'Sort' || left.kind === 'Repartition' || left.kind === 'CoalescePartitions'
  return passes ? { ...left, child: onto(left.child) } : join
}
