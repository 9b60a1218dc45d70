import { isDeterministic } from '../../functions/interpret'
import type { Expr, Named } from '../../plan/expression'
import { conjunctsOf, someExpr } from '../../plan/expression-tree'
import type { Filter, LogicalPlan } from '../../plan/logical'
import { expressionsOf, filter, idsOf, mapChildren } from '../../plan/plan-tree'
import { splitAtJoin } from './join-predicates'
import {
  MAX_INLINED_SIZE,
  byPosition,
  definitionsOf,
  filterBy,
  isLiteral,
  readsAny,
  readsOnly,
  sizeOf,
  substitute,
} from './predicates'
import { reorderJoins } from './reorder-joins'
import type { Rule } from './rule'

/** Carries each filter as far toward the sources as it can go. Lower conditions stay first: they may guard the others. */
export const pushDownPredicates: Rule = {
  name: 'PushDownPredicates',
  on: ['Filter', 'Join'],
  apply: (plan) => push(plan, []),
}

/** `conjuncts` are deterministic, and apply to the plan's output. */
function push(plan: LogicalPlan, conjuncts: readonly Expr[]): LogicalPlan {
  if (plan.kind === 'Filter') return pushFilter(plan, conjuncts)
  if (plan.kind === 'Join') {
    const reordered = reorderJoins(plan, conjuncts)
    if (reordered) return push(reordered, [])
    const { join, left, right, above } = splitAtJoin(plan, conjuncts)
    return filterBy(above, { ...join, left: push(join.left, left), right: push(join.right, right) })
  }
  if (plan.kind === 'Union') {
    const within = (child: LogicalPlan): Expr[] =>
      conjuncts.map((conjunct) => substitute(conjunct, byPosition(plan.output, child.output)))
    return mapChildren(plan, (child) => push(child, within(child)))
  }
  const below: Expr[] = []
  const above: Expr[] = []
  const lower = conjuncts.length > 0 && expressionsOf(plan).every(isDeterministic) ? lowering(plan) : undefined
  for (const conjunct of conjuncts) {
    const lowered = lower?.(conjunct)
    if (lowered) below.push(lowered)
    else above.push(conjunct)
  }
  return filterBy(
    above,
    mapChildren(plan, (child) => push(child, below)),
  )
}

function pushFilter(plan: Filter, conjuncts: readonly Expr[]): LogicalPlan {
  if (!isDeterministic(plan.condition)) return filterBy(conjuncts, filter(plan.condition, push(plan.child, [])))
  return push(plan.child, [...conjunctsOf(plan.condition).filter((own) => !isLiteral(own, true)), ...conjuncts])
}

/** How a condition on the node's output is written on its input, where the two are the same. */
function lowering(plan: LogicalPlan): ((conjunct: Expr) => Expr | undefined) | undefined {
  switch (plan.kind) {
    case 'Project':
      return through(plan.columns)
    case 'Aggregate':
      return plan.keys.length > 0 ? through(plan.keys) : undefined
    case 'Window': {
      const keys = idsOf(plan.functions[0].expr.partitionBy.filter((key) => key.kind === 'Attribute'))
      return (conjunct) => (readsOnly(conjunct, keys) ? conjunct : undefined)
    }
    case 'Generate': {
      const generated = idsOf(plan.generated)
      return (conjunct) => (readsAny(conjunct, generated) ? undefined : conjunct)
    }
    case 'Sort':
    case 'Repartition':
    case 'CoalescePartitions':
      return (conjunct) => conjunct
    default:
      return undefined
  }
}

/** A user's function is not inlined, since it would then run twice. */
function through(columns: readonly Named[]): (conjunct: Expr) => Expr | undefined {
  const cheap = columns.filter(({ expr }) => !someExpr(expr, (node) => node.kind === 'Udf'))
  const definitions = definitionsOf(cheap)
  return (conjunct) => {
    if (!readsOnly(conjunct, definitions)) return undefined
    const lowered = substitute(conjunct, definitions)
    return sizeOf(lowered) <= Math.max(MAX_INLINED_SIZE, sizeOf(conjunct)) ? lowered : undefined
  }
}
