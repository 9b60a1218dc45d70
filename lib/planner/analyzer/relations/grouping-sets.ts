import { readSetting } from '../../../conf/setting'
import { EMPTY_GROUPING_SET_IS_GLOBAL } from '../../../conf/settings/legacy-settings'
import { INT, LONG, field } from '../../../data/types/data-types'
import { toLong } from '../../../data/values/long'
import { literal, named, newAttribute, type Attribute, type Expr, type Named } from '../../../plan/expression'
import { canonicalKey, distinctExprs, sameExpr } from '../../../plan/expression-key'
import type { LogicalPlan } from '../../../plan/logical'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { extend } from '../plans/build-plans'
import { comparable } from './grouper'

type Sets = readonly (readonly Expr[])[]

const MAX_KEYS = 64

export function rollupOf(keys: readonly Expr[]): Sets {
  return Array.from({ length: keys.length + 1 }, (_, dropped) => keys.slice(0, keys.length - dropped))
}

export function cubeOf(keys: readonly Expr[]): Sets {
  if (keys.length === 0) return [[]]
  const rest = cubeOf(keys.slice(1))
  return [...rest.map((set) => [keys[0], ...set]), ...rest]
}

export interface Expansion {
  /** Each key's expression, and the attribute that holds it or null. */
  readonly keys: readonly Named[]
  readonly groupingId: Attribute
  /** What to group by: the keys, the grouping id, and a position if two sets are the same. */
  readonly groupBy: readonly Attribute[]
  /** Repeats each row of the aggregate's input once for each set. */
  expand(input: LogicalPlan): LogicalPlan
}

/** The empty set alone is a `total`: an aggregate without keys, which gives a row even for no rows. */
export function expandSets(context: Context, listed: readonly Expr[], sets: Sets): Expansion | 'total' {
  const exprs = distinctExprs([...listed, ...sets.flat()], canonicalKey)
  if (exprs.length === 0 && sets.length === 1 && readSetting(context.settings, EMPTY_GROUPING_SET_IS_GLOBAL))
    return 'total'
  if (exprs.length > MAX_KEYS) {
    throw analysisError('GROUPING_SIZE_LIMIT_EXCEEDED', `Grouping sets take at most ${MAX_KEYS} columns.`)
  }
  const values = exprs.map((expr) => named(expr.kind === 'Attribute' ? expr.name : '_groupingexpression', expr))
  const keys = values.map(({ attribute, expr }) => ({
    attribute: newAttribute({
      ...attribute,
      nullable: attribute.nullable || !sets.every((set) => set.some((member) => sameExpr(member, expr))),
    }),
    expr,
  }))
  const members = sets.map((set) => exprs.map((expr) => set.some((member) => sameExpr(member, expr))))
  const ids = members.map((kept) =>
    BigInt.asIntN(
      64,
      kept.reduce((id, isKept) => (id << 1n) | (isKept ? 0n : 1n), 0n),
    ),
  )
  const groupingId = newAttribute(field('spark_grouping_id', LONG, false))
  const position = new Set(ids).size < ids.length ? [newAttribute(field('_gen_grouping_pos', INT, false))] : []
  const groupBy = [...keys.map(({ attribute }) => attribute), groupingId, ...position]
  return {
    keys,
    groupingId,
    groupBy,
    expand: (input) => ({
      kind: 'Expand',
      child: extend(
        input,
        values.map(({ attribute, expr }) => ({ attribute, expr: comparable(context, expr) })),
      ),
      projections: members.map((kept, set) => [
        ...input.output,
        ...values.map(({ attribute }, i) => (kept[i] ? attribute : literal(null, attribute.type))),
        literal(toLong(ids[set]), LONG),
        ...position.map(() => literal(set, INT)),
      ]),
      output: [...input.output, ...groupBy],
    }),
  }
}
