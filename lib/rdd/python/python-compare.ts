import { PySparkTypeError } from '../../data/errors/exceptions'
import { Decimal } from '../../data/js/decimal'
import { Double } from '../../data/js/double'
import { microsOfTimestamp } from '../../data/js/js-dates'
import { typeNameOf } from '../../data/js/repr'
import { isRow, rowValues } from '../../data/js/row'
import { host } from '../../host/index'
import { compareBytes, compareStrings } from '../../semantics/ordering/comparators'
import { identityOf } from './identity'

/** Python's order: numbers by size, strings by code point, arrays and rows item by item. Anything else is refused. */
export function compareValues(a: unknown, b: unknown): number {
  const order = tryCompare(a, b)
  if (order !== undefined) return order
  const message = `A value of type ${typeNameOf(a)} cannot be ordered against one of type ${typeNameOf(b)}.`
  throw new PySparkTypeError(
    'UNORDERABLE_TYPES',
    `${message} Sort by a key that gives numbers, strings or arrays of them.`,
  )
}

/** `undefined` where Python would refuse to compare. A class may define `compareTo` or a primitive `valueOf`. */
export function tryCompare(a: unknown, b: unknown): number | undefined {
  if (typeof a === 'number' && typeof b === 'number') return sign(a, b)
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b)
  if (a === null || a === undefined || b === null || b === undefined) return undefined
  const left = itemsOf(a)
  const right = itemsOf(b)
  if (left || right) return left && right && compareItems(left, right)
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b)
  if (host.values.isDate(a) && host.values.isDate(b)) return sign(microsOfTimestamp(a), microsOfTimestamp(b))
  if (host.values.isUint8Array(a) && host.values.isUint8Array(b)) return compareBytes(a, b)
  return typeof a === 'object' && a.constructor === b.constructor ? compareInstances(a, b) : undefined
}

type Numeric = number | bigint | boolean | Double | Decimal

export function isNumeric(value: unknown): value is Numeric {
  return /^(number|bigint|boolean)$/.test(typeof value) || value instanceof Double || value instanceof Decimal
}

function sign(a: number | bigint, b: number | bigint): number {
  return a < b ? -1 : a > b ? 1 : 0
}

function compareNumbers(a: Numeric, b: Numeric): number {
  if (a instanceof Decimal && b instanceof Decimal) return a.compareTo(b)
  return sign(typeof a === 'bigint' ? a : Number(a), typeof b === 'bigint' ? b : Number(b))
}

function itemsOf(value: unknown): readonly unknown[] | undefined {
  return Array.isArray(value) ? value : isRow(value) ? rowValues(value) : undefined
}

/** Items that are equal need no order, so two nulls in the same place do no harm. */
function compareItems(a: readonly unknown[], b: readonly unknown[]): number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    const order = tryCompare(a[i], b[i]) ?? (identityOf(a[i]) === identityOf(b[i]) ? 0 : compareValues(a[i], b[i]))
    if (order !== 0) return order
  }
  return a.length - b.length
}

function compareInstances(a: object, b: object): number | undefined {
  if ('compareTo' in a && typeof a.compareTo === 'function') return Number(a.compareTo(b))
  const left: unknown = a.valueOf?.()
  return typeof left === 'object' ? undefined : tryCompare(left, b.valueOf?.())
}
