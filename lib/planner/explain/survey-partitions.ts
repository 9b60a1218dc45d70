import { sinkJob } from '../../execution/index'
import type { KeyColumns } from '../../execution/stages/summarize-partition'
import { codeOf } from '../../host/index'
import type { LogicalPlan } from '../../plan/logical'
import type { PhysicalPlan } from '../../plan/physical'
import type { Job } from '../../scheduler/job'
import type { PartitionSurvey } from '../../scheduler/partitions/bars'
import type { PartitionSummary } from '../../scheduler/partitions/key-tally'
import { isKey, providedBy } from '../physical/provided-properties'
import type { Query } from '../query'

const SINK = codeOf('summarize-partition', 'summarizePartition')

/**
 * Runs a plan, keeping only each partition's row count and a few keys. The keys are the columns at `chosen`, or else
 * those that placed the rows, or else the first. No column is pruned, since that could move rows between partitions.
 */
export function* surveyPartitions(
  analyzed: LogicalPlan,
  query: Query,
  chosen?: readonly number[],
): Job<PartitionSurvey> {
  const plan = yield* query.prepare(analyzed)
  const placing = placingColumns(plan)
  const positions = chosen ?? placing ?? (plan.output.length > 0 ? [0] : [])
  const payload: KeyColumns = positions.map((position) => ({ position, type: plan.output[position].type }))
  const partitions = (yield* sinkJob(plan, { code: SINK, payload }, query.context)) as PartitionSummary[]
  const namesAt = (columns: readonly number[]): string => columns.map((at) => analyzed.output[at].name).join(', ')
  const how = providedBy(plan).partitioning === 'hash' ? 'hashed by' : 'in ranges of'
  return { partitions, keyName: namesAt(positions), placement: placing && `${how} (${namesAt(placing)})` }
}

/** The output columns that decide a row's partition, if they alone do. */
function placingColumns(plan: PhysicalPlan): number[] | undefined {
  const positions = providedBy(plan).keys.map((key) => plan.output.findIndex((column) => isKey(key, column)))
  return positions.length > 0 && !positions.includes(-1) ? positions : undefined
}
