/** The narrowest type that holds the values of two inferred types. A struct's fields are sorted by name. */
import * as T from '../data/types/data-types'
import type { DataType, DecimalType, Field, StructType } from '../data/types/data-types'
import { digitCount, type ScaledInteger } from '../data/values/decimal-math'
import { decimalFor, integerDigits } from '../semantics/type-rules/decimal-types'

export function sortedStruct(fields: Iterable<Field>): StructType {
  return T.structType([...fields].sort((a, b) => (a.name < b.name ? -1 : 1)))
}

/** `fallback` is for types that have nothing in common. Gives `a` itself when it is a scalar that already holds `b`. */
export function mergeInferred(a: DataType, b: DataType, fallback: (a: DataType, b: DataType) => DataType): DataType {
  if (a === b || b.kind === 'null') return a
  if (a.kind === 'null') return b
  if (a.kind === 'struct' && b.kind === 'struct') {
    const fields = new Map(a.fields.map((field) => [field.name, field]))
    for (const { name, type } of b.fields) {
      fields.set(name, T.field(name, mergeInferred(fields.get(name)?.type ?? T.NULL, type, fallback)))
    }
    return sortedStruct(fields.values())
  }
  if (a.kind === 'array' && b.kind === 'array') return T.arrayType(mergeInferred(a.element, b.element, fallback))
  if (T.isNumeric(a) && T.isNumeric(b)) return mergeNumbers(a, b)
  if (a.kind === b.kind) return a
  if ([a, b].every((type) => type.kind === 'date' || T.isTimestamp(type))) {
    return a.kind === 'timestamp' || b.kind === 'timestamp' ? T.TIMESTAMP : T.TIMESTAMP_NTZ
  }
  return fallback(a, b)
}

function mergeNumbers(a: DataType, b: DataType): DataType {
  if (a.kind === b.kind && a.kind !== 'decimal') return a
  if (T.isFloating(a) || T.isFloating(b)) return T.DOUBLE
  const decimals: DecimalType[] = [decimalFor(a), decimalFor(b)]
  const scale = Math.max(...decimals.map((type) => type.scale))
  const precision = Math.max(...decimals.map(integerDigits)) + scale
  if (precision > T.MAX_DECIMAL_PRECISION) return T.DOUBLE
  return a.kind === 'decimal' && a.precision === precision && a.scale === scale ? a : T.decimalType(precision, scale)
}

/** What is never anything but null is a string, or with `dropsNulls` left out. So are empty structs and names. */
export function finishInferred(type: DataType, dropsNulls: boolean): DataType | undefined {
  if (type.kind === 'null') return dropsNulls ? undefined : T.STRING
  if (type.kind === 'array') {
    const element = finishInferred(type.element, dropsNulls)
    return element && T.arrayType(element)
  }
  if (type.kind !== 'struct') return type
  const fields = type.fields.flatMap(({ name, type: inner }) => {
    const finished = name === '' ? undefined : finishInferred(inner, dropsNulls)
    return finished ? [T.field(name, finished)] : []
  })
  return fields.length > 0 ? T.structType(fields) : undefined
}

/** `undefined` for a number that no decimal holds as it is written. */
export function decimalTypeOf(decimal: ScaledInteger | undefined): DataType | undefined {
  if (!decimal || decimal.scale < 0) return undefined
  const precision = Math.max(digitCount(decimal.unscaled), decimal.scale)
  return precision <= T.MAX_DECIMAL_PRECISION ? T.decimalType(precision, decimal.scale) : undefined
}
