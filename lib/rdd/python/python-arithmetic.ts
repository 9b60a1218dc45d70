import { Decimal } from '../../data/js/decimal'
import { wrongType } from '../rdd-arguments'
import { isNumeric } from './python-compare'

/** Python's `+` on numbers of any of our types. A `bigint` or a `Decimal` among whole numbers keeps the sum exact. */
export function addNumbers(a: unknown, b: unknown): unknown {
  if (typeof a === 'number' && typeof b === 'number') return a + b
  if (!isNumeric(a) || !isNumeric(b)) throw wrongType('What is added', 'a number', isNumeric(a) ? b : a)
  if (a instanceof Decimal) return a.plus(typeof b === 'boolean' ? Number(b) : b)
  if (b instanceof Decimal) return addNumbers(b, a)
  const isWhole = (value: unknown): boolean => typeof value === 'bigint' || Number.isInteger(value)
  if (isWhole(a) && isWhole(b)) return BigInt(a as bigint) + BigInt(b as bigint)
  return Number(a) + Number(b)
}

export function toNumber(value: unknown): number {
  if (typeof value === 'number') return value
  if (!isNumeric(value)) throw wrongType('Each element', 'a number', value)
  return Number(value)
}
