import { notImplemented } from '../../data/errors/exceptions'
import { type DataType, simpleString } from '../../data/types/data-types'
import type { CalendarIntervalValue, MapValue, Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { microsOfNanos, nanoOfMicro } from '../../data/values/nanos'
import { collationKeyOf } from '../ordering/collation-keys'

/** The primitives of a seeded hash. `Hash` is both its seed and its result. */
export interface Hasher<Hash> {
  int(value: number, seed: Hash): Hash
  long(value: Long, seed: Hash): Hash
  double(value: number, seed: Hash): Hash
  bytes(value: Uint8Array, seed: Hash): Hash
  string(value: string, seed: Hash): Hash
}

export type ValueHash<Hash> = (value: Value, seed: Hash) => Hash

const MAX_LONG_DIGITS = 18
const FLOAT = new Float32Array(1)
const FLOAT_BITS = new Int32Array(FLOAT.buffer)

/** The bits that are hashed: one pattern for every NaN, and one for both zeros. */
export function floatBits(value: number): number {
  if (value !== value) return 0x7fc00000
  FLOAT[0] = value + 0
  return FLOAT_BITS[0]
}

/** The shortest big-endian two's complement form, as Java's `BigInteger.toByteArray`. */
export function twosComplementBytes(value: Long): Uint8Array {
  const bytes: number[] = []
  for (let rest = BigInt(value); ; rest >>= 8n) {
    bytes.unshift(Number(rest & 0xffn))
    if (rest >= -128n && rest <= 127n) return Uint8Array.from(bytes)
  }
}

/** How Spark feeds a value of each type to a hash. A null leaves the seed as it is. */
export function valueHashOf<Hash>(type: DataType, hasher: Hasher<Hash>): ValueHash<Hash> {
  const hash = nonNullHashOf(type, hasher) as ValueHash<Hash>
  return (value, seed) => (value === null ? seed : hash(value, seed))
}

function nonNullHashOf<Hash>(type: DataType, hasher: Hasher<Hash>): (value: never, seed: Hash) => Hash {
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return (value: boolean, seed) => hasher.int(Number(value), seed)
    case 'byte':
    case 'short':
    case 'int':
    case 'date':
    case 'year_month_interval':
      return hasher.int
    case 'long':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'time':
    case 'day_time_interval':
      return hasher.long
    case 'nano_timestamp':
      return (nanos: Long, seed) => hasher.int(nanoOfMicro(nanos), hasher.long(microsOfNanos(nanos), seed))
    case 'float':
      return (value: number, seed) => hasher.int(floatBits(value), seed)
    case 'double':
      return hasher.double
    case 'decimal':
      if (type.precision <= MAX_LONG_DIGITS) return hasher.long
      return (value: Long, seed) => hasher.bytes(twosComplementBytes(value), seed)
    case 'string': {
      if (!type.collation) return hasher.string
      const key = collationKeyOf(type.collation)
      return (text: string, seed) => hasher.string(key(text), seed)
    }
    case 'binary':
      return hasher.bytes
    case 'calendar_interval':
      return ([months, days, micros]: CalendarIntervalValue, seed) =>
        hasher.int(months, hasher.int(days, hasher.long(micros, seed)))
    case 'array': {
      const hash = valueHashOf(type.element, hasher)
      return (items: Value[], seed) => items.reduce<Hash>((result, item) => hash(item, result), seed)
    }
    case 'struct': {
      const hashes = type.fields.map((field) => valueHashOf(field.type, hasher))
      return (fields: Value[], seed) => hashes.reduce((result, hash, i) => hash(fields[i], result), seed)
    }
    case 'map': {
      const [hashKey, hashValue] = [valueHashOf(type.key, hasher), valueHashOf(type.value, hasher)]
      return ([keys, values]: MapValue, seed) =>
        keys.reduce<Hash>((result, key, i) => hashValue(values[i], hashKey(key, result)), seed)
    }
    case 'variant':
      throw notImplemented(`Hashing ${simpleString(type)}`)
  }
}
