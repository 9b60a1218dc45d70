import type { Attribute, Expr, Named, SortOrder } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import type {
  HashAggregate,
  HashJoin,
  Key,
  Layout,
  PhysicalPlan,
  Provided,
  ShufflePartitioning,
  SortMergeJoin,
  UnionExec,
} from '../../plan/physical'
import { sidesOf } from '../../plan/physical-tree'
import { isInnerLike } from '../optimizer/join-predicates'
import { byPosition, readsOnly, substitute } from '../optimizer/predicates'

const NOTHING: Provided = { partitioning: 'unknown', keys: [], ordering: [] }
const SINGLE: Provided = { ...NOTHING, partitioning: 'single' }

export function ascendingBy(keys: readonly Expr[]): SortOrder[] {
  return keys.map((expr) => ({ expr, ascending: true, nullsFirst: true }))
}

export function isKey(key: Key, expr: Expr): boolean {
  return key.names.has(exprKey(expr))
}

export function isSortKey(key: Key, order: SortOrder): boolean {
  return isKey(key, order.expr) && key.ascending === order.ascending && key.nullsFirst === order.nullsFirst
}

function namesOf(exprs: readonly Expr[]): Key['names'] {
  return new Map(exprs.map((expr) => [exprKey(expr), expr]))
}

function keyOf(expr: Expr): Key {
  return { names: namesOf([expr]) }
}

function sortKeyOf({ expr, ascending, nullsFirst }: SortOrder): Key {
  return { ...keyOf(expr), ascending, nullsFirst }
}

/** It walks down to the nearest exchanges, so ask only where the answer is needed. */
export function providedBy(plan: PhysicalPlan): Provided {
  switch (plan.kind) {
    case 'Range': {
      const ordering = [sortKeyOf({ expr: plan.output[0], ascending: plan.step > 0n, nullsFirst: plan.step > 0n })]
      if (plan.numPartitions <= 1) return { ...(plan.numPartitions === 1 ? SINGLE : NOTHING), ordering }
      return { partitioning: 'range', keys: ordering, ordering }
    }
    case 'SourceScan':
      return plan.bucketedBy ? { ...NOTHING, partitioning: 'hash', keys: plan.bucketedBy.map(keyOf) } : NOTHING
    case 'CheckpointScan':
      return laidOut(plan.layout, plan.output)
    case 'ShuffleRead':
      if (plan.cached) return laidOut(plan.cached, plan.output)
      return plan.slices?.some(({ writers }) => writers)
        ? NOTHING
        : renamed(providedBy(plan.writer), plan.writer.output, plan.output)
    case 'Exchange':
      return shuffledBy(plan.partitioning)
    case 'Coalesce':
      return (plan.requested ?? plan.numPartitions) === 1 ? SINGLE : NOTHING
    case 'Project':
      return withAliases(providedBy(plan.child), plan.columns)
    case 'HashAggregate':
      return aggregated(providedBy(plan.child), plan)
    case 'Sort':
    case 'TopN':
      return { ...providedBy(plan.child), ordering: plan.order.map(sortKeyOf) }
    case 'Filter':
    case 'Window':
    case 'Sample':
    case 'Limit':
    case 'Tail':
    case 'CollectMetrics':
    case 'Generate':
      return providedBy(plan.child)
    case 'HashJoin':
    case 'SortMergeJoin':
      return joined(plan)
    case 'NestedLoopJoin': {
      const { streamed } = sidesOf(plan)
      const keepsStream =
        isInnerLike(plan.joinType) || plan.joinType.startsWith('left_') === (plan.buildSide === 'right')
      return plan.buildSide && plan.joinType !== 'full_outer' && keepsStream ? providedBy(streamed) : NOTHING
    }
    case 'Union':
      return plan.zipped ? (sharedByChildren(plan) ?? NOTHING) : NOTHING
    default:
      return NOTHING
  }
}

/** What the plan's rows will provide once they are stored. */
export function layoutOf(plan: PhysicalPlan): Layout {
  return { ...laidOut({ ...providedBy(plan), columns: plan.output }, plan.output), columns: plan.output }
}

function laidOut({ partitioning, keys, ordering, columns }: Layout, output: readonly Attribute[]): Provided {
  const current = byPosition(columns, output)
  const relabel = (key: Key): Key => {
    const readable = [...key.names.values()].filter((expr) => readsOnly(expr, current))
    return { ...key, names: namesOf(readable.map((expr) => substitute(expr, current))) }
  }
  return { partitioning, keys: keys.map(relabel), ordering: ordering.map(relabel) }
}

