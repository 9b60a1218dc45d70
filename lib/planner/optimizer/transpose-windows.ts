import { isDeterministic } from '../../functions/interpret'
import { passThrough } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import { referencesOf } from '../../plan/expression-tree'
import type { LogicalPlan, Window } from '../../plan/logical'
import { expressionsOf, idsOf, project, transformUp } from '../../plan/plan-tree'
import type { Rule } from './rule'

/** A window over fewer keys goes beneath one over more, since its shuffle then serves both. */
export const transposeWindows: Rule = {
  name: 'TransposeWindow',
  on: ['Window'],
  apply: (plan) => transformUp(plan, transpose),
}

function transpose(upper: LogicalPlan): LogicalPlan {
  if (upper.kind !== 'Window' || upper.child.kind !== 'Window' || !canSink(upper, upper.child)) return upper
  const lower = upper.child
  return project(upper.output.map(passThrough), over(lower, transpose(over(upper, lower.child))))
}

function canSink(upper: Window, lower: Window): boolean {
  const [fewer, more] = [upper, lower].map(({ functions }) => functions[0].expr.partitionBy.map(exprKey))
  const available = idsOf(lower.child.output)
  return (
    fewer.length < more.length &&
    fewer.every((key) => more.includes(key)) &&
    [...referencesOf(expressionsOf(upper)).keys()].every((id) => available.has(id)) &&
    [upper, lower].flatMap(expressionsOf).every(isDeterministic)
  )
}

function over(window: Window, child: LogicalPlan): Window {
  return { ...window, child, output: [...child.output, ...window.functions.map(({ attribute }) => attribute)] }
}
