import { passThrough, type AggregateCall, type Attribute, type Named } from '../../../plan/expression'
import { referencesOf } from '../../../plan/expression-tree'
import type { Aggregate, LogicalPlan } from '../../../plan/logical'
import { project } from '../../../plan/plan-tree'
import type { Context } from '../analysis-context'
import { aggregate, attributesOf, firstOf, join } from './build-plans'

/**
 * Makes a plan also output columns that it had dropped, for a filter, a sort or a qualified USING key. Those of
 * `wanted` that `aggregates` defines are added to the nearest aggregate. The columns may come out in a new order.
 */
export function expose(
  context: Context,
  root: LogicalPlan,
  wanted: Iterable<Attribute>,
  aggregates: readonly Named<AggregateCall>[] = [],
): LogicalPlan {
  function widen(plan: LogicalPlan, ids: ReadonlySet<number>): LogicalPlan {
    const missing = new Set(ids)
    for (const { id } of plan.output) missing.delete(id)
    if (missing.size === 0) return plan
    if (plan.kind === 'Join')
      return join({ ...plan, left: widen(plan.left, missing), right: widen(plan.right, missing) })
    if (plan.kind === 'Relation' && plan.fileMetadata && missing.has(plan.fileMetadata.id))
      return { ...plan, output: [...plan.output, plan.fileMetadata] }
    if (plan.kind === 'Aggregate') return widenAggregate(plan, missing)
    if (!('child' in plan) || plan.kind === 'Expand' || plan.kind === 'MapInBatches') return plan

    const child = widen(plan.child, missing)
    const found = child.output.filter(({ id }) => missing.has(id))
    if (found.length === 0) return plan
    if (plan.kind === 'Project') return project([...plan.columns, ...found.map(passThrough)], child)
    if (plan.kind === 'NumberRows') return { ...plan, child, output: [...child.output, plan.output.at(-1)!] }
    const own = plan.kind === 'Window' ? attributesOf(plan.functions) : plan.kind === 'Generate' ? plan.generated : []
    return { ...plan, child, output: [...child.output, ...own] }
  }

  function widenAggregate(plan: Aggregate, missing: ReadonlySet<number>): LogicalPlan {
    const added = aggregates.filter(({ attribute }) => missing.has(attribute.id))
    if (added.length > 0) {
      const inputs = new Set(referencesOf(added.map(({ expr }) => expr)).keys())
      return aggregate(widen(plan.child, inputs), plan.keys, [...plan.aggregates, ...added])
    }
    // Names reach beneath an aggregate only if it is `dropDuplicates`, which keeps each group's first row.
    const child = widen(plan.child, missing)
    const found = child.output.filter(({ id }) => missing.has(id))
    if (found.length === 0) return plan
    const firsts = found.map((attribute) => firstOf(context, attribute))
    return project(
      [...plan.output.map(passThrough), ...found.map((attribute, i) => ({ attribute, expr: firsts[i].attribute }))],
      aggregate(child, plan.keys, [...plan.aggregates, ...firsts]),
    )
  }

  const ids = new Set(Array.from(wanted, ({ id }) => id))
  return ids.size === 0 ? root : widen(root, ids)
}
