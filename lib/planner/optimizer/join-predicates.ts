import { isDeterministic } from '../../functions/interpret'
import type { Attribute, Expr } from '../../plan/expression'
import { distinctExprs } from '../../plan/expression-key'
import { conjunctsOf, operandsOf, referencesOf } from '../../plan/expression-tree'
import type { Join, ResolvedJoinType } from '../../plan/logical'
import { idsOf } from '../../plan/plan-tree'
import { allOf, combine, isLiteral, predicate, readsOnly, rejectsNulls, splitBy, substitute } from './predicates'

export interface JoinSplit {
  /** With the condition that is left to it. */
  readonly join: Join
  readonly left: readonly Expr[]
  readonly right: readonly Expr[]
  readonly above: readonly Expr[]
}

export function isInnerLike(joinType: ResolvedJoinType): boolean {
  return joinType === 'inner' || joinType === 'cross'
}

/** Shares a join's condition, and the `filters` on its output, between its sides, itself and a filter above it. */
export function splitAtJoin(original: Join, filters: readonly Expr[]): JoinSplit {
  const ids = { left: idsOf(original.left.output), right: idsOf(original.right.output) }
  const joinType = narrowOuterJoin(original.joinType, filters, ids)
  const inner = isInnerLike(joinType)
  // A filter may enter a side whose columns the join never makes null; the condition, one whose unmatched rows it drops.
  const takesFilters = {
    left: joinType !== 'right_outer' && joinType !== 'full_outer',
    right: inner || joinType === 'right_outer',
  }
  const takesCondition = {
    left: inner || joinType === 'right_outer' || joinType === 'left_semi',
    right: joinType !== 'right_outer' && joinType !== 'full_outer',
  }

  const pushed = { left: [] as Expr[], right: [] as Expr[] }
  const keep = (conjuncts: readonly Expr[], takes: typeof takesFilters): Expr[] =>
    conjuncts.filter((conjunct) => {
      const side = SIDES.find((name) => takes[name] && readsOnly(conjunct, ids[name]) && isDeterministic(conjunct))
      if (side) pushed[side].push(conjunct)
      return !side
    })
  const own = keep(
    conjunctsOf(original.condition).filter((conjunct) => !isLiteral(conjunct, true)),
    takesCondition,
  )
  const rest = keep(filters, takesFilters)
  const condition = inner ? [...own, ...rest] : own

  const known = [...pushed.left, ...pushed.right]
  const [left, right] = SIDES.map((side) => {
    // Rows with null keys never match, but while they are there they change the order of the ties in a sort.
    const keepsNulls = side === 'left' && !!original.fromSubquery
    const implied = takesCondition[side] ? impliedOn(ids[side], condition, known, keepsNulls) : []
    return distinctExprs([...pushed[side], ...implied])
  })
  return { join: { ...original, joinType, condition: allOf(condition) }, left, right, above: inner ? [] : rest }
}

const SIDES = ['left', 'right'] as const

/** An outer join whose padding rows a filter drops anyway need not make them. */
function narrowOuterJoin(
  joinType: ResolvedJoinType,
  filters: readonly Expr[],
  ids: Record<'left' | 'right', Set<number>>,
): ResolvedJoinType {
  if (filters.length === 0 || !joinType.endsWith('_outer')) return joinType
  const dropsPadding = (side: 'left' | 'right'): boolean =>
    filters.some((conjunct) => rejectsNulls(conjunct, ids[side]))
  const keepsLeft = joinType !== 'right_outer' && !dropsPadding('right')
  const keepsRight = joinType !== 'left_outer' && !dropsPadding('left')
  if (keepsLeft) return keepsRight ? 'full_outer' : 'left_outer'
  return keepsRight ? 'right_outer' : 'inner'
}

/** What must hold for a row of one side to find a match, given the `known` filters on both sides. */
function impliedOn(
  side: ReadonlySet<number>,
  condition: readonly Expr[],
  known: readonly Expr[],
  keepsNulls: boolean,
): Expr[] {
  return condition.filter(isDeterministic).flatMap((conjunct) => {
    if (conjunct.kind === 'Call' && conjunct.name === 'or') return weakenedTo(side, conjunct)
    const own = [...referencesOf([conjunct]).values()].filter(({ id }) => side.has(id))
    const notNull = own.filter(({ id, nullable }) => !keepsNulls && nullable && rejectsNulls(conjunct, new Set([id])))
    return [...notNull.map((attribute) => predicate('isnotnull', attribute)), ...carriedAcross(side, conjunct, known)]
  })
}

/** From `(a AND x) OR (b AND y)`, where only `a` and `b` are on this side, follows `a OR b`. */
function weakenedTo(side: ReadonlySet<number>, disjunction: Expr): Expr[] {
  const parts = operandsOf('or', disjunction).map((branch) =>
    conjunctsOf(branch).filter((part) => readsOnly(part, side) && isPlainTest(part)),
  )
  return parts.every((part) => part.length > 0)
    ? [
        combine(
          'or',
          parts.map((part) => combine('and', part)),
        ),
      ]
    : []
}

/** From `a = b` and `a > 5` follows `b > 5`. */
function carriedAcross(side: ReadonlySet<number>, conjunct: Expr, known: readonly Expr[]): Expr[] {
  if (conjunct.kind !== 'Call' || conjunct.name !== '=' || conjunct.args.some((arg) => arg.kind !== 'Attribute'))
    return []
  const [[here], [there]] = splitBy(conjunct.args as Attribute[], ({ id }) => side.has(id))
  if (!here || !there) return []
  const replacement = new Map([[there.id, here]])
  return known
    .filter((test) => readsOnly(test, replacement) && isPlainTest(test))
    .map((test) => substitute(test, replacement))
}

const TESTS = new Set(['=', '<', '<=', '>', '>=', 'in', 'and', 'or', 'not', 'like'])

/** Only compares columns and constants, so it cannot throw on rows that the original condition never saw. */
function isPlainTest(expr: Expr): boolean {
  return (
    expr.kind === 'Attribute' ||
    expr.kind === 'Literal' ||
    (expr.kind === 'Call' && TESTS.has(expr.name) && expr.args.every(isPlainTest))
  )
}
