import { innerTypes, isNested, type DataType } from '../data/types/data-types'
import type { Attribute, Expr } from '../plan/expression'
import { exprKey } from '../plan/expression-key'
import type { Join, LogicalPlan, Range } from '../plan/logical'
import { childrenOf } from '../plan/plan-tree'
import { equiJoinKeysOf } from './optimizer/join-keys'
import { definitionsOf, substitute } from './optimizer/predicates'

/** What Spark assumes of an RDD: too large to broadcast, however it is narrowed. */
const UNKNOWN_SIZE = 2 ** 63

/** What has been worked out already. A caller that asks about many nodes of one plan passes the same one each time. */
export type SizeMemo = Map<LogicalPlan, number>

type Measure = (plan: LogicalPlan) => number

function memoized(
  compute: (plan: LogicalPlan, measure: Measure) => number,
): (plan: LogicalPlan, known?: SizeMemo) => number {
  return (root, known = new Map()) => {
    const measure: Measure = (plan) => {
      if (!known.has(plan)) known.set(plan, compute(plan, measure))
      return known.get(plan)!
    }
    return measure(root)
  }
}

export function rangeLength({ start, end, step }: Pick<Range, 'start' | 'end' | 'step'>): number {
  return Math.max(0, Number((end - start + step - (step > 0n ? 1n : -1n)) / step))
}

/** The most rows that the plan can give, where its shape tells; else Infinity. */
export const maxRowsOf = memoized((plan, rowsOf) => {
  switch (plan.kind) {
    case 'LocalRelation':
      return plan.slices ? Infinity : plan.batch.length
    case 'Range':
      return rangeLength(plan)
    case 'Limit':
      return plan.local ? rowsOf(plan.child) : Math.min(plan.count, Math.max(0, rowsOf(plan.child) - plan.offset))
    case 'LastRows':
      return plan.count
    case 'Aggregate':
      return plan.keys.length === 0 ? 1 : rowsOf(plan.child)
    case 'Union':
      return plan.children.reduce((sum, child) => sum + rowsOf(child), 0)
    case 'Join': {
      const [left, right] = [rowsOf(plan.left), rowsOf(plan.right)]
      if (keepsOnlyLeft(plan)) return left
      const padded =
        (plan.joinType.match(/^(left|full)_/) ? left : 0) + (plan.joinType.match(/^(right|full)_/) ? right : 0)
      return left === Infinity || right === Infinity ? Infinity : Math.max(left * right, padded)
    }
    case 'Sample':
      return plan.withReplacement ? Infinity : rowsOf(plan.child)
    case 'Expand':
      return rowsOf(plan.child) * plan.projections.length
    case 'Generate':
    case 'MapInBatches':
      return Infinity
    default:
      return 'child' in plan ? rowsOf(plan.child) : Infinity
  }
})

/** Spark's size estimate, which decides what is broadcast. It looks at row widths only: a filter shrinks nothing. */
export const sizeInBytesOf = memoized((plan, bytesOf) => {
  switch (plan.kind) {
    case 'LocalRelation':
      return plan.slices ? UNKNOWN_SIZE : rowWidth(plan.output) * plan.batch.length
    case 'RddRelation':
    case 'UnionLoop':
    case 'UnionLoopRef':
      return UNKNOWN_SIZE
    case 'Range':
      return 8 * rangeLength(plan)
    case 'Relation':
      return plan.source.sizeInBytes
    case 'InMemoryRelation':
    case 'CheckpointRelation':
      return plan.sizeInBytes
    case 'Union':
      return plan.children.reduce((sum, child) => sum + bytesOf(child), 0)
    case 'Join':
      return joinSize(plan, bytesOf)
    case 'Limit':
      return plan.local || plan.count === Infinity
        ? bytesOf(plan.child)
        : Math.max(1, rowWidth(plan.output) * maxRowsOf(plan))
    case 'LastRows':
      return Math.max(1, rowWidth(plan.output) * plan.count)
    case 'Sample':
      return Math.max(1, Math.ceil(bytesOf(plan.child) * (plan.upperBound - plan.lowerBound)))
    case 'Generate':
      return bytesOf(plan.child)
    default: {
      if (plan.kind === 'Aggregate' && plan.keys.length === 0) return rowWidth(plan.output)
      const size = Math.max(1, Math.floor((bytesOf(plan.child) * rowWidth(plan.output)) / rowWidth(plan.child.output)))
      return plan.kind === 'Expand' ? size * plan.projections.length : size
    }
  }
})

