import { internalError } from '../data/errors/exceptions'
import type { PhysicalPlan } from '../plan/physical'
import type { StageContext } from '../scheduler/job'
import { openHashAggregate } from './aggregate/hash-aggregate'
import { nonEmpty } from './batches'
import { openHashJoin } from './join/hash-join'
import { openNestedLoopJoin } from './join/nested-loop-join'
import { openSortMergeJoin } from './join/sort-merge-join'
import type { Operator, StageEnvironment } from './operator'
import { openCollectMetrics } from './operators/collect-metrics'
import { openFilter } from './operators/filter'
import { openGenerate } from './operators/generate'
import { openNumberRows } from './operators/number-rows'
import { openCoalesce, openLimit, openTail, openUnion } from './operators/partition-operators'
import { openExpand, openProject, openSample } from './operators/row-wise'
import {
  openCheckpointScan,
  openLocalTableScan,
  openRange,
  openShuffleRead,
  openSourceScan,
} from './operators/source-operators'
import { openSort, openTopN } from './sort/sort-operators'
import { mapInBatches } from './user-code/map-in-batches'
import { scanRdd } from './user-code/rdd-scan'
import { openWindow } from './window/window-operator'

/** The environment of one stage on one thread. Its `open` compiles a plan in which no exchange is left to run. */
export function stageEnvironment(stage: StageContext): StageEnvironment {
  const env: StageEnvironment = {
    settings: stage.settings,
    state: { partition: 0 },
    stage,
    open: (plan) => openPlan(plan, env),
  }
  return env
}

function openPlan(plan: PhysicalPlan, env: StageEnvironment): Operator {
  switch (plan.kind) {
    case 'LocalTableScan':
      return openLocalTableScan(plan)
    case 'RddScan':
      return (partition, task) => nonEmpty(scanRdd(plan, partition, task))
    case 'Range':
      return openRange(plan)
    case 'SourceScan':
      return openSourceScan(plan, env)
    case 'ShuffleRead':
      return openShuffleRead(plan)
    case 'CheckpointScan':
      return openCheckpointScan(plan)
    case 'CollectMetrics':
      return openCollectMetrics(plan, env)
    case 'Project':
      return openProject(plan, env)
    case 'Filter':
      return openFilter(plan, env)
    case 'HashAggregate':
      return openHashAggregate(plan, env)
    case 'Expand':
      return openExpand(plan, env)
    case 'Generate':
      return openGenerate(plan, env)
    case 'Window':
      return openWindow(plan, env)
    case 'Sort':
      return openSort(plan, env)
    case 'Sample':
      return openSample(plan, env)
    case 'HashJoin':
      return openHashJoin(plan, env)
    case 'SortMergeJoin':
      return openSortMergeJoin(plan, env)
    case 'NestedLoopJoin':
      return openNestedLoopJoin(plan, env)
    case 'Union':
      return openUnion(plan, env)
    case 'Coalesce':
      return openCoalesce(plan, env)
    case 'Limit':
      return openLimit(plan, env)
    case 'Tail':
      return openTail(plan, env)
    case 'TopN':
      return openTopN(plan, env)
    case 'NumberRows':
      return openNumberRows(plan, env)
    case 'MapInBatches': {
      const input = env.open(plan.child)
      return (partition, task) => nonEmpty(mapInBatches(plan, input(partition, task), task))
    }
    case 'UnionLoop':
    case 'Exchange':
    case 'BroadcastExchange':
      throw internalError(`A stage holds a ${plan.kind} that has not been run.`)
  }
}
