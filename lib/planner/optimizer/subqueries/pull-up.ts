import { named, passThrough, type Expr, type Named } from '../../../plan/expression'
import { conjunctsOf, referencesOf, someExpr } from '../../../plan/expression-tree'
import type { Aggregate, Join, LogicalPlan } from '../../../plan/logical'
import { expressionsOf, idsOf, project } from '../../../plan/plan-tree'
import { isInnerLike } from '../join-predicates'
import { allOf, filterBy, predicate, splitBy } from '../predicates'
import { aggregate } from '../rewrite-aggregates'
import { isCorrelated, isCorrelatedExpr, type Decorrelated } from './correlation'

/**
 * The cheap way to decorrelate: lifts the correlated filters out of the subquery. Its conditions still hold outer
 * references. Gives `undefined` where lifting would change the result.
 */
export function pullUpCorrelation(plan: LogicalPlan): Decorrelated | undefined {
  if (!isCorrelated(plan)) return { plan, conditions: [] }
  if (plan.kind === 'Join') return throughJoin(plan)
  const below = 'child' in plan ? pullUpCorrelation(plan.child) : undefined
  if (!below) return undefined
  if (plan.kind === 'Filter') {
    const [correlated, own] = splitBy(conjunctsOf(plan.condition), isCorrelatedExpr)
    return { plan: filterBy(own, below.plan), conditions: [...below.conditions, ...correlated] }
  }
  if (expressionsOf(plan).some(isCorrelatedExpr)) return undefined
  if (plan.kind === 'Sort') return below
  if (plan.kind === 'Aggregate') return plan.keys.length > 0 ? groupByCorrelation(plan, below) : undefined
  if (plan.kind !== 'Project') return undefined
  const present = idsOf(plan.output)
  const missing = [...referencesOf(below.conditions).values()].filter(({ id }) => !present.has(id))
  return { ...below, plan: project([...plan.columns, ...missing.map(passThrough)], below.plan) }
}

/** An aggregate per outer row is one aggregate grouped by the inner sides of the correlated equalities. */
export function groupByCorrelation(plan: Aggregate, below: Decorrelated): Decorrelated | undefined {
  const keys: Named[] = [...plan.keys]
  const conditions: Expr[] = []
  for (const condition of below.conditions) {
    if (!readsInner(condition)) {
      conditions.push(condition)
      continue
    }
    if (condition.kind !== 'Call' || (condition.name !== '=' && condition.name !== '<=>')) return undefined
    const inner = condition.args.find((arg) => !isCorrelatedExpr(arg))
    const outer = condition.args.find((arg) => !readsInner(arg))
    if (!inner || !outer) return undefined
    const key = named(inner.kind === 'Attribute' ? inner.name : 'key', inner)
    keys.push(key)
    conditions.push(predicate(condition.name, key.attribute, outer))
  }
  return { plan: aggregate(keys, plan.aggregates, below.plan), conditions }
}

function readsInner(expr: Expr): boolean {
  return someExpr(expr, (node) => node.kind === 'Attribute')
}

function throughJoin(join: Join): Decorrelated | undefined {
  const inner = isInnerLike(join.joinType)
  const [correlated, own] = splitBy(conjunctsOf(join.condition), isCorrelatedExpr)
  const keepsLeft = join.joinType !== 'right_outer' && join.joinType !== 'full_outer'
  if (!inner && (!keepsLeft || correlated.length > 0 || isCorrelated(join.right))) return undefined
  const [left, right] = [pullUpCorrelation(join.left), pullUpCorrelation(join.right)]
  if (!left || !right) return undefined
  const output = [...left.plan.output, ...(inner ? right.plan.output : join.output.slice(join.left.output.length))]
  return {
    plan: { ...join, left: left.plan, right: right.plan, condition: allOf(own), output },
    conditions: [...left.conditions, ...right.conditions, ...correlated],
  }
}
