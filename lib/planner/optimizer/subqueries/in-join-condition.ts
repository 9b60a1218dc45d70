import type { ExprBuilder } from '../../../functions/definition'
import type { Attribute, Expr } from '../../../plan/expression'
import { conjunctsOf, exprChildren, transformExpr } from '../../../plan/expression-tree'
import type { Join } from '../../../plan/logical'
import { idsOf } from '../../../plan/plan-tree'
import { isInnerLike } from '../join-predicates'
import { allOf, FALSE, predicate, TRUE } from '../predicates'
import { outerColumnsOf } from './correlation'

/**
 * What IN means in a join's condition. Spark heeds the NULLs of a NOT IN only in a part that it can move into one of
 * the sides. An IN of constants it evaluates by itself, so there even the NULL result shows.
 */
export function withJoinNullRules(join: Join, build: ExprBuilder): Join {
  const { joinType, left, right } = join
  const filtersLeft = isInnerLike(joinType) || joinType === 'left_semi' || joinType === 'right_outer'
  const filtersRight = joinType !== 'right_outer' && joinType !== 'full_outer'
  const sides = [...(filtersLeft ? [left] : []), ...(filtersRight ? [right] : [])].map(({ output }) => idsOf(output))
  const conjuncts = conjunctsOf(join.condition).map((conjunct) => {
    const reads = readsOf(conjunct)
    if (sides.some((ids) => reads.length > 0 && reads.every(({ id }) => ids.has(id)))) return conjunct
    return transformExpr(conjunct, (expr) => {
      if (expr.kind !== 'Subquery' || expr.form !== 'in' || !expr.nullable) return expr
      if (readsOf(expr).length > 0) return build.call('coalesce', expr, FALSE)
      return build.call('when', expr, TRUE, predicate('not', expr), FALSE)
    })
  })
  return { ...join, condition: allOf(conjuncts) }
}

function readsOf(expr: Expr): Attribute[] {
  if (expr.kind === 'Attribute') return [expr]
  return [...(expr.kind === 'Subquery' ? outerColumnsOf(expr.plan) : []), ...exprChildren(expr).flatMap(readsOf)]
}
