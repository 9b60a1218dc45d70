import { withChanges } from '../../plan/expression-tree'
import type { Join, Limit, LogicalPlan } from '../../plan/logical'
import { mapChildren, transformUp } from '../../plan/plan-tree'
import { maxRowsOf, type SizeMemo } from '../size-estimates'
import { isInnerLike } from './join-predicates'
import type { Rule } from './rule'

/** Merges stacked limits, and drops one that its input cannot reach, which leaves the input's partitions. */
export const eliminateLimits: Rule = {
  name: 'EliminateLimits',
  on: ['Limit'],
  apply(plan) {
    const rows: SizeMemo = new Map()
    return transformUp(plan, (node) => (node.kind === 'Limit' && !node.local ? eliminate(node, rows) : node))
  },
}

function eliminate(limit: Limit, rows: SizeMemo): LogicalPlan {
  const { child, offset } = limit
  if (offset === 0 && maxRowsOf(child, rows) <= limit.count) return child
  if (child.kind !== 'Limit' || child.local) return limit
  return { ...child, offset: child.offset + offset, count: Math.min(limit.count, Math.max(0, child.count - offset)) }
}

/**
 * Beneath a limit, a join's side that keeps all its rows needs only that many from each partition. A recursive query
 * ends when it has that many, and an observed frame counts no more than it gives.
 */
export const pushDownLimits: Rule = {
  name: 'LimitPushDown',
  on: ['Limit'],
  apply: (plan) =>
    transformUp(plan, (node) =>
      node.kind === 'Limit' && node.count < Infinity
        ? { ...node, child: limitInputs(node.child, node.offset + node.count) }
        : node,
    ),
}

function limitInputs(plan: LogicalPlan, count: number): LogicalPlan {
  const limited = (input: LogicalPlan): LogicalPlan =>
    maxRowsOf(input) <= count
      ? input
      : { kind: 'Limit', local: true, offset: 0, count, child: limitInputs(input, count), output: input.output }
  if (plan.kind === 'UnionLoop') return { ...plan, limit: Math.min(plan.limit ?? Infinity, count) }
  if (plan.kind === 'CollectMetrics') return withChanges(plan, { child: limited(plan.child) })
  if (plan.kind === 'Project' && plan.child.kind === 'Join') return { ...plan, child: limitInputs(plan.child, count) }
  if (plan.kind === 'Project' || plan.kind === 'Union')
    return mapChildren(plan, (child) => (isJoin(child) ? child : limitInputs(child, count)))
  if (plan.kind !== 'Join') return plan
  const [left, right] = limitableSides(plan)
  return { ...plan, left: left ? limited(plan.left) : plan.left, right: right ? limited(plan.right) : plan.right }
}

function isJoin(plan: LogicalPlan): boolean {
  return (plan.kind === 'Project' ? plan.child : plan).kind === 'Join'
}

function limitableSides({ joinType, condition }: Join): [left: boolean, right: boolean] {
  if (joinType === 'left_outer' || joinType === 'right_outer')
    return [joinType === 'left_outer' || !condition, joinType === 'right_outer' || !condition]
  const product = !condition && (isInnerLike(joinType) || joinType === 'full_outer')
  return [product, product]
}
