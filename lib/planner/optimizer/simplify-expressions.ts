import type { Settings } from '../../conf/setting'
import { PySparkException } from '../../data/errors/exceptions'
import { isIntegral, sameType } from '../../data/types/data-types'
import { evaluateConstant, isDeterministic, isFoldable } from '../../functions/interpret'
import { literal, type Call, type Expr } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import { exprChildren, operandsOf, transformExpr } from '../../plan/expression-tree'
import { mapExpressions, transformUp } from '../../plan/plan-tree'
import { castFunction } from '../../semantics/casts/cast-function'
import { FALSE, TRUE, combine, isLiteral, predicate, propagatesNull } from './predicates'
import type { Rule } from './rule'

/** Folds constants and simplifies logic, in one pass from the leaves up. */
export const simplifyExpressions: Rule = {
  name: 'ConstantFolding',
  apply: (plan, settings) => transformUp(plan, (node) => mapExpressions(node, (expr) => simplify(expr, settings))),
}

export function simplify(expr: Expr, settings: Settings): Expr {
  if (expr.kind === 'Attribute') return expr
  return transformExpr(expr, (node) => {
    if (node.kind !== 'Call' && node.kind !== 'Cast') return node
    const children = exprChildren(node)
    if (children.every((child) => child.kind === 'Literal') && isFoldable(node)) return fold(node, settings)
    if (propagatesNull(node) && children.some((child) => isLiteral(child, null)) && isDeterministic(node)) {
      return literal(null, node.type)
    }
    if (node.kind === 'Cast') return isNoOpCast(node) ? node.child : node
    return Object.hasOwn(SIMPLIFIERS, node.name) ? SIMPLIFIERS[node.name](node, settings) : node
  })
}

/** A constant that throws stays as it is: it may sit in a branch that no row takes. */
function fold(expr: Expr, settings: Settings): Expr {
  try {
    return literal(evaluateConstant(expr, settings), expr.type)
  } catch (error) {
    if (error instanceof PySparkException) return expr
    throw error
  }
}

function isNoOpCast({ type, child }: Extract<Expr, { kind: 'Cast' }>): boolean {
  return sameType(type, child.type)
}

const SIMPLIFIERS: Readonly<Record<string, (call: Call, settings: Settings) => Expr>> = {
  and: (call) => withoutConstants(call, true),
  or: (call) => {
    const simplified = withoutConstants(call, false)
    return simplified === call ? factorOutCommonConjuncts(call) : simplified
  },
  not: simplifyNot,
  isnull: (call) => (call.args[0].nullable ? call : FALSE),
  isnotnull: (call) => (call.args[0].nullable ? call : TRUE),
  in: (call) =>
    call.args.length === 2 && call.args[1].kind === 'Literal' && call.args[0].type.kind !== 'struct'
      ? predicate('=', ...call.args)
      : call,
  '<=>': (call) => (call.args.some((arg) => arg.nullable) ? call : predicate('=', ...call.args)),
  '=': simplifyComparison,
  '<': simplifyComparison,
  '<=': simplifyComparison,
  '>': simplifyComparison,
  '>=': simplifyComparison,
}

/** `neutral` is true for `and` and false for `or`; the other constant decides the result. */
function withoutConstants(call: Call, neutral: boolean): Expr {
  const [left, right] = call.args
  if (isLiteral(left, neutral)) return right
  if (isLiteral(right, neutral)) return left
  return isLiteral(left, !neutral) || isLiteral(right, !neutral) ? (neutral ? FALSE : TRUE) : call
}

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`, which lets a join see `a` as a key. */
function factorOutCommonConjuncts(call: Call): Expr {
  const [left, right] = call.args.map((arg) => operandsOf('and', arg))
  if ((left.length === 1 && right.length === 1) || !isDeterministic(call)) return call
  const inRight = new Set(right.map(exprKey))
  const common = left.filter((conjunct) => inRight.has(exprKey(conjunct)))
  if (common.length === 0) return call
  const shared = new Set(common.map(exprKey))
  const rests = [left, right].map((side) => side.filter((conjunct) => !shared.has(exprKey(conjunct))))
  if (rests.some((rest) => rest.length === 0)) return combine('and', common)
  return combine('and', [
    ...common,
    combine(
      'or',
      rests.map((rest) => combine('and', rest)),
    ),
  ])
}

const OPPOSITES = new Map([
  ['<', '>='],
  ['<=', '>'],
  ['>', '<='],
  ['>=', '<'],
  ['isnull', 'isnotnull'],
  ['isnotnull', 'isnull'],
])

function negate(expr: Expr): Expr {
  return simplifyNot(predicate('not', expr))
}

function simplifyNot(call: Call): Expr {
  const [inner] = call.args
  if (inner.kind !== 'Call') return call
  if (inner.name === 'and' || inner.name === 'or')
    return combine(inner.name === 'and' ? 'or' : 'and', operandsOf(inner.name, inner).map(negate))
  if (inner.name === 'not') return inner.args[0]
  const opposite = OPPOSITES.get(inner.name)
  return opposite ? predicate(opposite, ...inner.args) : call
}

function simplifyComparison(call: Call, settings: Settings): Expr {
  const [left, right] = call.args
  if (left.kind === 'Attribute' && right.kind === 'Attribute' && left.id === right.id && !left.nullable)
    return call.name.includes('=') ? TRUE : FALSE
  const [other, constant] = left.kind === 'Literal' ? [right, left] : [left, right]
  if (call.name === '=' && constant.kind === 'Literal' && typeof constant.value === 'boolean')
    return constant.value ? other : negate(other)
  return unwrapCast(call, settings)
}

/** Narrows the constant rather than widening the column, so that a scan can use the comparison to skip data. */
function unwrapCast(call: Call, settings: Settings): Expr {
  const [cast, constant] = call.args
  if (cast.kind !== 'Cast' || constant.kind !== 'Literal' || !isWidening(cast)) return call
  const narrow = cast.child.type
  const narrowed = castFunction(cast.type, narrow, 'try', settings)(constant.value)
  if (narrowed === null || castFunction(narrow, cast.type, 'try', settings)(narrowed) !== constant.value) return call
  return predicate(call.name, cast.child, literal(narrowed, narrow))
}

const INTEGRAL_WIDTHS = ['byte', 'short', 'int', 'long']

function isWidening({ type: to, child: { type: from } }: Extract<Expr, { kind: 'Cast' }>): boolean {
  if (isIntegral(from) && isIntegral(to)) return INTEGRAL_WIDTHS.indexOf(from.kind) < INTEGRAL_WIDTHS.indexOf(to.kind)
  if (from.kind !== 'decimal' || to.kind !== 'decimal') return false
  return to.scale >= from.scale && to.precision - to.scale >= from.precision - from.scale
}
