import type { QueryContext } from '../../execution/index'
import type { LogicalPlan } from '../../plan/logical'
import type { PhysicalPlan } from '../../plan/physical'
import type { JobRunner } from '../../scheduler/job'

/** What the steps in this folder need of a `Query`: between stages, they plan what only those stages' results decide. */
export interface RunningQuery {
  readonly context: QueryContext
  readonly runner: JobRunner
  optimized(analyzed: LogicalPlan): LogicalPlan
  physical(optimized: LogicalPlan, collects?: boolean): PhysicalPlan
  /** Given the whole plan each time some exchanges have finished. Adaptive execution may plan the rest anew. */
  adapt(plan: PhysicalPlan): PhysicalPlan
}
