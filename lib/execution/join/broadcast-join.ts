import type { Batch } from '../../data/vectors/vector'
import { concatBatches } from '../../data/vectors/vector-kernels'
import type { HashJoin, NestedLoopJoin, PhysicalPlan } from '../../plan/physical'
import { sidesOf, somePhysical } from '../../plan/physical-tree'
import type { TaskContext } from '../../scheduler/job'
import { slicesOf, typesOf } from '../batches'
import type { Operator, StageEnvironment } from '../operator'
import type { BuildSide } from './join-table'
import { Joiner, JoinLogic } from './joiner'

/** A build side, and the means to find a streamed row's matches in it. */
export interface Matcher {
  readonly build: BuildSide
  readonly idsOf: (partition: number) => (batch: Batch) => Int32Array
}

export function isBroadcast(plan: PhysicalPlan): boolean {
  return plan.kind === 'ShuffleRead' && plan.writer.kind === 'BroadcastExchange'
}

export function logicOf(plan: HashJoin | NestedLoopJoin, env: StageEnvironment): JoinLogic {
  const { joinType, condition, output, buildSide = 'right' } = plan
  const { streamed, built } = sidesOf(plan)
  return new JoinLogic({ joinType, condition, output, buildSide, streamed: streamed.output, built: built.output }, env)
}

/**
 * A join whose build side is whole in every partition, and so is prepared once on each thread.
 *
 * If the build side's own rows are output, they depend on every streamed partition. As in Spark, they are spread over
 * the partitions that follow the streamed ones; when the plan has no such partitions, they follow the last one's rows.
 */
export function openBroadcastJoin(
  plan: HashJoin | NestedLoopJoin,
  prepare: (built: Batch) => Matcher,
  env: StageEnvironment,
): Operator {
  const { streamed, built } = sidesOf(plan)
  const [readStreamed, readBuilt, logic] = [env.open(streamed), env.open(built), logicOf(plan, env)]
  const isObserved = somePhysical(streamed, ({ kind }) => kind === 'CollectMetrics')
  let matcher: Matcher | undefined
  let leftovers: Batch | undefined
  const matcherFor = (task: TaskContext): Matcher =>
    (matcher ??= prepare(concatBatches(typesOf(built.output), [...readBuilt(0, task)])))

  function* joinPartition(partition: number, task: TaskContext): Iterable<Batch> {
    const { build, idsOf } = matcherFor(task)
    if (build.batch.length === 0 && logic.needsMatches && !isObserved) return
    const [joiner, find] = [new Joiner(logic, partition, task), idsOf(partition)]
    for (const batch of readStreamed(partition, task)) yield* joiner.join(batch, find(batch), build)
  }
  if (!logic.tracksBuilt) return joinPartition

  const findLeftovers = (task: TaskContext): Batch => {
    const { build, idsOf } = matcherFor(task)
    const matched = new Uint8Array(build.batch.length)
    for (let partition = 0; partition < streamed.numPartitions; partition++) {
      const [joiner, find] = [new Joiner(logic, partition, task), idsOf(partition)]
      for (const batch of readStreamed(partition, task)) joiner.flagMatches(batch, find(batch), build, matched)
    }
    return concatBatches(typesOf(plan.output), [...new Joiner(logic, 0, task).leftovers(build.batch, matched)])
  }
  const joined = logic.streamedRole === 'none' ? 0 : streamed.numPartitions
  const firstWithLeftovers = Math.min(joined, plan.numPartitions - 1)
  return function* (partition, task) {
    if (partition < joined) yield* joinPartition(partition, task)
    if (partition < firstWithLeftovers) return
    const rows = (leftovers ??= findLeftovers(task))
    const edge = (at: number): number =>
      Math.floor(((at - firstWithLeftovers) * rows.length) / (plan.numPartitions - firstWithLeftovers))
    yield* slicesOf(rows, edge(partition), edge(partition + 1))
  }
}
