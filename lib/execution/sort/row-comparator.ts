import { isFloating } from '../../data/types/data-types'
import { type BytesVector, type DictionaryVector, type FixedVector, type Vector } from '../../data/vectors/vector'
import { isValid, nonNullReaderOf, storageOf } from '../../data/vectors/vector'
import { comparatorOf, compareDoubles } from '../../semantics/ordering/comparators'

export interface Direction {
  readonly ascending: boolean
  readonly nullsFirst: boolean
}

export const ASCENDING: Direction = { ascending: true, nullsFirst: true }

/** Orders a row of one set of keys against a row of another. */
export type RowComparator = (left: number, right: number) => number

/** A key with no direction is ascending, with nulls first. */
export function rowComparator(
  left: readonly Vector[],
  right: readonly Vector[],
  directions: readonly Direction[] = [],
): RowComparator {
  const comparators = left.map((vector, key) => keyComparator(vector, right[key], directions[key] ?? ASCENDING))
  if (comparators.length === 1) return comparators[0]
  return (i, j) => {
    for (let key = 0; key < comparators.length; key++) {
      const order = comparators[key](i, j)
      if (order !== 0) return order
    }
    return 0
  }
}

function keyComparator(left: Vector, right: Vector, { ascending, nullsFirst }: Direction): RowComparator {
  const compare = valueComparator(left, right)
  const [leftValidity, rightValidity] = [left.validity, right.validity]
  if (leftValidity === null && rightValidity === null) return ascending ? compare : (i, j) => 0 - compare(i, j)
  const [sign, nullSign] = [ascending ? 1 : -1, nullsFirst ? -1 : 1]
  return (i, j) => {
    if (!isValid(leftValidity, i)) return isValid(rightValidity, j) ? nullSign : 0
    return isValid(rightValidity, j) ? sign * compare(i, j) + 0 : -nullSign
  }
}

/** Stands for `comparatorOf` on the two values, neither of which is null. */
function valueComparator(left: Vector, right: Vector): RowComparator {
  const { type } = left
  if (left.kind === 'fixed' && storageOf(type) !== 'int128') {
    const [a, b] = [left.values, (right as FixedVector).values]
    if (isFloating(type)) return (i, j) => compareDoubles(a[i], b[j])
    if (storageOf(type) !== 'int64') return (i, j) => (a[i] < b[j] ? -1 : a[i] > b[j] ? 1 : 0)
    return (i, j) => {
      if (a[2 * i + 1] !== b[2 * j + 1]) return a[2 * i + 1] < b[2 * j + 1] ? -1 : 1
      return a[2 * i] === b[2 * j] ? 0 : a[2 * i] >>> 0 < b[2 * j] >>> 0 ? -1 : 1
    }
  }
  if (ordersByBytes(left)) return bytesComparator(left, right as BytesVector | DictionaryVector)
  const [compare, readLeft, readRight] = [comparatorOf(type), nonNullReaderOf(left), nonNullReaderOf(right)]
  return (i, j) => compare(readLeft(i), readRight(j))
}

export function ordersByBytes(vector: Vector): vector is BytesVector | DictionaryVector {
  const { type } = vector
  return type.kind === 'binary' || (type.kind === 'string' && !type.collation)
}

function bytesComparator(left: BytesVector | DictionaryVector, right: BytesVector | DictionaryVector): RowComparator {
  const [a, leftCodes] = left.kind === 'bytes' ? [left, null] : [left.dictionary, left.codes]
  const [b, rightCodes] = right.kind === 'bytes' ? [right, null] : [right.dictionary, right.codes]
  return (i, j) => {
    const x = leftCodes === null ? i : leftCodes[i]
    const y = rightCodes === null ? j : rightCodes[j]
    if (x === y && a === b) return 0
    return compareBytes(a.bytes, a.offsets[x], a.offsets[x + 1], b.bytes, b.offsets[y], b.offsets[y + 1])
  }
}

export function compareBytes(a: Uint8Array, i: number, aEnd: number, b: Uint8Array, j: number, bEnd: number): number {
  for (; i < aEnd && j < bEnd; i++, j++) if (a[i] !== b[j]) return a[i] - b[j]
  return aEnd - i - (bEnd - j)
}

/** The first of `start .. end` for which `isPast` holds, given that it then holds for all the rest. */
export function firstWhere(start: number, end: number, isPast: (position: number) => boolean): number {
  while (start < end) {
    const middle = (start + end) >>> 1
    if (isPast(middle)) end = middle
    else start = middle + 1
  }
  return start
}
