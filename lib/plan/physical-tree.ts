import { mapSame, withChanges } from './expression-tree'
import type { HashJoin, NestedLoopJoin, PhysicalPlan, UnionExec } from './physical'

export function physicalChildren(plan: PhysicalPlan): readonly PhysicalPlan[] {
  if ('left' in plan) return [plan.left, plan.right]
  if (plan.kind === 'Union') return plan.children
  return 'child' in plan ? [plan.child] : []
}

interface Sides {
  readonly streamed: PhysicalPlan
  readonly built: PhysicalPlan
}

export function sidesOf({ left, right, buildSide }: HashJoin | NestedLoopJoin): Sides {
  return buildSide === 'left' ? { streamed: right, built: left } : { streamed: left, built: right }
}

/** Hands back the same object when no child changed. Otherwise `numPartitions` follows the new children. */
export function mapPhysicalChildren(
  plan: PhysicalPlan,
  f: (child: PhysicalPlan, position: number) => PhysicalPlan,
): PhysicalPlan {
  let position = 0
  const next = (child: PhysicalPlan): PhysicalPlan => f(child, position++)
  let mapped = plan
  if ('left' in plan) mapped = withChanges(plan, { left: next(plan.left), right: next(plan.right) })
  else if (plan.kind === 'Union') mapped = withChanges(plan, { children: mapSame(plan.children, next) })
  else if ('child' in plan) mapped = withChanges(plan, { child: next(plan.child) })
  return mapped === plan ? plan : withPartitionCount(mapped)
}

/** The node with the `numPartitions` that its children give it. */
export function withPartitionCount<T extends PhysicalPlan>(plan: T): T {
  const numPartitions = partitionCountOf(plan)
  return numPartitions === plan.numPartitions ? plan : { ...plan, numPartitions }
}

function partitionCountOf(plan: PhysicalPlan): number {
  switch (plan.kind) {
    case 'Exchange':
    case 'BroadcastExchange':
      return plan.numPartitions
    case 'Coalesce': {
      const requested = plan.requested ?? plan.numPartitions
      // Only `coalesce(1)` makes a partition where there is none.
      return requested === 1 ? 1 : Math.min(requested, plan.child.numPartitions)
    }
    case 'Union':
      return plan.zipped
        ? plan.children[0].numPartitions
        : plan.children.reduce((sum, child) => sum + child.numPartitions, 0)
    case 'SortMergeJoin':
      return plan.left.numPartitions
    case 'HashJoin':
      return sidesOf(plan).streamed.numPartitions
    case 'NestedLoopJoin': {
      const { left, right, buildSide, joinType } = plan
      if (!buildSide) return left.numPartitions * right.numPartitions
      // Only broadcast rows come out, and they are sliced as a list is: the planner gives the default parallelism.
      if (buildSide === 'left' && (joinType === 'left_semi' || joinType === 'left_anti')) return plan.numPartitions
      const streamed = sidesOf(plan).streamed.numPartitions
      const keepsBuildRows = joinType === 'full_outer' || joinType === `${buildSide}_outer`
      return keepsBuildRows ? streamed + 1 : streamed
    }
    default:
      return 'child' in plan ? plan.child.numPartitions : plan.numPartitions
  }
}

export function somePhysical(plan: PhysicalPlan, test: (plan: PhysicalPlan) => boolean): boolean {
  return test(plan) || physicalChildren(plan).some((child) => somePhysical(child, test))
}

/** The union whose rows reach `plan`'s output one by one, in the partitions that they came in. */
export function streamingUnion(plan: PhysicalPlan): UnionExec | undefined {
  switch (plan.kind) {
    case 'Union':
      return plan
    case 'Project':
    case 'Filter':
    case 'Sample':
    case 'Expand':
    case 'Generate':
      return streamingUnion(plan.child)
    case 'HashJoin':
    case 'NestedLoopJoin':
      return plan.buildSide && streamingUnion(sidesOf(plan).streamed)
    default:
      return undefined
  }
}