function keepsOnlyLeft({ joinType }: Join): boolean {
  return joinType === 'left_semi' || joinType === 'left_anti' || joinType === 'existence'
}

/** The product of the sides, or their sum when one is known to hold each join key once. */
function joinSize(join: Join, bytesOf: Measure): number {
  const [left, right] = childrenOf(join).map(bytesOf)
  if (keepsOnlyLeft(join)) return left
  const keys = equiJoinKeysOf(join)
  const unique =
    join.joinType !== 'full_outer' && (isUniqueOn(join.left, keys.left) || isUniqueOn(join.right, keys.right))
  return unique ? left + right : left * right
}

/** Whether no two rows can have the same `keys`. */
export function isUniqueOn(plan: LogicalPlan, keys: readonly Expr[]): boolean {
  if (plan.kind === 'Project')
    return isUniqueOn(
      plan.child,
      keys.map((key) => substitute(key, definitionsOf(plan.columns))),
    )
  if (plan.kind === 'Join') return isJoinUniqueOn(plan, keys)
  if (plan.kind === 'Limit') return isUniqueOn(plan.child.kind === 'Sort' ? plan.child.child : plan.child, keys)
  if (keepsUniqueness(plan)) return isUniqueOn(childrenOf(plan)[0], keys)
  const present = new Set(keys.map(exprKey))
  return (
    plan.kind === 'Aggregate' &&
    plan.keys.length > 0 &&
    plan.keys.every(({ attribute }) => present.has(exprKey(attribute)))
  )
}

/** Spark loses track of uniqueness at a round robin or a coalesce, and drops a bare sort before it looks. */
function keepsUniqueness(plan: LogicalPlan): boolean {
  if (plan.kind === 'Sample') return !plan.withReplacement
  if (plan.kind === 'Repartition') return plan.by.kind !== 'roundRobin'
  return plan.kind === 'Filter' || plan.kind === 'Window'
}

/** A side stays unique if none of its rows can find two partners. */
function isJoinUniqueOn(join: Join, keys: readonly Expr[]): boolean {
  const { joinType } = join
  if (joinType === 'left_semi' || joinType === 'left_anti' || joinType === 'existence')
    return isUniqueOn(join.left, keys)
  const joinKeys = equiJoinKeysOf(join)
  const keeps = (side: 'left' | 'right', other: 'left' | 'right'): boolean =>
    (joinType === 'inner' || joinType === `${side}_outer`) &&
    isUniqueOn(join[other], joinKeys[other]) &&
    isUniqueOn(join[side], keys)
  return keeps('left', 'right') || keeps('right', 'left')
}

export function rowWidth(output: readonly Attribute[]): number {
  return output.reduce((sum, { type }) => sum + defaultSize(type), 8)
}

const DEFAULT_SIZES: Partial<Record<DataType['kind'], number>> = {
  null: 1,
  boolean: 1,
  byte: 1,
  short: 2,
  int: 4,
  float: 4,
  date: 4,
  year_month_interval: 4,
  string: 20,
  binary: 100,
  nano_timestamp: 10,
  calendar_interval: 16,
  variant: 2048,
}

function defaultSize(type: DataType): number {
  if (isNested(type)) return innerTypes(type).reduce((sum, inner) => sum + defaultSize(inner), 0)
  return type.kind === 'decimal' && type.precision > 18 ? 16 : (DEFAULT_SIZES[type.kind] ?? 8)
}
