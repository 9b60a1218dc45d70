import { named, type Expr } from '../../plan/expression'
import type { Join, LogicalPlan } from '../../plan/logical'
import { idsOf, project } from '../../plan/plan-tree'
import { equiJoinKeysOf } from '../optimizer/join-keys'
import { isInnerLike } from '../optimizer/join-predicates'
import { allOf, definitionsOf, predicate, readsOnly, substitute } from '../optimizer/predicates'
import { canBroadcast } from '../physical/plan-join'
import { rowWidth } from '../size-estimates'
import { keyDomain, type Estimator } from './estimates'

export interface JoinChoice {
  readonly estimator: Estimator
  /** The most that one broadcast hash table may take. */
  readonly broadcastBytes: number
  readonly parallelism: number
}

/** What a hash table usually takes for each row, beside the row itself. A running join reserves for the worst case. */
const TYPICAL_ENTRY_BYTES = 32
/** A side is filtered by the other's keys first when they cover at most this share of its own. */
const MAX_KEY_SHARE = 0.25
/** Below this, a side is cheaper to hold whole than to filter. */
const MIN_REDUCED_ROWS = 100_000

type Side = 'left' | 'right'

/** Picks a hash join and its build side by the estimated rows. Nothing sorts, and the large side stays where it is. */
export function chooseJoin(original: Join, choice: JoinChoice): Join {
  if (original.leftHint || original.rightHint || equiJoinKeysOf(original).left.length === 0) return original
  const join = reduced(original, choice)
  const rows = (side: Side): number => choice.estimator.of(join[side]).rows
  const bySize: Side[] = rows('right') <= rows('left') ? ['right', 'left'] : ['left', 'right']
  const broadcast = bySize.find((side) => canBroadcast(side, join.joinType) && fits(join[side], choice))
  if (broadcast) return { ...join, [`${broadcast}Hint`]: 'broadcast' }
  const built = isInnerLike(join.joinType) || join.joinType.endsWith('_outer') ? bySize[0] : 'right'
  return { ...join, [`${built}Hint`]: 'shuffle_hash' }
}

function fits(plan: LogicalPlan, { estimator, broadcastBytes }: JoinChoice): boolean {
  return estimator.of(plan).rows * (rowWidth(plan.output) + TYPICAL_ENTRY_BYTES) <= broadcastBytes
}

/**
 * When few rows meet many that would be aggregated or put in a hash table, the many are first filtered by the keys of
 * the few. Those are computed once: both readers share their shuffle.
 */
function reduced(join: Join, choice: JoinChoice): Join {
  const { estimator } = choice
  const keys = equiJoinKeysOf(join)
  for (const [few, many] of [
    ['left', 'right'],
    ['right', 'left'],
  ] as const) {
    // The side that could be broadcast is the one whose unmatched rows the join drops.
    if (!canBroadcast(many, join.joinType) || !fits(join[few], choice)) continue
    const [small, large] = [estimator.of(join[few]), estimator.of(join[many])]
    if (small.rows > MAX_KEY_SHARE * keyDomain(small, large, keys[few], keys[many])) continue
    const shared: LogicalPlan = {
      kind: 'Repartition',
      numPartitions: choice.parallelism,
      by: { kind: 'hash', keys: keys[few] },
      child: join[few],
      output: join[few].output,
    }
    const filter = (input: LogicalPlan, inputKeys: readonly Expr[]): LogicalPlan => {
      const right = project(
        keys[few].map((key) => named('key', key)),
        shared,
      )
      const condition = allOf(inputKeys.map((key, i) => predicate('=', key, right.output[i])))
      return {
        kind: 'Join',
        joinType: 'left_semi',
        left: input,
        right,
        condition,
        rightHint: 'broadcast',
        output: input.output,
      }
    }
    const mustBeBuilt = !canBroadcast(few, join.joinType) && large.rows >= MIN_REDUCED_ROWS
    const filtered =
      beneathAggregate(join[many], keys[many], filter, estimator) ??
      (mustBeBuilt ? filter(join[many], keys[many]) : undefined)
    if (filtered) return { ...join, [few]: shared, [many]: filtered }
  }
  return join
}

/** Applies `filter` to the input of a large aggregate that groups by the keys, if the plan is one. */
function beneathAggregate(
  plan: LogicalPlan,
  keys: readonly Expr[],
  filter: (input: LogicalPlan, keys: readonly Expr[]) => LogicalPlan,
  estimator: Estimator,
): LogicalPlan | undefined {
  if (plan.kind === 'Aggregate') {
    const grouped = keys.every((key) => readsOnly(key, idsOf(plan.keys.map(({ attribute }) => attribute))))
    if (!grouped || estimator.of(plan.child).rows < MIN_REDUCED_ROWS) return undefined
    return {
      ...plan,
      child: filter(
        plan.child,
        keys.map((key) => substitute(key, definitionsOf(plan.keys))),
      ),
    }
  }
  if (plan.kind !== 'Project' && plan.kind !== 'Filter') return undefined
  const lowered = plan.kind === 'Project' ? keys.map((key) => substitute(key, definitionsOf(plan.columns))) : keys
  const child = beneathAggregate(plan.child, lowered, filter, estimator)
  return child && { ...plan, child }
}
