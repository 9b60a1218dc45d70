import type { Expr } from '../../../plan/expression'
import { mapExprChildren, someExpr } from '../../../plan/expression-tree'
import { isLiteral, predicate } from '../predicates'

const OPPOSITES: Readonly<Record<string, string>> = { and: 'or', or: 'and' }

function hasIn(expr: Expr): boolean {
  return someExpr(expr, (node) => node.kind === 'Subquery' && node.form === 'in')
}

/**
 * Moves each NOT down to the IN subqueries beneath it. A join tells only whether a row matches, so an IN that is NULL
 * must become false, and that is right only where no NOT stands above it.
 */
export function pushNegations(expr: Expr, negated = false): Expr {
  const finish = (result: Expr): Expr => (negated ? predicate('not', result) : result)
  if (!hasIn(expr)) return finish(expr)
  if (expr.kind === 'Call') {
    const { name, args } = expr
    if (name === 'not') return pushNegations(args[0], !negated)
    if (name in OPPOSITES)
      return predicate(negated ? OPPOSITES[name] : name, ...args.map((arg) => pushNegations(arg, negated)))
    const truth = name === '=' ? args.findIndex((arg) => isLiteral(arg, true) || isLiteral(arg, false)) : -1
    if (truth >= 0) return pushNegations(args[1 - truth], negated === isLiteral(args[truth], true))
  }
  return finish(mapExprChildren(expr, (child) => pushNegations(child)))
}
