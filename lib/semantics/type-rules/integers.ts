import type { DataType, TypeKind } from '../../data/types/data-types'
import { fitsInt64, type Long, wrapInt64 } from '../../data/values/long'

const BITS: Partial<Record<TypeKind, number>> = { byte: 8, short: 16, int: 32, year_month_interval: 32 }

/** The width of an integral type, or of the integer that holds an interval. */
export function bitWidth({ kind }: DataType): number {
  return BITS[kind] ?? 64
}

export function rangeTestOf(type: DataType): (value: Long) => boolean {
  if (bitWidth(type) === 64) return fitsInt64
  const limit = 2 ** (bitWidth(type) - 1)
  return (value) => value >= -limit && value < limit
}

/** Keeps the low bits, as Java's narrowing and overflow do. */
export function wrapperOf(type: DataType): (value: Long) => Long {
  const bits = bitWidth(type)
  if (bits === 64) return wrapInt64
  const unused = 32 - bits
  return (value) => (typeof value === 'number' ? (value << unused) >> unused : Number(BigInt.asIntN(bits, value)))
}

/** Java's `(long)` of a double: toward zero, saturating, and 0 for NaN. */
export function longOfDouble(value: number): Long {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return Math.trunc(value) + 0
  if (value !== value) return 0
  return value >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.max(value, -(2 ** 63)))
}

/** Java's `(int)` of a double. */
export function intOfDouble(value: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, value)) | 0
}
