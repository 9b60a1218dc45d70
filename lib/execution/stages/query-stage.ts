import { sizeOfBatch } from '../../data/vectors/vector-kernels'
import { codeOf, lazy } from '../../host/index'
import type { PhysicalPlan, ShuffleRead } from '../../plan/physical'
import { expressionsOfKind } from '../../plan/physical-expressions'
import { mapPhysicalChildren, physicalChildren } from '../../plan/physical-tree'
import type { BlockSet, Job, Stage, StageOutcome } from '../../scheduler/job'
import { isBroadcast } from '../join/broadcast-join'
import { rangeLength, sizesOf } from '../operators/source-operators'
import { rddScanNeeds } from '../user-code/rdd-scan'
import type { QueryContext } from './query-context'
import type * as tasks from './query-tasks'

const userStage = lazy<typeof import('../../scheduler/closure/user-stage')>(() =>
  require('../../scheduler/closure/user-stage'),
)

/** What a stage needs in order to run a prepared plan. */
export interface StagePlan {
  /** The plan without the history of its shuffles, fit to send to a worker. */
  readonly plan: PhysicalPlan
  readonly name: string
  readonly reads: readonly BlockSet[]
  /** For all of its partitions. */
  readonly estimatedBytes: number
  readonly runsUserCode: boolean
  readonly filesSkipped: number
}

/** A generator's output is unknown, and is usually several times its input. */
const GENERATE_FACTOR = 8
/** Even a row with no columns costs some work. */
const MIN_ROW_BYTES = 8

export function stagePlanOf(prepared: PhysicalPlan): StagePlan {
  const reads = new Map<number, BlockSet>()
  const names = new Set<string>()
  let runsUserCode = false
  let filesSkipped = 0
  const visit = (node: PhysicalPlan): PhysicalPlan => {
    const sent = node.kind === 'ShuffleRead' ? withoutHistory(node) : mapPhysicalChildren(node, visit)
    for (const set of setsReadBy(node)) reads.set(set.id, set)
    names.add(node.kind === 'SourceScan' ? `Scan ${node.format}` : node.kind)
    if (node.kind === 'SourceScan') filesSkipped += node.filesSkipped ?? 0
    runsUserCode ||=
      node.kind === 'RddScan' || node.kind === 'MapInBatches' || expressionsOfKind(node, 'Udf').length > 0
    return sent
  }
  const plan = visit(prepared)
  return {
    plan,
    name: [...names].join(', '),
    reads: [...reads.values()],
    estimatedBytes: bytesOf(prepared),
    runsUserCode,
    filesSkipped,
  }
}

function setsReadBy(node: PhysicalPlan): readonly BlockSet[] {
  if (node.kind === 'ShuffleRead') return [node.blocks]
  if (node.kind === 'CheckpointScan') return 'blocks' in node.stored ? [node.stored.blocks] : []
  return node.kind === 'RddScan' ? rddScanNeeds(node).reads : []
}

/** A task only asks of the writer whether it was a broadcast. */
function withoutHistory(read: ShuffleRead): ShuffleRead {
  const child: PhysicalPlan = { kind: 'Union', children: [], output: [], numPartitions: 0 }
  return {
    ...read,
    writer: isBroadcast(read) ? { kind: 'BroadcastExchange', child, output: [], numPartitions: 1 } : child,
  }
}

function bytesOf(plan: PhysicalPlan): number {
  switch (plan.kind) {
    case 'LocalTableScan':
      return Math.max(sizeOfBatch(plan.batch), plan.batch.length * MIN_ROW_BYTES)
    case 'Range':
      return Number(rangeLength(plan)) * MIN_ROW_BYTES
    case 'SourceScan':
      return plan.estimatedBytes
    case 'RddScan':
      return rddScanNeeds(plan).estimatedBytes
    case 'ShuffleRead':
    case 'CheckpointScan': {
      const { bytes, rows } = plan.kind === 'ShuffleRead' ? plan.blocks : sizesOf(plan)
      return Math.max(sum(bytes), sum(rows) * MIN_ROW_BYTES)
    }
    case 'Generate':
      return bytesOf(plan.child) * GENERATE_FACTOR
    case 'Expand':
      return bytesOf(plan.child) * plan.projections.length
    case 'NestedLoopJoin': {
      const [left, right] = [bytesOf(plan.left), bytesOf(plan.right)]
      return left + right + (left * right) / (4 * MIN_ROW_BYTES)
    }
    default:
      return sum(physicalChildren(plan).map(bytesOf))
  }
}

function sum(numbers: readonly number[]): number {
  let total = 0
  for (const number of numbers) total += number
  return total
}

type TaskName = keyof typeof tasks
type PayloadOf<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0]

export interface StageRequest<Name extends TaskName> extends Pick<Stage, 'tasks' | 'writes'> {
  readonly task: Name
  readonly payload: PayloadOf<Name>
  /** What part of the plan's input these tasks work through. All of it by default. */
  readonly share?: number
}

export function* runStage<Name extends TaskName>(
  stagePlan: StagePlan,
  context: QueryContext,
  request: StageRequest<Name>,
): Job<StageOutcome> {
  const { task, payload, tasks, writes, share = 1 } = request
  const { name, reads, estimatedBytes, runsUserCode, filesSkipped } = stagePlan
  const code = codeOf('query-tasks', task)
  const stage: Stage = {
    name,
    code,
    payload,
    tasks,
    reads,
    writes,
    filesSkipped,
    settings: context.settings,
    estimatedBytes: estimatedBytes * share,
  }
  if (!runsUserCode) return yield stage
  const { runUserStage } = userStage()
  return yield* runUserStage(stage)
}
