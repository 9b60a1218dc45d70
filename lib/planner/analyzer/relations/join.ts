import { lazy } from '../../../host/index'
import type { Match } from './as-of-join'
import { quoteIdentifier } from '../../../data/types/data-types'
import { isDeterministic } from '../../../functions/interpret'
import { named, newAttribute, passThrough, type Attribute, type Expr, type Named } from '../../../plan/expression'
import { mapExprChildren } from '../../../plan/expression-tree'
import type { Join } from '../../../plan/logical'
import { project } from '../../../plan/plan-tree'
import type { ColumnName, UnresolvedCall, UnresolvedExpr } from '../../../plan/unresolved-expression'
import type { JoinType, UnresolvedJoin } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError, typeName } from '../analysis-errors'
import { checkRowExpression } from '../expressions/expression-checks'
import { columnsNamed, findColumn, matchInOrigin } from '../expressions/resolve-names'
import { Resolver } from '../expressions/resolver'
import { markDroppedCopies, separateIdentities } from '../expressions/self-joins'
import { analyzeCorrelated } from '../expressions/subqueries'
import {
  checkLateralIsDeterministic,
  checkOuterColumnsInJoin,
  checkSubqueriesInJoin,
} from '../expressions/subquery-checks'
import { allOf, isBoolean, join, nullable, restrict } from '../plans/build-plans'
import { expose } from '../plans/expose'
import { overlap, renumber } from '../plans/renumber'
import { scopeColumn, type Analyzed, type Scope, type ScopeColumn } from '../scope'

interface Sides {
  readonly left: Scope
  readonly right: Scope
  /** The hidden columns that the join itself reads, with the rest. */
  readonly used: Map<number, Attribute>
  readonly lateral: boolean
  /** Both sides read the same source. */
  readonly repeats: boolean
  readonly match?: Match
}

const asOf = lazy<typeof import('./as-of-join')>(() => require('./as-of-join'))

const LATERAL_TYPES: readonly JoinType[] = ['inner', 'cross', 'left_outer']

export function analyzeJoin(context: Context, node: UnresolvedJoin): Analyzed {
  const sides = analyzeSides(context, node)
  const condition = node.condition && resolveCondition(context, node, sides, node.condition)
  const marked = sides.repeats ? { ...sides, right: markDroppedCopies(context, node, sides.right) } : sides
  return node.using ? joinUsing(context, node, marked, node.using) : joinOn(context, node.joinType, marked, condition)
}

function analyzeSides(context: Context, node: UnresolvedJoin): Sides {
  const left = context.analyze(node.left)
  const resolver = new Resolver(context, { input: left })
  let right: Scope
  let lateral = false
  let repeats = false
  if (node.lateral) {
    if (!LATERAL_TYPES.includes(node.joinType)) {
      throw analysisError('INVALID_LATERAL_JOIN_TYPE', `A lateral join is inner, cross or left, not ${node.joinType}.`)
    }
    const correlated = analyzeCorrelated(resolver, node.right)
    right = correlated.scope
    lateral = correlated.outerNames.length > 0
    checkLateralIsDeterministic(left.plan, right.plan)
  } else {
    right = context.analyze(node.right)
    repeats = overlap(left.plan, right.plan)
    if (repeats) right = renumber(right)
  }
  const taken = [...left.columns, ...left.hidden]
  const sides = { left, right: separateIdentities(taken, right, node.right), used: resolver.used, lateral, repeats }
  return node.match ? withMatch(context, sides, node.match) : sides
}

/** No column can be brought up through an as-of join later, so it carries the hidden keys and lets file metadata go. */
function withMatch(context: Context, sides: Sides, written: UnresolvedCall): Sides {
  const [left, right] = [sides.left, sides.right].map((side) => ({
    ...side,
    hidden: side.hidden.filter((column) => !column.isFileMetadata),
  }))
  for (const { attribute } of [...left.hidden, ...right.hidden]) sides.used.set(attribute.id, attribute)
  const resolver = new Resolver(context, { input: bothSides({ left, right }) })
  return { ...sides, left, right, match: asOf().resolveMatch(resolver, written, left) }
}

