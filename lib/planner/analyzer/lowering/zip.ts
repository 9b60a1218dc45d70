import { passThrough, type Attribute, type Named } from '../../../plan/expression'
import type { LogicalPlan, Project } from '../../../plan/logical'
import { project } from '../../../plan/plan-tree'
import type { Zip } from '../../../plan/unresolved-plan'
import { PlanKeys } from '../../plan-key'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { SelectList, columnsOf, selectPlan } from '../relations/select-list'
import type { Analyzed } from '../scope'

/** Stacks the projections of both sides on their one source. Each step carries along every column before it. */
export function analyzeZip(context: Context, node: Zip): Analyzed {
  const [left, right] = [context.analyze(node.left), context.analyze(node.right)]
  const [[source, leftSteps], [rightSource, rightSteps]] = [peel(left.plan), peel(right.plan)]
  const keys = new PlanKeys()
  if (source !== rightSource && keys.semantic(source) !== keys.semantic(rightSource)) {
    const message = 'zip() needs two frames that come from the same one by select, withColumn and the like.'
    throw analysisError('ZIP_PLANS_NOT_MERGEABLE', message)
  }
  const bridge = rightSource.output.map((attribute, i) => ({ attribute, expr: source.output[i] }))
  const stacked = [...leftSteps, bridge, ...rightSteps].reduce(adding, source)
  const list = new SelectList(context, left)
  for (const column of [...left.columns, ...right.columns]) list.keep(column)
  return { plan: selectPlan(stacked, list.items, list.referenced), columns: columnsOf(list.items), hidden: [] }
}

function peel(plan: LogicalPlan): [source: LogicalPlan, steps: Project['columns'][]] {
  const steps: Project['columns'][] = []
  for (; plan.kind === 'Project'; plan = plan.child) steps.push(plan.columns)
  return [plan, steps.reverse()]
}

/** A column that both sides have is computed once. */
function adding(plan: LogicalPlan, columns: readonly Named[]): LogicalPlan {
  const known = new Set(plan.output.map(({ id }: Attribute) => id))
  const added = columns.filter(({ attribute }) => !known.has(attribute.id))
  return added.length > 0 ? project([...plan.output.map(passThrough), ...added], plan) : plan
}
