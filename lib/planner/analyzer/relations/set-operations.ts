import { BOOLEAN, INT, LONG, containsType, field, type DataType } from '../../../data/types/data-types'
import {
  literal,
  named,
  newAttribute,
  passThrough,
  type AggregateCall,
  type Attribute,
  type Call,
  type Expr,
  type Named,
} from '../../../plan/expression'
import type { LogicalPlan, Union } from '../../../plan/logical'
import { filter, project } from '../../../plan/plan-tree'
import type { Deduplicate, SetOperation } from '../../../plan/unresolved-plan'
import { widerType } from '../../../semantics/type-rules/common-type'
import type { Context } from '../analysis-context'
import { analysisError, columnNotAmong, typeName } from '../analysis-errors'
import { columnsNamed } from '../expressions/resolve-names'
import {
  aggregate,
  allOf,
  castColumns,
  distinct,
  extend,
  firstOf,
  generate,
  join,
  restrict,
} from '../plans/build-plans'
import { overlap, renumber } from '../plans/renumber'
import { heldBy, over, scopeColumn, type Analyzed, type Scope } from '../scope'
import { alignByName } from './union-by-name'

export function analyzeSetOperation(context: Context, node: SetOperation): Analyzed {
  const { operation, all } = node
  let left: Scope = context.analyze(node.left)
  let right: Scope = context.analyze(node.right)
  if (operation !== 'union' && overlap(left.plan, right.plan)) right = renumber(right)
  if (node.byName) [left, right] = alignByName(context, left, right, node.allowMissingColumns ?? false)
  const types = commonTypes(context, operation, left.plan.output, right.plan.output)
  const [a, b] = [left, right].map(({ plan }) => castColumns(context, plan, types))
  if (operation !== 'union' || !all) checkComparable(a.output)

  const result = combine(context, node, a, b, types)
  // A column that had to be widened is a new one.
  const columns = left.columns.map((column, i) =>
    a.output[i] === column.attribute ? column : scopeColumn(a.output[i]),
  )
  return { plan: result, columns: heldBy(columns, result.output), hidden: [] }
}

function combine(
  context: Context,
  { operation, all }: SetOperation,
  a: LogicalPlan,
  b: LogicalPlan,
  types: readonly DataType[],
): LogicalPlan {
  switch (operation) {
    case 'union':
      return all ? union(a, b, types) : distinct(union(a, b, types))
    case 'except':
      return all
        ? withFields(exceptAll(context, a, b, types), a.output)
        : distinct(matchRows(context, a, b, 'left_anti'))
    case 'intersect': {
      const plan = all ? intersectAll(context, a, b, types) : distinct(matchRows(context, a, b, 'left_semi'))
      return withIntersectedNullability(plan, b.output)
    }
  }
}

function commonTypes(
  context: Context,
  operation: string,
  left: readonly Attribute[],
  right: readonly Attribute[],
): DataType[] {
  const operator = operation.toUpperCase()
  if (left.length !== right.length) {
    const message = `${operator} needs as many columns on each side, and has ${left.length} and ${right.length}.`
    throw analysisError('NUM_COLUMNS_MISMATCH', message, { operator })
  }
  return left.map(({ name, type }, i) => {
    const common = type === right[i].type ? type : widerType([type, right[i].type], context.settings)
    if (common) return common
    const types = `${typeName(type)} on the left and ${typeName(right[i].type)} on the right`
    throw analysisError(
      'INCOMPATIBLE_COLUMN_TYPE',
      `${operator} cannot combine column ${i + 1}, ${name}: it is ${types}.`,
      { operator },
    )
  })
}

function checkComparable(columns: readonly Attribute[]): void {
  for (const kind of ['map', 'variant']) {
    const column = columns.find(({ type }) => containsType(type, (inner) => inner.kind === kind))
    if (!column) continue
    const message = `Rows cannot be compared by the column ${column.name}, of type ${typeName(column.type)}.`
    throw analysisError(`UNSUPPORTED_FEATURE.SET_OPERATION_ON_${kind.toUpperCase()}_TYPE`, message)
  }
}

/** A chain of unions stays one flat operator. */
function union(a: LogicalPlan, b: LogicalPlan, types: readonly DataType[]): Union {
  const children = [a, b].map((plan) => (plan.kind === 'Union' ? plan.children : [plan]))
  const output = a.output.map((attribute, i) =>
    newAttribute({ ...attribute, type: types[i], nullable: attribute.nullable || b.output[i].nullable }),
  )
  return { kind: 'Union', children: children[0].concat(children[1]), output }
}

