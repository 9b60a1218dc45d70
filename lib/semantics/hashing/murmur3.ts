import type { DataType } from '../../data/types/data-types'
import { type Long, writeInt64 } from '../../data/values/long'
import { type Hasher, type ValueHash, valueHashOf } from './value-hash'

/** The seed of `hash` and of hash partitioning. */
export const HASH_SEED = 42

const WORDS = new Int32Array(2)
const DOUBLE = new Float64Array(WORDS.buffer)
const ENCODER = new TextEncoder()
const SCRATCH = new Uint8Array(3 * 1024)

export function mixWord(hash: number, word: number): number {
  let k = Math.imul(word, 0xcc9e2d51)
  k = Math.imul((k << 15) | (k >>> 17), 0x1b873593)
  const h = hash ^ k
  return (Math.imul((h << 13) | (h >>> 19), 5) + 0xe6546b64) | 0
}

export function finishHash(hash: number, length: number): number {
  let h = hash ^ length
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b)
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35)
  return h ^ (h >>> 16)
}

export function hashInt(value: number, seed: number): number {
  return finishHash(mixWord(seed, value), 4)
}

/** A 64-bit integer, given as its two words. */
export function hashWords(low: number, high: number, seed: number): number {
  return finishHash(mixWord(mixWord(seed, low), high), 8)
}

export function hashLong(value: Long, seed: number): number {
  writeInt64(WORDS, 0, value)
  return hashWords(WORDS[0], WORDS[1], seed)
}

function hashDouble(value: number, seed: number): number {
  if (value !== value) return hashWords(0, 0x7ff80000, seed)
  DOUBLE[0] = value + 0 // -0.0 hashes as 0.0
  return hashWords(WORDS[0], WORDS[1], seed)
}

/** Spark's variant of Murmur3: each byte after the last whole word is mixed in as a signed word of its own. */
export function hashBytes(bytes: Uint8Array, seed: number, start = 0, end = bytes.length): number {
  let hash = seed
  let i = start
  for (; i + 4 <= end; i += 4) {
    hash = mixWord(hash, bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24))
  }
  for (; i < end; i++) hash = mixWord(hash, (bytes[i] << 24) >> 24)
  return finishHash(hash, end - start)
}

export function hashString(value: string, seed: number): number {
  if (3 * value.length > SCRATCH.length) return hashBytes(ENCODER.encode(value), seed)
  return hashBytes(SCRATCH, seed, 0, ENCODER.encodeInto(value, SCRATCH).written)
}

const MURMUR3: Hasher<number> = {
  int: hashInt,
  long: hashLong,
  double: hashDouble,
  bytes: hashBytes,
  string: hashString,
}

/** Hashes a value of `type`. A null leaves the seed as it is. */
export function murmur3Of(type: DataType): ValueHash<number> {
  return valueHashOf(type, MURMUR3)
}
