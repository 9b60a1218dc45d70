import { readSetting, type Settings } from '../../conf/setting'
import { SHUFFLE_PARTITIONS } from '../../conf/settings/planner-settings'
import type { Expr } from '../../plan/expression'
import type { Exchange, PhysicalPlan } from '../../plan/physical'
import { physicalChildren } from '../../plan/physical-tree'
import { shufflePartitionsOf } from '../adaptive/advisory-sizes'
import { providedBy } from '../physical/provided-properties'
import { isShuffledJoin, requiredBy } from '../physical/requirements'
import { exprText } from './expression-text'
import { describe, partitioningText, readingOf, shownChildren } from './physical-text'
import { treeText } from './tree-text'

/** `explain('partitions')`: at each step, how many partitions there are, and what decided it. */
export function partitionsText(root: PhysicalPlan, settings: Settings): string {
  const parents = new Map<PhysicalPlan, PhysicalPlan>()
  const childrenOf = (node: PhysicalPlan): readonly PhysicalPlan[] => {
    const children = shownChildren(node)
    for (const child of children) parents.set(child, node)
    return children
  }
  const consumerOf = (node: PhysicalPlan): PhysicalPlan | undefined => {
    const parent = parents.get(node)
    return parent && (parent.kind === 'ShuffleRead' || (parent.kind === 'Sort' && !parent.global))
      ? consumerOf(parent)
      : parent
  }
  return treeText(root, childrenOf, (node) => {
    const name = node.kind === 'Exchange' ? `Exchange ${withoutIds(partitioningText(node))}` : describe(node)[0]
    const step = node.kind === 'HashAggregate' && node.mode === 'partial' ? ' (partial)' : ''
    const reasons =
      node.kind === 'Exchange'
        ? [whyShuffled(node, consumerOf(node)), whyThatMany(node, settings)]
        : [whyNoShuffle(node), whereFrom(node)]
    const upTo = isInRanges(node) ? 'up to ' : ''
    return [`${name}${step}: ${upTo}${count(node.numPartitions, 'partition')}`, ...reasons.filter(Boolean)].join('\n')
  })
}

/** Ranges are fewer than planned if the keys are, and so are the partitions of the steps that keep them. */
function isInRanges(node: PhysicalPlan): boolean {
  if (node.kind === 'Exchange') return node.partitioning.kind === 'range'
  return 'child' in node && node.child.numPartitions === node.numPartitions && isInRanges(node.child)
}

function count(n: number, noun: string): string {
  return `${n} ${noun}${n === 1 ? '' : 's'}`
}

