import { SparkRuntimeException } from '../../data/errors/exceptions'
import { Decimal } from '../../data/js/decimal'
import { isWhole } from '../../data/js/double'
import { elementsOf, isRecord } from '../../data/js/from-js'
import { inferType } from '../../data/js/infer-js-types'
import { fromJs } from '../../data/js/js-values'
import { isPlainObject, typeNameOf } from '../../data/js/repr'
import { INT, type DataType } from '../../data/types/data-types'
import { typedLiteral } from '../../plan/unresolved-builders'
import type { UnresolvedExpr, UnresolvedLiteral } from '../../plan/unresolved-expression'
import { checkedDecimalType } from '../types/atomic-types'

/** A JavaScript value as a constant. An integer is an int where it fits, as in PySpark. */
export function literal(value: unknown): UnresolvedExpr {
  const elements = elementsOf(value)
  if (elements) return { kind: 'Call', name: 'array', args: elements.map(literal) }
  if (value instanceof Map) return { kind: 'Call', name: 'map', args: [...value].flat().map(literal) }
  return scalarLiteral(value)
}

export function scalarLiteral(value: unknown): UnresolvedLiteral {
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
