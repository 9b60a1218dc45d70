import { readSetting, type Settings } from '../../conf/setting'
import { EXCLUDED_RULES } from '../../conf/settings/planner-settings'
import type { LogicalPlan } from '../../plan/logical'
import { attachHints } from './attach-hints'
import { checkCrossJoins } from './check-cross-joins'
import { collapseProjects } from './collapse-projects'
import { collapseRepartitions } from './collapse-repartitions'
import { combineUnions } from './combine-unions'
import { convertToLocalRelation, convertToLocalRelationEarly } from './convert-to-local'
import { eliminateSorts, optimizeOneRowPlans } from './eliminate-sorts'
import { eliminateWindowPartitions } from './eliminate-window-partitions'
import { eliminateLimits, pushDownLimits } from './limits'
import { propagateConstants } from './propagate-constants'
import { propagateEmpty } from './propagate-empty'
import { pruneColumns } from './prune-columns'
import { pushDownPredicates } from './push-down-predicates'
import { pushDownSemiJoins, pushDownSemiJoinsAfterPruning } from './push-down-semi-joins'
import { removeOuterJoins } from './remove-outer-joins'
import { removeRedundantAggregates } from './remove-redundant-aggregates'
import { removeRedundantKeys, rewriteDistinctAggregates } from './rewrite-aggregates'
import type { Rule } from './rule'
import { simplifyConditions } from './simplify-conditions'
import { simplifyExpressions } from './simplify-expressions'
import { rewriteSubqueries } from './subqueries/rewrite-subqueries'
import { transposeWindows } from './transpose-windows'

/**
 * Each rule does all of its work in one pass, so the list runs once; a rule appears again where others have made new
 * work for it. The names are Spark's, for `spark.sql.optimizer.excludedRules`.
 */
export const RULES: readonly Rule[] = [
  // Long chains of `withColumn` and `union` become shallow before any rule recurses over them.
  collapseProjects,
  combineUnions,
  rewriteSubqueries,
  attachHints,
  convertToLocalRelationEarly,
  simplifyExpressions,
  simplifyConditions,
  convertToLocalRelation,
  propagateEmpty,
  removeRedundantKeys,
  propagateConstants,
  removeRedundantAggregates,
  eliminateLimits,
  pushDownPredicates,
  pushDownSemiJoins,
  collapseProjects,
  simplifyExpressions,
  simplifyConditions,
  eliminateWindowPartitions,
  pushDownLimits,
  transposeWindows,
  collapseRepartitions,
  eliminateSorts,
  rewriteDistinctAggregates,
  convertToLocalRelation,
  propagateEmpty,
  optimizeOneRowPlans,
  eliminateLimits,
  checkCrossJoins,
  pruneColumns,
  collapseProjects,
  pushDownSemiJoinsAfterPruning,
  removeOuterJoins,
  collapseProjects,
]

export function optimize(plan: LogicalPlan, settings: Settings): LogicalPlan {
  // Spark names its rules with their package.
  const excluded = readSetting(settings, EXCLUDED_RULES)
    ?.split(',')
    .map((name) => name.trim().split('.').at(-1))
  const applies = ({ name, required }: Rule): boolean =>
    !excluded || !!required || !(excluded.includes('*') || excluded.includes(name))
  return RULES.reduce((current, rule) => (applies(rule) ? rule.apply(current, settings) : current), plan)
}
