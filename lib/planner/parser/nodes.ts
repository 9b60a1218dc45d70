import { INT, STRING, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { UnresolvedCall, UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import type { Cursor } from './token-cursor'

export function call(name: string, ...args: UnresolvedExpr[]): UnresolvedCall {
  return callWith(name, args)
}

/** For argument lists that may be too long to spread. */
export function callWith(name: string, args: readonly UnresolvedExpr[]): UnresolvedCall {
  return { kind: 'Call', name, args }
}

export function constant(value: Value, type: DataType): UnresolvedLiteral {
  return { kind: 'Literal', value, type }
}

export function stringConstant(value: string): UnresolvedLiteral {
  return constant(value, STRING)
}

export function intConstant(value: number): UnresolvedLiteral {
  return constant(value, INT)
}

export function aliased(child: UnresolvedExpr, name: string | undefined): UnresolvedExpr {
  return name === undefined ? child : { kind: 'Alias', child, names: [name] }
}

/** Joins operands as a balanced tree, as Spark does: it shows in generated names, and keeps long lists shallow. */
export function balanced(operator: 'and' | 'or', operands: readonly UnresolvedExpr[]): UnresolvedExpr {
  if (operands.length === 1) return operands[0]
  const half = Math.ceil(operands.length / 2)
  return call(operator, balanced(operator, operands.slice(0, half)), balanced(operator, operands.slice(half)))
}

export function heightOf(cursor: Cursor, expr: UnresolvedExpr): number {
  const children = expr.kind === 'Call' ? expr.args : 'child' in expr ? [expr.child] : []
  if (children.length === 0) return 0
  const height =
    cursor.heights.get(expr) ?? 1 + children.reduce((most, child) => Math.max(most, heightOf(cursor, child)), 0)
  cursor.heights.set(expr, height)
  return height
}

function fieldName(item: UnresolvedExpr): string | undefined {
  if (item.kind === 'Alias') return item.names[0]
  if (item.kind === 'ColumnName') return item.parts.at(-1)
  const key = item.kind === 'ExtractValue' && item.key.kind === 'Literal' ? item.key.value : undefined
  return typeof key === 'string' ? key : undefined
}

/** `(a, b)`: a struct, unless VALUES or IN takes it apart again. */
export function rowOf(cursor: Cursor, items: readonly UnresolvedExpr[]): UnresolvedExpr {
  const values = items.map((item) => (item.kind === 'Alias' ? item.child : item))
  const pairs = items.flatMap((item, i) => [stringConstant(fieldName(item) ?? `col${i + 1}`), item])
  const row = items.some(({ kind }) => kind === 'Star') ? callWith('struct', items) : callWith('named_struct', pairs)
  cursor.rows.set(row, values)
  return row
}

/** The items of a `rowOf`; anything else is a row of one. */
export function itemsOfRow(cursor: Cursor, expr: UnresolvedExpr): readonly UnresolvedExpr[] {
  return cursor.rows.get(expr) ?? (expr.kind === 'Call' && expr.name === 'struct' ? expr.args : [expr])
}
