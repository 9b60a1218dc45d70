import type { LogicalPlan } from '../../plan/logical'
import { mapChildren } from '../../plan/plan-tree'
import { keepsPositions } from './predicates'
import type { Rule } from './rule'

/** Flattens nested unions, also those beneath a `distinct` that another one follows. */
export const combineUnions: Rule = { name: 'CombineUnions', on: ['Union'], apply: (plan) => flatten(plan) }

function flatten(plan: LogicalPlan, belowDistinct = false): LogicalPlan {
  if (plan.kind !== 'Union') return mapChildren(plan, (child) => flatten(child, isDistinct(plan)))
  const children: LogicalPlan[] = []
  const pending = [...plan.children].reverse()
  for (let next = pending.pop(); next; next = pending.pop()) {
    const inner = unionBeneath(next, belowDistinct)
    if (inner) pending.push(...[...inner].reverse())
    else children.push(flatten(next))
  }
  return { ...plan, children }
}

function unionBeneath(plan: LogicalPlan, belowDistinct: boolean): readonly LogicalPlan[] | undefined {
  if (plan.kind === 'Union') return plan.children
  const skippable =
    plan.kind === 'Project' ? keepsPositions(plan.columns, plan.child) : belowDistinct && isDistinct(plan)
  return skippable && 'child' in plan ? unionBeneath(plan.child, belowDistinct) : undefined
}

function isDistinct(plan: LogicalPlan): boolean {
  return (
    plan.kind === 'Aggregate' &&
    plan.aggregates.length === 0 &&
    plan.keys.length > 0 &&
    keepsPositions(plan.keys, plan.child)
  )
}
