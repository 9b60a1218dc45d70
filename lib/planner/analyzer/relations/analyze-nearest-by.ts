import { readSetting } from '../../../conf/setting'
import { CROSS_JOIN_ENABLED } from '../../../conf/settings/planner-settings'
import { isOrderable } from '../../../data/types/data-types'
import { isDeterministic } from '../../../functions/interpret'
import { newAttribute } from '../../../plan/expression'
import { project } from '../../../plan/plan-tree'
import type { NearestByJoin } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { lowerNearestByJoin } from '../lowering/nearest-by-join'
import { attributesOf } from '../plans/build-plans'
import { heldBy, type Analyzed } from '../scope'

/** As in Spark, every column comes out nullable. */
export function analyzeNearestByJoin(context: Context, node: NearestByJoin): Analyzed {
  if (!readSetting(context.settings, CROSS_JOIN_ENABLED)) {
    const message = `A nearest-by join compares every pair of rows, so it needs ${CROSS_JOIN_ENABLED.key}.`
    throw analysisError('NEAREST_BY_JOIN.CROSS_JOIN_NOT_ENABLED', message)
  }
  const input = context.analyze({ kind: 'Join', left: node.left, right: node.right, joinType: 'cross' })
  const { expr, text } = context.resolver({ input }).resolve(node.ranking)
  if (!isOrderable(expr.type)) {
    const message = `Rows cannot be ranked by ${text}: values of type ${typeName(expr.type)} have no order.`
    throw analysisError('NEAREST_BY_JOIN.NON_ORDERABLE_RANKING_EXPRESSION', message)
  }
  const nearest = context.analyze(lowerNearestByJoin(node, expr.nullable && isDeterministic(expr)))
  const columns = nearest.plan.output.map((column) => ({
    attribute: newAttribute({ ...column, nullable: true }),
    expr: column,
  }))
  return { plan: project(columns, nearest.plan), columns: heldBy(nearest.columns, attributesOf(columns)), hidden: [] }
}
