import { BOOLEAN } from '../../data/types/data-types'
import { definitionOf } from '../../functions/registry'
import { literal, type Attribute, type Call, type Expr, type Named } from '../../plan/expression'
import { exprChildren, someExpr, transformExpr } from '../../plan/expression-tree'
import type { LogicalPlan } from '../../plan/logical'
import { filter } from '../../plan/plan-tree'

export const TRUE = literal(true, BOOLEAN)
export const FALSE = literal(false, BOOLEAN)

const NEVER_NULL = new Set(['isnull', 'isnotnull', '<=>'])

/** A boolean operator whose arguments already have the right types. */
export function predicate(name: string, ...args: Expr[]): Call {
  return {
    kind: 'Call',
    name,
    args,
    type: BOOLEAN,
    nullable: !NEVER_NULL.has(name) && args.some((arg) => arg.nullable),
  }
}

export function isLiteral(expr: Expr, value: boolean | null): boolean {
  return expr.kind === 'Literal' && expr.value === value
}

/** Joins the operands in order. A long list makes a balanced tree, so that its depth stays small. */
export function combine(operator: 'and' | 'or', operands: readonly Expr[]): Expr {
  if (operands.length <= 8) return operands.reduce((left, right) => predicate(operator, left, right))
  const half = operands.length >> 1
  return predicate(operator, combine(operator, operands.slice(0, half)), combine(operator, operands.slice(half)))
}

export function allOf(conjuncts: readonly Expr[]): Expr | undefined {
  return conjuncts.length > 0 ? combine('and', conjuncts) : undefined
}

export function filterBy(conjuncts: readonly Expr[], child: LogicalPlan): LogicalPlan {
  return conjuncts.length > 0 ? filter(combine('and', conjuncts), child) : child
}

/** Whether every column that the expression reads is among `ids`. */
export function readsOnly(expr: Expr, ids: { has(id: number): boolean }): boolean {
  return !someExpr(expr, (node) => node.kind === 'Attribute' && !ids.has(node.id))
}

export function readsAny(expr: Expr, ids: { has(id: number): boolean }): boolean {
  return someExpr(expr, (node) => node.kind === 'Attribute' && ids.has(node.id))
}

export function definitionsOf(columns: readonly Named[]): Map<number, Expr> {
  return new Map(columns.map(({ attribute, expr }) => [attribute.id, expr]))
}

/** Maps each of `from` to the expression at its position in `to`. */
export function byPosition(from: readonly Attribute[], to: readonly Expr[]): Map<number, Expr> {
  return new Map(from.map((attribute, i) => [attribute.id, to[i]]))
}

export function substitute(expr: Expr, definitions: ReadonlyMap<number, Expr>): Expr {
  return transformExpr(expr, (node) => (node.kind === 'Attribute' ? (definitions.get(node.id) ?? node) : node))
}

/** The items that pass `test`, and the rest. */
export function splitBy<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  const parts: [T[], T[]] = [[], []]
  for (const item of items) parts[test(item) ? 0 : 1].push(item)
  return parts
}

/** Whether a null argument always makes the call null. */
export function propagatesNull(expr: Expr): boolean {
  if (expr.kind === 'Cast') return true
  if (expr.kind !== 'Call') return false
  const definition = definitionOf(expr.name)
  return definition.kind === 'scalar' && (definition.nulls ?? 'propagate') === 'propagate'
}

/** Whether the expression is sure to be null when all the columns among `ids` are. */
function isNullWith(expr: Expr, ids: ReadonlySet<number>): boolean {
  if (expr.kind === 'Attribute') return ids.has(expr.id)
  if (expr.kind === 'Call' && expr.name === 'in') return expr.args.length > 1 && isNullWith(expr.args[0], ids)
  return propagatesNull(expr) && exprChildren(expr).some((child) => isNullWith(child, ids))
}

/** Whether a filter on the condition drops every row in which the columns among `ids` are all null. */
export function rejectsNulls(condition: Expr, ids: ReadonlySet<number>): boolean {
  if (condition.kind !== 'Call') return isNullWith(condition, ids)
  const { name, args } = condition
  if (name === 'and') return args.some((arg) => rejectsNulls(arg, ids))
  if (name === 'or') return args.every((arg) => rejectsNulls(arg, ids))
  return isNullWith(name === 'isnotnull' ? args[0] : condition, ids)
}

/** How many nodes the expression has. */
export function sizeOf(expr: Expr): number {
  if (expr.kind === 'Attribute' || expr.kind === 'Literal') return 1
  return exprChildren(expr).reduce((sum, child) => sum + sizeOf(child), 1)
}

/** Rules stop inlining at this size: a chain such as `x = x + x` would otherwise double it at every step. */
export const MAX_INLINED_SIZE = 150

/** Whether the columns are the child's own, in its order, under any names. */
export function keepsPositions(columns: readonly Named[], child: LogicalPlan): boolean {
  return (
    columns.length === child.output.length &&
    columns.every(({ expr }, i) => expr.kind === 'Attribute' && expr.id === child.output[i].id)
  )
}
