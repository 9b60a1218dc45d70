import { simpleString } from '../../data/types/data-types'
import type { Attribute, Expr, Literal, Named, SortOrder } from '../../plan/expression'
import type { FrameBound } from '../../plan/unresolved-expression'
import { prettyText } from '../../semantics/casts/cast-to-text'

const MAX_LISTED = 25

export function listText(items: readonly string[]): string {
  const shown =
    items.length > MAX_LISTED
      ? [...items.slice(0, MAX_LISTED - 1), `... ${items.length - MAX_LISTED + 1} more fields`]
      : items
  return `[${shown.join(', ')}]`
}

export function exprsText(exprs: readonly Expr[]): string {
  return listText(exprs.map(exprText))
}

export function namedText(columns: readonly Named[]): string {
  const text = ({ attribute, expr }: Named): string =>
    expr.kind === 'Attribute' && expr.id === attribute.id
      ? exprText(expr)
      : `${exprText(expr)} AS ${exprText(attribute)}`
  return listText(columns.map(text))
}

export function sortOrderText({ expr, ascending, nullsFirst }: SortOrder): string {
  return `${exprText(expr)} ${ascending ? 'ASC' : 'DESC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`
}

export function orderText(order: readonly SortOrder[]): string {
  return listText(order.map(sortOrderText))
}

function attributeText({ name, id, type }: Attribute): string {
  return `${name}#${id}${type.kind === 'long' ? 'L' : ''}`
}

function boundText(bound: FrameBound<Literal>, side: string): string {
  if (bound === 'unbounded') return `unbounded${side}$()`
  return bound === 'current' ? 'currentrow$()' : exprText(bound.offset)
}

/** An expression as Spark's plans print it. Timestamps are shown in UTC. */
export function exprText(expr: Expr): string {
  switch (expr.kind) {
    case 'Attribute':
      return attributeText(expr)
    case 'Literal':
      return expr.value === null ? 'null' : prettyText(expr.type, { 'spark.sql.session.timeZone': 'UTC' })(expr.value)
    case 'Call':
      return callText(expr.name, expr.args.map(exprText))
    case 'Cast':
      return `${expr.mode === 'try' ? 'try_cast' : 'cast'}(${exprText(expr.child)} as ${simpleString(expr.type)})`
    case 'Lambda':
      return `lambdafunction(${[expr.body, ...expr.parameters].map(exprText).join(', ')})`
    case 'LambdaVariable':
      return `lambda ${expr.name}#${expr.id}`
    case 'Udf':
      return `${expr.udf.name}(${expr.args.map(exprText).join(', ')})`
    case 'AggregateCall': {
      const filter = expr.filter ? ` FILTER (WHERE ${exprText(expr.filter)})` : ''
      return `${expr.name}(${expr.distinct ? 'distinct ' : ''}${expr.args.map(exprText).join(', ')})${filter}`
    }
    case 'WindowCall': {
      const { unit, lower, upper } = expr.frame
      const frame = `specifiedwindowframe(${unit === 'rows' ? 'RowFrame' : 'RangeFrame'}, ${boundText(lower, 'preceding')}, ${boundText(upper, 'following')})`
      return `${exprText(expr.call)} windowspecdefinition(${[...expr.partitionBy.map(exprText), ...expr.orderBy.map(sortOrderText), frame].join(', ')})`
    }
    case 'Subquery':
      return `${expr.form}-subquery${exprsText(expr.plan.output)}`
    case 'OuterReference':
      return `outer(${exprText(expr.attribute)})`
  }
}

function callText(name: string, args: readonly string[]): string {
  if (name === 'not') return `NOT ${args[0]}`
  if (name === 'in') return `${args[0]} IN (${args.slice(1).join(',')})`
  const isInfix = args.length === 2 && /^(\W+|and|or|like)$/.test(name)
  return isInfix ? `(${args[0]} ${name.toUpperCase()} ${args[1]})` : `${name}(${args.join(', ')})`
}
