import type { Settings } from '../../conf/setting'
import type { Exchange, PhysicalPlan, ShuffleRead, ShuffleSlice } from '../../plan/physical'
import { mapPhysicalChildren, physicalChildren, somePhysical } from '../../plan/physical-tree'
import { providedBy } from '../physical/provided-properties'
import { isDistributedAs, isShuffledJoin, isSortedBy, requiredBy } from '../physical/requirements'

export interface AdaptiveContext {
  readonly settings: Settings
  readonly defaultParallelism: number
  /** Tells the job's metrics what changed. */
  readonly note: (text: string) => void
}

export type FinishedShuffle = ShuffleRead & { readonly writer: Exchange }

export function isFinishedShuffle(plan: PhysicalPlan): plan is FinishedShuffle {
  return plan.kind === 'ShuffleRead' && plan.writer.kind === 'Exchange' && !plan.cached
}

export function totalBytes({ blocks }: ShuffleRead): number {
  return blocks.bytes.reduce((sum, size) => sum + size, 0)
}

/** The finished shuffle that a join's side is, beneath its sort. */
export function shuffleBeneath(side: PhysicalPlan): FinishedShuffle | undefined {
  const input = side.kind === 'Sort' ? side.child : side
  return isFinishedShuffle(input) ? input : undefined
}

export function sliced(read: ShuffleRead, slices: readonly ShuffleSlice[]): ShuffleRead {
  return { ...read, slices, numPartitions: slices.length }
}

export function replaceNodes(plan: PhysicalPlan, replacements: ReadonlyMap<PhysicalPlan, PhysicalPlan>): PhysicalPlan {
  return replacements.get(plan) ?? mapPhysicalChildren(plan, (child) => replaceNodes(child, replacements))
}

export function nodesOf(plan: PhysicalPlan): PhysicalPlan[] {
  return [...physicalChildren(plan).flatMap(nodesOf), plan]
}

/** Whether every operator of a stage, apart from `exempt` ones, still gets the input that it requires. */
export function meetsRequirements(stage: PhysicalPlan, exempt: (node: PhysicalPlan) => boolean = () => false): boolean {
  const isStarved = (node: PhysicalPlan): boolean =>
    physicalChildren(node).some((child, position) => {
      const { distribution, ordering } = requiredBy(node, position)
      const provided = providedBy(child)
      return !isDistributedAs(provided, distribution) || !isSortedBy(provided, ordering)
    }) ||
    (isShuffledJoin(node) && node.left.numPartitions !== node.right.numPartitions)
  return !somePhysical(stage, (node) => !exempt(node) && isStarved(node))
}
