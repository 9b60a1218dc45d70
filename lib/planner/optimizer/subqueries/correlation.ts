import type { Attribute, Expr } from '../../../plan/expression'
import { exprChildren, someExpr, transformExpr } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { expressionsOf, somePlan } from '../../../plan/plan-tree'

/** A subquery that no longer looks outside itself, and the conditions on which to join it to the query around it. */
export interface Decorrelated {
  readonly plan: LogicalPlan
  readonly conditions: readonly Expr[]
}

export function isCorrelatedExpr(expr: Expr): boolean {
  return someExpr(expr, (node) => node.kind === 'OuterReference')
}

export function isCorrelated(plan: LogicalPlan): boolean {
  return somePlan(plan, (node) => expressionsOf(node).some(isCorrelatedExpr))
}

/** The outer columns that the plan refers to. */
export function outerColumnsOf(plan: LogicalPlan): Attribute[] {
  const found = new Map<number, Attribute>()
  const visit = (expr: Expr): void => {
    if (expr.kind === 'OuterReference') found.set(expr.attribute.id, expr.attribute)
    else exprChildren(expr).forEach(visit)
  }
  somePlan(plan, (node) => (expressionsOf(node).forEach(visit), false))
  return [...found.values()]
}

/** Replaces each outer reference: by default with its column, for use in the outer query itself. */
export function resolveOuter(expr: Expr, replacement = (column: Attribute): Expr => column): Expr {
  return transformExpr(expr, (node) => (node.kind === 'OuterReference' ? replacement(node.attribute) : node))
}

export function asNullableColumns(columns: readonly Attribute[]): Attribute[] {
  return columns.map((column) => (column.nullable ? column : { ...column, nullable: true }))
}
