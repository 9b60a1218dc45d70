import { simpleString } from '../data/types/data-types'
import type { Attribute, Expr } from './expression'
import { exprChildren } from './expression-tree'

/** Plain data as text that differs whenever the data does. */
export function dataKey(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === 'bigint' || typeof value === 'number') return Object.is(value, -0) ? '#-0' : `#${value}`
    return typeof value === 'string' ? `'${value}` : value instanceof Map || value instanceof Set ? [...value] : value
  })
}

/** How `structuralKey` names what an expression refers to outside itself. */
export interface KeyNames {
  readonly attribute: (attribute: Attribute) => string
  readonly subquery: (expr: Extract<Expr, { kind: 'Subquery' }>) => string
  /** The functions whose arguments count in any order. */
  readonly commutative?: ReadonlySet<string>
}

/** Text that is equal for expressions that compute the same thing. Names and nullability do not count. */
export function structuralKey(expr: Expr, names: KeyNames, lambdaIds: readonly number[] = []): string {
  if (expr.kind === 'Attribute') return names.attribute(expr)
  const inScope = expr.kind === 'Lambda' ? [...lambdaIds, ...expr.parameters.map(({ id }) => id)] : lambdaIds
  const children = exprChildren(expr).map((child) => structuralKey(child, names, inScope))
  if (expr.kind === 'Call' && names.commutative?.has(expr.name)) children.sort()
  return `${ownKey(expr, names, lambdaIds)}(${children.join(',')})`
}

function ownKey(expr: Exclude<Expr, Attribute>, names: KeyNames, lambdaIds: readonly number[]): string {
  switch (expr.kind) {
    case 'Literal':
      return `${simpleString(expr.type)} ${dataKey(expr.value)}`
    case 'Call':
      return expr.bound === undefined ? expr.name : expr.name + dataKey(expr.bound)
    case 'AggregateCall':
      return expr.name + dataKey([expr.distinct, expr.args.length, expr.bound])
    case 'Cast':
      return `${expr.mode} cast ${simpleString(expr.type)}`
    case 'Lambda':
      return `lambda ${expr.parameters.length}`
    case 'LambdaVariable':
      return lambdaIds.includes(expr.id) ? `variable ${lambdaIds.indexOf(expr.id)}` : `variable #${expr.id}`
    case 'Udf':
      return `udf ${expr.udf.id}`
    case 'Subquery':
      return `${expr.form} ${names.subquery(expr)}`
    case 'OuterReference':
      return `outer ${names.attribute(expr.attribute)}`
    case 'WindowCall': {
      const directions = expr.orderBy.map(({ ascending, nullsFirst }) => [ascending, nullsFirst])
      return `${ownKey(expr.call, names, lambdaIds)} over ${dataKey([expr.partitionBy.length, directions, expr.frame])}`
    }
  }
}

const BY_ID: KeyNames = { attribute: ({ id }) => `#${id}`, subquery: ({ id }) => String(id) }

const IN_ANY_ORDER: KeyNames = { ...BY_ID, commutative: new Set(['+', '*', 'and', 'or', '=', '<=>', '&', '|', '^']) }

/** Equal for two expressions of one plan exactly when they compute the same thing in the same order. */
export function exprKey(expr: Expr): string {
  return structuralKey(expr, BY_ID)
}

/** As `exprKey`, but `a + b` is `b + a`: how the analyzer matches what a query spells twice. */
export function canonicalKey(expr: Expr): string {
  return structuralKey(expr, IN_ANY_ORDER)
}

/** Whether the `canonicalKey`s are equal. It builds none, and stops at the first difference. */
export function sameExpr(a: Expr, b: Expr): boolean {
  if (a === b) return true
  if (a.kind === 'Attribute' || b.kind === 'Attribute')
    return a.kind === 'Attribute' && b.kind === 'Attribute' && a.id === b.id
  if (a.kind !== b.kind || ('name' in a && 'name' in b && a.kind !== 'LambdaVariable' && a.name !== b.name))
    return false
  if (a.kind === 'Lambda') return canonicalKey(a) === canonicalKey(b)
  const [left, right] = [exprChildren(a), exprChildren(b)]
  const matches = (others: readonly Expr[]): boolean => left.every((child, i) => sameExpr(child, others[i]))
  const commutes = a.kind === 'Call' && IN_ANY_ORDER.commutative?.has(a.name) === true
  return (
    left.length === right.length &&
    (matches(right) || (commutes && matches(right.toReversed()))) &&
    ownKey(a, BY_ID, []) === ownKey(b, BY_ID, [])
  )
}

/** Without repeats, in their first order. */
export function distinctExprs<E extends Expr>(exprs: readonly E[], keyOf = exprKey): E[] {
  const seen = new Set<string>()
  return exprs.filter((expr) => seen.size < seen.add(keyOf(expr)).size)
}
