import { readSetting } from '../../conf/setting'
import { LEAF_PARALLELISM } from '../../conf/settings/planner-settings'
import { internalError } from '../../data/errors/exceptions'
import { nextId, type Attribute, type Expr } from '../../plan/expression'
import { referencesOf } from '../../plan/expression-tree'
import type { Filter, Join, Limit, LocalRelation, LogicalPlan, Project, Repartition } from '../../plan/logical'
import type { Exchange, PhysicalPlan } from '../../plan/physical'
import { withPartitionCount } from '../../plan/physical-tree'
import { sameColumns } from '../../plan/plan-tree'
import { shufflePartitionsOf } from '../adaptive/advisory-sizes'
import { rangeLength } from '../size-estimates'
import { ensureRequirements, exchange } from './ensure-requirements'
import { planAggregate, stateColumns } from './plan-aggregate'
import { planJoin } from './plan-join'
import { planSourceScan, useBuckets } from './plan-scan'
import { above, type PlanningContext } from './planning-context'

export interface PlanningOptions extends Pick<PlanningContext, 'settings' | 'defaultParallelism' | 'scanOf'> {
  /** The rows go straight to the caller, so a limit at the root needs no shuffle. */
  readonly collects?: boolean
}

/** Chooses an operator for each node of an optimized plan, then inserts the shuffles and sorts that they need. */
export function planPhysically(
  plan: LogicalPlan,
  { settings, defaultParallelism, scanOf, collects }: PlanningOptions,
): PhysicalPlan {
  const context: PlanningContext = {
    settings,
    defaultParallelism,
    scanOf,
    sizes: new Map(),
    bucketed: new Map(),
    plan: (child) => planNode(child, context),
  }
  const root =
    collects && plan.kind === 'Limit' && !plan.local ? planLimit(plan, 'collect', context) : context.plan(plan)
  return ensureRequirements(context.bucketed.size > 0 ? useBuckets(root, context) : root, shufflePartitionsOf(settings))
}

function planNode(node: LogicalPlan, context: PlanningContext): PhysicalPlan {
  const { output } = node
  switch (node.kind) {
    case 'LocalRelation': {
      const slices = node.slices ?? evenSlices(node, context)
      return {
        kind: 'LocalTableScan',
        output,
        batch: node.batch,
        slices,
        numPartitions: slices.length,
        fromRdd: !!node.slices,
      }
    }
    case 'RddRelation':
      return { kind: 'RddScan', output, source: node.source, numPartitions: node.source.numPartitions }
    case 'Range':
      return { ...node, numPartitions: rangeLength(node) > 0 ? node.numPartitions : 0 }
    case 'InMemoryRelation':
      return { ...node.scan, output }
    case 'CheckpointRelation':
      return { ...context.scanOf(node), output }
    case 'UnionLoop':
      return { kind: 'UnionLoop', loop: node, output, numPartitions: 1 }
    case 'CollectMetrics': {
      const states = node.aggregates.flatMap(({ expr }) => stateColumns(expr, context.settings))
      return { ...node, ...above(context.plan(node.child)), place: nextId(), states }
    }
    case 'Relation':
      return planSourceScan(node, output, undefined, context)
    case 'Project':
      return planProject(node, context)
    case 'Filter':
      return planFilter(node, output, context)
    case 'Aggregate':
      return planAggregate(node, context)
    case 'Join':
      return planJoin(node, output, context)
    case 'Union':
      return withPartitionCount({ kind: 'Union', output, children: node.children.map(context.plan), numPartitions: 0 })
    case 'Limit':
      return planLimit(node, node.local ? 'local' : 'global', context)
    case 'LastRows': {
      const tail = (child: PhysicalPlan): PhysicalPlan => ({ ...above(child), kind: 'Tail', count: node.count })
      return tail(gathered(tail(context.plan(node.child))))
    }
    case 'Repartition':
      return planRepartition(node, context)
    case 'CoalescePartitions':
      return withPartitionCount({ ...above(context.plan(node.child)), kind: 'Coalesce', requested: node.numPartitions })
    case 'Expand':
    case 'Generate':
    case 'Window':
    case 'Sort':
    case 'Sample':
    case 'MapInBatches':
    case 'NumberRows':
      return { ...node, ...above(context.plan(node.child)), output }
    case 'JoinHint':
    case 'UnionLoopRef':
      throw internalError(`A ${node.kind} was left in the plan.`)
  }
}

