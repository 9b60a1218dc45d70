import { toJs } from '../../data/js/js-values'
import { str } from '../../data/js/repr'
import { sqlString } from '../../data/types/data-types'
import type { FrameBound, UnresolvedCall, UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedLiteral, UnresolvedWindow } from '../../plan/unresolved-expression'

const SHOWN_NAMES = new Map([
  ['not', '!'],
  ['isnull', 'isNull'],
  ['isnotnull', 'isNotNull'],
])

/** An expression as Spark prints a `Column` that has not been resolved: `+(a, 1)`. */
export function columnText(expr: UnresolvedExpr): string {
  switch (expr.kind) {
    case 'ColumnName':
      return expr.outer ? `lazy(${expr.parts.join('.')})` : expr.parts.join('.')
    case 'Star':
      return expr.regex ?? [...(expr.target ?? []), '*'].join('.')
    case 'Literal':
      return literalText(expr)
    case 'Call':
      return expr.name === 'when'
        ? caseText(expr)
        : `${SHOWN_NAMES.get(expr.name) ?? expr.name}(${listText(expr.args)})`
    case 'Cast':
      return `${expr.try ? 'TRY_' : ''}CAST(${columnText(expr.child)} AS ${sqlString(expr.to)})`
    case 'Alias':
      return `${columnText(expr.child)} AS ${grouped(expr.names)}`
    case 'ExtractValue':
      return `${columnText(expr.child)}[${columnText(expr.key)}]`
    case 'UpdateField':
      if (!expr.value) return `drop_field(${columnText(expr.child)}, ${expr.path})`
      return `update_field(${columnText(expr.child)}, ${expr.path}, ${columnText(expr.value)})`
    case 'SortOrder':
      return `${columnText(expr.child)} ${expr.ascending ? 'ASC' : 'DESC'} NULLS ${expr.nullsFirst ? 'FIRST' : 'LAST'}`
    case 'Window':
      return `${columnText(expr.child)} OVER (${windowText(expr)})`
    case 'Lambda':
      return `${grouped(expr.parameters)} -> ${columnText(expr.body)}`
    case 'LambdaParameter':
      return expr.name
    case 'Subquery':
      return expr.form === 'in' ? `(${listText(expr.values ?? [])}) IN (subquery)` : `${expr.form}(subquery)`
    case 'Udf':
      return `${expr.udf.name}(${listText(expr.args)})`
    case 'SqlExpression':
      return expr.text
    default:
      return '?'
  }
}

function listText(exprs: readonly UnresolvedExpr[]): string {
  return exprs.map(columnText).join(', ')
}

function grouped(names: readonly string[]): string {
  return names.length === 1 ? names[0] : `(${names.join(', ')})`
}

function literalText({ value, type }: UnresolvedLiteral): string {
  if (value === null) return 'NULL'
  if (type.kind === 'string') return `'${value as string}'`
  if (type.kind === 'boolean') return String(value)
  return `${str(toJs(type, {})(value), type)}${type.kind === 'long' ? 'L' : ''}`
}

function caseText({ args }: UnresolvedCall): string {
  const keywordAt = (i: number): string => (i % 2 === 1 ? 'THEN' : i === args.length - 1 ? 'ELSE' : 'WHEN')
  return `CASE ${args.map((arg, i) => `${keywordAt(i)} ${columnText(arg)}`).join(' ')} END`
}

function windowText({ partitionBy, orderBy, frame }: UnresolvedWindow): string {
  const bound = (side: FrameBound<UnresolvedExpr>, direction: string): string =>
    side === 'current' ? 'CURRENT ROW' : side === 'unbounded' ? `UNBOUNDED ${direction}` : columnText(side.offset)
  const clauses = [
    partitionBy.length > 0 && `PARTITION BY ${listText(partitionBy)}`,
    orderBy.length > 0 && `ORDER BY ${listText(orderBy)}`,
    frame &&
      `${frame.unit.toUpperCase()} BETWEEN ${bound(frame.lower, 'PRECEDING')} AND ${bound(frame.upper, 'FOLLOWING')}`,
  ]
  return clauses.filter(Boolean).join(' ')
}
