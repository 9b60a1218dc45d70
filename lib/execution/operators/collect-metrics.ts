import { encodeBatch } from '../../data/vectors/batch-codec'
import type { CollectMetricsExec } from '../../plan/physical'
import { openRunningTotals } from '../aggregate/hash-aggregate'
import type { Operator, StageEnvironment } from '../operator'

/** What a task emits for each partition that it has observed. */
export interface PartitionMetrics {
  readonly place: number
  readonly partition: number
  /** An encoded batch of one row. */
  readonly states: Uint8Array
}

export function openCollectMetrics(plan: CollectMetricsExec, env: StageEnvironment): Operator {
  const { child, place, numPartitions } = plan
  const input = env.open(child)
  const aggregates = plan.aggregates.map(({ expr }) => expr)
  const totalsOf = openRunningTotals(
    { kind: 'HashAggregate', mode: 'partial', keys: [], aggregates, child, output: plan.states, numPartitions },
    env,
  )
  return function* (partition, task) {
    const totals = totalsOf(partition)
    // An operator above, such as a limit, may never ask for the end of the rows.
    task.emitAtEnd((): PartitionMetrics => ({ place, partition, states: encodeBatch(totals.states()) }))
    for (const batch of input(partition, task)) {
      totals.add(batch)
      yield batch
    }
  }
}
