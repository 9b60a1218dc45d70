import { named, passThrough, type Expr, type Named } from '../../plan/expression'
import { sameExpr } from '../../plan/expression-key'
import { conjunctsOf, mapExprChildren, someExpr } from '../../plan/expression-tree'
import type { Join, LogicalPlan } from '../../plan/logical'
import { expressionsOf, idsOf, mapExpressions, project, transformUp } from '../../plan/plan-tree'
import { equiJoinKeysOf } from './join-keys'
import { allOf, readsOnly } from './predicates'
import type { Rule } from './rule'

/** A key is computed for the shuffle, again for the sort, and again for the join. One that calls a UDF becomes a column. */
export const extractUdfKeys: Rule = {
  name: 'ExtractPythonUDFs',
  on: ['Sort', 'Join'],
  apply: (plan) =>
    transformUp(plan, (node) => {
      if ((node.kind !== 'Sort' && node.kind !== 'Join') || !expressionsOf(node).some(callsUdf)) return node
      if (node.kind === 'Join') return extractFromJoin(node)
      const keys: Named[] = []
      const sort = mapExpressions(node, (expr) => asColumn(expr, keys)) as typeof node
      const child = extended(node.child, keys)
      return project(node.output.map(passThrough), { ...sort, child, output: child.output })
    }),
}

function callsUdf(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === 'Udf')
}

function asColumn(expr: Expr, columns: Named[]): Expr {
  if (!callsUdf(expr)) return expr
  let column = columns.find((other) => sameExpr(other.expr, expr))
  if (!column) columns.push((column = named('udf', expr)))
  return column.attribute
}

function extended(plan: LogicalPlan, columns: readonly Named[]): LogicalPlan {
  return columns.length > 0 ? project([...plan.output.map(passThrough), ...columns], plan) : plan
}

function extractFromJoin(join: Join): Join {
  const { others } = equiJoinKeysOf(join)
  const leftIds = idsOf(join.left.output)
  const [left, right]: Named[][] = [[], []]
  const conjuncts = conjunctsOf(join.condition).map((conjunct) =>
    others.includes(conjunct)
      ? conjunct
      : mapExprChildren(conjunct, (key) => asColumn(key, readsOnly(key, leftIds) ? left : right)),
  )
  if (left.length + right.length === 0) return join
  return { ...join, left: extended(join.left, left), right: extended(join.right, right), condition: allOf(conjuncts) }
}
