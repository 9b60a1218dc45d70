import type { LogicalPlan } from '../../plan/logical'
import { childrenOf, expressionsOf } from '../../plan/plan-tree'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { sizeInBytesOf, type SizeMemo } from '../size-estimates'
import { exprText, exprsText, listText, namedText, orderText } from './expression-text'
import { JOIN_TYPE_NAMES, bytesText, treeText } from './tree-text'

export function logicalText(plan: LogicalPlan, withSizes = false): string {
  const sizes: SizeMemo = new Map()
  const size = (node: LogicalPlan): string =>
    withSizes ? `, Statistics(sizeInBytes=${bytesText(sizeInBytesOf(node, sizes))})` : ''
  return treeText(plan, childrenOf, (node) => label(node) + size(node))
}

/** The shape of a plan before analysis. As in Spark, a leading quote marks a node as unresolved. */
export function unresolvedText(plan: UnresolvedPlan): string {
  const inputs = (node: UnresolvedPlan): UnresolvedPlan[] =>
    'left' in node ? [node.left, node.right] : 'child' in node ? [node.child] : []
  return treeText(plan, inputs, (node) => `'${node.kind}${node.kind === 'TableName' ? ` ${listText(node.parts)}` : ''}`)
}

function label(plan: LogicalPlan): string {
  const output = exprsText(plan.output)
  switch (plan.kind) {
    case 'LocalRelation':
      return plan.slices
        ? `LogicalRDD ${output}`
        : `LocalRelation ${plan.batch.length === 0 ? '<empty>, ' : ''}${output}`
    case 'RddRelation':
    case 'CheckpointRelation':
      return `LogicalRDD ${output}`
    case 'InMemoryRelation':
      return `InMemoryRelation ${output}`
    case 'Range':
      return `Range (${plan.start}, ${plan.end}, step=${plan.step}, splits=${plan.numPartitions})`
    case 'Relation':
      return `Relation ${output} ${plan.source.format}`
    case 'Project':
      return `Project ${namedText(plan.columns)}`
    case 'Filter':
      return `Filter ${exprText(plan.condition)}`
    case 'Aggregate':
      return `Aggregate ${exprsText(plan.keys.map(({ expr }) => expr))}, ${namedText([...plan.keys, ...plan.aggregates])}`
    case 'Expand':
      return `Expand ${listText(plan.projections.map(exprsText))}, ${output}`
    case 'Generate':
      return `Generate ${exprText(plan.generator)}, ${plan.outer}, ${exprsText(plan.generated)}`
    case 'Window':
      return `Window ${namedText(plan.functions)}`
    case 'Sort':
      return `Sort ${orderText(plan.order)}, ${plan.global}`
    case 'Join':
      return `${plan.lateral ? 'LateralJoin' : 'Join'} ${JOIN_TYPE_NAMES[plan.joinType]}${plan.condition ? `, ${exprText(plan.condition)}` : ''}`
    case 'Union':
      return 'Union'
    case 'Limit':
      return `${plan.local ? 'LocalLimit' : 'GlobalLimit'} ${plan.count === Infinity ? -1 : plan.count}${plan.offset ? `, ${plan.offset}` : ''}`
    case 'LastRows':
      return `Tail ${plan.count}`
    case 'Sample':
      return `Sample ${plan.lowerBound}, ${plan.upperBound}, ${plan.withReplacement}, ${plan.seed}`
    case 'Repartition':
      if (plan.by.kind === 'roundRobin' && !plan.rebalance) return `Repartition ${plan.numPartitions}, true`
      return `${plan.rebalance ? 'RebalancePartitions' : 'RepartitionByExpression'} ${exprsText(expressionsOf(plan))}${plan.numPartitions ? `, ${plan.numPartitions}` : ''}`
    case 'CoalescePartitions':
      return `Repartition ${plan.numPartitions}, false`
    case 'JoinHint':
      return `ResolvedHint (strategy=${plan.strategy})`
    case 'CollectMetrics':
      return `CollectMetrics ${plan.metrics.name}, ${namedText(plan.aggregates)}`
    case 'UnionLoop':
      return `UnionLoop ${plan.name}${plan.limit === undefined ? '' : `, ${plan.limit}`}`
    case 'UnionLoopRef':
      return `UnionLoopRef ${plan.name}, ${output}`
    case 'NumberRows':
      return `AttachDistributedSequence ${output}`
    case 'MapInBatches':
      return `${plan.keys ? 'FlatMapGroupsInArrow' : 'MapInArrow'} ${plan.udf.name}, ${output}`
  }
}
