import { isDeepStrictEqual } from 'node:util'
import { sameType } from '../../../data/types'
import type { Expr, SortOrder } from '../../../plan/expression'

const COMMUTATIVE = new Set(['+', '*', 'and', 'or', '=', '<=>', '&', '|', '^'])

type Variables = ReadonlyMap<number, number>

/** Whether two expressions compute the same thing: `a + b` is `B + a`, whatever their lambdas call their variables. */
export function sameExpr(a: Expr, b: Expr, variables?: Variables): boolean {
  if (a === b) return true
  if (a.kind !== b.kind) return false
  const same = (x: Expr, y: Expr): boolean => sameExpr(x, y, variables)
  const all = (xs: readonly Expr[], ys: readonly Expr[]): boolean =>
    xs.length === ys.length && xs.every((x, i) => same(x, ys[i]))
  const other = <E extends Expr>(_: E): E => b as E

  switch (a.kind) {
    case 'Attribute':
      return a.id === other(a).id
    case 'OuterReference':
      return a.attribute.id === other(a).attribute.id
    case 'LambdaVariable':
      return (variables?.get(a.id) ?? a.id) === other(a).id
    case 'Literal':
      return sameType(a.type, b.type) && isDeepStrictEqual(a.value, other(a).value)
    case 'Cast':
      return a.mode === other(a).mode && sameType(a.type, b.type) && same(a.child, other(a).child)
    case 'Call': {
      const { name, args, bound } = other(a)
      if (a.name !== name || !isDeepStrictEqual(a.bound, bound)) return false
      return all(a.args, args) || (COMMUTATIVE.has(name) && all(a.args, args.toReversed()))
    }
    case 'Udf':
      return a.udf === other(a).udf && all(a.args, other(a).args)
    case 'AggregateCall': {
      const { name, args, bound, distinct, filter } = other(a)
      const sameFilter = a.filter && filter ? same(a.filter, filter) : a.filter === filter
      const sameFunction = a.name === name && a.distinct === distinct && isDeepStrictEqual(a.bound, bound)
      return sameFunction && sameFilter && all(a.args, args)
    }
    case 'WindowCall': {
      const { call, partitionBy, orderBy, frame } = other(a)
      const sameSpec = all(a.partitionBy, partitionBy) && sameOrders(a.orderBy, orderBy)
      return sameSpec && same(a.call, call) && isDeepStrictEqual(a.frame, frame)
    }
    case 'Lambda': {
      const { parameters, body } = other(a)
      if (a.parameters.length !== parameters.length) return false
      const pairs = a.parameters.map(({ id }, i) => [id, parameters[i].id] as const)
      return sameExpr(a.body, body, new Map([...(variables ?? []), ...pairs]))
    }
    case 'Subquery':
      return a.plan === other(a).plan && all(a.values, other(a).values)
  }
}

export function sameOrders(a: readonly SortOrder[], b: readonly SortOrder[]): boolean {
  return (
    a.length === b.length &&
    a.every((x, i) => x.ascending === b[i].ascending && x.nullsFirst === b[i].nullsFirst && sameExpr(x.expr, b[i].expr))
  )
}
