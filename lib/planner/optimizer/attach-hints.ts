import { withChanges } from '../../plan/expression-tree'
import type { JoinStrategy, LogicalPlan } from '../../plan/logical'
import { transformUp } from '../../plan/plan-tree'
import type { Rule } from './rule'

/** Moves each hint to the nearest join above it. */
export const attachHints: Rule = {
  name: 'EliminateResolvedHint',
  on: ['JoinHint'],
  required: true,
  apply(plan) {
    const hinted = transformUp(plan, (node) =>
      node.kind === 'Join'
        ? withChanges(node, {
            leftHint: hintIn(node.left) ?? node.leftHint,
            rightHint: hintIn(node.right) ?? node.rightHint,
          })
        : node,
    )
    return transformUp(hinted, (node) => (node.kind === 'JoinHint' ? node.child : node))
  },
}

function hintIn(side: LogicalPlan): JoinStrategy | undefined {
  for (let node = side; 'child' in node; node = node.child) if (node.kind === 'JoinHint') return node.strategy
  return undefined
}