function withoutIds(text: string): string {
  return text.replace(/#\d+L?/g, '')
}

function names(keys: readonly Expr[]): string {
  return withoutIds(keys.map(exprText).join(', '))
}

function whyShuffled({ origin, partitioning, child }: Exchange, consumer: PhysicalPlan | undefined): string {
  if (origin !== 'ENSURE_REQUIREMENTS')
    return `Shuffle: the program asked for it (${origin.startsWith('REBALANCE') ? 'a REBALANCE hint' : 'repartition'}).`
  const operator = consumer ? describe(consumer)[0] : 'the next step'
  if (partitioning.kind === 'single') return `Shuffle added: ${operator} needs all its rows in one partition.`
  if (partitioning.kind !== 'hash')
    return "Shuffle added: a total order needs each partition's rows to come before the next one's."
  const had =
    providedBy(child).partitioning === 'hash'
      ? 'is hashed by other columns, or into another number of partitions'
      : 'is not partitioned that way'
  return `Shuffle added: ${operator} needs rows with equal (${names(partitioning.keys)}) together, and its input ${had}.`
}

function whyThatMany(
  { origin, partitioning, numPartitions, askedFor }: Exchange,
  settings: Settings,
): string | undefined {
  if (askedFor !== undefined) {
    const source = numPartitions === shufflePartitionsOf(settings) ? SHUFFLE_PARTITIONS.key : 'that of its other side'
    return `The join replaced the program's count of ${askedFor} with ${source}.`
  }
  if (partitioning.kind === 'single') return undefined
  if (numPartitions !== shufflePartitionsOf(settings) || origin === 'REPARTITION_BY_NUM') {
    return origin === 'ENSURE_REQUIREMENTS'
      ? "The count matches the join's other side."
      : 'The count is the one that the program gave.'
  }
  const fromDefault = numPartitions === readSetting(settings, SHUFFLE_PARTITIONS)
  const setting = fromDefault ? SHUFFLE_PARTITIONS.key : 'spark.sql.adaptive.coalescePartitions.initialPartitionNum'
  return `The count is ${setting}${partitioning.kind === 'range' ? '; few distinct keys give fewer' : ''}.`
}

function isShuffle(plan: PhysicalPlan): boolean {
  return plan.kind === 'Sort' && !plan.global
    ? isShuffle(plan.child)
    : plan.kind === 'Exchange'
      ? plan.origin === 'ENSURE_REQUIREMENTS'
      : plan.kind === 'ShuffleRead' && !plan.cached && isShuffle(plan.writer)
}

function whyNoShuffle(node: PhysicalPlan): string | undefined {
  if ((node.kind === 'HashJoin' && !isShuffledJoin(node)) || (node.kind === 'NestedLoopJoin' && node.buildSide)) {
    return `No shuffle: the ${node.buildSide} side is broadcast, and the other side keeps its partitions.`
  }
  const reasons = physicalChildren(node).flatMap((child, position) => {
    const { distribution } = requiredBy(node, position)
    if (distribution.kind === 'any' || isShuffle(child)) return []
    const input = 'left' in node ? `the ${position === 0 ? 'left' : 'right'} side` : 'the input'
    if (providedBy(child).partitioning === 'single') return [`Shuffle skipped: ${input} is already one partition.`]
    return [
      `Shuffle skipped: ${input} is already partitioned ${distribution.kind === 'clustered' ? `by (${names(distribution.keys)})` : 'by ranges of the sort key'}.`,
    ]
  })
  return reasons.join('\n')
}

function whereFrom(node: PhysicalPlan): string | undefined {
  switch (node.kind) {
    case 'LocalTableScan':
      return `${count(node.batch.length, 'local row')}, sliced by the default parallelism (the N of local[N]).`
    case 'Range':
      return 'The count is the numPartitions of range, or else the default parallelism (the N of local[N]).'
    case 'CheckpointScan':
      return "The checkpoint's partitions."
    case 'UnionLoop':
      return 'The count is known only once the first step has run.'
    case 'RddScan':
      return "The count is the RDD's."
    case 'SourceScan':
      if (node.bucketedBy) return `One partition per bucket of (${names(node.bucketedBy)}).`
      if (node.format === 'jdbc') return 'One partition per query: see the numPartitions and partitionColumn options.'
      return 'Files are split and packed by spark.sql.files.maxPartitionBytes, openCostInBytes and minPartitionNum.'
    case 'ShuffleRead':
      if (node.cached) return 'The cached partitions.'
      return (
        node.slices &&
        `Adaptive execution read ${count(node.blocks.bytes.length, 'shuffle partition')} as ${node.numPartitions} (${readingOf(node)}).`
      )
    case 'Coalesce':
      return 'No shuffle: coalesce merges neighbouring partitions, and never adds any.'
    case 'Union':
      return node.zipped
        ? 'The inputs are partitioned alike, so their partitions are merged pair by pair.'
        : "The inputs' partitions, one after another."
    case 'NestedLoopJoin':
      return node.buildSide ? undefined : 'One partition for each pair of input partitions.'
    case 'BroadcastExchange':
      return 'Copied to every task: it is hinted, under spark.sql.autoBroadcastJoinThreshold, or the join has no keys.'
    default:
      return undefined
  }
}