function matchRows(
  context: Context,
  left: LogicalPlan,
  right: LogicalPlan,
  joinType: 'left_semi' | 'left_anti',
): LogicalPlan {
  const equalities = left.output.map((attribute, i) => context.build.call('<=>', attribute, right.output[i]))
  return join({ left, right, joinType, condition: allOf(context, equalities) })
}

/** The same values, declared with the types and nullability of `fields`. */
function withFields(plan: LogicalPlan, fields: readonly Attribute[]): LogicalPlan {
  if (plan.output.every(({ nullable }, i) => nullable === fields[i].nullable)) return plan
  return project(
    plan.output.map((expr, i) => ({ attribute: newAttribute({ ...expr, nullable: fields[i].nullable }), expr })),
    plan,
  )
}

function withIntersectedNullability(plan: LogicalPlan, right: readonly Attribute[]): LogicalPlan {
  return withFields(
    plan,
    plan.output.map((attribute, i) => ({ ...attribute, nullable: attribute.nullable && right[i].nullable })),
  )
}

/** Both sides' rows, each followed by its side's markers, grouped by the rows' values with `total` of each marker. */
function countMarkers(
  context: Context,
  sides: readonly (readonly [LogicalPlan, readonly Expr[]])[],
  types: readonly DataType[],
  total: string,
): [LogicalPlan, Attribute[], Attribute[]] {
  const [a, b] = sides.map(([plan, markers]) =>
    extend(
      plan,
      markers.map((marker) => named('vcol', marker)),
    ),
  )
  const both = union(a, b, [...types, ...sides[0][1].map(({ type }) => type)])
  const values = both.output.slice(0, types.length)
  const totals = both.output
    .slice(types.length)
    .map((marker) => named(total, context.build.call(total, marker) as AggregateCall))
  return [aggregate(both, values.map(passThrough), totals), values, totals.map(({ attribute }) => attribute)]
}

function repeatRows(context: Context, counted: LogicalPlan, values: readonly Attribute[], times: Expr): LogicalPlan {
  const wanted = filter(context.build.call('>', times, literal(0, LONG)), counted)
  const copy = newAttribute(field('copy', LONG, false))
  return restrict(generate(wanted, context.build.call('replicate_rows', times) as Call, [copy]), values)
}

function exceptAll(context: Context, a: LogicalPlan, b: LogicalPlan, types: readonly DataType[]): LogicalPlan {
  const sides = [
    [a, [literal(1, LONG)]],
    [b, [literal(-1, LONG)]],
  ] as const
  const [counted, values, [surplus]] = countMarkers(context, sides, types, 'sum')
  return repeatRows(context, counted, values, surplus)
}

function intersectAll(context: Context, a: LogicalPlan, b: LogicalPlan, types: readonly DataType[]): LogicalPlan {
  const [present, absent] = [literal(true, BOOLEAN), literal(null, BOOLEAN)]
  const sides = [
    [a, [present, absent]],
    [b, [absent, present]],
  ] as const
  const [counted, values, [inLeft, inRight]] = countMarkers(context, sides, types, 'count')
  const fewer = context.build.call('if', context.build.call('>', inLeft, inRight), inRight, inLeft)
  return withFields(repeatRows(context, counted, values, fewer), a.output)
}

export function analyzeDeduplicate(context: Context, node: Deduplicate): Analyzed {
  const input = context.analyze(node.child)
  const { output } = input.plan
  const chosen = node.names?.flatMap((name) => {
    const matches = columnsNamed(context, input.columns, name)
    if (matches.length === 0) throw columnNotAmong(name, input.columns)
    return matches.map(({ attribute }) => attribute)
  })
  const keys = chosen ? [...new Set(chosen)] : output
  checkComparable(keys)
  const keyIds = new Set(keys.map(({ id }) => id))
  const firsts = new Map(
    output.filter(({ id }) => !keyIds.has(id)).map((attribute) => [attribute, firstOf(context, attribute)]),
  )
  const groupBy: Named[] = keys.length > 0 ? keys.map(passThrough) : [named('_groupingexpression', literal(1, INT))]
  const plan = restrict(
    aggregate(input.plan, groupBy, [...firsts.values()]),
    output.map((attribute) => firsts.get(attribute)?.attribute ?? attribute),
  )
  const columns = heldBy(input.columns, plan.output)
  return node.fromSql ? { plan, columns, hidden: [] } : { ...over(input, plan), columns }
}
