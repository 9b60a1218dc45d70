import { nextId, type Attribute, type Expr } from '../../../plan/expression'
import { mapExprChildren } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { childrenOf, mapChildren, mapExpressions, mapOwnColumns } from '../../../plan/plan-tree'
import type { Scope, ScopeColumn } from '../scope'

/** A copy with new attribute ids, so that it can stand beside the original in a join. */
export function renumber(scope: Scope): Scope {
  const ids = new Map<number, number>()
  const exprs = new Map<Expr, Expr>()
  const plans = new Map<LogicalPlan, LogicalPlan>()

  function newId(id: number): number {
    if (!ids.has(id)) ids.set(id, nextId())
    return ids.get(id)!
  }

  function copyColumn(column: Attribute): Attribute {
    if (!exprs.has(column)) exprs.set(column, { ...column, id: newId(column.id) })
    return exprs.get(column) as Attribute
  }

  /** Outside any subquery of the plan, an outer reference points out of the copy, and must stay as it is. */
  function copyExpr(expr: Expr, inSubquery: boolean): Expr {
    if (expr.kind === 'Attribute') return copyColumn(expr)
    if (expr.kind === 'OuterReference') return inSubquery ? { ...expr, attribute: copyColumn(expr.attribute) } : expr
    if (!exprs.has(expr)) {
      const copy = mapExprChildren(expr, (child) => copyExpr(child, inSubquery))
      exprs.set(
        expr,
        copy.kind === 'Subquery' ? { ...copy, id: newId(copy.id), plan: copyPlan(copy.plan, true) } : copy,
      )
    }
    return exprs.get(expr)!
  }

  function copyPlan(plan: LogicalPlan, inSubquery: boolean): LogicalPlan {
    if (!plans.has(plan)) {
      const above =
        plan.kind === 'Join' && plan.lateral
          ? { ...plan, left: copyPlan(plan.left, inSubquery), right: copyPlan(plan.right, true) }
          : mapChildren(plan, (child) => copyPlan(child, inSubquery))
      plans.set(
        plan,
        mapOwnColumns(
          mapExpressions(above, (expr) => copyExpr(expr, inSubquery)),
          copyColumn,
        ),
      )
    }
    return plans.get(plan)!
  }

  // Deepest first, so that a long chain of operators never fills the stack.
  for (const plan of nodesOf(scope.plan).reverse()) copyPlan(plan, false)
  const inScope = (column: ScopeColumn): ScopeColumn => ({ ...column, attribute: copyColumn(column.attribute) })
  return { plan: copyPlan(scope.plan, false), columns: scope.columns.map(inScope), hidden: scope.hidden.map(inScope) }
}

function inputsOf(plan: LogicalPlan): readonly LogicalPlan[] {
  // The right side of a lateral join is a subquery: it has had new ids already.
  return plan.kind === 'Join' && plan.lateral ? [plan.left] : childrenOf(plan)
}

/** Each node once, parents before their children. */
function nodesOf(root: LogicalPlan): LogicalPlan[] {
  const nodes = new Set([root])
  for (const plan of nodes) for (const input of inputsOf(plan)) nodes.add(input)
  return [...nodes]
}

/** Whether two plans may hold the same attribute ids: they do if they grew from the same leaf. */
export function overlap(a: LogicalPlan, b: LogicalPlan): boolean {
  const nodes = new Set(nodesOf(a))
  return nodesOf(b).some((node) => nodes.has(node))
}
