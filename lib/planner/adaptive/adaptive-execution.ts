import { readSetting } from '../../conf/setting'
import {
  ADVISORY_PARTITION_SIZE,
  COALESCE_ENABLED,
  LOCAL_SHUFFLE_READER,
  SKEW_JOIN_ENABLED,
} from '../../conf/settings/adaptive-settings'
import type { PhysicalPlan, ShuffleSlice } from '../../plan/physical'
import { mapPhysicalChildren, physicalChildren, somePhysical } from '../../plan/physical-tree'
import { canBroadcast } from '../physical/plan-join'
import { isShuffledJoin } from '../physical/requirements'
import { coalesceRange, coalesceTarget } from './coalesce-partitions'
import {
  isFinishedShuffle,
  meetsRequirements,
  nodesOf,
  replaceNodes,
  shuffleBeneath,
  sliced,
  totalBytes,
} from './finished-stage'
import type { AdaptiveContext, FinishedShuffle } from './finished-stage'
import { propagateEmpty } from './propagate-empty-stages'
import { skewedPieces, splitByWriters } from './split-skew'
import { switchToBroadcast } from './switch-to-broadcast'

/** Re-plans each stage whose input shuffles have all finished. Execution calls it after every exchange. */
export function adaptPlan(plan: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  return adaptStages(somePhysical(plan, isPending) ? plan : propagateEmpty(plan), context)
}

function adaptStages(plan: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  if (isPending(plan) || somePhysical(plan, isPending)) {
    return mapPhysicalChildren(plan, (child) =>
      isPending(plan) || somePhysical(child, isPending) ? adaptStages(child, context) : child,
    )
  }
  const switched = switchToBroadcast(plan, context)
  if (switched !== plan) return adaptStages(switched, context)
  return readLocally(coalesce(splitSkew(plan, context), context), context)
}

function isPending({ kind }: PhysicalPlan): boolean {
  return kind === 'Exchange' || kind === 'BroadcastExchange'
}

/** A user who named a number of partitions gets that number. */
function isAdaptable(plan: PhysicalPlan): plan is FinishedShuffle {
  return (
    isFinishedShuffle(plan) && !plan.slices && plan.writer.origin !== 'REPARTITION_BY_NUM' && plan.numPartitions > 1
  )
}

/** Sets of shuffles that an operator reads side by side, and that must therefore be cut alike. */
function alignedGroups(plan: PhysicalPlan): FinishedShuffle[][] {
  if (isAdaptable(plan)) return [[plan]]
  const groups = physicalChildren(plan).map(alignedGroups)
  if (!isShuffledJoin(plan) && !(plan.kind === 'Union' && plan.zipped)) return groups.flat()
  return groups.every((own) => own.length === 1) ? [groups.flat(2)] : []
}

/** Coalesces the partitions between those that `pieces` has cut, and gives each shuffle of the group its slices. */
function slicesOf(
  group: readonly FinishedShuffle[],
  pieces: (partition: number) => ShuffleSlice[][] | undefined,
  parallelism: number,
  { settings }: AdaptiveContext,
): ShuffleSlice[][] {
  const sizes = group[0].blocks.bytes.map((_, i) => group.reduce((sum, { blocks }) => sum + blocks.bytes[i], 0))
  const target = coalesceTarget(
    group.reduce((sum, read) => sum + totalBytes(read), 0),
    parallelism,
    settings,
  )
  const slices: ShuffleSlice[][] = group.map(() => [])
  let start = 0
  for (let end = 0; end <= sizes.length; end++) {
    const cut = end < sizes.length ? pieces(end) : group.map(() => [])
    if (!cut) continue
    const between = readSetting(settings, COALESCE_ENABLED)
      ? coalesceRange(sizes, start, end, target)
      : sizes.slice(start, end).map((_, i) => ({ start: start + i, end: start + i + 1 }))
    slices.forEach((own, i) => own.push(...between, ...cut[i]))
    start = end + 1
  }
  return slices.map((own) => (own.length > 0 ? own : [{ start: 0, end: sizes.length }]))
}

function withSlices(
  stage: PhysicalPlan,
  group: readonly FinishedShuffle[],
  slices: readonly ShuffleSlice[][],
): PhysicalPlan {
  return replaceNodes(stage, new Map(group.map((read, i) => [read, sliced(read, slices[i])])))
}

