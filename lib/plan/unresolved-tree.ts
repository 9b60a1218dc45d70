/** Walks unresolved plans and their expressions. */
import type { UnresolvedExpr } from './unresolved-expression'
import type { UnresolvedPlan } from './unresolved-plan'

type Maybe = readonly UnresolvedExpr[] | UnresolvedExpr | undefined

function all(...parts: Maybe[]): UnresolvedExpr[] {
  return parts.flatMap((part) => part ?? [])
}

/** Those of a subquery are the left side of its `IN`. */
function operandsOf(expr: UnresolvedExpr): UnresolvedExpr[] {
  switch (expr.kind) {
    case 'Call':
      return all(
        expr.args,
        expr.namedArgs?.map(([, value]) => value),
        expr.filter,
        expr.withinGroup,
      )
    case 'Udf':
      return all(expr.args)
    case 'Cast':
    case 'Alias':
    case 'SortOrder':
      return [expr.child]
    case 'ExtractValue':
      return [expr.child, expr.key]
    case 'UpdateField':
      return all(expr.child, expr.value)
    case 'Window':
      return all(expr.child, expr.partitionBy, expr.orderBy)
    case 'Lambda':
      return [expr.body]
    case 'Subquery':
      return all(expr.values)
    default:
      return []
  }
}

/** The expressions of one node that may name a column. */
function expressionsOf(plan: UnresolvedPlan): UnresolvedExpr[] {
  switch (plan.kind) {
    case 'Select':
    case 'DropColumns':
      return all(plan.columns)
    case 'WithColumns':
      return plan.columns.map(({ value }) => value)
    case 'Where':
    case 'Having':
    case 'Join':
      return all(plan.condition)
    case 'GroupBy':
      return all(plan.keys, plan.sets?.flat(), plan.columns, plan.pivot?.column)
    case 'OrderBy':
      return all(plan.order)
    case 'Repartition':
    case 'MapBatches':
      return all(plan.keys)
    case 'CoGroupMap':
      return all(plan.leftKeys, plan.rightKeys)
    case 'TableFunction':
      return all(
        plan.args,
        plan.namedArgs?.map(([, value]) => value),
      )
    case 'Sql':
      return [...plan.args.values()]
    case 'Hint':
      return all(plan.parameters)
    case 'Unpivot':
      return all(
        plan.ids,
        plan.values?.flatMap(({ columns }) => columns),
      )
    case 'Observe':
      return all(plan.metrics)
    case 'StatSampleBy':
      return [plan.col]
    case 'NearestByJoin':
      return [plan.ranking]
    default:
      return []
  }
}

/** As in Spark, these need their input resolved at the call, and cannot wait for a query around them. */
const NEEDS_SCHEMA = /^(NA|Stat(?!SampleBy)|Transpose|PivotValues|Parse)/

/** Whether a frame's plan uses `Column.outer()` for a query that it is not yet part of. */
export function hasOuterReference(root: UnresolvedPlan): boolean {
  const plans = new Set([root])
  for (const plan of plans) {
    if (NEEDS_SCHEMA.test(plan.kind)) continue
    const exprs = new Set(expressionsOf(plan))
    for (const expr of exprs) {
      if (expr.kind === 'ColumnName' && expr.outer) return true
      for (const operand of operandsOf(expr)) exprs.add(operand)
    }
    if ('child' in plan) plans.add(plan.child)
    if ('left' in plan) plans.add(plan.left)
    // A lateral join is the query around its right side.
    if ('right' in plan && !(plan.kind === 'Join' && plan.lateral)) plans.add(plan.right)
  }
  return false
}
