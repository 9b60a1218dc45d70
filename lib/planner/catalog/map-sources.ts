import type { Expr } from '../../plan/expression'
import { transformExpr } from '../../plan/expression-tree'
import type { LogicalPlan } from '../../plan/logical'
import { mapExpressions, transformUp } from '../../plan/plan-tree'
import type { ExternalSource } from '../../plan/sources'

/** Replaces the sources that a plan reads, in its subqueries too. Hands back the same plan when none changed. */
export function mapSources(root: LogicalPlan, f: (source: ExternalSource) => ExternalSource): LogicalPlan {
  const inSubquery = (expr: Expr): Expr => {
    if (expr.kind !== 'Subquery') return expr
    const plan = mapSources(expr.plan, f)
    return plan === expr.plan ? expr : { ...expr, plan }
  }
  return transformUp(root, (plan) => {
    if (plan.kind !== 'Relation') return mapExpressions(plan, (expr) => transformExpr(expr, inSubquery))
    const source = f(plan.source)
    return source === plan.source ? plan : { ...plan, source }
  })
}