function shuffledBy(partitioning: ShufflePartitioning): Provided {
  if (partitioning.kind === 'hash') return { ...NOTHING, partitioning: 'hash', keys: partitioning.keys.map(keyOf) }
  if (partitioning.kind === 'range')
    return { ...NOTHING, partitioning: 'range', keys: partitioning.order.map(sortKeyOf) }
  return partitioning.kind === 'single' ? SINGLE : NOTHING
}

/** Adds, to each key that is one of a pair's expressions, the other as a further name. */
function withNames(provided: Provided, pairs: readonly (readonly [known: Expr, alias: Expr])[]): Provided {
  if (provided.keys.length + provided.ordering.length === 0) return provided
  const known = pairs.map(([expr]) => exprKey(expr))
  const widen = (key: Key): Key => {
    const aliases = pairs.filter((_, i) => key.names.has(known[i])).map(([, alias]) => alias)
    return aliases.length > 0 ? { ...key, names: new Map([...key.names, ...namesOf(aliases)]) } : key
  }
  return { ...provided, keys: provided.keys.map(widen), ordering: provided.ordering.map(widen) }
}

/** A column's id may come back further up with another meaning, so the names that a projection hides are forgotten. */
function withAliases(provided: Provided, columns: readonly Named[]): Provided {
  if (provided.keys.length + provided.ordering.length === 0) return provided
  const widened = withNames(
    provided,
    columns.map(({ attribute, expr }) => [expr, attribute]),
  )
  const visible = new Set(columns.map(({ attribute }) => exprKey(attribute)))
  const prune = (key: Key): Key => ({
    ...key,
    names: new Map([...key.names].filter(([name]) => !name.startsWith('#') || visible.has(name))),
  })
  return { ...widened, keys: widened.keys.map(prune), ordering: widened.ordering.map(prune) }
}

function renamed(provided: Provided, from: readonly Attribute[], to: readonly Attribute[]): Provided {
  return withAliases(
    provided,
    to.map((attribute, i) => ({ attribute, expr: from[i] })),
  )
}

function aggregated(provided: Provided, { keys, groupOrder }: HashAggregate): Provided {
  return withAliases(
    { ...provided, ordering: provided.ordering.slice(0, groupOrder === 'sorted' ? keys.length : 0) },
    keys,
  )
}

function joined(join: HashJoin | SortMergeJoin): Provided {
  const { joinType, leftKeys, rightKeys } = join
  if (joinType === 'full_outer') return NOTHING
  const broadcastsLeft =
    join.left.kind === 'BroadcastExchange' ||
    (join.left.kind === 'ShuffleRead' && join.left.writer.kind === 'BroadcastExchange')
  const followsRight = joinType === 'right_outer' || (isInnerLike(joinType) && broadcastsLeft)
  const side = providedBy(followsRight ? join.right : join.left)
  const streams = join.kind === 'SortMergeJoin' || (join.buildSide === 'left') === followsRight
  const provided = streams ? side : { ...side, ordering: [] }
  if (!isInnerLike(joinType)) return provided
  return withNames(
    provided,
    leftKeys.map((key, i) => (followsRight ? [rightKeys[i], key] : [key, rightKeys[i]])),
  )
}

/** The partitioning that all of a union's children have in common, in terms of its own columns. */
export function sharedByChildren(union: UnionExec): Provided | undefined {
  const [first, ...others] = union.children.map((child) => renamed(providedBy(child), child.output, union.output))
  if (first.partitioning !== 'single' && first.partitioning !== 'hash') return undefined
  const agrees = (other: Provided): boolean =>
    other.partitioning === first.partitioning &&
    other.keys.length === first.keys.length &&
    other.keys.every((key, i) => union.output.some((column) => isKey(key, column) && isKey(first.keys[i], column)))
  const sameCount = union.children.every((child) => child.numPartitions === union.children[0].numPartitions)
  if (!sameCount || ![first, ...others].every(agrees)) return undefined
  const common = (key: Key, i: number): Key => ({
    names: new Map([...key.names].filter(([name]) => others.every(({ keys }) => keys[i].names.has(name)))),
  })
  return { ...first, keys: first.keys.map(common), ordering: [] }
}
