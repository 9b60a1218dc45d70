import { readSetting } from '../../conf/setting'
import { RANGE_SAMPLE_SIZE } from '../../conf/settings/execution-settings'
import { decodeBatch, encodeBatch } from '../../data/vectors/batch-codec'
import { host } from '../../host/index'
import type { SortOrder } from '../../plan/expression'
import { referencesOf } from '../../plan/expression-tree'
import type { BroadcastExchange, Exchange, PhysicalPlan, ShuffleRead } from '../../plan/physical'
import type { BlockSet, Job, Stage } from '../../scheduler/job'
import type { PartitioningMetrics } from '../../scheduler/metrics'
import { typesOf } from '../batches'
import { rangeBounds, sampleSizeFor } from '../shuffle/range-partitions'
import { allPartitions, filledPartitions } from './empty-partitions'
import type { QueryContext } from './query-context'
import { runStage, type StagePlan, stagePlanOf } from './query-stage'
import type { EncodedSample } from './query-tasks'

/** Runs an exchange beneath which nothing is left to run. */
export function* runExchange(exchange: Exchange | BroadcastExchange, context: QueryContext): Job<ShuffleRead> {
  if (exchange.kind === 'BroadcastExchange')
    return readOf(yield* gather(exchange.child, 'broadcast', context), exchange)
  if (exchange.numPartitions === 1) return readOf(yield* gather(exchange.child, 'shuffle', context), exchange)
  const { partitioning } = exchange
  const blocks =
    partitioning.kind === 'range'
      ? yield* shuffleByRange(exchange, partitioning.order, context)
      : yield* shuffle(exchange, context)
  return readOf(blocks, exchange)
}

export function readOf(blocks: BlockSet, writer: PhysicalPlan): ShuffleRead {
  return { kind: 'ShuffleRead', blocks, writer, output: writer.output, numPartitions: blocks.rows.length }
}

export function oneTaskEach(partitions: readonly number[]): Stage['tasks'] {
  return partitions.map((partition) => ({ partition }))
}

/** Adaptive execution may read a shuffle back writer by writer, so then every partition has a writer of its own. */
function writingPartitions(plan: PhysicalPlan, context: QueryContext): number[] {
  return context.adaptive ? allPartitions(plan) : filledPartitions(plan)
}

function* gather(child: PhysicalPlan, purpose: 'shuffle' | 'broadcast', context: QueryContext): Job<BlockSet> {
  const stage = stagePlanOf(child)
  const { written } = yield* runStage(stage, context, {
    task: 'store',
    payload: { plan: stage.plan, gathers: true },
    tasks: oneTaskEach(writingPartitions(child, context)),
    writes: { numPartitions: 1, purpose },
  })
  return written as BlockSet
}

function* shuffle(exchange: Exchange, context: QueryContext, bounds?: Uint8Array): Job<BlockSet> {
  const { child, numPartitions } = exchange
  const stage = stagePlanOf(exchange)
  const partitions = writingPartitions(child, context)
  const perTask = context.adaptive ? 1 : partitionsPerTask(stage, partitions.length, numPartitions)
  const tasks = []
  for (let at = 0; at < partitions.length; at += perTask)
    tasks.push({ partition: partitions[at], input: partitions.slice(at, at + perTask) })
  const { written } = yield* runStage(stage, context, {
    task: 'shuffle',
    payload: { plan: stage.plan as Exchange, bounds },
    tasks,
    writes: { numPartitions, purpose: 'shuffle', partitioning: partitioningOf(exchange, context) },
  })
  return written as BlockSet
}

function partitioningOf({ partitioning: by, origin }: Exchange, { adaptive }: QueryContext): PartitioningMetrics {
  const keys = by.kind === 'hash' ? by.keys : by.kind === 'range' ? by.order.map(({ expr }) => expr) : []
  return {
    kind: by.kind,
    columns: [...referencesOf(keys).values()].map(({ name }) => name),
    countFrom: origin === 'REPARTITION_BY_NUM' ? 'program' : adaptive ? 'adaptive' : 'setting',
  }
}

/** Up to this many blocks cost too little to matter. */
const FEW_BLOCKS = 2048
/** Enough tasks to keep every thread busy to the end. */
const MIN_TASKS = Math.max(8, 2 * host.system.cores())
const TASK_BYTES = 1 << 25

/**
 * 200 tasks that each write to 200 partitions make 40,000 slivers. So a task takes a run of neighbouring partitions and
 * buffers across them, which leaves each output partition with the same rows in the same order.
 */
function partitionsPerTask({ estimatedBytes, runsUserCode }: StagePlan, inputs: number, outputs: number): number {
  if (runsUserCode || inputs * outputs <= FEW_BLOCKS) return 1
  return Math.ceil(inputs / Math.max(MIN_TASKS, estimatedBytes / TASK_BYTES))
}

/** Spark computes the input twice, to sample it and to shuffle it. Here it is stored while it is sampled. */
function* shuffleByRange(exchange: Exchange, order: readonly SortOrder[], context: QueryContext): Job<BlockSet> {
  const { child, numPartitions } = exchange
  const stage = stagePlanOf(exchange)
  const { child: plan } = stage.plan as Exchange
  const keys = order.map(({ expr }) => expr)
  const size = sampleSizeFor(readSetting(context.settings, RANGE_SAMPLE_SIZE), numPartitions, child.numPartitions)
  const { results, written } = yield* runStage(stage, context, {
    task: 'store',
    payload: { plan, sample: { keys, size } },
    tasks: oneTaskEach(filledPartitions(child)),
    writes: {
      numPartitions: child.numPartitions,
      purpose: 'shuffle',
      partitioning: { ...partitioningOf(exchange, context), kind: 'sample' },
    },
  })
  const types = typesOf(keys)
  const samples = (results as EncodedSample[]).map((sample) => ({ ...sample, keys: decodeBatch(types, sample.keys) }))
  const bounds = rangeBounds(samples, types, order, numPartitions)
  const placed: Exchange = { ...exchange, child: readOf(written as BlockSet, child), numPartitions: bounds.length + 1 }
  return yield* shuffle(placed, context, encodeBatch(bounds))
}
