import type { PhysicalPlan } from '../../plan/physical'
import { somePhysical } from '../../plan/physical-tree'
import { isBroadcast } from '../join/broadcast-join'
import { roleOf } from '../join/joiner'
import { coalescedRange, unionParts } from '../operators/partition-operators'
import { rangeSlice, sizesOf, sliceOf } from '../operators/source-operators'

/** Whether a partition is certain to give no rows, so that it needs no task. */
export function isKnownEmpty(plan: PhysicalPlan, partition: number): boolean {
  switch (plan.kind) {
    case 'LocalTableScan':
      return plan.slices[partition] === 0
    case 'Range': {
      const [start, end] = rangeSlice(plan, partition)
      return start === end
    }
    case 'ShuffleRead': {
      if (!plan.slices) return plan.blocks.rows[partition] === 0
      const { start, end } = sliceOf(plan, partition)
      return everyIndex(start, end, (written) => plan.blocks.rows[written] === 0)
    }
    case 'CheckpointScan':
      return sizesOf(plan).rows[partition] === 0
    case 'UnionLoop':
    case 'RddScan':
    case 'SourceScan':
      return false
    // Without keys, these give something even for no input.
    case 'HashAggregate':
    case 'MapInBatches':
      return Boolean(plan.keys?.length) && isKnownEmpty(plan.child, partition)
    case 'Union':
      return unionParts(plan, partition).every(([child, part]) => isKnownEmpty(plan.children[child], part))
    case 'Coalesce':
      return everyIndex(...coalescedRange(plan, partition), (part) => isKnownEmpty(plan.child, part))
    case 'HashJoin':
    case 'SortMergeJoin':
    case 'NestedLoopJoin':
      // An observed side is read even when the other one leaves it nothing to match.
      return isJoinEmpty(plan, partition) && !somePhysical(plan, ({ kind }) => kind === 'CollectMetrics')
    default:
      return isKnownEmpty(plan.child, partition)
  }
}

function everyIndex(start: number, end: number, test: (index: number) => boolean): boolean {
  for (let index = start; index < end; index++) if (!test(index)) return false
  return true
}

function isJoinEmpty(plan: Extract<PhysicalPlan, { left: unknown }>, partition: number): boolean {
  const { left, right, joinType } = plan
  if (plan.kind === 'NestedLoopJoin' && !plan.buildSide) {
    const across = right.numPartitions
    return isKnownEmpty(left, Math.floor(partition / across)) || isKnownEmpty(right, partition % across)
  }
  const keepsUnmatched = (side: 'left' | 'right'): boolean => {
    const role = roleOf(side, joinType)
    return role === 'outer' || (role === 'tested' && joinType !== 'left_semi')
  }
  const buildSide = plan.kind === 'SortMergeJoin' ? undefined : plan.buildSide
  const broadcastSide =
    buildSide && (plan.kind === 'NestedLoopJoin' || isBroadcast(plan[buildSide])) ? buildSide : undefined
  // A broadcast side's own rows may turn up in any partition.
  if (broadcastSide && ['outer', 'tested'].includes(roleOf(broadcastSide, joinType))) return false
  const isEmpty = (side: 'left' | 'right'): boolean => isKnownEmpty(plan[side], side === broadcastSide ? 0 : partition)
  const [leftIsEmpty, rightIsEmpty] = [isEmpty('left'), isEmpty('right')]
  return leftIsEmpty ? rightIsEmpty || !keepsUnmatched('right') : rightIsEmpty && !keepsUnmatched('left')
}

export function allPartitions(plan: PhysicalPlan): number[] {
  const partitions: number[] = []
  for (let partition = 0; partition < plan.numPartitions; partition++) partitions.push(partition)
  return partitions
}

export function filledPartitions(plan: PhysicalPlan): number[] {
  return allPartitions(plan).filter((partition) => !isKnownEmpty(plan, partition))
}
