import { readSetting, type Settings } from '../../conf/setting'
import { AUTO_BROADCAST_JOIN_THRESHOLD, REPLAN_JOINS_FROM_BYTES } from '../../conf/settings/planner-settings'
import { isDeterministic } from '../../functions/interpret'
import type { LogicalPlan } from '../../plan/logical'
import { childrenOf, expressionsOf, mapChildren, somePlan } from '../../plan/plan-tree'
import { collapseProjects } from '../optimizer/collapse-projects'
import { ignoresOrder } from '../optimizer/eliminate-sorts'
import { pruneColumns } from '../optimizer/prune-columns'
import { sizeInBytesOf } from '../size-estimates'
import { chooseJoin } from './choose-joins'
import { Estimator } from './estimates'
import { orderJoins } from './order-joins'

export interface Resources {
  readonly memoryBudget: number
  readonly parallelism: number
}

/** Every thread builds its own copy of a broadcast table, and an estimate may be well short. */
const BROADCAST_SHARE = 1 / 16
const MAX_BROADCAST_BYTES = 128 * 2 ** 20

/**
 * Beneath a total sort or a global aggregate, no program can see which partition a row was in. There, large joins are
 * planned by their estimated cost rather than as Spark would plan them.
 */
export function replanUnobservedJoins(
  plan: LogicalPlan,
  settings: Settings,
  { memoryBudget, parallelism }: Resources,
): LogicalPlan {
  const minBytes = readSetting(settings, REPLAN_JOINS_FROM_BYTES)
  // A user who turns broadcasting off is choosing the joins' algorithms.
  const allowed = minBytes >= 0 && readSetting(settings, AUTO_BROADCAST_JOIN_THRESHOLD) >= 0
  const applies = allowed && somePlan(plan, ({ kind }) => kind === 'Join') && somePlan(plan, hidesPartitions)
  if (!applies || inputBytes(plan) < minBytes) return plan
  const estimator = new Estimator(settings)
  const reorder = (node: LogicalPlan): LogicalPlan =>
    (node.kind === 'Join' && orderJoins(node, estimator, (input) => within(input, reorder))) ||
    mapChildren(node, (child) => within(child, reorder))
  const reordered = outside(plan, reorder)

  const broadcastBytes = Math.min(MAX_BROADCAST_BYTES, memoryBudget * BROADCAST_SHARE)
  const choose = (node: LogicalPlan): LogicalPlan => {
    const chosen = mapChildren(node, (child) => within(child, choose))
    return chosen.kind === 'Join' ? chooseJoin(chosen, { estimator, broadcastBytes, parallelism }) : chosen
  }
  return outside(collapseProjects.apply(pruneColumns.apply(reordered, settings), settings), choose)
}

type Rewrite = (plan: LogicalPlan) => LogicalPlan

/** Walks a part of the plan whose partitions can be seen, and applies `rewrite` where they no longer can. */
function outside(plan: LogicalPlan, rewrite: Rewrite): LogicalPlan {
  return mapChildren(plan, (child) => (hidesPartitions(plan) ? within(child, rewrite) : outside(child, rewrite)))
}

function within(plan: LogicalPlan, rewrite: Rewrite): LogicalPlan {
  return isBlindToPartitions(plan) ? rewrite(plan) : outside(plan, rewrite)
}

function hidesPartitions(plan: LogicalPlan): boolean {
  return plan.kind === 'Sort'
    ? plan.global && expressionsOf(plan).every(isDeterministic)
    : plan.kind === 'Aggregate' && plan.keys.length === 0 && isBlindToPartitions(plan)
}

/** Whether the node gives the same rows however its input is partitioned and ordered. */
function isBlindToPartitions(plan: LogicalPlan): boolean {
  if (plan.kind === 'Aggregate' && !plan.aggregates.every(({ expr }) => ignoresOrder(expr))) return false
  return (
    ['Project', 'Filter', 'Join', 'Aggregate', 'Union', 'Expand', 'Generate'].includes(plan.kind) &&
    expressionsOf(plan).every(isDeterministic)
  )
}

function inputBytes(plan: LogicalPlan): number {
  if (plan.kind === 'Relation' || plan.kind === 'InMemoryRelation' || plan.kind === 'Range') return sizeInBytesOf(plan)
  return childrenOf(plan).reduce((sum, child) => sum + inputBytes(child), 0)
}
