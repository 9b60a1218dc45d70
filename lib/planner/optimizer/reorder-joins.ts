import { isDeterministic } from '../../functions/interpret'
import { passThrough, type Attribute, type Expr } from '../../plan/expression'
import { conjunctsOf } from '../../plan/expression-tree'
import type { Join, LogicalPlan } from '../../plan/logical'
import { idsOf, project } from '../../plan/plan-tree'
import { isInnerLike } from './join-predicates'
import { allOf, filterBy, readsAny, readsOnly, splitBy } from './predicates'

/**
 * Spark's join ordering: the inputs keep their order, except that one with no condition on the inputs so far waits
 * until it has one. Gives `undefined` when the order stands.
 */
export function reorderJoins(join: Join, filters: readonly Expr[]): LogicalPlan | undefined {
  const inputs: LogicalPlan[] = []
  let conditions = [...filters]
  let leftmost: LogicalPlan = join
  for (; isReorderable(leftmost); leftmost = leftmost.kind === 'Join' ? leftmost.left : leftmost.child) {
    if (leftmost.kind === 'Join') inputs.unshift(leftmost.right)
    conditions = [...conjunctsOf(leftmost.condition), ...conditions]
  }
  if (inputs.length < 2 || conditions.length === 0) return undefined

  let joined: LogicalPlan = leftmost
  let moved = false
  while (inputs.length > 0) {
    const left = idsOf(joined.output)
    const next = Math.max(
      0,
      inputs.findIndex((input) => conditions.some((condition) => connects(condition, left, input))),
    )
    const [right] = inputs.splice(next, 1)
    const output: Attribute[] = [...joined.output, ...right.output]
    const available = idsOf(output)
    const [ready, later] = splitBy(conditions, (condition) => readsOnly(condition, available))
    joined = { kind: 'Join', joinType: 'inner', left: joined, right, condition: allOf(ready), output }
    conditions = later
    moved ||= next > 0
  }
  return moved ? project(join.output.map(passThrough), filterBy(conditions, joined)) : undefined
}

function isReorderable(plan: LogicalPlan): plan is Extract<LogicalPlan, { kind: 'Join' | 'Filter' }> {
  if (plan.kind === 'Filter') return isDeterministic(plan.condition) && isReorderable(plan.child)
  if (plan.kind !== 'Join' || !isInnerLike(plan.joinType) || plan.leftHint || plan.rightHint) return false
  return !plan.condition || isDeterministic(plan.condition)
}

function connects(condition: Expr, left: ReadonlySet<number>, input: LogicalPlan): boolean {
  const right = idsOf(input.output)
  return (
    readsAny(condition, left) &&
    readsAny(condition, right) &&
    readsOnly(condition, { has: (id) => left.has(id) || right.has(id) })
  )
}
