import type { Settings } from '../../conf/setting'
import type { LogicalPlan } from '../../plan/logical'
import { attachHints } from './attach-hints'
import { checkCrossJoins } from './check-cross-joins'
import { collapseProjects } from './collapse-projects'
import { collapseRepartitions } from './collapse-repartitions'
import { combineUnions } from './combine-unions'
import { convertToLocalRelation, convertToLocalRelationEarly } from './convert-to-local'
import { eliminateSorts, optimizeOneRowPlans } from './eliminate-sorts'
import { eliminateWindowPartitions } from './eliminate-window-partitions'
import { extractUdfKeys } from './extract-udf-keys'
import { eliminateLimits, pushDownLimits } from './limits'
import { propagateConstants } from './propagate-constants'
import { propagateEmpty } from './propagate-empty'
import { pruneColumns } from './prune-columns'
import { pushDownPredicates } from './push-down-predicates'
import { pushDownSemiJoins, pushDownSemiJoinsAfterPruning } from './push-down-semi-joins'
import { removeOuterJoins } from './remove-outer-joins'
import { removeRedundantAggregates } from './remove-redundant-aggregates'
import { removeRedundantKeys, rewriteDistinctAggregates } from './rewrite-aggregates'
import type { Batch } from './rule'
import { runBatches } from './run-batches'
import { simplifyConditions } from './simplify-conditions'
import { simplifyExpressions } from './simplify-expressions'
import { rewriteSubqueries } from './subqueries/rewrite-subqueries'
import { transposeWindows } from './transpose-windows'

/** Spark's `spark.sql.optimizer.maxIterations`. A batch that reaches it leaves a plan that is right, if not the best. */
const MAX_ROUNDS = 100

/** A rule does its work in one pass over the plan, so a batch is repeated only where its rules make work for each other. */
export const BATCHES: readonly Batch[] = [
  // Long chains of `withColumn` and `union` become shallow before any rule recurses over them.
  { name: 'Flatten', rules: [collapseProjects, combineUnions] },
  { name: 'Subqueries and hints', rules: [rewriteSubqueries, attachHints] },
  {
    name: 'Constants',
    rules: [
      convertToLocalRelationEarly,
      simplifyExpressions,
      simplifyConditions,
      convertToLocalRelation,
      propagateEmpty,
    ],
  },
  // A key that becomes constant only by propagation stays a key, as in Spark, where it still decides the partitions.
  {
    name: 'Redundant operators',
    rules: [removeRedundantKeys, propagateConstants, removeRedundantAggregates, eliminateLimits],
  },
  {
    name: 'Push down',
    rules: [pushDownPredicates, pushDownSemiJoins, collapseProjects, simplifyExpressions, simplifyConditions],
  },
  {
    name: 'Partitions and order',
    rules: [eliminateWindowPartitions, pushDownLimits, transposeWindows, collapseRepartitions, eliminateSorts],
  },
  { name: 'Distinct aggregates', rules: [rewriteDistinctAggregates] },
  {
    name: 'Local relations',
    maxRounds: MAX_ROUNDS,
    rules: [convertToLocalRelation, propagateEmpty, optimizeOneRowPlans, eliminateLimits],
  },
  { name: 'Check cartesian products', rules: [checkCrossJoins] },
  { name: 'User functions', rules: [extractUdfKeys] },
  { name: 'Prune', rules: [pruneColumns, collapseProjects, pushDownSemiJoinsAfterPruning] },
  { name: 'Unused joins', maxRounds: MAX_ROUNDS, rules: [removeOuterJoins, collapseProjects] },
]

export function optimize(plan: LogicalPlan, settings: Settings): LogicalPlan {
  return runBatches(BATCHES, plan, settings)
}
