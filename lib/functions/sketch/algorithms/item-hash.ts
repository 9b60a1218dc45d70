import type { DataType } from '../../../data/types/data-types'
import type { Long } from '../../../data/values/long'
import { Bytes } from '../../../host/index'
import { CANONICAL_NAN, rotate, u64 } from '../../../semantics/hashing/xxhash64'
import { sortKeyOf } from '../../../semantics/ordering/collation-keys'
import { Writer } from './sketch-bytes'

/** The two unsigned halves of MurmurHash3's 128 bits. */
export type ItemHash = readonly [bigint, bigint]

const SEED = 9001n
const C1 = 0x87c37b91114253d5n
const C2 = 0x4cf5ad432745937fn
const SCRATCH = new DataView(new ArrayBuffer(16))
const SCRATCH_BYTES = new Uint8Array(SCRATCH.buffer)

const mixLow = (word: bigint): bigint => u64(rotate(u64(word * C1), 31n) * C2)
const mixHigh = (word: bigint): bigint => u64(rotate(u64(word * C2), 33n) * C1)

export function avalanche(word: bigint): bigint {
  let h = u64((word ^ (word >> 33n)) * 0xff51afd7ed558ccdn)
  h = u64((h ^ (h >> 33n)) * 0xc4ceb9fe1a85ec53n)
  return h ^ (h >> 33n)
}

function finish(low: bigint, high: bigint, length: bigint): ItemHash {
  const sum = u64((low ^ length) + (high ^ length))
  const first = avalanche(sum)
  const second = avalanche(u64((high ^ length) + sum))
  return [u64(first + second), u64(first + second + second)]
}

function hashLong(value: Long): ItemHash {
  return finish(SEED ^ mixLow(u64(BigInt(value))), SEED, 8n)
}

function hashDouble(value: number): ItemHash {
  SCRATCH.setFloat64(0, value + 0) // -0.0 hashes as 0.0
  return hashLong(Number.isNaN(value) ? CANONICAL_NAN : SCRATCH.getBigUint64(0))
}

function hashBytes(bytes: Uint8Array): ItemHash | undefined {
  if (bytes.length === 0) return undefined
  let [low, high, at] = [SEED, SEED, 0]
  for (; at + 16 <= bytes.length; at += 16) {
    SCRATCH_BYTES.set(bytes.subarray(at, at + 16))
    low = u64((rotate(low ^ mixLow(SCRATCH.getBigUint64(0, true)), 27n) + high) * 5n + 0x52dce729n)
    high = u64((rotate(high ^ mixHigh(SCRATCH.getBigUint64(8, true)), 31n) + low) * 5n + 0x38495ab5n)
  }
  SCRATCH_BYTES.fill(0).set(bytes.subarray(at))
  low ^= mixLow(SCRATCH.getBigUint64(0, true))
  high ^= mixHigh(SCRATCH.getBigUint64(8, true))
  return finish(low, high, BigInt(bytes.length))
}

/** An empty string, binary or array has no hash: sketches do not count it. */
export function itemHasherOf(type: DataType): (value: never) => ItemHash | undefined {
  switch (type.kind) {
    case 'string': {
      const keyOf = type.collation ? sortKeyOf(type.collation, 'A sketch') : String
      return (text: string) => hashBytes(Bytes.from(keyOf(text)))
    }
    case 'binary':
      return hashBytes
    case 'float':
    case 'double':
      return hashDouble
    case 'array': {
      const format = type.element.kind === 'int' ? 'Int32' : 'Int64'
      const withoutNulls = (items: (Long | null)[]): Long[] => items.map((item) => item ?? 0)
      return (items: (Long | null)[]) => hashBytes(new Writer().values(format, withoutNulls(items)).finish())
    }
    default:
      return hashLong
  }
}
