import { readSetting } from '../../conf/setting'
import {
  AUTO_BROADCAST_JOIN_THRESHOLD,
  FORCE_SHUFFLED_HASH_JOIN,
  NULL_AWARE_ANTI_JOIN,
  PREFER_SORT_MERGE_JOIN,
  SHUFFLE_PARTITIONS,
} from '../../conf/settings/planner-settings'
import type { Attribute, Expr } from '../../plan/expression'
import { exprKey } from '../../plan/expression-key'
import type { Join, JoinStrategy, ResolvedJoinType } from '../../plan/logical'
import type { HashJoin, NestedLoopJoin, PhysicalPlan, SortMergeJoin } from '../../plan/physical'
import { withPartitionCount } from '../../plan/physical-tree'
import { equiJoinKeysOf, type EquiJoinKeys } from '../optimizer/join-keys'
import { isInnerLike } from '../optimizer/join-predicates'
import { allOf } from '../optimizer/predicates'
import { sizeInBytesOf } from '../size-estimates'
import type { PlanningContext } from './planning-context'

type Side = 'left' | 'right'
const SIDES: readonly Side[] = ['left', 'right']

/** Two single partitions up to this size are joined as they are: `spark.sql.maxSinglePartitionBytes`. */
const MAX_SINGLE_PARTITION_BYTES = 128 * 2 ** 20

/** A broadcast side cannot be one whose unmatched rows the join keeps: no single task knows which those are. */
export function canBroadcast(side: Side, joinType: ResolvedJoinType): boolean {
  return isInnerLike(joinType) || (joinType !== 'full_outer' && (joinType === 'right_outer') === (side === 'left'))
}

export function broadcast(child: PhysicalPlan): PhysicalPlan {
  return { kind: 'BroadcastExchange', child, output: child.output, numPartitions: 1 }
}

/** Spark's choice of algorithm: by hint, else a broadcast of a small side, else a sort-merge or a nested loop. */
export function planJoin(join: Join, output: readonly Attribute[], context: PlanningContext): PhysicalPlan {
  const { joinType } = join
  const threshold = readSetting(context.settings, AUTO_BROADCAST_JOIN_THRESHOLD)
  const size = (side: Side): number => sizeInBytesOf(join[side], context.sizes)
  const hinted = (strategy: JoinStrategy): Side[] => SIDES.filter((side) => join[`${side}Hint`] === strategy)
  const smaller = (sides: readonly Side[]): Side | undefined =>
    sides.length === 2 ? (size('right') <= size('left') ? 'right' : 'left') : sides[0]
  const small = SIDES.filter((side) => size(side) <= threshold)
  const inputs = (broadcastSide?: Side): Pick<HashJoin, 'left' | 'right' | 'joinType' | 'output' | 'numPartitions'> => {
    const [left, right] = SIDES.map((side) =>
      side === broadcastSide ? broadcast(context.plan(join[side])) : context.plan(join[side]),
    )
    return { left, right, joinType, output, numPartitions: 0 }
  }
  const loop = (buildSide?: Side): NestedLoopJoin =>
    withPartitionCount({
      kind: 'NestedLoopJoin',
      ...inputs(buildSide),
      numPartitions: context.defaultParallelism,
      buildSide,
      condition: join.condition,
    })
  const wantsProduct = isInnerLike(joinType) && hinted('shuffle_replicate_nl').length > 0

  const notIn = readSetting(context.settings, NULL_AWARE_ANTI_JOIN) && notInKeys(join)
  if (notIn)
    return withPartitionCount({
      kind: 'HashJoin',
      ...inputs('right'),
      ...keyFields(notIn),
      buildSide: 'right',
      nullAware: true,
    })

  const keys = equiJoinKeysOf(join)
  if (keys.left.length === 0) {
    const natural =
      isInnerLike(joinType) || joinType === 'full_outer'
        ? smaller(SIDES)
        : joinType === 'right_outer'
          ? 'left'
          : 'right'
    const byHint = smaller(hinted('broadcast'))
    const pick = (side: Side | undefined): Side | undefined => (joinType === 'existence' ? 'right' : side)
    if (byHint || wantsProduct) return loop(pick(byHint))
    return loop(pick(small.length === 1 ? small[0] : small.length === 0 && isInnerLike(joinType) ? undefined : natural))
  }

  const smallInputs = SIDES.every((side) => size(side) <= MAX_SINGLE_PARTITION_BYTES)
  const hash = (buildSide: Side | undefined, broadcasts: boolean): HashJoin | undefined =>
    buildSide &&
    withPartitionCount({
      kind: 'HashJoin',
      ...inputs(broadcasts ? buildSide : undefined),
      ...keyFields(keys),
      buildSide,
      smallInputs,
    })
  const merge = (): SortMergeJoin =>
    withPartitionCount({ kind: 'SortMergeJoin', ...inputs(), ...keyFields(keys), smallInputs })
  const broadcastable = (sides: readonly Side[]): Side[] => sides.filter((side) => canBroadcast(side, joinType))
  const buildable = (sides: readonly Side[]): Side[] =>
    sides.filter((side) => side === 'right' || isInnerLike(joinType) || joinType.endsWith('_outer'))
  const muchSmaller = (side: Side): boolean =>
    readSetting(context.settings, FORCE_SHUFFLED_HASH_JOIN) ||
    (!readSetting(context.settings, PREFER_SORT_MERGE_JOIN) &&
      size(side) < threshold * readSetting(context.settings, SHUFFLE_PARTITIONS) &&
      3 * size(side) <= size(side === 'left' ? 'right' : 'left'))
  return (
    hash(smaller(broadcastable(hinted('broadcast'))), true) ??
    (hinted('merge').length > 0 ? { ...merge(), hinted: true } : undefined) ??
    hash(smaller(buildable(hinted('shuffle_hash'))), false) ??
    (wantsProduct ? loop() : undefined) ??
    hash(smaller(broadcastable(small)), true) ??
    hash(smaller(buildable(SIDES.filter(muchSmaller))), false) ??
    merge()
  )
}

function keyFields({
  left,
  right,
  others,
}: EquiJoinKeys): Pick<HashJoin, 'leftKeys' | 'rightKeys' | 'nullSafe' | 'condition'> {
  return { leftKeys: left, rightKeys: right, nullSafe: left.map(() => false), condition: allOf(others) }
}

/** The keys of `a NOT IN (SELECT b …)`, which arrives as an anti join on `a = b OR (a = b) IS NULL`. */
function notInKeys(join: Join): EquiJoinKeys | undefined {
  const { condition } = join
  if (join.joinType !== 'left_anti' || condition?.kind !== 'Call' || condition.name !== 'or') return undefined
  const [equality, unknown] = condition.args
  const isNullOf = (expr: Expr): boolean =>
    unknown.kind === 'Call' && unknown.name === 'isnull' && exprKey(unknown.args[0]) === exprKey(expr)
  const keys = isNullOf(equality) ? equiJoinKeysOf({ ...join, condition: equality }) : undefined
  return keys?.left.length === 1 && keys.others.length === 0 ? keys : undefined
}