function coalesce(stage: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  const groups = alignedGroups(stage)
  const allBytes = groups.flat().reduce((sum, read) => sum + totalBytes(read), 0)
  return groups.reduce((plan, group) => {
    const [first] = group
    const share = group.reduce((sum, read) => sum + totalBytes(read), 0) / (allBytes || 1)
    const rebalances = group.length === 1 && first.writer.origin.startsWith('REBALANCE')
    const pieces = (partition: number): ShuffleSlice[][] | undefined => {
      const own = rebalances
        ? splitByWriters(first, partition, readSetting(context.settings, ADVISORY_PARTITION_SIZE))
        : []
      return own.length > 1 ? [own] : undefined
    }
    const slices = slicesOf(group, pieces, Math.max(1, Math.round(context.defaultParallelism * share)), context)
    const changed = withSlices(plan, group, slices)
    if (slices[0].length === first.numPartitions || !meetsRequirements(changed, readsSplitPartitions)) return plan
    context.note(`A shuffle's ${first.numPartitions} partitions are read as ${slices[0].length}.`)
    return changed
  }, stage)
}

function readsSplitPartitions(node: PhysicalPlan): boolean {
  return (
    isShuffledJoin(node) &&
    [node.left, node.right].some((side) => shuffleBeneath(side)?.slices?.some(({ writers }) => writers))
  )
}

/** Each piece of a skewed partition is joined with the whole matching partition of the other side. */
function splitSkew(stage: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  if (!readSetting(context.settings, SKEW_JOIN_ENABLED)) return stage
  for (const join of nodesOf(stage).filter(isShuffledJoin)) {
    const group = [join.left, join.right].map(shuffleBeneath).filter((read) => read !== undefined && isAdaptable(read))
    if (group.length < 2 || group.some(({ writer }) => writer.origin !== 'ENSURE_REQUIREMENTS')) continue
    // A side can be split where the other one could be broadcast: it is repeated for every piece.
    const [left, right] = group.map((read, i) =>
      skewedPieces(read, context.settings).map((own) =>
        canBroadcast(i === 0 ? 'right' : 'left', join.joinType) ? own : [{ start: own[0].start, end: own[0].end }],
      ),
    )
    const skewed = left.filter((own, i) => own.length * right[i].length > 1).length
    if (skewed === 0) continue
    const pairs = (i: number): ShuffleSlice[][] | undefined =>
      left[i].length * right[i].length > 1
        ? [left[i].flatMap((piece) => right[i].map(() => piece)), left[i].flatMap(() => right[i])]
        : undefined
    const changed = withSlices(stage, group, slicesOf(group, pairs, context.defaultParallelism, context))
    if (!meetsRequirements(changed, readsSplitPartitions)) continue
    context.note(`${skewed} skewed partition${skewed > 1 ? 's' : ''} of a join ${skewed > 1 ? 'were' : 'was'} split.`)
    return splitSkew(changed, context)
  }
  return stage
}

/** A broadcast join does not need its other side hashed, so that shuffle is read back as its writers had it. */
function readLocally(stage: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  if (!readSetting(context.settings, LOCAL_SHUFFLE_READER)) return stage
  for (const join of nodesOf(stage)) {
    const read =
      join.kind === 'HashJoin' && !isShuffledJoin(join)
        ? join.buildSide === 'left'
          ? join.right
          : join.left
        : undefined
    if (
      !read ||
      !isFinishedShuffle(read) ||
      read.writer.origin !== 'ENSURE_REQUIREMENTS' ||
      read.slices?.some(({ writers }) => writers)
    )
      continue
    const changed = replaceNodes(stage, new Map([[read, sliced(read, localSlices(read))]]))
    if (read.blocks.numWriters > 0 && meetsRequirements(changed, readsSplitPartitions))
      return readLocally(changed, context)
  }
  return stage
}

function localSlices({ blocks: { numWriters, bytes }, numPartitions }: FinishedShuffle): ShuffleSlice[] {
  const ranges = (total: number, count: number): [number, number][] => {
    const start = (i: number): number => i * Math.floor(total / count) + Math.min(i, total % count)
    return Array.from({ length: count }, (_, i) => [start(i), start(i + 1)])
  }
  const partitions = ranges(bytes.length, Math.max(1, Math.floor(numPartitions / numWriters)))
  return ranges(numWriters, Math.min(numWriters, numPartitions)).flatMap((writers) =>
    partitions.map(([start, end]) => ({ start, end, writers })),
  )
}
