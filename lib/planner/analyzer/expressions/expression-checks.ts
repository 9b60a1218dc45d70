import { isOrderable } from '../../../data/types/data-types'
import { findFunction } from '../../../functions/registry'
import type { Call, Expr } from '../../../plan/expression'
import { exprChildren, someExpr } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { childrenOf, transformUp } from '../../../plan/plan-tree'
import { analysisError, typeName } from '../analysis-errors'
import type { Resolved } from '../resolved'

/** `grouping` and `grouping_id` stand in an expression under these names until an aggregate replaces them. */
export const GROUPING_FUNCTIONS: readonly string[] = ['grouping', 'grouping_id']

export function isGroupingCall(expr: Expr): expr is Call {
  return expr.kind === 'Call' && GROUPING_FUNCTIONS.includes(expr.name)
}

export function isGenerator(expr: Expr): expr is Call {
  return expr.kind === 'Call' && findFunction(expr.name)?.kind === 'generator'
}

/** The function that a window applies does not count: it aggregates over the window, and not over a group. */
export function hasAggregate(expr: Expr): boolean {
  return expr.kind !== 'Attribute' && someExpr(expr, ({ kind }) => kind === 'AggregateCall')
}

export function groupingWithoutSets(): Error {
  const message = 'grouping() and grouping_id() need a rollup, a cube or grouping sets.'
  return analysisError('UNSUPPORTED_GROUPING_EXPRESSION', message)
}

/** A generator can only be a whole column of a select list. */
export function checkNoNestedGenerator({ expr, text }: Resolved): void {
  if (expr.kind !== 'Attribute' && exprChildren(expr).some((child) => someExpr(child, isGenerator)))
    throw nestedGenerator(text)
}

export function nestedGenerator(text: string): Error {
  const message = `A generator cannot be part of another expression, as it is in ${text}. Select it first.`
  return analysisError('UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS', message, { expression: `"${text}"` })
}

export function checkNoGenerator({ expr, text }: Resolved, clause: string): void {
  if (!someExpr(expr, isGenerator)) return
  const message = `${clause} cannot hold the generator in ${text}. Select it first.`
  throw analysisError('UNSUPPORTED_GENERATOR.OUTSIDE_SELECT', message)
}

/** For a clause that looks at one row at a time. */
export function checkRowExpression(resolved: Resolved, clause: string): void {
  checkNoGenerator(resolved, clause)
  if (someExpr(resolved.expr, isGroupingCall)) throw groupingWithoutSets()
  if (!someExpr(resolved.expr, ({ kind }) => kind === 'AggregateCall' || kind === 'WindowCall')) return
  const message = `${clause} cannot hold the aggregate or window function in ${resolved.text}. Select it first.`
  throw analysisError('UNSUPPORTED_EXPR_FOR_OPERATOR', message, { invalidExprSqls: `"${resolved.text}"` })
}

export function checkOrderable({ expr, text }: Resolved): void {
  if (isOrderable(expr.type)) return
  const message = `Cannot sort by ${text}: values of type ${typeName(expr.type)} have no order.`
  throw analysisError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', message, { dataType: typeName(expr.type) })
}

/** A function such as `input_file_name` could not tell which side of a join it is asked about. */
export function checkOneFileSource(name: string, input: LogicalPlan): void {
  const counts = new Map<LogicalPlan, number>()
  transformUp(input, (plan) => {
    const below = childrenOf(plan).reduce((sum, child) => sum + counts.get(child)!, 0)
    const own = plan.kind === 'Relation' && plan.fileMetadata ? 1 : 0
    counts.set(plan, plan.kind === 'Union' ? Math.min(below, 1) : own + below)
    return plan
  })
  if (counts.get(input)! <= 1) return
  const message = `${name}() cannot follow a join of several file sources. Select it before the join.`
  throw analysisError('MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION', message)
}
