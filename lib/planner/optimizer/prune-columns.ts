import { passThrough, type Attribute, type Named } from '../../plan/expression'
import { referencesOf } from '../../plan/expression-tree'
import type { LogicalPlan } from '../../plan/logical'
import { expressionsOf, idsOf, mapChildren, project, sameColumns } from '../../plan/plan-tree'
import type { Rule } from './rule'

/** Drops each column as early as it can. Sizes, and so broadcasts, and a round robin's sort all see the result. */
export const pruneColumns: Rule = { name: 'ColumnPruning', apply: (plan) => exactly(plan, plan.output) }

type Ids = ReadonlySet<number>

function exactly(plan: LogicalPlan, output: readonly Attribute[]): LogicalPlan {
  const pruned = prune(plan, idsOf(output))
  return sameColumns(pruned.output, output) ? pruned : project(output.map(passThrough), pruned)
}

/** The plan with the needed columns and no others. */
function narrow(plan: LogicalPlan, needed: Ids): LogicalPlan {
  return exactly(
    plan,
    plan.output.filter(({ id }) => needed.has(id)),
  )
}

function alsoReadBy(plan: LogicalPlan, needed: Ids = new Set()): Ids {
  return new Set([...needed, ...referencesOf(expressionsOf(plan)).keys()])
}

/** The plan with at least the needed columns. */
function prune(plan: LogicalPlan, needed: Ids): LogicalPlan {
  const wanted = <T extends Named>(columns: readonly T[]): T[] =>
    columns.filter(({ attribute }) => needed.has(attribute.id))
  const attributes = (columns: readonly Named[]): Attribute[] => columns.map(({ attribute }) => attribute)
  const atNeeded = <T>(row: readonly T[]): T[] => row.filter((_, i) => needed.has(plan.output[i].id))
  switch (plan.kind) {
    case 'Project': {
      const kept = project(wanted(plan.columns), plan.child)
      return { ...kept, child: prune(plan.child, alsoReadBy(kept)) }
    }
    case 'Filter': {
      const child = prune(plan.child, alsoReadBy(plan, needed))
      return { ...plan, child, output: child.output }
    }
    case 'Aggregate': {
      const kept = { ...plan, aggregates: wanted(plan.aggregates) }
      return {
        ...kept,
        output: attributes([...kept.keys, ...kept.aggregates]),
        child: narrow(plan.child, alsoReadBy(kept)),
      }
    }
    case 'Expand': {
      const kept = { ...plan, output: atNeeded(plan.output), projections: plan.projections.map(atNeeded) }
      return { ...kept, child: narrow(plan.child, alsoReadBy(kept)) }
    }
    case 'Generate': {
      const generated = idsOf(plan.generated)
      const output = plan.output.filter(({ id }) => needed.has(id) || generated.has(id))
      return { ...plan, output, child: narrow(plan.child, alsoReadBy(plan, needed)) }
    }
    case 'Window': {
      const kept = { ...plan, functions: wanted(plan.functions) }
      if (kept.functions.length === 0) return prune(plan.child, needed)
      const child = narrow(plan.child, alsoReadBy(kept, needed))
      return { ...kept, child, output: [...child.output, ...attributes(kept.functions)] }
    }
    case 'Join': {
      const read = alsoReadBy(plan, needed)
      const flag = plan.joinType === 'existence' ? plan.output.at(-1) : undefined
      const output = plan.output.filter((attribute) => read.has(attribute.id) || attribute === flag)
      return { ...plan, output, left: narrow(plan.left, read), right: narrow(plan.right, read) }
    }
    case 'Union':
      return {
        ...plan,
        output: atNeeded(plan.output),
        children: plan.children.map((child) => exactly(child, atNeeded(child.output))),
      }
    case 'NumberRows': {
      const index = plan.output.at(-1)!
      if (!needed.has(index.id)) return prune(plan.child, needed)
      const child = narrow(plan.child, needed)
      return { ...plan, child, output: [...child.output, index] }
    }
    case 'MapInBatches':
    case 'UnionLoop':
      return mapChildren(plan, (child) => exactly(child, child.output))
    default: {
      if (!('child' in plan)) return plan
      const child = narrow(plan.child, alsoReadBy(plan, needed))
      return { ...plan, child, output: child.output }
    }
  }
}
