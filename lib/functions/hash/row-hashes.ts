import { containsType, INT, LONG, STRING, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { toLong } from '../../data/values/long'
import { HASH_SEED, murmur3Of } from '../../semantics/hashing/murmur3'
import type { ValueHash } from '../../semantics/hashing/value-hash'
import { xxhash64Of } from '../../semantics/hashing/xxhash64'
import { typeMismatch } from '../call-errors'
import { type CallSite, defineScalar } from '../definition'

/** A shuffle hashes a string's collation key, but these functions hash its own bytes. */
function withoutCollations(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: withoutCollations(type.element) }
  if (type.kind !== 'struct') return type.kind === 'string' ? STRING : type
  return { ...type, fields: type.fields.map((field) => ({ ...field, type: withoutCollations(field.type) })) }
}

function requireHashable(call: CallSite): undefined {
  for (const kind of ['map', 'variant']) {
    if (!call.args.some((arg) => containsType(arg.type, (type) => type.kind === kind))) continue
    const name = kind.toUpperCase()
    throw typeMismatch(
      `HASH_${name}_TYPE`,
      call,
      `equal ${name} values may differ in their bytes, so they have no hash.`,
    )
  }
}

/** Each value's hash seeds the next. */
function chain<Hash>(hashes: readonly ValueHash<Hash>[], values: readonly Value[], seed: Hash): Hash {
  let result = seed
  for (let i = 0; i < hashes.length; i++) result = hashes[i](values[i], result)
  return result
}

const ROW_HASH = {
  params: 'col, ...cols',
  args: ['any'],
  bind: requireHashable,
  nullable: false,
  nulls: 'accept',
} as const

export const hash = defineScalar({
  ...ROW_HASH,
  name: 'hash',
  doc: 'The 32-bit Murmur3 hash of the values, the one that hash partitioning uses.',
  examples: { 'hash(1)': '-559580957' },
  returns: INT,
  prepare({ args }) {
    const hashes = args.map((arg) => murmur3Of(withoutCollations(arg.type)))
    return (...values: Value[]) => chain(hashes, values, HASH_SEED)
  },
})

export const xxhash64 = defineScalar({
  ...ROW_HASH,
  name: 'xxhash64',
  doc: 'The 64-bit xxHash of the values.',
  examples: { 'xxhash64(1)': '-6698625589789238999' },
  returns: LONG,
  prepare({ args }) {
    const hashes = args.map((arg) => xxhash64Of(withoutCollations(arg.type)))
    const seed = BigInt(HASH_SEED)
    return (...values: Value[]) => toLong(BigInt.asIntN(64, chain(hashes, values, seed)))
  },
})
