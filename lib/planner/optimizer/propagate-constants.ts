import type { Expr } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import { childrenOf, mapExpressions, transformUp } from '../../plan/plan-tree'
import { isInnerLike } from './join-predicates'
import { substitute } from './predicates'
import type { Rule } from './rule'

const KEEPS_VALUES = new Set<LogicalPlan['kind']>([
  'Filter',
  'Sample',
  'Limit',
  'Generate',
  'Window',
  'Sort',
  'Repartition',
  'CoalescePartitions',
])

/** Replaces a column that is a constant by the constant, so that it can be folded, and need not be carried. */
export const propagateConstants: Rule = {
  name: 'FoldablePropagation',
  apply(plan) {
    const constants = new Map<LogicalPlan, ReadonlyMap<number, Expr>>()
    return transformUp(plan, (node) => {
      const known = new Map(unchangedInputs(node).flatMap((child) => [...(constants.get(child) ?? [])]))
      const rewritten = known.size > 0 ? mapExpressions(node, (expr) => substitute(expr, known)) : node
      const defined =
        rewritten.kind === 'Project' ? rewritten.columns : rewritten.kind === 'Aggregate' ? rewritten.keys : undefined
      const own = defined
        ?.filter(({ expr }) => expr.kind === 'Literal')
        .map(({ attribute, expr }) => [attribute.id, expr] as const)
      constants.set(rewritten, own ? new Map(own) : known)
      return rewritten
    })
  },
}

/** The children whose values the node neither pads with nulls nor mixes with others. */
function unchangedInputs(plan: LogicalPlan): readonly LogicalPlan[] {
  if (plan.kind !== 'Join')
    return plan.kind === 'Project' || plan.kind === 'Aggregate' || KEEPS_VALUES.has(plan.kind) ? childrenOf(plan) : []
  if (isInnerLike(plan.joinType)) return [plan.left, plan.right]
  return plan.joinType === 'full_outer' ? [] : [plan.joinType === 'right_outer' ? plan.right : plan.left]
}
