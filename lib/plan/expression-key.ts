import { simpleString } from '../data/types/data-types'
import type { Attribute, Call, Cast, Expr } from './expression'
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

function pinnedKey({ pinned }: Call | Cast): string {
  return pinned ? dataKey(pinned) : ''
}

function ownKey(expr: Exclude<Expr, Attribute>, names: KeyNames, lambdaIds: readonly number[]): string {
  switch (expr.kind) {
    case 'Literal':
      return `${simpleString(expr.type)} ${dataKey(expr.value)}`
    case 'Call':
      return (expr.bound === undefined ? expr.name : expr.name + dataKey(expr.bound)) + pinnedKey(expr)
    case 'AggregateCall':
      return expr.name + dataKey([expr.distinct, expr.args.length, expr.bound])
    case 'Cast':
      return `${expr.mode} cast ${simpleString(expr.type)}${pinnedKey(expr)}`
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

/** Whether the `canonicalKey`s are equal. Most pairs differ, and it tells those apart without building a key. */
export function sameExpr(a: Expr, b: Expr): boolean {
  return a === b || (mayBeSame(a, b) && (a.kind === 'Attribute' || canonicalKey(a) === canonicalKey(b)))
}

function mayBeSame(a: Expr, b: Expr): boolean {
  switch (a.kind) {
    case 'Attribute':
      return b.kind === a.kind && a.id === b.id
    case 'Literal':
      if (b.kind !== a.kind) return false
      return typeof a.value !== typeof b.value || typeof a.value === 'object' || Object.is(a.value, b.value)
    case 'Cast':
      return b.kind === a.kind && mayBeSame(a.child, b.child)
    case 'Call':
    case 'AggregateCall': {
      if (b.kind !== a.kind || a.name !== b.name || a.args.length !== b.args.length) return false
      if (a.args.length !== 2 || !IN_ANY_ORDER.commutative?.has(a.name))
        return a.args.every((arg, i) => mayBeSame(arg, b.args[i]))
      const [[p, q], [r, s]] = [a.args, b.args]
      // The right operands first: a long chain leans to the left.
      return (mayBeSame(q, s) && mayBeSame(p, r)) || (mayBeSame(q, r) && mayBeSame(p, s))
    }
    default:
      return a.kind === b.kind
  }
}

/** Without repeats, in their first order. */
export function distinctExprs<E extends Expr>(exprs: readonly E[], keyOf = exprKey): E[] {
  const seen = new Set<string>()
  return exprs.filter((expr) => seen.size < seen.add(keyOf(expr)).size)
}
