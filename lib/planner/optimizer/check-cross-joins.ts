import { readSetting } from '../../conf/setting'
import { CROSS_JOIN_ENABLED } from '../../conf/settings/planner-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { somePlan } from '../../plan/plan-tree'
import type { Rule } from './rule'

export const checkCrossJoins: Rule = {
  name: 'CheckCartesianProducts',
  on: ['Join'],
  required: true,
  apply(plan, settings) {
    if (readSetting(settings, CROSS_JOIN_ENABLED)) return plan
    if (!somePlan(plan, (node) => node.kind === 'Join' && !node.condition && /^(inner|\w+_outer)$/.test(node.joinType)))
      return plan
    const message = `A join has no condition between its sides, and ${CROSS_JOIN_ENABLED.key} is off. Write it as a cross join.`
    throw new AnalysisException('IMPLICIT_CARTESIAN_PRODUCT', message)
  },
}
