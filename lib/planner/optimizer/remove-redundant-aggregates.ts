import type { AggregateFunction } from '../../functions/definition'
import { isDeterministic } from '../../functions/interpret'
import { definitionOf } from '../../functions/registry'
import type { Expr } from '../../plan/expression'
import type { Aggregate, LogicalPlan } from '../../plan/logical'
import { expressionsOf, project, transformUp } from '../../plan/plan-tree'
import { isUniqueOn } from '../size-estimates'
import { definitionsOf, readsOnly, substitute } from './predicates'
import type { Rule } from './rule'

/** Drops a `distinct` of rows that already are, and a grouping beneath an aggregate that repeats would not change. */
export const removeRedundantAggregates: Rule = {
  name: 'RemoveRedundantAggregates',
  on: ['Aggregate'],
  apply: (plan) => transformUp(plan, (node) => (node.kind === 'Aggregate' ? remove(node) : node)),
}

export function ignoresRepeats({ aggregates }: Aggregate): boolean {
  return aggregates.every(({ expr }) => expr.distinct || (definitionOf(expr.name) as AggregateFunction).ignoresRepeats)
}

function remove(upper: Aggregate): LogicalPlan {
  const reads = expressionsOf(upper)
  const child = ignoresRepeats(upper) && reads.every(isDeterministic) ? ungrouped(upper.child, reads) : undefined
  if (child) return { ...upper, child }
  const isDistinct = upper.aggregates.length === 0 && upper.keys.length > 0
  return isDistinct &&
    isUniqueOn(
      upper.child,
      upper.keys.map(({ expr }) => expr),
    )
    ? project(upper.keys, upper.child)
    : upper
}

/** The plan without its grouping, if it is an aggregate of which only the keys are read. */
function ungrouped(plan: LogicalPlan, reads: readonly Expr[]): LogicalPlan | undefined {
  if (!expressionsOf(plan).every(isDeterministic)) return undefined
  if (plan.kind === 'Aggregate') {
    return plan.keys.length > 0 && reads.every((read) => readsOnly(read, definitionsOf(plan.keys)))
      ? project(plan.keys, plan.child)
      : undefined
  }
  if (plan.kind !== 'Project') return undefined
  const child = ungrouped(
    plan.child,
    reads.map((read) => substitute(read, definitionsOf(plan.columns))),
  )
  const available = child && new Set(child.output.map(({ id }) => id))
  return (
    available &&
    project(
      plan.columns.filter(({ expr }) => readsOnly(expr, available)),
      child,
    )
  )
}
