import type { Settings } from '../../conf/setting'
import { isIntegral } from '../../data/types/data-types'
import { isDeterministic } from '../../functions/interpret'
import type { Call, Expr } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import { mapSame, operandsOf, withChanges } from '../../plan/expression-tree'
import { mapExpressions, transformUp } from '../../plan/plan-tree'
import { FALSE, isLiteral, predicate, substitute } from './predicates'
import type { Rule } from './rule'
import { simplify } from './simplify-expressions'

/** The rewrites that hold only in the condition of a filter or a join, where null is as good as false. */
export const simplifyConditions: Rule = {
  name: 'ReplaceNullWithFalseInPredicate',
  on: ['Filter', 'Join'],
  apply: (plan, settings) =>
    transformUp(plan, (node) => {
      if (node.kind === 'Join') return mapExpressions(node, (condition) => asCondition(condition, true))
      if (node.kind !== 'Filter') return node
      return mapExpressions(node, (condition) =>
        contradictsItself(condition, settings) ? FALSE : asCondition(condition, false),
      )
    }),
}

const isCall = (expr: Expr, name: string): expr is Call => expr.kind === 'Call' && expr.name === name

function asCondition(expr: Expr, joins: boolean): Expr {
  if (neverHolds(expr)) return expr.kind === 'Literal' ? expr : FALSE
  if (expr.kind !== 'Call' || (expr.name !== 'and' && expr.name !== 'or')) return expr
  const [left, right] = expr.args
  const nullSafe = joins && expr.name === 'or' && (nullSafeEquality(left, right) ?? nullSafeEquality(right, left))
  return nullSafe || withChanges(expr, { args: mapSame(expr.args, (arg) => asCondition(arg, joins)) })
}

function neverHolds(expr: Expr): boolean {
  if (expr.kind !== 'Call') return isLiteral(expr, false) || isLiteral(expr, null)
  if (expr.name !== 'if' && expr.name !== 'when') return false
  const results = expr.args.filter((_, i) => i % 2 === 1 || i === expr.args.length - 1)
  return results.every(neverHolds) && isDeterministic(expr)
}

/** `a = b OR (a IS NULL AND b IS NULL)` is `a <=> b`, which a join can use as a key. */
function nullSafeEquality(equality: Expr, bothNull: Expr): Expr | undefined {
  if (!isCall(equality, '=') || !isCall(bothNull, 'and') || !isDeterministic(equality)) return undefined
  const keysOf = (exprs: readonly Expr[]): string => exprs.map(exprKey).sort().join()
  const tested = bothNull.args.flatMap((test) => (isCall(test, 'isnull') ? test.args : []))
  return keysOf(tested) === keysOf(equality.args) ? predicate('<=>', ...equality.args) : undefined
}

/** Whether a comparison fails for the values that others pin their columns to, as in `a = 1 AND a > 2`. */
function contradictsItself(condition: Expr, settings: Settings): boolean {
  const conjuncts = operandsOf('and', condition)
  const pinned = new Map<number, Expr>()
  for (const conjunct of conjuncts) {
    const [column, value] = isCall(conjunct, '=') ? conjunct.args : []
    if (column?.kind !== 'Attribute' || value.kind !== 'Literal') continue
    // Equal values of other types, such as 0.0 and -0.0, can still be told apart.
    const { type } = column
    if (isIntegral(type) || type.kind === 'date' || (type.kind === 'string' && !type.collation))
      pinned.set(column.id, value)
  }
  if (pinned.size === 0) return false
  const comparisons = conjuncts.filter((conjunct) => conjunct.kind === 'Call' && /^[<=>]+$/.test(conjunct.name))
  return comparisons.some((comparison) => isLiteral(simplify(substitute(comparison, pinned), settings), false))
}