/** A local relation has a partition per row, up to the default parallelism. */
function evenSlices({ batch: { length } }: LocalRelation, { settings, defaultParallelism }: PlanningContext): number[] {
  const count = Math.min(length, readSetting(settings, LEAF_PARALLELISM) ?? defaultParallelism)
  return Array.from(
    { length: count },
    (_, i) => Math.floor(((i + 1) * length) / count) - Math.floor((i * length) / count),
  )
}

function planFilter({ child, condition }: Filter, used: readonly Expr[], context: PlanningContext): PhysicalPlan {
  if (child.kind === 'Relation') return planSourceScan(child, used, condition, context)
  return { ...above(context.plan(child)), kind: 'Filter', condition }
}

function planProject({ child, columns, output }: Project, context: PlanningContext): PhysicalPlan {
  const used = columns.map(({ expr }) => expr)
  const onlyPicks = columns.every(({ attribute, expr }) => expr.kind === 'Attribute' && expr.id === attribute.id)
  let input: PhysicalPlan
  if (child.kind === 'Relation') input = planSourceScan(child, used, undefined, context)
  else if (child.kind === 'Filter') input = planFilter(child, used, context)
  else if (child.kind === 'Join') input = planJoin(child, joinColumns(child, used), context)
  else input = context.plan(child)
  return onlyPicks && sameColumns(input.output, output) ? input : { ...above(input), kind: 'Project', columns, output }
}

/** A join materializes only the columns that the projection above it reads. */
function joinColumns({ output, joinType }: Join, used: readonly Expr[]): readonly Attribute[] {
  const read = referencesOf(used)
  return joinType === 'existence' ? output : output.filter(({ id }) => read.has(id))
}

function gathered(child: PhysicalPlan): PhysicalPlan {
  return exchange(child, { kind: 'single' }, 1)
}

function planLimit(node: Limit, scope: 'local' | 'global' | 'collect', context: PlanningContext): PhysicalPlan {
  const { offset, count } = node
  const limit = (child: PhysicalPlan, own: typeof scope, skip: number, keep: number): PhysicalPlan => ({
    ...above(child),
    kind: 'Limit',
    scope: own,
    offset: skip,
    count: keep,
  })
  const projection = node.child.kind === 'Project' ? node.child : undefined
  const sort = projection?.child ?? node.child
  if (scope !== 'local' && sort.kind === 'Sort' && sort.global && count < Infinity) {
    const top = (child: PhysicalPlan, merges: boolean): PhysicalPlan => ({
      merges,
      ...above(child),
      kind: 'TopN',
      order: sort.order,
      count: offset + count,
    })
    const first = top(gathered(top(context.plan(sort.child), false)), scope === 'collect')
    const rows = offset > 0 ? limit(first, 'global', offset, count) : first
    return projection
      ? { ...above(rows), kind: 'Project', columns: projection.columns, output: projection.output }
      : rows
  }
  const child = context.plan(node.child)
  return limit(
    scope === 'global' && count < Infinity ? limit(child, 'local', 0, offset + count) : child,
    scope,
    offset,
    count,
  )
}

function planRepartition(node: Repartition, context: PlanningContext): Exchange {
  const byColumns = node.by.kind !== 'roundRobin'
  const byUser = node.numPartitions !== undefined || !byColumns ? 'REPARTITION_BY_NUM' : 'REPARTITION_BY_COL'
  const origin = node.rebalance ? (byColumns ? 'REBALANCE_PARTITIONS_BY_COL' : 'REBALANCE_PARTITIONS_BY_NONE') : byUser
  return exchange(
    context.plan(node.child),
    node.by,
    node.numPartitions ?? shufflePartitionsOf(context.settings),
    origin,
  )
}
