import { isDeterministic, isFoldable } from '../../../functions/interpret'
import { named, type SortOrder, type Expr, type Named, type WindowCall } from '../../../plan/expression'
import { sameExpr } from '../../../plan/expression-key'
import { mapExprChildren, someExpr } from '../../../plan/expression-tree'
import type { LogicalPlan } from '../../../plan/logical'
import { attributesOf, extend } from './build-plans'

export interface Extracted {
  readonly plan: LogicalPlan
  readonly exprs: readonly Expr[]
}

export function hasWindow(expr: Expr): boolean {
  return expr.kind !== 'Attribute' && someExpr(expr, ({ kind }) => kind === 'WindowCall')
}

/** Finds or adds a column that holds `expr`. */
function columnFor<E extends Expr>(columns: Named<E>[], expr: E, prefix: string): Expr {
  let column = columns.find((other) => sameExpr(other.expr, expr))
  if (!column) columns.push((column = named(`${prefix}${columns.length}`, expr)))
  return column.attribute
}

function sameSpec(a: WindowCall, b: WindowCall): boolean {
  return (
    a.partitionBy.length === b.partitionBy.length &&
    a.partitionBy.every((key, i) => sameExpr(key, b.partitionBy[i])) &&
    sameOrders(a.orderBy, b.orderBy)
  )
}

/**
 * Moves window functions out of `exprs` into `Window` operators: one for each specification, stacked in the order in
 * which they first appear, since the last one decides the partitioning and the order of the rows.
 */
export function extractWindows(child: LogicalPlan, exprs: readonly Expr[]): Extracted {
  if (!exprs.some(hasWindow)) return { plan: child, exprs }
  const inputs: Named[] = []
  const functions: Named<WindowCall>[] = []
  const input = (expr: Expr): Expr =>
    expr.kind === 'Attribute' || isFoldable(expr) ? expr : columnFor(inputs, expr, '_w')
  const extract = (expr: Expr): Expr =>
    expr.kind === 'WindowCall'
      ? columnFor(functions, mapExprChildren(expr, input) as WindowCall, '_we')
      : mapExprChildren(expr, extract)
  const rewritten = exprs.map(extract)

  const inner = extractWindows(
    child,
    inputs.map(({ expr }) => expr),
  )
  let plan = extend(
    inner.plan,
    inputs.map(({ attribute }, i) => ({ attribute, expr: inner.exprs[i] })),
  )
  for (let rest = functions; rest.length > 0;) {
    const group = rest.filter(({ expr }) => sameSpec(expr, rest[0].expr))
    plan = { kind: 'Window', child: plan, functions: group, output: [...plan.output, ...attributesOf(group)] }
    rest = rest.filter((other) => !group.includes(other))
  }
  return { plan, exprs: rewritten }
}

/** Computes random keys once for each row, before a sort or a shuffle that would ask for them several times. */
export function extractNondeterministic(child: LogicalPlan, exprs: readonly Expr[]): Extracted {
  const columns: Named[] = []
  const keys = exprs.map((expr) => (isDeterministic(expr) ? expr : columnFor(columns, expr, '_nondeterministic')))
  return { plan: extend(child, columns), exprs: keys }
}

function sameOrders(a: readonly SortOrder[], b: readonly SortOrder[]): boolean {
  return (
    a.length === b.length &&
    a.every((x, i) => x.ascending === b[i].ascending && x.nullsFirst === b[i].nullsFirst && sameExpr(x.expr, b[i].expr))
  )
}
