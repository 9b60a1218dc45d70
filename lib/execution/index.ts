import type { Batch } from '../data/vectors/vector'
import type { PhysicalPlan, ShuffleRead } from '../plan/physical'
import type { BlockSet, Job, StageContext } from '../scheduler/job'
import { stageEnvironment } from './open-plan'
import type { Operator } from './operator'
import { collectPartitions, collectPrepared } from './stages/collect'
import { allPartitions, filledPartitions } from './stages/empty-partitions'
import { oneTaskEach, readOf } from './stages/exchanges'
import { prepareStages } from './stages/prepare-plan'
import type { QueryContext } from './stages/query-context'
import { runStage, stagePlanOf } from './stages/query-stage'
import type { Sink } from './stages/query-tasks'

export { prepareStages, type QueryContext, stagePlanOf }

/** All the rows, in the order of their partitions. */
export function* collectJob(plan: PhysicalPlan, context: QueryContext): Job<Batch[]> {
  return yield* collectPrepared(yield* prepareStages(plan, context), context)
}

/** The rows of each of `partitions`. Prepare the plan first to learn how many it has, and to run its shuffles once. */
export function* collectPartitionsJob(
  plan: PhysicalPlan,
  partitions: readonly number[],
  context: QueryContext,
): Job<Batch[][]> {
  return yield* collectPartitions(yield* prepareStages(plan, context), partitions, context)
}

/** Stores the rows in blocks that stay until they are released, and gives the plan that reads them. */
export function* cacheJob(plan: PhysicalPlan, context: QueryContext): Job<ShuffleRead> {
  const prepared = yield* prepareStages(plan, context)
  const stage = stagePlanOf(prepared)
  const { written } = yield* runStage(stage, context, {
    task: 'store',
    payload: { plan: stage.plan },
    tasks: oneTaskEach(filledPartitions(prepared)),
    writes: { numPartitions: prepared.numPartitions, purpose: 'cache' },
  })
  return readOf(written as BlockSet, prepared)
}

/** Hands every partition, empty or not, to the sink, and gives what it returned for each. */
export function* sinkJob(plan: PhysicalPlan, { code, payload }: Sink, context: QueryContext): Job<unknown[]> {
  const prepared = yield* prepareStages(plan, context)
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
