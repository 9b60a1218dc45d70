import { readSetting, type Settings } from '../../conf/setting'
import { AUTO_BROADCAST_JOIN_THRESHOLD } from '../../conf/settings/planner-settings'
import { isDeterministic } from '../../functions/interpret'
import type { Join, LogicalPlan } from '../../plan/logical'
import { idsOf, transformUp } from '../../plan/plan-tree'
import { sizeInBytesOf } from '../size-estimates'
import { equiJoinKeysOf } from './join-keys'
import { isInnerLike } from './join-predicates'
import { definitionsOf, readsAny, readsOnly, substitute } from './predicates'
import { pruneColumns } from './prune-columns'
import type { Rule } from './rule'

/** A semi or anti join only filters its left side, so it can go where a filter would. */
export const pushDownSemiJoins: Rule = {
  name: 'PushDownLeftSemiAntiJoin',
  on: ['Join'],
  apply: (plan, settings) =>
    transformUp(plan, (node) =>
      node.kind === 'Join' && (node.joinType === 'left_semi' || node.joinType === 'left_anti')
        ? sink(node, settings)
        : node,
    ),
}

/** Pruning may have removed the computed column that stopped a join. */
export const pushDownSemiJoinsAfterPruning: Rule = {
  ...pushDownSemiJoins,
  apply(plan, settings) {
    const pushed = pushDownSemiJoins.apply(plan, settings)
    return pushed === plan ? plan : pruneColumns.apply(pushed, settings)
  },
}

function sink(join: Join, settings: Settings): LogicalPlan {
  const { left, condition } = join
  if (!condition || !isDeterministic(condition) || join.leftHint) return join
  const onto = (target: LogicalPlan, lowered = condition): LogicalPlan =>
    sink({ ...join, left: target, condition: lowered, output: target.output }, settings)
  if (left.kind === 'Project') {
    // The projection may be what gives the left side ids of its own.
    const hidden = idsOf(left.child.output)
    // Spark passes no projection that computes something, even if the condition does not read it.
    const canPass =
      left.columns.every(({ expr }) => expr.kind === 'Attribute' || expr.kind === 'Literal') &&
      !join.right.output.some(({ id }) => hidden.has(id))
    return canPass ? { ...left, child: onto(left.child, substitute(condition, definitionsOf(left.columns))) } : join
  }
  if (left.kind === 'Aggregate' && left.keys.length > 0 && isBroadcast(join, settings)) {
    const keys = definitionsOf(left.keys)
    const hidden = idsOf(left.child.output)
    const canPass =
      left.keys.every(({ expr }) => isDeterministic(expr)) &&
      readsOnly(condition, idsOf([...left.keys.map(({ attribute }) => attribute), ...join.right.output])) &&
      !join.right.output.some(({ id }) => hidden.has(id))
    return canPass ? { ...left, child: onto(left.child, substitute(condition, keys)) } : join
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

/** Only such a join is worth running on the many rows beneath an aggregate. */
function isBroadcast(join: Join, settings: Settings): boolean {
  const isSmall = sizeInBytesOf(join.right) <= readSetting(settings, AUTO_BROADCAST_JOIN_THRESHOLD)
  return (join.rightHint === 'broadcast' || isSmall) && equiJoinKeysOf(join).left.length > 0
}
