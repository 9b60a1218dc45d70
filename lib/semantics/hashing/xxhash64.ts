import { Kernel } from '../../data/bytes/wasm-kernel'
import type { DataType } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { type Hasher, type ValueHash, valueHashOf } from './value-hash'

// Hashes and seeds here are unsigned. V8 keeps a bigint in a register while every step is cut to 64 bits.
const PRIME_1 = 0x9e3779b185ebca87n
const PRIME_2 = 0xc2b2ae3d27d4eb4fn
const PRIME_3 = 0x165667b19e3779f9n
const PRIME_4 = 0x85ebca77c2b2ae63n
const PRIME_5 = 0x27d4eb2f165667c5n
const STRIPE = 32
export const CANONICAL_NAN = 0x7ff8000000000000n
const SCRATCH = new DataView(new ArrayBuffer(8))

export function u64(value: bigint): bigint {
  return BigInt.asUintN(64, value)
}

export function rotate(value: bigint, bits: bigint): bigint {
  return u64(value << bits) | (value >> (64n - bits))
}

function round(accumulator: bigint, lane: bigint): bigint {
  return u64(rotate(u64(accumulator + u64(lane * PRIME_2)), 31n) * PRIME_1)
}

function mixLong(hash: bigint, lane: bigint): bigint {
  return u64(u64(rotate(hash ^ round(0n, lane), 27n) * PRIME_1) + PRIME_4)
}

function mixInt(hash: bigint, word: number): bigint {
  return u64(u64(rotate(hash ^ u64(BigInt(word >>> 0) * PRIME_1), 23n) * PRIME_2) + PRIME_3)
}

function avalanche(hash: bigint): bigint {
  let h = u64((hash ^ (hash >> 33n)) * PRIME_2)
  h = u64((h ^ (h >> 29n)) * PRIME_3)
  return h ^ (h >> 32n)
}

function hashStripes(view: DataView, end: number, seed: bigint): bigint {
  const lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1].map(u64)
  for (let i = 0; i < end; i += 8) lanes[(i >> 3) & 3] = round(lanes[(i >> 3) & 3], view.getBigUint64(i, true))
  const sum = u64(rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n))
  return lanes.reduce((hash, lane) => u64((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), sum)
}

let kernel: Kernel | undefined

/** Stands for `hashBytes`, whose loops allocate a bigint at every step. */
export function hashBytesQuickly(bytes: Uint8Array, seed: bigint): bigint {
  kernel ??= new Kernel('semantics/hashing/xxhash64')
  SCRATCH.setBigUint64(0, seed)
  const isDone = kernel.run(bytes, 8, SCRATCH.getInt32(4), SCRATCH.getInt32(0))
  return isDone ? kernel.output.getBigUint64(0, true) : hashBytes(bytes, seed)
}

export function hashBytes(bytes: Uint8Array, seed: bigint): bigint {
  const { length } = bytes
  const view = new DataView(bytes.buffer, bytes.byteOffset, length)
  let i = length - (length % STRIPE)
  let hash = u64((i > 0 ? hashStripes(view, i, seed) : seed + PRIME_5) + BigInt(length))
  for (; i + 8 <= length; i += 8) hash = mixLong(hash, view.getBigUint64(i, true))
  for (; i + 4 <= length; i += 4) hash = mixInt(hash, view.getUint32(i, true))
  for (; i < length; i++) hash = u64(rotate(hash ^ u64(BigInt(bytes[i]) * PRIME_5), 11n) * PRIME_1)
  return avalanche(hash)
}

function hashLong(value: Long, seed: bigint): bigint {
  return avalanche(mixLong(u64(seed + PRIME_5 + 8n), u64(BigInt(value))))
}

const XXHASH64: Hasher<bigint> = {
  int: (value, seed) => avalanche(mixInt(u64(seed + PRIME_5 + 4n), value)),
  long: hashLong,
  double(value, seed) {
    SCRATCH.setFloat64(0, value + 0) // -0.0 hashes as 0.0
    return hashLong(Number.isNaN(value) ? CANONICAL_NAN : SCRATCH.getBigUint64(0), seed)
  },
  bytes: hashBytesQuickly,
  string: (value, seed) => hashBytesQuickly(Bytes.from(value), seed),
}

/** Hashes a value of `type` to an unsigned 64-bit integer. A null leaves the seed as it is. */
export function xxhash64Of(type: DataType): ValueHash<bigint> {
  return valueHashOf(type, XXHASH64)
}
