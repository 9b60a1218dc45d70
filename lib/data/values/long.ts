/**
 * An exact integer: a `number` whenever it is a safe integer (never -0), otherwise a `bigint`. Each integer has one
 * form, so `===` and `<` just work, and ordinary data never touches `bigint`. Nothing here wraps at 64 bits.
 */
export type Long = number | bigint

export const MIN_LONG = -(2n ** 63n)
export const MAX_LONG = 2n ** 63n - 1n
const MAX_SAFE = Number.MAX_SAFE_INTEGER
const MAX_SAFE_BIG = BigInt(MAX_SAFE)
const TWO_32 = 2 ** 32

export function toLong(value: bigint): Long {
  return value >= -MAX_SAFE_BIG && value <= MAX_SAFE_BIG ? Number(value) : value
}

export function fitsInt64(value: Long): boolean {
  return typeof value === 'number' || (value >= MIN_LONG && value <= MAX_LONG)
}

/** The low 64 bits, as Java's overflow leaves them. */
export function wrapInt64(value: Long): Long {
  return typeof value === 'number' ? value : toLong(BigInt.asIntN(64, value))
}

export function addLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b
    if (Math.abs(sum) <= MAX_SAFE) return sum
  }
  return toLong(BigInt(a) + BigInt(b))
}

export function subtractLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') {
    const difference = a - b
    if (Math.abs(difference) <= MAX_SAFE) return difference
  }
  return toLong(BigInt(a) - BigInt(b))
}

export function multiplyLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') {
    const product = a * b
    if (Math.abs(product) <= MAX_SAFE) return product + 0 // turns -0 into 0
  }
  return toLong(BigInt(a) * BigInt(b))
}

/** The quotient rounded toward zero. `b` is not 0. */
export function divideLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') return (a - (a % b)) / b + 0
  return toLong(BigInt(a) / BigInt(b))
}

/** The remainder, with the sign of `a`. `b` is not 0. */
export function remainderOfLongs(a: Long, b: Long): Long {
  return typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : toLong(BigInt(a) % BigInt(b))
}

/** The quotient rounded toward negative infinity. `b` is positive. */
export function floorDivide(a: Long, b: Long): Long {
  const quotient = divideLongs(a, b)
  return remainderOfLongs(a, b) < 0 ? subtractLongs(quotient, 1) : quotient
}

/** The remainder in 0..b-1. `b` is positive. */
export function floorModulo(a: Long, b: number): number {
  const remainder = Number(remainderOfLongs(a, b))
  return remainder < 0 ? remainder + b : remainder
}

/** Reads slot `index` of little-endian 64-bit integers, seen as pairs of 32-bit words. */
export function readInt64(words: Int32Array, index: number): Long {
  const low = words[2 * index]
  const high = words[2 * index + 1]
  if (high === low >> 31) return low
  const value = high * TWO_32 + (low >>> 0)
  return Math.abs(value) <= MAX_SAFE ? value : (BigInt(high) << 32n) + BigInt(low >>> 0)
}

export function writeInt64(words: Int32Array, index: number, value: Long): void {
  if (typeof value === 'number') {
    words[2 * index] = value
    words[2 * index + 1] = Math.floor(value / TWO_32)
  } else {
    words[2 * index] = Number(BigInt.asIntN(32, value))
    words[2 * index + 1] = Number(BigInt.asIntN(32, value >> 32n))
  }
}

/** Reads slot `index` of little-endian 128-bit integers, seen as four 32-bit words each. */
export function readInt128(words: Int32Array, index: number): Long {
  const sign = words[4 * index + 1] >> 31
  const low = readInt64(words, 2 * index)
  if (words[4 * index + 2] === sign && words[4 * index + 3] === sign) return low
  return (BigInt(readInt64(words, 2 * index + 1)) << 64n) + BigInt.asUintN(64, BigInt(low))
}

export function writeInt128(words: Int32Array, index: number, value: Long): void {
  writeInt64(words, 2 * index, value)
  if (typeof value === 'number') words[4 * index + 2] = words[4 * index + 3] = value < 0 ? -1 : 0
  else writeInt64(words, 2 * index + 1, value >> 64n)
}
