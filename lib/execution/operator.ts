import type { Settings } from '../conf/setting'
import type { Batch } from '../data/vectors/vector'
import type { EvaluationState } from '../plan/evaluation-state'
import type { PhysicalPlan } from '../plan/physical'
import type { StageContext, TaskContext } from '../scheduler/job'

/**
 * A plan node, opened once per stage on each thread. It gives the rows of one of its own partitions, which beneath a
 * union or a coalesce is not the task's. It gives no empty batch.
 */
export type Operator = (partition: number, task: TaskContext) => Iterable<Batch>

/** What compiled expressions need. */
export interface ExpressionEnvironment {
  readonly settings: Settings
  readonly state: EvaluationState
}

/** What the operators of one stage share on one thread. */
export interface StageEnvironment extends ExpressionEnvironment {
  readonly stage: StageContext
  /** Opens a child. */
  open(plan: PhysicalPlan): Operator
}