function bothSides({ left, right }: Pick<Sides, 'left' | 'right'>): Scope {
  return { plan: left.plan, columns: [...left.columns, ...right.columns], hidden: [...left.hidden, ...right.hidden] }
}

function joinOn(context: Context, joinType: JoinType, sides: Sides, condition: Expr | undefined): Analyzed {
  const { left, right, used, lateral } = sides
  const parts = { left: left.plan, right: right.plan, joinType, condition, ...(lateral && { lateral }) }
  checkOuterColumnsInJoin(context, parts)
  const { output } = join(parts)
  const widened = (scope: Scope): Join['left'] =>
    expose(
      context,
      scope.plan,
      scope.hidden.map(({ attribute }) => attribute).filter(({ id }) => used.has(id)),
    )
  const wide = { ...parts, left: widened(left), right: widened(right) }
  const plan = restrict(sides.match ? asOf().asOfJoin(context, wide, sides.match) : join(wide), output)
  const padded = (columns: readonly ScopeColumn[], pads: JoinType): readonly ScopeColumn[] =>
    joinType === pads || joinType === 'full_outer'
      ? columns.map((column) => ({ ...column, attribute: nullable(column.attribute) }))
      : columns
  const both = (part: 'columns' | 'hidden'): ScopeColumn[] => [
    ...padded(left[part], 'right_outer'),
    ...(joinType === 'left_semi' || joinType === 'left_anti' ? [] : padded(right[part], 'left_outer')),
  ]
  return { plan, columns: both('columns'), hidden: both('hidden') }
}

function resolveCondition(context: Context, node: UnresolvedJoin, sides: Sides, written: UnresolvedExpr): Expr {
  const { left, used } = sides
  const input = bothSides(sides)
  const unambiguous = new Set(sidelessColumns(context, written, node.left === node.right))
  const resolved = new Resolver(context, { input, unambiguous }, undefined, used).resolve(written)
  checkRowExpression(resolved, 'A join condition')
  if (!isBoolean(resolved.expr)) {
    const message = `A join condition must be a boolean, and ${resolved.text} is ${typeName(resolved.expr.type)}.`
    throw analysisError('JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE', message)
  }
  if (!isDeterministic(resolved.expr)) {
    const message = `A join condition must be deterministic, and ${resolved.text} is not. Select the random value first.`
    const lateral = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.LATERAL_JOIN_CONDITION_NON_DETERMINISTIC'
    throw analysisError(node.lateral ? lateral : 'INVALID_NON_DETERMINISTIC_EXPRESSIONS', message)
  }
  checkSubqueriesInJoin(resolved.expr, left)
  return unambiguous.size > 0 ? splitSelfComparisons(context, resolved.expr, sides) : resolved.expr
}

const EQUALITIES = ['=', '==', '<=>']

function frameColumnIn(expr: UnresolvedExpr): ColumnName | undefined {
  if (expr.kind === 'Cast') return frameColumnIn(expr.child)
  return expr.kind === 'ColumnName' && expr.origin ? expr : undefined
}

/** The uses of `df.col` whose side does not matter: in `df.a == df.a`, and in `df.a == 1` when df joins itself. */
function sidelessColumns(context: Context, expr: UnresolvedExpr, sameFrame: boolean): ColumnName[] {
  if (expr.kind !== 'Call') return []
  if (EQUALITIES.includes(expr.name) && expr.args.length === 2) {
    const [a, b] = expr.args.map(frameColumnIn)
    const identityOf = (name: ColumnName): number => matchInOrigin(context, name).column.identity
    if (a && b && identityOf(a) === identityOf(b)) return [a, b]
    const only = a ?? b
    if (only && sameFrame && expr.args.some(({ kind }) => kind === 'Literal')) return [only]
  }
  return expr.args.flatMap((arg) => sidelessColumns(context, arg, sameFrame))
}

