import type { Settings } from '../../conf/setting'
import type { LogicalPlan } from '../../plan/logical'

/** A rewrite that keeps the plan's output columns and rows. */
export interface Rule {
  readonly name: string
  /** The rule has work only in a plan that holds one of these nodes, and is skipped in any other. */
  readonly on?: readonly LogicalPlan['kind'][]
  readonly apply: (plan: LogicalPlan, settings: Settings) => LogicalPlan
  /** Execution cannot do without it, so `spark.sql.optimizer.excludedRules` does not apply. */
  readonly required?: true
}

/** Rules that run in order, as one step of optimization. */
export interface Batch {
  readonly name: string
  readonly rules: readonly Rule[]
  /**
   * With it, the batch is repeated until it changes nothing, at most this often. Its rules must then hand back the very
   * plan that they were given when they have nothing to do. Without it, the batch runs once.
   */
  readonly maxRounds?: number
}
