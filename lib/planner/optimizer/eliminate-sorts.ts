import { isFloating } from '../../data/types/data-types'
import { isDeterministic } from '../../functions/interpret'
import { definitionOf } from '../../functions/registry'
import type { AggregateCall } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import { expressionsOf, mapChildren, project, transformUp } from '../../plan/plan-tree'
import { maxRowsOf, type SizeMemo } from '../size-estimates'
import type { Rule } from './rule'

/** Drops a sort whose order nothing above it can see. A dropped global sort takes its range shuffle with it. */
export const eliminateSorts: Rule = {
  name: 'EliminateSorts',
  on: ['Sort'],
  apply: (plan) => transformUp(plan, eliminate),
}

function eliminate(plan: LogicalPlan): LogicalPlan {
  switch (plan.kind) {
    case 'Sort': {
      const order = plan.order.filter(({ expr }) => expr.kind !== 'Literal')
      return order.length === 0 ? plan.child : { ...plan, order, child: unsorted(plan.child, plan.global) }
    }
    case 'Join':
      return expressionsOf(plan).every(isDeterministic) ? mapChildren(plan, (side) => unsorted(side, true)) : plan
    case 'Aggregate':
      return plan.aggregates.every(({ expr }) => ignoresOrder(expr))
        ? { ...plan, child: unsorted(plan.child, true) }
        : plan
    default:
      return plan
  }
}

/** Adding floating-point numbers in another order gives another result. */
export function ignoresOrder(call: AggregateCall): boolean {
  const definition = definitionOf(call.name)
  if (definition.kind !== 'aggregate' || definition.orderSensitive) return false
  return (
    call.name === 'min' ||
    call.name === 'max' ||
    !isFloating(call.type) ||
    !call.args.some((arg) => isFloating(arg.type))
  )
}

function unsorted(plan: LogicalPlan, alsoGlobal: boolean): LogicalPlan {
  if (plan.kind === 'Sort') return alsoGlobal || !plan.global ? unsorted(plan.child, alsoGlobal) : plan
  const repartitions = plan.kind === 'Repartition' || plan.kind === 'CoalescePartitions'
  const transparent =
    (repartitions || plan.kind === 'Project' || plan.kind === 'Filter') && expressionsOf(plan).every(isDeterministic)
  return transparent ? mapChildren(plan, (child) => unsorted(child, alsoGlobal || repartitions)) : plan
}

/** One row is already sorted and distinct. */
export const optimizeOneRowPlans: Rule = {
  name: 'OptimizeOneRowPlan',
  on: ['Sort', 'Aggregate'],
  apply(plan) {
    const rows: SizeMemo = new Map()
    return transformUp(plan, (node) => {
      if (node.kind === 'Sort' && maxRowsOf(node.child, rows) <= 1) return node.child
      const isDistinct = node.kind === 'Aggregate' && node.aggregates.length === 0 && node.keys.length > 0
      return isDistinct && maxRowsOf(node.child, rows) <= 1 ? project(node.keys, node.child) : node
    })
  },
}