/** `df.a == df.a` would always hold. As in Spark, it is taken to compare the left side's `a` with the right's. */
function splitSelfComparisons(context: Context, expr: Expr, sides: Sides): Expr {
  if (expr.kind === 'Call' && EQUALITIES.includes(expr.name)) {
    const [a, b] = expr.args
    if (a.kind === 'Attribute' && b.kind === 'Attribute' && a.id === b.id) {
      const [left, right] = [sides.left, sides.right].map((side) =>
        findColumn(context, side, { kind: 'ColumnName', parts: [a.name] }),
      )
      if (left && right) return context.build.call(expr.name, left.expr, right.expr)
    }
  }
  return mapExprChildren(expr, (child) => splitSelfComparisons(context, child, sides))
}

/** Of several columns with the name, the first. */
function keyColumn(context: Context, side: Scope, name: string, which: string): ScopeColumn {
  const [column] = columnsNamed(context, side.columns, name)
  if (column) return column
  const suggestion = side.columns.map(({ attribute }) => quoteIdentifier(attribute.name)).join(', ')
  const message = `The join key ${quoteIdentifier(name)} is not on the ${which} side, whose columns are ${suggestion}.`
  throw analysisError('UNRESOLVED_USING_COLUMN_FOR_JOIN', message, {
    colName: quoteIdentifier(name),
    side: which,
    suggestion,
  })
}

/** A name counts as often as both sides have it. */
function commonNames(context: Context, { left, right }: Sides): string[] {
  const unmatched = right.columns.map(({ attribute }) => context.fold(attribute.name))
  return left.columns.flatMap(({ attribute: { name } }) => {
    const at = unmatched.indexOf(context.fold(name))
    return at < 0 ? [] : unmatched.splice(at, 1).map(() => name)
  })
}

/** Each key comes out once, before the other columns. The copies that it stands for stay as hidden columns. */
function joinUsing(
  context: Context,
  { joinType }: UnresolvedJoin,
  sides: Sides,
  using: readonly string[] | 'natural',
): Analyzed {
  const names = using === 'natural' ? commonNames(context, sides) : using
  const pairs = names.map((name) => [
    keyColumn(context, sides.left, name, 'left'),
    keyColumn(context, sides.right, name, 'right'),
  ])
  const equalities = pairs.map(([left, right]) => context.build.call('=', left.attribute, right.attribute))
  const joined = joinOn(context, joinType, sides, allOf(context, equalities))

  const keyIds = new Set(pairs.flat().map(({ attribute }) => attribute.id))
  const isKey = ({ attribute }: ScopeColumn): boolean => keyIds.has(attribute.id)
  const afterJoin = ({ attribute }: ScopeColumn): ScopeColumn =>
    joined.columns.find((column) => column.attribute.id === attribute.id)!
  const merged = pairs.map(([left, right], i): [ScopeColumn, Named] => {
    if (joinType === 'full_outer') {
      const either = context.build.call('coalesce', afterJoin(left).attribute, afterJoin(right).attribute)
      const column = named(left.attribute.name, either)
      return [scopeColumn(column.attribute), column]
    }
    const column = afterJoin(joinType === 'right_outer' ? right : left)
    if (pairs.findIndex(([other]) => other === left) === i) return [column, passThrough(column.attribute)]
    const attribute = newAttribute(column.attribute)
    return [
      { ...column, attribute },
      { attribute, expr: column.attribute },
    ]
  })
  const others = joined.columns.filter((column) => !isKey(column))
  const columns = [...merged.map(([column]) => column), ...others]
  const plan = project(
    [...merged.map(([, column]) => column), ...others.map(({ attribute }) => passThrough(attribute))],
    joined.plan,
  )
  const hidden = joined.columns.filter((column) => isKey(column) && !columns.includes(column))
  return { plan, columns, hidden: [...hidden, ...joined.hidden], below: joined }
}
