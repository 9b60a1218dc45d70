import type { Expr, Named, SortOrder } from './expression'
import { mapExprChildren, mapSame, withChanges } from './expression-tree'
import type { PhysicalPlan } from './physical'
import { mapPartitioning } from './plan-tree'

/** Maps the node's own expressions. `f` must give back an aggregate, window or generator call as one of its kind. */
export function mapPhysicalExpressions(plan: PhysicalPlan, f: (expr: Expr) => Expr): PhysicalPlan {
  const one = <E extends Expr>(expr: E): E => f(expr) as E
  const within = <T extends Named | SortOrder>(items: readonly T[]): readonly T[] =>
    mapSame(items, (item) => withChanges(item, { expr: f(item.expr) } as Partial<T>))
  switch (plan.kind) {
    case 'Project':
      return withChanges(plan, { columns: within(plan.columns) })
    case 'Filter':
      return withChanges(plan, { condition: f(plan.condition) })
    case 'HashAggregate':
      return withChanges(plan, { keys: within(plan.keys), aggregates: mapSame(plan.aggregates, one) })
    case 'CollectMetrics':
      return withChanges(plan, { aggregates: within(plan.aggregates) })
    case 'Expand':
      return withChanges(plan, { projections: mapSame(plan.projections, (row) => mapSame(row, f)) })
    case 'Generate':
      return withChanges(plan, { generator: one(plan.generator) })
    case 'Window':
      return withChanges(plan, { functions: within(plan.functions) })
    case 'Sort':
    case 'TopN':
      return withChanges(plan, { order: within(plan.order) })
    case 'HashJoin':
    case 'SortMergeJoin':
      return withChanges(plan, {
        leftKeys: mapSame(plan.leftKeys, f),
        rightKeys: mapSame(plan.rightKeys, f),
        condition: plan.condition && f(plan.condition),
      })
    case 'NestedLoopJoin':
      return withChanges(plan, { condition: plan.condition && f(plan.condition) })
    case 'Exchange':
      if (plan.partitioning.kind === 'single') return plan
      return withChanges(plan, { partitioning: mapPartitioning(plan.partitioning, f) })
    default:
      return plan
  }
}

/** The node's own expressions of one kind, however deep they lie. An expression that is shared is visited once. */
export function physicalExpressionsOf(plan: PhysicalPlan): Expr[] {
  const found: Expr[] = []
  mapPhysicalExpressions(plan, (expr) => (found.push(expr), expr))
  return found
}

export function expressionsOfKind<Kind extends Expr['kind']>(
  plan: PhysicalPlan,
  kind: Kind,
): Extract<Expr, { kind: Kind }>[] {
  const all = new Set(physicalExpressionsOf(plan))
  const visit = (expr: Expr): Expr => (all.add(expr), expr)
  for (const expr of all) mapExprChildren(expr, visit)
  return [...all].filter((expr): expr is Extract<Expr, { kind: Kind }> => expr.kind === kind)
}
