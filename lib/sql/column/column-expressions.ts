import { SparkRuntimeException } from '../../data/errors/exceptions'
import { Decimal } from '../../data/js/decimal'
import { isWhole } from '../../data/js/double'
import { elementsOf, isRecord } from '../../data/js/from-js'
import { inferType } from '../../data/js/infer-js-types'
import { fromJs } from '../../data/js/js-values'
import { isPlainObject, typeNameOf } from '../../data/js/repr'
import { INT, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { parseAttributeName } from '../../plan/names'
import type { UnresolvedCall, UnresolvedExpr, UnresolvedSortOrder } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { checkedDecimalType } from '../types/atomic-types'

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

export function typedLiteral(value: Value, type: DataType): UnresolvedExpr {
  return { kind: 'Literal', value, type }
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

/** A JavaScript value as a constant. An integer is an int where it fits, as in PySpark. */
export function literal(value: unknown): UnresolvedExpr {
  const elements = elementsOf(value)
  if (elements) return { kind: 'Call', name: 'array', args: elements.map(literal) }
  if (value instanceof Map) return { kind: 'Call', name: 'map', args: [...value].flat().map(literal) }
  const type = literalType(value)
  return typedLiteral(fromJs(type, {})(value), type)
}

function literalType(value: unknown): DataType {
  if (typeof value === 'number' && isWhole(value) && value === (value | 0)) return INT
  if (value instanceof Decimal) {
    const { precision, scale } = value.setScale(Math.max(value.scale, 0))
    return checkedDecimalType(Math.max(precision, scale), scale)
  }
  if (typeof value !== 'function' && !isRecord(value)) return inferType(value)
  const advice = isPlainObject(value) ? ' Build a struct with F.struct, or a map from a Map.' : ''
  throw new SparkRuntimeException(
    'UNSUPPORTED_FEATURE.LITERAL_TYPE',
    `A ${typeNameOf(value)} cannot be a literal.${advice}`,
  )
}
