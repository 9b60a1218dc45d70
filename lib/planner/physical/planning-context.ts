import type { Settings } from '../../conf/setting'
import type { CheckpointRelation, LogicalPlan } from '../../plan/logical'
import type { CheckpointScan, PhysicalPlan, SourceScan } from '../../plan/physical'
import type { SizeMemo } from '../size-estimates'

/** The scan of a bucketed table can be planned again, with a partition per bucket. */
export interface BucketedScan {
  readonly numBuckets: number
  readonly replan: (buckets: number) => SourceScan
}

/** What the strategies share while they turn one logical plan into operators. */
export interface PlanningContext {
  readonly settings: Settings
  readonly defaultParallelism: number
  readonly scanOf: (relation: CheckpointRelation) => CheckpointScan
  readonly sizes: SizeMemo
  readonly bucketed: Map<SourceScan, BucketedScan>
  readonly plan: (child: LogicalPlan) => PhysicalPlan
}

/** The fields that an operator takes from its child when it keeps the child's columns and partitions. */
export function above(child: PhysicalPlan): Pick<PhysicalPlan, 'output' | 'numPartitions'> & { child: PhysicalPlan } {
  return { child, output: child.output, numPartitions: child.numPartitions }
}
