/**
 * The order in which Spark's hash tables on the JVM hand back their keys. SQL promises none, but it decides what
 * `collect_set` prints and which of several equally frequent values `mode` picks.
 */
import { type DataType, isNested } from '../../data/types/data-types'
import { decimalToDouble, powerOfTen, rescale } from '../../data/values/decimal-math'
import type { Value } from '../../data/values/engine-values'
import { fitsInt64, type Long, remainderOfLongs, writeInt64 } from '../../data/values/long'
import { microsOfNanos, nanoOfMicro } from '../../data/values/nanos'
import { HASH_SEED, hashInt, hashString } from '../../semantics/hashing/murmur3'
import { floatBits } from '../../semantics/hashing/value-hash'

export type HashCode = (value: Value) => number

const WORDS = new Int32Array(2)
const DOUBLE = new Float64Array(WORDS.buffer)

function longHashCode(value: Long): number {
  writeInt64(WORDS, 0, value)
  return WORDS[0] ^ WORDS[1]
}

function doubleHashCode(value: number): number {
  DOUBLE[0] = value
  return Number.isNaN(value) ? 0x7ff80000 : WORDS[0] ^ WORDS[1]
}

/** Scala gives equal numbers of different types one hash. */
function scalaLongHash(value: Long): number {
  return typeof value === 'number' && (value | 0) === value ? value : longHashCode(value)
}

function scalaDecimalHash(unscaled: Long, scale: number): number {
  const whole = rescale(unscaled, scale, 0, 'down')
  if (remainderOfLongs(unscaled, powerOfTen(scale)) === 0 && fitsInt64(whole)) return scalaLongHash(whole)
  const double = decimalToDouble(unscaled, scale)
  return Math.fround(double) === double ? floatBits(double) : doubleHashCode(double)
}

/** Java's `hashCode` of the boxed value; `undefined` for a type whose order is not reproduced. */
export function javaHashCodeOf(type: DataType): HashCode | undefined {
  if (isNested(type) || ['binary', 'variant', 'calendar_interval'].includes(type.kind)) return undefined
  switch (type.kind) {
    case 'boolean':
      return (value) => (value ? 1231 : 1237)
    case 'string':
      return (value) => hashString(value as string, HASH_SEED)
    case 'float':
      return floatBits as HashCode
    case 'double':
      return doubleHashCode as HashCode
    case 'nano_timestamp':
      return (value) => (31 * longHashCode(microsOfNanos(value as Long)) + nanoOfMicro(value as Long)) | 0
    case 'decimal':
      return (value) => scalaDecimalHash(value as Long, type.scale)
    default:
      return heldAsLong(type) ? (longHashCode as HashCode) : Number
  }
}

function heldAsLong({ kind }: DataType): boolean {
  return ['long', 'timestamp', 'timestamp_ntz', 'time', 'day_time_interval'].includes(kind)
}

/** The hash under which `collect_set` files a value. It keeps a floating-point number as its bits. */
export function setHashOf(type: DataType): HashCode | undefined {
  return heldAsLong(type) ? (scalaLongHash as HashCode) : javaHashCodeOf(type)
}

/** Scala's `mutable.HashSet` has 16 buckets, and doubles them when an insertion would leave it three quarters full. */
export const INITIAL_BUCKETS = 16

export function bucketsBeforeInsert(buckets: number, size: number): number {
  return size + 1 >= 0.75 * buckets ? 2 * buckets : buckets
}

/** By bucket, then by hash. */
export function inHashSetOrder(values: readonly Value[], hashOf: HashCode, buckets: number): Value[] {
  return values
    .map((value) => {
      const code = value === null ? 0 : hashOf(value)
      return { value, hash: code ^ (code >>> 16) }
    })
    .sort((a, b) => (a.hash & (buckets - 1)) - (b.hash & (buckets - 1)) || a.hash - b.hash)
    .map(({ value }) => value)
}

/** Spark's `OpenHashMap` after these insertions: 64 slots, probed in growing steps and doubled past 70% full. */
export function inOpenHashOrder<T>(entries: Iterable<T>, hashOf: (entry: T) => number): T[] {
  const place = (slots: (T | undefined)[], entry: T): void => {
    let position = hashInt(hashOf(entry), 0) & (slots.length - 1)
    for (let step = 1; slots[position] !== undefined; step++) position = (position + step) & (slots.length - 1)
    slots[position] = entry
  }
  const filled = (slots: (T | undefined)[]): T[] => slots.filter((entry) => entry !== undefined)
  let slots = new Array<T | undefined>(64)
  let size = 0
  for (const entry of entries) {
    place(slots, entry)
    if (++size <= Math.floor(0.7 * slots.length)) continue
    const earlier = filled(slots)
    slots = new Array<T | undefined>(2 * slots.length)
    for (const moved of earlier) place(slots, moved)
  }
  return filled(slots)
}
