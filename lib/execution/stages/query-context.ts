import type { Settings } from '../../conf/setting'
import type { LogicalPlan } from '../../plan/logical'
import type { PhysicalPlan } from '../../plan/physical'

/** What execution needs of the planner while a query runs. */
export interface QueryContext {
  readonly settings: Settings
  /** Adaptive execution: given the whole plan each time some exchanges have finished, it may plan the rest anew. */
  readonly adapt?: (plan: PhysicalPlan) => PhysicalPlan
  /** Plans an uncorrelated scalar subquery. */
  readonly planSubquery: (plan: LogicalPlan) => PhysicalPlan
}
