import { isDeterministic } from '../../functions/interpret'
import type { SortOrder } from '../../plan/expression'
import type {
  Exchange,
  HashAggregate,
  HashJoin,
  PhysicalPlan,
  ProjectExec,
  ShufflePartitioning,
  SortMergeJoin,
} from '../../plan/physical'
import { mapPhysicalChildren, withPartitionCount } from '../../plan/physical-tree'
import { ascendingBy, isKey, providedBy, sharedByChildren } from './provided-properties'
import { isDistributedAs, isShuffledJoin, isSortedBy, requiredBy, type Distribution } from './requirements'
import { withSeeding } from './sample-seeds'

/**
 * The one place that inserts shuffles and sorts: wherever a child does not provide what its parent requires.
 * `numPartitions` is `spark.sql.shuffle.partitions`.
 */
export function ensureRequirements(original: PhysicalPlan, numPartitions: number): PhysicalPlan {
  let plan = mapPhysicalChildren(original, (child) => ensureRequirements(child, numPartitions))
  if (plan.kind === 'Exchange') return repeatsPartitioning(plan) ? plan.child : plan
  if (plan.kind === 'Union') return sharedByChildren(plan) ? withPartitionCount({ ...plan, zipped: true }) : plan
  if (plan.kind === 'Sample') return withSeeding(plan)
  if (plan.kind === 'Project') return unzippedWithoutKeys(plan)
  if (isShuffledJoin(plan)) plan = withKeysInPartitionOrder(plan)

  const node = plan
  plan = mapPhysicalChildren(node, (child, i) => distributed(child, requiredBy(node, i).distribution, numPartitions))
  if (isShuffledJoin(plan)) plan = coPartitioned(plan, numPartitions)
  plan = mapPhysicalChildren(plan, (child, i) => sorted(child, requiredBy(node, i).ordering))

  if (plan.kind === 'Sort' && isSortedBy(providedBy(plan.child), plan.order)) return plan.child
  return plan.kind === 'HashAggregate' ? withoutPartialStep(keepingSortedInput(plan)) : plan
}

/** Spark computes a projection in each input of a union, so one that drops the hashed columns leaves them nothing in common. */
function unzippedWithoutKeys(project: ProjectExec): PhysicalPlan {
  const { child, output } = project
  if (child.kind !== 'Union' || !child.zipped || providedBy(child).partitioning !== 'hash') return project
  const { partitioning, keys } = providedBy(project)
  const keepsKeys = partitioning === 'hash' && keys.every((key) => output.some((column) => isKey(key, column)))
  if (keepsKeys || !project.columns.every(({ expr }) => isDeterministic(expr))) return project
  return withPartitionCount({ ...project, child: withPartitionCount({ ...child, zipped: false }) })
}

export function exchange(
  child: PhysicalPlan,
  partitioning: ShufflePartitioning,
  numPartitions: number,
  origin: Exchange['origin'] = 'ENSURE_REQUIREMENTS',
): Exchange {
  const single = numPartitions === 1 || partitioning.kind === 'single'
  return {
    kind: 'Exchange',
    child,
    origin,
    output: child.output,
    partitioning: single ? { kind: 'single' } : partitioning,
    numPartitions: single ? 1 : numPartitions,
  }
}

function distributed(child: PhysicalPlan, distribution: Distribution, numPartitions: number): PhysicalPlan {
  if (distribution.kind === 'any' || isDistributedAs(providedBy(child), distribution)) return child
  if (distribution.kind === 'clustered')
    return exchange(child, { kind: 'hash', keys: distribution.keys }, numPartitions)
  return exchange(
    child,
    distribution.kind === 'ordered' ? { kind: 'range', order: distribution.order } : { kind: 'single' },
    numPartitions,
  )
}

export function sorted(child: PhysicalPlan, order: readonly SortOrder[]): PhysicalPlan {
  if (order.length === 0 || isSortedBy(providedBy(child), order)) return child
  return { kind: 'Sort', order, global: false, child, output: child.output, numPartitions: child.numPartitions }
}

/** `repartition` by the columns that the rows are already hashed by, into as many partitions, moves nothing. */
function repeatsPartitioning({ partitioning, child, numPartitions, origin }: Exchange): boolean {
  const provided = providedBy(child)
  if (origin === 'ENSURE_REQUIREMENTS') return provided.partitioning === 'single' && partitioning.kind === 'single'
  if (partitioning.kind !== 'hash' || !origin.startsWith('REPARTITION') || child.numPartitions !== numPartitions)
    return false
  return isHashedBy(child, partitioning.keys)
}

function isHashedBy(plan: PhysicalPlan, exprs: HashJoin['leftKeys']): boolean {
  const { partitioning, keys } = providedBy(plan)
  return partitioning === 'hash' && keys.length === exprs.length && keys.every((key, i) => isKey(key, exprs[i]))
}

/** A hash depends on the order of its keys, so the join takes the order that a side already has. */
function withKeysInPartitionOrder<J extends HashJoin | SortMergeJoin>(join: J): J {
  for (const [side, exprs] of [
    [join.left, join.leftKeys],
    [join.right, join.rightKeys],
  ] as const) {
    const order = providedBy(side).keys.map((key) => exprs.findIndex((expr) => isKey(key, expr)))
    if (order.length !== exprs.length || order.includes(-1) || new Set(order).size < order.length) continue
    return { ...join, leftKeys: order.map((i) => join.leftKeys[i]), rightKeys: order.map((i) => join.rightKeys[i]) }
  }
  return join
}

/**
 * Both sides must be hashed by all the keys into the same number of partitions. A side that needs no new shuffle sets
 * that number; failing that, the largest shuffle of at least the default size.
 */
function coPartitioned(join: HashJoin | SortMergeJoin, numPartitions: number): PhysicalPlan {
  const sides = [join.left, join.right]
  const keys = [join.leftKeys, join.rightKeys]
  if (join.smallInputs && sides.every((side) => providedBy(side).partitioning === 'single')) return join
  const hashed = sides.filter((side, i) => isHashedBy(side, keys[i]))
  const settled = hashed.filter((side) => side.kind !== 'Exchange')
  const counts = (settled.length > 0 ? settled : hashed).map((side) => side.numPartitions)
  const count = settled.length > 0 ? Math.max(...counts) : Math.max(numPartitions, ...counts)
  return mapPhysicalChildren(join, (side, i) => {
    if (hashed.includes(side) && side.numPartitions === count) return side
    const partitioning = { kind: 'hash', keys: keys[i] } as const
    if (side.kind !== 'Exchange') return exchange(side, partitioning, count)
    const replaced = exchange(side.child, partitioning, count, side.origin)
    const isOverruled = side.origin !== 'ENSURE_REQUIREMENTS' && side.numPartitions !== count
    return isOverruled ? { ...replaced, askedFor: side.numPartitions } : replaced
  })
}

/** With no shuffle between them, a partial and a final aggregate are one complete aggregate. */
function withoutPartialStep(final: HashAggregate): HashAggregate {
  const partial = final.child
  if (final.mode !== 'final' || partial.kind !== 'HashAggregate' || partial.mode !== 'partial' || partial.merged)
    return final
  return { ...partial, mode: 'complete', output: final.output, groupOrder: final.groupOrder }
}

/** Spark aggregates input that is already sorted by the keys without a table, and so keeps its order. */
function keepingSortedInput(plan: HashAggregate): HashAggregate {
  const isSorted =
    plan.keys.length > 0 && isSortedBy(providedBy(plan.child), ascendingBy(plan.keys.map(({ expr }) => expr)))
  return isSorted ? { ...plan, groupOrder: 'sorted' } : plan
}
