import type { Settings } from '../../conf/setting'
import { readSetting } from '../../conf/setting'
import { SHUFFLE_PARTITIONS } from '../../conf/settings/planner-settings'
import type { LogicalPlan } from '../../plan/logical'
import { expressionsOf, transformUp } from '../../plan/plan-tree'
import type { Rule } from './rule'

/** Of two repartitionings in a row only the last one counts. */
export const collapseRepartitions: Rule = {
  name: 'CollapseRepartition',
  on: ['Repartition', 'CoalescePartitions'],
  apply: (plan, settings) => transformUp(plan, (node) => collapse(node, settings)),
}

function collapse(plan: LogicalPlan, settings: Settings): LogicalPlan {
  if (plan.kind === 'CoalescePartitions') {
    const { child } = plan
    if (child.kind === 'CoalescePartitions') return collapse({ ...plan, child: child.child }, settings)
    if (child.kind !== 'Repartition' || child.rebalance) return plan
    return plan.numPartitions >= (child.numPartitions ?? readSetting(settings, SHUFFLE_PARTITIONS)) ? child : plan
  }
  if (plan.kind !== 'Repartition') return plan
  const { child, by } = plan
  const undone =
    child.kind === 'CoalescePartitions' ||
    (child.kind === 'Repartition' && (plan.rebalance || !child.rebalance)) ||
    (child.kind === 'Sort' && (plan.rebalance || by.kind !== 'roundRobin'))
  if (undone) return collapse({ ...plan, child: child.child }, settings)
  const byConstants = by.kind !== 'roundRobin' && expressionsOf(plan).every((key) => key.kind === 'Literal')
  return byConstants && by.kind !== 'id' && plan.numPartitions === undefined ? { ...plan, numPartitions: 1 } : plan
}
