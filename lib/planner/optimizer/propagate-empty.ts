import { batchOf } from '../../data/vectors/vector-from-values'
import { literal, type Attribute } from '../../plan/expression'
import { conjunctsOf } from '../../plan/expression-tree'
import type { Join, LogicalPlan, Union } from '../../plan/logical'
import { idsOf, mapChildren, project, transformUp } from '../../plan/plan-tree'
import { isInnerLike } from './join-predicates'
import { isLiteral } from './predicates'
import type { Rule } from './rule'

/** Replaces what is known to give no rows by an empty relation, which has no partitions. */
export const propagateEmpty: Rule = {
  name: 'PropagateEmptyRelation',
  on: ['LocalRelation', 'Filter', 'Join', 'Limit'],
  apply,
}

/** The partitions that a query's last step asks for are kept. */
function apply(plan: LogicalPlan): LogicalPlan {
  if (!endsInRepartition(plan)) return transformUp(plan, propagate)
  const isLast = plan.kind !== 'Project' && plan.kind !== 'Filter'
  return mapChildren(plan, (child) => (isLast ? transformUp(child, propagate) : apply(child)))
}

function endsInRepartition(plan: LogicalPlan): boolean {
  if (plan.kind === 'Project' || plan.kind === 'Filter') return endsInRepartition(plan.child)
  return plan.kind === 'Repartition' || plan.kind === 'CoalescePartitions'
}

function isEmpty(plan: LogicalPlan): boolean {
  return plan.kind === 'LocalRelation' && !plan.slices && plan.batch.length === 0
}

function empty(output: readonly Attribute[]): LogicalPlan {
  return {
    kind: 'LocalRelation',
    output,
    batch: batchOf(
      output.map(({ type }) => type),
      [],
    ),
  }
}

function neverHolds(plan: Extract<LogicalPlan, { kind: 'Filter' | 'Join' }>): boolean {
  return conjunctsOf(plan.condition).some((conjunct) => isLiteral(conjunct, false) || isLiteral(conjunct, null))
}

function propagate(plan: LogicalPlan): LogicalPlan {
  if (plan.kind === 'Join') return propagateJoin(plan)
  if (plan.kind === 'Union') return propagateUnion(plan)
  if (plan.kind === 'CollectMetrics') return plan
  if (!('child' in plan) || plan.kind === 'MapInBatches' || (plan.kind === 'Aggregate' && plan.keys.length === 0))
    return plan
  const givesNothing =
    isEmpty(plan.child) || (plan.kind === 'Filter' && neverHolds(plan)) || (plan.kind === 'Limit' && plan.count === 0)
  return givesNothing ? empty(plan.output) : plan
}

function propagateUnion(union: Union): LogicalPlan {
  if (!union.children.some(isEmpty)) return union
  const children = union.children.filter((child) => !isEmpty(child))
  if (children.length === 0) return empty(union.output)
  if (children.length > 1) return { ...union, children }
  return project(
    union.output.map((attribute, i) => ({ attribute, expr: children[0].output[i] })),
    children[0],
  )
}

function propagateJoin(join: Join): LogicalPlan {
  const { left, right, joinType, output } = join
  if (joinType === 'existence' || !(isEmpty(left) || isEmpty(right) || neverHolds(join))) return join
  if (isInnerLike(joinType) || joinType === 'left_semi') return empty(output)
  if (joinType === 'full_outer' && !isEmpty(left) && !isEmpty(right)) return join
  const kept = joinType === 'right_outer' || (joinType === 'full_outer' && isEmpty(left)) ? right : left
  const ids = idsOf(kept.output)
  const padded = output.map((attribute) => ({
    attribute,
    expr: ids.has(attribute.id) ? attribute : literal(null, attribute.type),
  }))
  return isEmpty(kept) ? empty(output) : project(padded, kept)
}
