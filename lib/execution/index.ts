/** Runs stages. Every plan given here is *prepared*: the exchanges beneath it have run, and are `ShuffleRead`s. */
import type { CheckpointScan, PhysicalPlan, ShuffleRead } from '../plan/physical'
import type { BlockSet, Job, StageContext } from '../scheduler/job'
import { stageEnvironment } from './open-plan'
import type { Operator } from './operator'
import type { FileSize } from './operators/checkpoint-files'
import { allPartitions, filledPartitions } from './stages/empty-partitions'
import { oneTaskEach, readOf } from './stages/exchanges'
import type { QueryContext } from './stages/query-context'
import { runStage, stagePlanOf } from './stages/query-stage'
import type { Sink } from './stages/query-tasks'

export { collectJob, collectPartitionsJob } from './stages/collect'
export { runExchange } from './stages/exchanges'
export { type QueryContext, stagePlanOf }

/** Stores the rows in blocks that stay until they are released (as a shuffle's, until the job ends), and gives the plan that reads them. */
export function* cacheJob(
  prepared: PhysicalPlan,
  context: QueryContext,
  purpose: 'cache' | 'shuffle' = 'cache',
): Job<ShuffleRead> {
  const stage = stagePlanOf(prepared)
  const { written } = yield* runStage(stage, context, {
    task: 'store',
    payload: { plan: stage.plan },
    tasks: oneTaskEach(filledPartitions(prepared)),
    writes: { numPartitions: prepared.numPartitions, purpose },
  })
  return readOf(written as BlockSet, prepared)
}

/** Stores the rows in a file for each partition under `folder`, or without one in blocks. */
export function* checkpointJob(
  prepared: PhysicalPlan,
  folder: string | undefined,
  context: QueryContext,
): Job<CheckpointScan['stored']> {
  if (folder === undefined) return { blocks: (yield* cacheJob(prepared, context)).blocks }
  const stage = stagePlanOf(prepared)
  const tasks = oneTaskEach(allPartitions(prepared))
  const { results } = yield* runStage(stage, context, {
    task: 'checkpoint',
    payload: { plan: stage.plan, folder },
    tasks,
  })
  const sizes = results as readonly FileSize[]
  return { folder, bytes: sizes.map(({ bytes }) => bytes), rows: sizes.map(({ rows }) => rows) }
}

/** Hands every partition, empty or not, to the sink, and gives what it returned for each. */
export function* sinkJob(prepared: PhysicalPlan, { code, payload }: Sink, context: QueryContext): Job<unknown[]> {
  const stage = stagePlanOf(prepared)
  const tasks = oneTaskEach(allPartitions(prepared))
  const { results } = yield* runStage(stage, context, {
    task: 'sink',
    payload: { plan: stage.plan, code, payload },
    tasks,
  })
  return [...results]
}

/** Compiles `stagePlanOf(prepared).plan` inside some other stage, which must list that plan's `reads`. */
export function compilePlan(plan: PhysicalPlan, stage: StageContext): Operator {
  return stageEnvironment(stage).open(plan)
}
