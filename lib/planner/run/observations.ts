import { decodeBatch } from '../../data/vectors/batch-codec'
import { concatBatches } from '../../data/vectors/vector-kernels'
import { typesOf } from '../../execution/batches'
import type { PartitionMetrics } from '../../execution/operators/collect-metrics'
import type { ObservedMetrics } from '../../plan/logical'
import type { CollectMetricsExec, HashAggregate } from '../../plan/physical'
import type { JobRunner } from '../../scheduler/job'

/** For each `observe` that an action has run: the plan that merges what its partitions gave. The first action counts. */
export type Observations = WeakMap<ObservedMetrics, HashAggregate>

/** The `CollectMetrics` operators of one run of a query, and what their tasks have emitted. */
export class Observers {
  /** While false, the run goes on in a later job, which calls `listen` again. */
  endsWithJob = true
  readonly #nodes: CollectMetricsExec[] = []
  /** By place, then by partition. A partition that a query computes twice, as a cartesian product does, counts once. */
  readonly #states = new Map<number, Map<number, Uint8Array>>()

  constructor(
    private readonly runner: JobRunner,
    private readonly observations: Observations,
  ) {}

  /** Call it from a job. */
  add(node: CollectMetricsExec): void {
    this.#nodes.push(node)
    this.#states.set(node.place, new Map())
    if (this.#nodes.length === 1) this.listen()
  }

  listen(): void {
    if (this.#nodes.length === 0) return
    this.runner.onJobEnd((emitted) => {
      for (const { place, partition, states } of emitted as readonly PartitionMetrics[])
        this.#states.get(place)?.set(partition, states)
      if (this.endsWithJob) this.#publish()
    })
  }

  /** Where a query reads one frame in several places, the one that saw the most partitions speaks for it. */
  #publish(): void {
    const statesOf = ({ place }: CollectMetricsExec): Map<number, Uint8Array> => this.#states.get(place)!
    for (const node of this.#nodes.toSorted((a, b) => statesOf(b).size - statesOf(a).size))
      if (!this.observations.has(node.metrics)) this.observations.set(node.metrics, merging(node, statesOf(node)))
  }
}

function merging(
  { aggregates, states }: CollectMetricsExec,
  byPartition: ReadonlyMap<number, Uint8Array>,
): HashAggregate {
  const types = typesOf(states)
  const rows = [...byPartition].sort(([a], [b]) => a - b).map(([, encoded]) => decodeBatch(types, encoded))
  const batch = concatBatches(types, rows)
  return {
    kind: 'HashAggregate',
    mode: 'final',
    keys: [],
    aggregates: aggregates.map(({ expr }) => expr),
    child: { kind: 'LocalTableScan', batch, slices: [batch.length], output: states, numPartitions: 1 },
    output: aggregates.map(({ attribute }) => attribute),
    numPartitions: 1,
  }
}
