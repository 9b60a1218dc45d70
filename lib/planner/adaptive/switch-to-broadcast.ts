import { readSetting } from '../../conf/setting'
import { ADAPTIVE_BROADCAST_THRESHOLD } from '../../conf/settings/adaptive-settings'
import { AUTO_BROADCAST_JOIN_THRESHOLD } from '../../conf/settings/planner-settings'
import type { HashJoin, PhysicalPlan, SortMergeJoin } from '../../plan/physical'
import { withPartitionCount } from '../../plan/physical-tree'
import { broadcast, canBroadcast } from '../physical/plan-join'
import {
  meetsRequirements,
  nodesOf,
  replaceNodes,
  shuffleBeneath,
  totalBytes,
  type AdaptiveContext,
} from './finished-stage'

/** Turns a sort-merge join into a broadcast join when a side's shuffle came out small. */
export function switchToBroadcast(stage: PhysicalPlan, context: AdaptiveContext): PhysicalPlan {
  const { settings } = context
  const threshold =
    readSetting(settings, ADAPTIVE_BROADCAST_THRESHOLD) ?? readSetting(settings, AUTO_BROADCAST_JOIN_THRESHOLD)
  for (const join of nodesOf(stage)) {
    if (join.kind !== 'SortMergeJoin' || join.hinted) continue
    const bytesOf = (side: 'left' | 'right'): number => {
      const shuffle = shuffleBeneath(join[side])
      return shuffle && !shuffle.slices && canBroadcast(side, join.joinType) ? totalBytes(shuffle) : Infinity
    }
    const buildSide = bytesOf('right') <= bytesOf('left') ? 'right' : 'left'
    if (bytesOf(buildSide) > threshold) continue
    const candidates = [false, true].map((keepsSort) =>
      replaceNodes(stage, new Map([[join, asBroadcast(join, buildSide, keepsSort)]])),
    )
    const switched = candidates.find((candidate) => meetsRequirements(candidate))
    if (!switched) continue
    context.note(`A sort-merge join became a broadcast join: its ${buildSide} side is ${bytesOf(buildSide)} bytes.`)
    return switched
  }
  return stage
}

/** An operator above may rely on the order that the sort-merge join gave. */
function asBroadcast(join: SortMergeJoin, buildSide: 'left' | 'right', keepsSort: boolean): HashJoin {
  const input = (side: 'left' | 'right'): PhysicalPlan => {
    const plan = join[side]
    if (side === buildSide) return broadcast(shuffleBeneath(plan)!)
    return plan.kind === 'Sort' && !plan.global && !keepsSort ? plan.child : plan
  }
  return withPartitionCount({ ...join, kind: 'HashJoin', buildSide, left: input('left'), right: input('right') })
}
