import {
  type DataType,
  type DecimalType,
  decimalType,
  isIntegral,
  MAX_DECIMAL_PRECISION,
  type TypeKind,
} from '../../data/types/data-types'
import { digitCount } from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'
import type { Expr } from '../../plan/expression'

/** What a string becomes where some decimal is wanted. */
export const DEFAULT_DECIMAL = decimalType(38, 18)

const DECIMAL_FOR: Partial<Record<TypeKind, DecimalType>> = {
  boolean: decimalType(1, 0),
  byte: decimalType(3, 0),
  short: decimalType(5, 0),
  int: decimalType(10, 0),
  long: decimalType(20, 0),
  float: decimalType(14, 7),
  double: decimalType(30, 15),
}

/** The decimal type that stands for another numeric type. */
export function decimalFor(type: DataType): DecimalType {
  return type.kind === 'decimal' ? type : (DECIMAL_FOR[type.kind] ?? DEFAULT_DECIMAL)
}

/** Beside a decimal, an integer literal takes only the digits that it has, so that `price * 2` stays narrow. */
export function decimalForOperand(expr: Expr): DecimalType {
  if (expr.kind !== 'Literal' || expr.value === null || !isIntegral(expr.type) || expr.type.kind === 'byte') {
    return decimalFor(expr.type)
  }
  return decimalType(digitCount(expr.value as Long), 0)
}

export function boundedDecimal(precision: number, scale: number): DecimalType {
  return decimalType(Math.min(precision, MAX_DECIMAL_PRECISION), Math.min(scale, MAX_DECIMAL_PRECISION))
}

export function integerDigits({ precision, scale }: DecimalType): number {
  return precision - scale
}

/** Holds both. Past 38 digits, the fraction gives way. */
export function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const digits = Math.max(integerDigits(a), integerDigits(b))
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_DECIMAL_PRECISION - digits)
  return decimalType(digits + scale, scale)
}

/** Whether every value of `other`, an integral or decimal type, fits `type` exactly. */
export function decimalHolds(type: DecimalType, other: DataType): boolean {
  if (other.kind !== 'decimal' && other.kind !== 'boolean' && !isIntegral(other)) return false
  const narrow = decimalFor(other)
  return integerDigits(type) >= integerDigits(narrow) && type.scale >= narrow.scale
}
