/** Where Spark allows a subquery, and where in one a column of the query around it. */
import { isDeterministic } from '../../../functions/interpret'
import type { Attribute, Expr, OuterReference, Subquery } from '../../../plan/expression'
import { referencesOf, someExpr } from '../../../plan/expression-tree'
import type { Join, LogicalPlan } from '../../../plan/logical'
import { childrenOf, expressionsOf, idsOf, somePlan } from '../../../plan/plan-tree'
import { maxRowsOf } from '../../size-estimates'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import type { Scope } from '../scope'

function unsupported(reason: string, message: string): Error {
  return analysisError(`UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.${reason}`, message)
}

export function nodesOf<K extends Expr['kind']>(kind: K, exprs: readonly Expr[]): Extract<Expr, { kind: K }>[] {
  const found: Expr[] = []
  for (const expr of exprs) someExpr(expr, (node) => (node.kind === kind && found.push(node), false))
  return found as Extract<Expr, { kind: K }>[]
}

/** Each mention of a column of the query around the plan, from the top operator down. */
export function outerReferencesOf(root: LogicalPlan): OuterReference[] {
  const found = new Set<OuterReference>()
  const pending = [root]
  for (let plan = pending.pop(); plan; plan = pending.pop()) {
    for (const reference of nodesOf('OuterReference', expressionsOf(plan))) found.add(reference)
    pending.push(...(plan.kind === 'Join' && plan.lateral ? [plan.left] : childrenOf(plan).toReversed()))
  }
  return [...found]
}

/** The columns of its own query that the subqueries of an expression read. */
export function correlatedColumnsOf(expr: Expr): Attribute[] {
  return nodesOf('Subquery', [expr]).flatMap(({ plan }) => outerReferencesOf(plan).map(({ attribute }) => attribute))
}

export function misplacedOuterColumn(place: string): Error {
  const message = `${place} of a subquery cannot read the query around it. Only a filter, a join's condition and a plain select list can.`
  return unsupported('CORRELATED_REFERENCE', message)
}

export function checkNoOuterColumn(context: Context, exprs: readonly Expr[], place: string): void {
  if (context.outer && nodesOf('OuterReference', exprs).length > 0) throw misplacedOuterColumn(place)
}

/** Only a side whose rows all survive the join may read the query around it. */
export function checkOuterColumnsInJoin(
  context: Context,
  { joinType, left, right, lateral }: Omit<Join, 'kind' | 'output'>,
): void {
  if (!context.outer || lateral || joinType === 'inner' || joinType === 'cross') return
  const optional = joinType === 'full_outer' ? [left, right] : joinType === 'right_outer' ? [left] : [right]
  if (optional.every((side) => outerReferencesOf(side).length === 0)) return
  const message = `The optional side of a ${joinType.replace('_', ' ')} join in a subquery cannot read the query around it.`
  throw unsupported('ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED', message)
}

function checkUncorrelated(subquery: Subquery, place: string): void {
  if (outerReferencesOf(subquery.plan).length === 0) return
  throw unsupported(
    'UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY',
    `${place} cannot hold a correlated scalar subquery. Select it first.`,
  )
}

export function checkSubqueriesInSort(key: Expr): void {
  for (const subquery of nodesOf('Subquery', [key])) {
    if (subquery.form === 'scalar') checkUncorrelated(subquery, 'A sort')
    else
      throw unsupported(
        'UNSUPPORTED_IN_EXISTS_SUBQUERY',
        'A sort cannot hold an IN or EXISTS subquery. Select it first.',
      )
  }
}

export function checkSubqueriesInJoin(condition: Expr, left: Scope): void {
  for (const subquery of nodesOf('Subquery', [condition])) {
    if (subquery.form === 'scalar') checkUncorrelated(subquery, "A join's condition")
    const leftIds = idsOf([...left.columns, ...left.hidden].map(({ attribute }) => attribute))
    const reads = [...referencesOf(subquery.values).values(), ...correlatedColumnsOf(subquery)]
    if (new Set(reads.map(({ id }) => leftIds.has(id))).size < 2) continue
    const message = "A subquery in a join's condition cannot read both sides. Put it in a filter after the join."
    throw unsupported('UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION', message)
  }
}

export function checkLateralIsDeterministic(left: LogicalPlan, right: LogicalPlan): void {
  if (!somePlan(right, (node) => !expressionsOf(node).every(isDeterministic)) || maxRowsOf(left) <= 1) return
  const message = 'A lateral subquery must be deterministic. Select the random value before or after the join.'
  throw unsupported('NON_DETERMINISTIC_LATERAL_SUBQUERIES', message)
}
