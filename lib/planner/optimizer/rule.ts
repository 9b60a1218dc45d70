import type { Settings } from '../../conf/setting'
import type { LogicalPlan } from '../../plan/logical'

/** A rewrite that keeps the plan's output columns and rows. */
export interface Rule {
  readonly name: string
  readonly apply: (plan: LogicalPlan, settings: Settings) => LogicalPlan
  /** Execution cannot do without it, so `spark.sql.optimizer.excludedRules` does not apply. */
  readonly required?: true
}
