import type { Exchange, HashAggregate, PhysicalPlan, ShuffleRead } from '../../plan/physical'
import { physicalChildren } from '../../plan/physical-tree'
import { isShuffledJoin } from '../physical/requirements'
import { exprText, exprsText, listText, namedText, orderText, sortOrderText } from './expression-text'
import { JOIN_TYPE_NAMES, treeText } from './tree-text'

/** A finished shuffle shows the plan that wrote it. */
export function shownChildren(plan: PhysicalPlan): readonly PhysicalPlan[] {
  return plan.kind === 'ShuffleRead' ? [plan.writer] : physicalChildren(plan)
}

export function physicalText(plan: PhysicalPlan): string {
  return treeText(plan, shownChildren, operatorText)
}

function operatorText(plan: PhysicalPlan): string {
  const [name, details] = describe(plan)
  return details === '' || /^\((keys|limit)=/.test(details) ? name + details : `${name} ${details}`
}

/** A numbered outline, then each operator's details. */
export function formattedText(plan: PhysicalPlan): string {
  const numbers = new Map<PhysicalPlan, number>()
  const number = (node: PhysicalPlan): void => {
    shownChildren(node).forEach(number)
    if (!numbers.has(node)) numbers.set(node, numbers.size + 1)
  }
  number(plan)
  const sections = [...numbers].map(([node, n]) => {
    const [name, details] = describe(node)
    const facts =
      node.kind === 'SourceScan'
        ? Object.entries(node.description).map(([key, value]) => `${key}: ${value}`)
        : details
          ? [`Arguments: ${details}`]
          : []
    return [`(${n}) ${name}`, `Output [${node.output.length}]: ${exprsText(node.output)}`, ...facts, ''].join('\n')
  })
  return `${treeText(plan, shownChildren, (node) => `${describe(node)[0]} (${numbers.get(node)})`)}\n\n${sections.join('\n')}`
}

export function partitioningText({ partitioning, numPartitions }: Exchange): string {
  switch (partitioning.kind) {
    case 'single':
      return 'SinglePartition'
    case 'roundRobin':
      return `RoundRobinPartitioning(${numPartitions})`
    case 'hash':
      return `hashpartitioning(${[...partitioning.keys.map(exprText), numPartitions].join(', ')})`
    case 'range':
      return `rangepartitioning(${[...partitioning.order.map(sortOrderText), numPartitions].join(', ')})`
    case 'id':
      return `shufflepartitionidpassthrough(${exprText(partitioning.id)}, ${numPartitions})`
  }
}

function aggregateText({ keys, aggregates, mode, merged = 0 }: HashAggregate): string {
  const prefix = (i: number): string =>
    mode === 'merge' || i < merged ? 'merge_' : mode === 'partial' ? 'partial_' : ''
  return `(keys=${namedText(keys)}, functions=${listText(aggregates.map((call, i) => prefix(i) + exprText(call)))})`
}

/** What adaptive execution did to a shuffle: `coalesced`, `skewed` or `local`. */
export function readingOf({ slices = [] }: ShuffleRead): string {
  if (slices.every(({ writers }) => writers) && slices.some(({ start, end }) => end - start > 1)) return 'local'
  const repeats = slices.some(({ writers, start }, i) => writers || start === slices[i - 1]?.start)
  return [slices.some(({ start, end }) => end - start > 1) && 'coalesced', repeats && 'skewed']
    .filter(Boolean)
    .join(' and ')
}

/** The operator's name in Spark, and its arguments. */
export function describe(plan: PhysicalPlan): [name: string, details: string] {
  const output = exprsText(plan.output)
  const join = 'joinType' in plan ? JOIN_TYPE_NAMES[plan.joinType] : ''
  const condition = 'condition' in plan && plan.condition ? `, ${exprText(plan.condition)}` : ''
  const build = 'buildSide' in plan ? (plan.buildSide === 'left' ? 'BuildLeft' : 'BuildRight') : ''
  switch (plan.kind) {
    case 'LocalTableScan':
      if (plan.fromRdd) return ['Scan ExistingRDD', output]
      return ['LocalTableScan', plan.batch.length === 0 ? `<empty>, ${output}` : output]
    case 'RddScan':
    case 'CheckpointScan':
      return ['Scan ExistingRDD', output]
    case 'UnionLoop':
      return ['UnionLoop', `${plan.loop.name}, ${output}${plan.loop.limit === undefined ? '' : `, ${plan.loop.limit}`}`]
    case 'CollectMetrics':
      return ['CollectMetrics', `${plan.metrics.name}, ${namedText(plan.aggregates)}`]
    case 'Range':
      return ['Range', `(${plan.start}, ${plan.end}, step=${plan.step}, splits=${plan.numPartitions})`]
    case 'SourceScan': {
      const facts = Object.entries(plan.description).map(([key, value]) => `${key}: ${value}`)
      return [`${plan.format === 'jdbc' ? 'Scan' : 'FileScan'} ${plan.format}`, `${output} ${facts.join(', ')}`]
    }
    case 'ShuffleRead':
      if (plan.cached) return ['InMemoryTableScan', output]
      return plan.slices
        ? ['AQEShuffleRead', readingOf(plan)]
        : [plan.writer.kind === 'Exchange' ? 'ShuffleQueryStage' : 'BroadcastQueryStage', '']
    case 'Project':
      return ['Project', namedText(plan.columns)]
    case 'Filter':
      return ['Filter', exprText(plan.condition)]
    case 'HashAggregate':
      return [plan.groupOrder === 'sorted' ? 'SortAggregate' : 'HashAggregate', aggregateText(plan)]
    case 'Expand':
      return ['Expand', `${listText(plan.projections.map(exprsText))}, ${output}`]
    case 'Generate':
      return ['Generate', `${exprText(plan.generator)}, ${plan.outer}, ${exprsText(plan.generated)}`]
    case 'Window':
      return ['Window', namedText(plan.functions)]
    case 'Sort':
      return ['Sort', `${orderText(plan.order)}, ${plan.global}, 0`]
    case 'Sample':
      return ['Sample', `${plan.lowerBound}, ${plan.upperBound}, ${plan.withReplacement}, ${plan.seed}`]
    case 'HashJoin':
      return [
        isShuffledJoin(plan) ? 'ShuffledHashJoin' : 'BroadcastHashJoin',
        `${keysText(plan)}, ${join}, ${build}${condition}`,
      ]
    case 'SortMergeJoin':
      return ['SortMergeJoin', `${keysText(plan)}, ${join}${condition}`]
    case 'NestedLoopJoin':
      return plan.buildSide
        ? ['BroadcastNestedLoopJoin', `${build}, ${join}${condition}`]
        : ['CartesianProduct', condition.slice(2)]
    case 'Union':
      return ['Union', '']
    case 'Coalesce':
      return ['Coalesce', String(plan.requested ?? plan.numPartitions)]
    case 'Limit': {
      const name = { local: 'LocalLimit', global: 'GlobalLimit', collect: 'CollectLimit' }[plan.scope]
      return [
        name,
        `${plan.count === Infinity ? -1 : plan.offset + plan.count}${plan.offset ? `, ${plan.offset}` : ''}`,
      ]
    }
    case 'Tail':
      return ['CollectTail', String(plan.count)]
    case 'TopN':
      return ['TakeOrderedAndProject', `(limit=${plan.count}, orderBy=${orderText(plan.order)})`]
    case 'NumberRows':
      return ['AttachDistributedSequence', output]
    case 'MapInBatches':
      return [plan.keys ? 'FlatMapGroupsInArrow' : 'MapInArrow', `${plan.udf.name}, ${output}`]
    case 'Exchange':
      return ['Exchange', `${partitioningText(plan)}, ${plan.origin}`]
    case 'BroadcastExchange':
      return ['BroadcastExchange', '']
  }
}

function keysText({ leftKeys, rightKeys }: Extract<PhysicalPlan, { kind: 'HashJoin' | 'SortMergeJoin' }>): string {
  return `${exprsText(leftKeys)}, ${exprsText(rightKeys)}`
}
