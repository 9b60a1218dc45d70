import { readSetting } from '../../conf/setting'
import { LIMIT_INITIAL_PARTITIONS, LIMIT_SCALE_UP_FACTOR } from '../../conf/settings/execution-settings'
import { decodeBatch } from '../../data/vectors/batch-codec'
import type { Batch } from '../../data/vectors/vector'
import type { LimitExec, PhysicalPlan } from '../../plan/physical'
import type { Job } from '../../scheduler/job'
import { limited, typesOf } from '../batches'
import { filledPartitions, isKnownEmpty } from './empty-partitions'
import { oneTaskEach } from './exchanges'
import type { QueryContext } from './query-context'
import { runStage, stagePlanOf } from './query-stage'

/** All the rows of a prepared plan, partition after partition. */
export function* collectJob(prepared: PhysicalPlan, context: QueryContext): Job<Batch[]> {
  if (prepared.kind === 'Limit' && prepared.scope === 'collect') return yield* take(prepared, context)
  return (yield* collectFrom(prepared, context, filledPartitions(prepared), Infinity, 1)).flat()
}

/** The rows of some partitions of a prepared plan. */
export function* collectPartitionsJob(
  prepared: PhysicalPlan,
  partitions: readonly number[],
  context: QueryContext,
): Job<Batch[][]> {
  const filled = partitions.filter((partition) => !isKnownEmpty(prepared, partition))
  const results = yield* collectFrom(prepared, context, filled, Infinity, partitions.length / prepared.numPartitions)
  const byPartition = new Map(filled.map((partition, i) => [partition, results[i]]))
  return partitions.map((partition) => byPartition.get(partition) ?? [])
}

function* collectFrom(
  prepared: PhysicalPlan,
  context: QueryContext,
  partitions: readonly number[],
  limit: number,
  share: number,
): Job<Batch[][]> {
  if (partitions.length === 0) return []
  const stage = stagePlanOf(prepared)
  const payload = { plan: stage.plan, limit }
  const { results } = yield* runStage(stage, context, {
    task: 'collect',
    payload,
    tasks: oneTaskEach(partitions),
    share,
  })
  const types = typesOf(prepared.output)
  return (results as Uint8Array[][]).map((blocks) => blocks.map((block) => decodeBatch(types, block)))
}

/** As Spark takes rows: from one partition, then from as many more as the rows so far suggest. */
function* take({ child, offset, count }: LimitExec, context: QueryContext): Job<Batch[]> {
  const { settings } = context
  const wanted = offset + count
  const factor = Math.max(readSetting(settings, LIMIT_SCALE_UP_FACTOR), 2)
  const partitions = count === 0 ? [] : filledPartitions(child)
  const batches: Batch[] = []
  let next = wanted === Infinity ? Infinity : readSetting(settings, LIMIT_INITIAL_PARTITIONS)
  for (let scanned = 0, rows = 0; scanned < partitions.length && rows < wanted;) {
    const round = partitions.slice(scanned, scanned + next)
    for (const batch of (yield* collectFrom(
      child,
      context,
      round,
      wanted - rows,
      round.length / partitions.length,
    )).flat()) {
      batches.push(batch)
      rows += batch.length
    }
    scanned += round.length
    next = Math.min(Math.ceil((1.5 * (wanted - rows) * scanned) / rows), scanned * factor)
  }
  return [...limited(batches, offset, count)]
}
