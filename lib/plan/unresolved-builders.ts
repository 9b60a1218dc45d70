/** Short ways to write unresolved expressions and plans. */
import { INT, STRING, type DataType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import { parseAttributeName } from './names'
import type { UnresolvedCall, UnresolvedExpr, UnresolvedLiteral, UnresolvedSortOrder } from './unresolved-expression'
import type { UnresolvedPlan } from './unresolved-plan'

export const STAR: UnresolvedExpr = { kind: 'Star' }

export function call(name: string, ...args: UnresolvedExpr[]): UnresolvedCall {
  return { kind: 'Call', name, args }
}

export function alias(child: UnresolvedExpr, name: string): UnresolvedExpr {
  return { kind: 'Alias', child, names: [name] }
}

export function cast(child: UnresolvedExpr, to: DataType): UnresolvedExpr {
  return { kind: 'Cast', child, to }
}

export function extract(child: UnresolvedExpr, key: UnresolvedExpr): UnresolvedExpr {
  return { kind: 'ExtractValue', child, key }
}

export function typedLiteral(value: Value, type: DataType): UnresolvedLiteral {
  return { kind: 'Literal', value, type }
}

export function intLiteral(value: number): UnresolvedLiteral {
  return typedLiteral(value, INT)
}

export function textLiteral(value: string): UnresolvedLiteral {
  return typedLiteral(value, STRING)
}

/** The column with exactly this name, dots and all. */
export function columnNamed(name: string): UnresolvedExpr {
  return { kind: 'ColumnName', parts: [name] }
}

/** What `col(text)` means: `a`, `t.a`, `*` or `t.*`. */
export function reference(text: string, origin?: UnresolvedPlan): UnresolvedExpr {
  const from = origin && { origin }
  if (text === '*') return { kind: 'Star', ...from }
  if (text.endsWith('.*')) return { kind: 'Star', target: parseAttributeName(text.slice(0, -2)), ...from }
  return { kind: 'ColumnName', parts: parseAttributeName(text), ...from }
}

export function sortOrder(child: UnresolvedExpr, ascending: boolean, nullsFirst = ascending): UnresolvedSortOrder {
  return { kind: 'SortOrder', child: child.kind === 'SortOrder' ? child.child : child, ascending, nullsFirst }
}

export function asSortOrder(expr: UnresolvedExpr): UnresolvedSortOrder {
  return expr.kind === 'SortOrder' ? expr : sortOrder(expr, true)
}

/** Joins operands with an associative operator, as a balanced tree so that thousands of them do not nest deeply. */
export function combine(operator: string, operands: readonly UnresolvedExpr[]): UnresolvedExpr {
  if (operands.length === 1) return operands[0]
  const half = Math.ceil(operands.length / 2)
  return call(operator, combine(operator, operands.slice(0, half)), combine(operator, operands.slice(half)))
}

export function select(child: UnresolvedPlan, columns: readonly UnresolvedExpr[]): UnresolvedPlan {
  return { kind: 'Select', child, columns }
}

export function where(child: UnresolvedPlan, condition: UnresolvedExpr): UnresolvedPlan {
  return { kind: 'Where', child, condition }
}

export function toDF(child: UnresolvedPlan, names: readonly string[]): UnresolvedPlan {
  return { kind: 'ToDF', child, names }
}

export function groupBy(
  child: UnresolvedPlan,
  keys: readonly UnresolvedExpr[],
  columns: readonly UnresolvedExpr[],
): UnresolvedPlan {
  return { kind: 'GroupBy', child, grouping: 'plain', keys, columns }
}

export function orderBy(child: UnresolvedPlan, order: readonly UnresolvedSortOrder[]): UnresolvedPlan {
  return { kind: 'OrderBy', child, order, global: true }
}

export function limit(child: UnresolvedPlan, count: number): UnresolvedPlan {
  return { kind: 'Limit', child, count: intLiteral(count) }
}

/** `count(1)`, in a column named `count`. */
export const ROW_COUNT: UnresolvedExpr = alias(call('count', intLiteral(1)), 'count')
