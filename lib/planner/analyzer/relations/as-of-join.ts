/** ASOF JOIN: each left row with the nearest right row before or after it. */
import { BOOLEAN, INT, isOrderable } from '../../../data/types/data-types'
import { bindCall } from '../../../functions/bind'
import { isDeterministic } from '../../../functions/interpret'
import {
  literal,
  named,
  newAttribute,
  passThrough,
  type Call,
  type Expr,
  type SortOrder,
  type WindowCall,
} from '../../../plan/expression'
import { conjunctsOf, referencesOf, someExpr } from '../../../plan/expression-tree'
import type { Join, LogicalPlan } from '../../../plan/logical'
import { filter, idsOf, project } from '../../../plan/plan-tree'
import type { UnresolvedCall } from '../../../plan/unresolved-expression'
import { isDateOrTimestamp } from '../../../semantics/type-rules/cast-rules'
import { equiJoinKeysOf, type EquiJoinKeys } from '../../optimizer/join-keys'
import { definitionsOf, filterBy, readsOnly, splitBy, substitute } from '../../optimizer/predicates'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { isGenerator } from '../expressions/expression-checks'
import { namedStruct, structField } from '../expressions/nested-fields'
import type { Resolution } from '../expressions/resolution'
import { exprsOf } from '../expressions/resolve-calls'
import { nodesOf } from '../expressions/subquery-checks'
import { allOf, attributesOf, extend, join, nullable, restrict } from '../plans/build-plans'
import { extractWindows } from '../plans/extract-windows'
import type { Scope } from '../scope'

export interface Match {
  readonly left: Expr
  readonly right: Expr
  /** The right row lies before the left one, rather than after it. */
  readonly looksBack: boolean
  readonly takesEqual: boolean
}

type Parts = Omit<Join, 'kind' | 'output'>

function refuse(reason: string, message: string): Error {
  return analysisError(`ASOF_JOIN_MATCH_CONDITION_${reason}`, message)
}

export function resolveMatch(resolver: Resolution, { name, args }: UnresolvedCall, left: Scope): Match {
  const { context } = resolver
  const operands = args.map((arg) => resolver.resolve(arg))
  const isUnfit = (expr: Expr): boolean =>
    ['Subquery', 'AggregateCall', 'WindowCall'].includes(expr.kind) || isGenerator(expr)
  const unfit = operands.find(({ expr }) => someExpr(expr, isUnfit) || !isDeterministic(expr))
  if (unfit)
    throw refuse(
      'INVALID_EXPRESSION',
      `MATCH_CONDITION compares plain values of two rows, and ${unfit.text} is not one.`,
    )

  const leftIds = idsOf([...left.columns, ...left.hidden].map(({ attribute }) => attribute))
  const [a, b] = operands.map(({ expr }) => [...new Set([...referencesOf([expr]).keys()].map((id) => leftIds.has(id)))])
  if (a.length > 1 || b.length > 1 || (a.length > 0 && a[0] === b[0]))
    throw refuse('TABLE_REFERENCE', 'MATCH_CONDITION compares a value of the left side with one of the right side.')

  const types = operands.map(({ expr }) => expr.type)
  const comparesTextWithTime = types.some(({ kind }) => kind === 'string') && types.some(isDateOrTimestamp)
  if (!types.every(isOrderable) || comparesTextWithTime)
    throw refuse('INVALID_TYPE', `MATCH_CONDITION cannot compare ${types.map(typeName).join(' with ')}.`)
  const [first, second] = (context.build.call(name, ...exprsOf(operands)) as Call).args
  const isSwapped = a[0] === false || b[0] === true
  return {
    left: isSwapped ? second : first,
    right: isSwapped ? first : second,
    looksBack: name.startsWith('>') !== isSwapped,
    takesEqual: name.endsWith('='),
  }
}

/** Like Spark's, the result is partitioned by the keys, and sorted by them and the left operand. */
export function asOfJoin(context: Context, parts: Parts, match: Match): LogicalPlan {
  const keys = equiJoinKeysOf(parts)
  const [leftIds, rightIds] = [idsOf(parts.left.output), idsOf(parts.right.output)]
  const isOneSided = (conjunct: Expr): boolean =>
    nodesOf('Subquery', [conjunct]).length === 0 && (readsOnly(conjunct, leftIds) || readsOnly(conjunct, rightIds))
  return (keys.others.every(isOneSided) ? bySorting : byRanking)(context, parts, keys, match)
}

const ascending = (expr: Expr): SortOrder => ({ expr, ascending: true, nullsFirst: true })

