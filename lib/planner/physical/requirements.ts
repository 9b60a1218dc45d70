import type { Expr, SortOrder } from '../../plan/expression'
import type { HashJoin, PhysicalPlan, Provided, SortMergeJoin } from '../../plan/physical'
import { ascendingBy, isKey, isSortKey } from './provided-properties'

/** How an operator needs its input's rows to be spread. */
export type Distribution =
  | { readonly kind: 'any' }
  | { readonly kind: 'single' }
  /** Rows with equal keys share a partition. */
  | { readonly kind: 'clustered'; readonly keys: readonly Expr[] }
  /** Each partition's rows come before the next one's. */
  | { readonly kind: 'ordered'; readonly order: readonly SortOrder[] }

export interface Required {
  readonly distribution: Distribution
  readonly ordering: readonly SortOrder[]
}

const ANY: Required = { distribution: { kind: 'any' }, ordering: [] }

function clusteredBy(keys: readonly Expr[], ordering: readonly SortOrder[] = []): Required {
  return { distribution: keys.length > 0 ? { kind: 'clustered', keys } : { kind: 'single' }, ordering }
}

/** What the operator needs of its child at `position`. */
export function requiredBy(plan: PhysicalPlan, position: number): Required {
  switch (plan.kind) {
    case 'HashAggregate': {
      const keys = plan.keys.map(({ expr }) => expr)
      const ordering = plan.groupOrder === 'sorted' ? ascendingBy(keys) : []
      return plan.mode === 'partial' ? { ...ANY, ordering } : clusteredBy(keys, ordering)
    }
    case 'Window': {
      const { partitionBy, orderBy } = plan.functions[0].expr
      return clusteredBy(partitionBy, [...ascendingBy(partitionBy), ...orderBy])
    }
    case 'Sort':
      return plan.global ? { distribution: { kind: 'ordered', order: plan.order }, ordering: [] } : ANY
    case 'Limit':
      return plan.scope === 'global' ? clusteredBy([]) : ANY
    case 'MapInBatches':
      return plan.keys ? clusteredBy(plan.keys, ascendingBy(plan.keys)) : ANY
    case 'SortMergeJoin': {
      const keys = position === 0 ? plan.leftKeys : plan.rightKeys
      return clusteredBy(keys, ascendingBy(keys))
    }
    case 'HashJoin':
      return isShuffledJoin(plan) ? clusteredBy(position === 0 ? plan.leftKeys : plan.rightKeys) : ANY
    default:
      return ANY
  }
}

/** The mark is never set: it only keeps a broadcast `HashJoin` in the type when `isShuffledJoin` says no. */
type ShuffledJoin = SortMergeJoin | (HashJoin & { readonly shuffled: true })

/** Whether the join pairs its sides' partitions one to one. */
export function isShuffledJoin(plan: PhysicalPlan): plan is ShuffledJoin {
  if (plan.kind !== 'HashJoin') return plan.kind === 'SortMergeJoin'
  const build = plan[plan.buildSide]
  return (build.kind === 'ShuffleRead' ? build.writer : build).kind !== 'BroadcastExchange'
}

export function isDistributedAs({ partitioning, keys }: Provided, distribution: Distribution): boolean {
  if (distribution.kind === 'any' || partitioning === 'single') return true
  if (distribution.kind === 'single' || partitioning === 'unknown') return false
  if (distribution.kind === 'clustered') return keys.every((key) => distribution.keys.some((expr) => isKey(key, expr)))
  return (
    partitioning === 'range' && distribution.order.slice(0, keys.length).every((order, i) => isSortKey(keys[i], order))
  )
}

export function isSortedBy({ ordering }: Provided, order: readonly SortOrder[]): boolean {
  return order.length <= ordering.length && order.every((item, i) => isSortKey(ordering[i], item))
}
