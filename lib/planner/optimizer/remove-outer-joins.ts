import type { Settings } from '../../conf/setting'
import { isDeterministic } from '../../functions/interpret'
import type { Join, LogicalPlan } from '../../plan/logical'
import { expressionsOf, idsOf, transformUp } from '../../plan/plan-tree'
import { isUniqueOn } from '../size-estimates'
import { equiJoinKeysOf } from './join-keys'
import { readsOnly } from './predicates'
import { pruneColumns } from './prune-columns'
import { ignoresRepeats } from './remove-redundant-aggregates'
import type { Rule } from './rule'

/**
 * Drops an outer join when nothing reads its optional side, and that side cannot repeat a row or repeats do not count.
 * It follows column pruning, which shows what is read.
 */
export const removeOuterJoins: Rule = { name: 'EliminateOuterJoin', on: ['Join'], apply }

function apply(plan: LogicalPlan, settings: Settings): LogicalPlan {
  const changed = transformUp(plan, remove)
  return changed === plan ? plan : pruneColumns.apply(changed, settings)
}

function remove(node: LogicalPlan): LogicalPlan {
  if (node.kind === 'Project') return withoutJoin(node, matchesOnce) ?? node
  if (node.kind !== 'Aggregate' || !ignoresRepeats(node)) return node
  if (node.child.kind !== 'Project') return withoutJoin(node, () => true) ?? node
  const child = withoutJoin(node.child, () => true)
  return child ? { ...node, child } : node
}

function matchesOnce(join: Join, optional: 'left' | 'right'): boolean {
  const keys = equiJoinKeysOf(join)[optional]
  return keys.length > 0 && isUniqueOn(join[optional], keys)
}

function withoutJoin(
  parent: Extract<LogicalPlan, { kind: 'Project' | 'Aggregate' }>,
  allows: typeof matchesOnce,
): LogicalPlan | undefined {
  const join = parent.child
  if (join.kind !== 'Join' || (join.joinType !== 'left_outer' && join.joinType !== 'right_outer')) return undefined
  const [kept, optional] =
    join.joinType === 'left_outer' ? ([join.left, 'right'] as const) : ([join.right, 'left'] as const)
  const ids = idsOf(kept.output)
  const readsKept = expressionsOf(parent).every((expr) => readsOnly(expr, ids) && isDeterministic(expr))
  return readsKept && allows(join, optional) ? { ...parent, child: kept } : undefined
}
