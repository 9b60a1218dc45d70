import type { Settings } from '../../conf/setting'
import { rowsFromBatch } from '../../data/js/js-values'
import type { Row } from '../../data/js/row'
import type { StructType } from '../../data/types/data-types'
import type { PhysicalPlan } from '../../plan/physical'
import { fromChunks } from '../../rdd/engine/elements'
import type { Lineage } from '../../rdd/engine/rdd-node'
import { type RunningTask, runningTask, unwatched } from '../../scheduler/closure/index'
import type { Job, JobRunner, StageContext, TaskContext } from '../../scheduler/job'
import { slicesOf } from '../batches'
import { compilePlan, stagePlanOf } from '../index'
import type { Operator } from '../operator'

/** Few enough rows that they die young. */
const ROWS_PER_CHUNK = 1024

/** A frame as the planner hands it over. */
export interface FrameQuery {
  readonly schema: StructType
  readonly settings: Settings
  /** The partition count, if no stage has to run to learn it. */
  plannedCount(): number | undefined
  countPartitions(): Job<number>
  /** Runs all but the last stage. Called for each job, since the caches that a plan reads come and go. */
  prepare(): Job<PhysicalPlan>
}

interface FramePart {
  readonly plan: PhysicalPlan
  readonly schema: StructType
  readonly settings: Settings
}

/** `df.rdd`. The frame's last stage runs inside the RDD's first, so no row is stored between them. */
export function frameLineage(query: FrameQuery, runner: JobRunner): Lineage<Row> {
  const options = { name: 'rdd', settings: query.settings }
  return lineageOf(query, query.plannedCount() ?? runner.run(query.countPartitions(), options))
}

export async function frameLineageAsync(
  query: FrameQuery,
  runner: JobRunner,
  signal: AbortSignal,
): Promise<Lineage<Row>> {
  const options = { name: 'rdd', settings: query.settings }
  return lineageOf(query, query.plannedCount() ?? (await runner.runAsync(query.countPartitions(), options, signal)))
}

function lineageOf(query: FrameQuery, numPartitions: number): Lineage<Row> {
  const { schema, settings } = query
  return {
    label: 'DataFrame',
    numPartitions,
    parents: [],
    *plan(partitions, stage) {
      const { plan, reads, estimatedBytes, runsUserCode } = stagePlanOf(yield* stage.once(query, () => query.prepare()))
      stage.reads((estimatedBytes * partitions.length) / numPartitions, reads)
      stage.runsUserCode ||= runsUserCode
      const part = unwatched({ plan, schema, settings })
      return (partition, task) => fromChunks(frameRows(part.value, partition, numPartitions, task))
    },
  }
}

/** A query that is not deterministic may end with another count than it did at first. Then its partitions are shared out. */
export function* frameRows(
  part: FramePart,
  partition: number,
  numPartitions: number,
  task: TaskContext,
): Iterable<Row[]> {
  const run = operatorOf(part)
  const [from, to] = [partition, partition + 1].map((index) =>
    Math.floor((index * part.plan.numPartitions) / numPartitions),
  )
  for (let index = from; index < to; index++) {
    for (const batch of run(index, withSettings(task, part.settings))) {
      for (const slice of slicesOf(batch, 0, batch.length, ROWS_PER_CHUNK))
        yield rowsFromBatch(part.schema, slice, part.settings)
    }
  }
}

/** Compiled once for each stage on each thread. */
function operatorOf(part: FramePart): Operator {
  const { stage } = runningTask() as RunningTask
  if (!stage.kept.has(part)) stage.kept.set(part, compilePlan(part.plan, withSettings(stage, part.settings)))
  return stage.kept.get(part) as Operator
}

/** The job has its context's settings, but the frame must see those of its own session. */
function withSettings<Context extends StageContext>(context: Context, settings: Settings): Context {
  return new Proxy(context, {
    get(target, key) {
      const member: unknown = key === 'settings' ? settings : Reflect.get(target, key)
      return typeof member === 'function' ? member.bind(target) : member
    },
  })
}
