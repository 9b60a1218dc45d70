import type { Settings } from '../../conf/setting'
import { sliceBatch, takeBatch } from '../../data/vectors/vector-kernels'
import { compilePredicate, compileProjection } from '../../execution/expressions/compile-expressions'
import type { Expr } from '../../plan/expression'
import { someExpr } from '../../plan/expression-tree'
import type { LogicalPlan } from '../../plan/logical'
import { expressionsOf, transformUp } from '../../plan/plan-tree'
import type { Rule } from './rule'

/** Computes projections, filters and limits of a local relation at once. Its partitions follow from the rows that are left. */
export const convertToLocalRelation: Rule = {
  name: 'ConvertToLocalRelation',
  on: ['LocalRelation'],
  apply: (plan, settings) => transformUp(plan, (node) => convert(node, settings)),
}

/** Before constants are folded, as in Spark, where a query without FROM has no local relation to convert. */
export const convertToLocalRelationEarly: Rule = {
  ...convertToLocalRelation,
  apply: (plan, settings) =>
    transformUp(plan, (node) => ('child' in node && node.child.output.length === 0 ? node : convert(node, settings))),
}

function convert(plan: LogicalPlan, settings: Settings): LogicalPlan {
  if (plan.kind !== 'Project' && plan.kind !== 'Filter' && plan.kind !== 'Limit') return plan
  const { child, output } = plan
  if (child.kind !== 'LocalRelation' || child.slices || expressionsOf(plan).some(needsTask)) return plan
  const { batch } = child
  const environment = { settings, state: { partition: 0 } }
  if (plan.kind === 'Limit') {
    const start = Math.min(plan.offset, batch.length)
    return { ...child, batch: sliceBatch(batch, start, Math.min(start + plan.count, batch.length)) }
  }
  if (plan.kind === 'Filter') {
    return { ...child, batch: takeBatch(batch, compilePredicate(plan.condition, child.output, environment)(0)(batch)) }
  }
  const columns = compileProjection(expressionsOf(plan), child.output, environment)(0)(batch)
  return { ...child, output, batch: { length: batch.length, columns } }
}

function needsTask(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === 'Udf' || kind === 'Subquery')
}