function over(
  call: Expr,
  partitionBy: readonly Expr[],
  orderBy: readonly SortOrder[],
  frame: WindowCall['frame'],
): WindowCall {
  return {
    kind: 'WindowCall',
    call: call as Call,
    partitionBy,
    orderBy,
    frame,
    type: call.type,
    nullable: call.nullable,
  }
}

/** Sorts the rows of both sides together, so that a left row's match is the right row next to it. */
function bySorting(context: Context, parts: Parts, keys: EquiJoinKeys, match: Match): LogicalPlan {
  const { build } = context
  const { left, right } = parts
  const [ofRight, ofLeft] = splitBy(keys.others, (conjunct) => readsOnly(conjunct, idsOf(right.output)))
  const row = namedStruct(
    context,
    right.output.map((value, i) => ({ name: `_${i}`, value })),
  )
  const present = [...keys.right, match.right].map((key) => build.call('isnotnull', key))
  const leftComesLast = match.looksBack === match.takesEqual
  const sides = [
    [left, [...keys.left, match.left, literal(leftComesLast, BOOLEAN), literal(null, row.type), ...left.output]],
    [
      filterBy([...present, ...ofRight], right),
      [
        ...keys.right,
        match.right,
        literal(!leftComesLast, BOOLEAN),
        row,
        ...left.output.map(({ type }) => literal(null, type)),
      ],
    ],
  ] as const
  const children = sides.map(([side, values]) =>
    project(
      values.map((value) => named('value', value)),
      side,
    ),
  )
  const output = children[0].output.map((column) => newAttribute({ ...column, nullable: true }))
  const [operand, tie, rightRow, ...leftRow] = output.slice(keys.left.length)

  const neighbour = bindCall(match.looksBack ? 'lag' : 'lead', [rightRow], context.settings, { ignoreNulls: true }).expr
  const step = { offset: literal(match.looksBack ? -1 : 1, INT) }
  const nearest = over(neighbour, output.slice(0, keys.left.length), [operand, tie].map(ascending), {
    unit: 'rows',
    lower: step,
    upper: step,
  })
  const {
    plan,
    exprs: [found],
  } = extractWindows({ kind: 'Union', children, output }, [nearest])

  const restored = left.output.map((attribute, i) => ({ attribute, expr: leftRow[i] }))
  const conditions = [
    build.call('isnotnull', operand),
    ...ofLeft.map((conjunct) => substitute(conjunct, definitionsOf(restored))),
  ]
  const matched = named('match', build.call('if', allOf(context, conditions)!, found, literal(null, found.type)))
  const leftRows = project([...restored, matched], filter(build.call('isnull', rightRow), plan))
  const kept = parts.joinType === 'inner' ? filter(build.call('isnotnull', matched.attribute), leftRows) : leftRows
  const rightColumns = join(parts).output.slice(left.output.length)
  return project(
    [
      ...left.output.map(passThrough),
      ...rightColumns.map((attribute, i) => ({ attribute, expr: structField(context, matched.attribute, i) })),
    ],
    kept,
  )
}

/** With a condition on both rows, any right row of the key may be the nearest that passes: all are joined, and ranked. */
function byRanking(context: Context, parts: Parts, keys: EquiJoinKeys, match: Match): LogicalPlan {
  const { build } = context
  const [leftId, rightId] = [0, 1].map(() => named('row', build.call('monotonically_increasing_id')))
  const comparison = build.call((match.looksBack ? '>' : '<') + (match.takesEqual ? '=' : ''), match.left, match.right)
  const condition = allOf(context, [...conjunctsOf(parts.condition), comparison])
  const pairs = join({ ...parts, left: extend(parts.left, [leftId]), right: extend(parts.right, [rightId]), condition })
  const groups = keys.left.map((key) => named('key', key))
  const child = extend(pairs, groups)
  const by = { kind: 'hash', keys: attributesOf(groups) } as const
  const shuffled: LogicalPlan = {
    kind: 'Repartition',
    child,
    output: child.output,
    ...(groups.length > 0 ? { by } : { by: { kind: 'roundRobin' }, numPartitions: 1 }),
  }
  const nearestFirst = [match.right, nullable(rightId.attribute)].map((expr) => ({
    expr,
    ascending: !match.looksBack,
    nullsFirst: false,
  }))
  const rank = over(build.call('row_number'), [...by.keys, match.left, leftId.attribute], nearestFirst, {
    unit: 'rows',
    lower: 'unbounded',
    upper: 'current',
  })
  const { plan, exprs } = extractWindows(shuffled, [rank])
  return restrict(filter(build.call('=', exprs[0], literal(1, INT)), plan), join(parts).output)
}
