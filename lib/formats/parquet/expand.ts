/** From a page's values, which have no nulls and may be dictionary codes, to a vector with a slot for each level. */
import { allocateWords } from '../../data/bytes/byte-sink'
import type { Vector } from '../../data/vectors/vector'
import { takeVector } from '../../data/vectors/vector-kernels'

/** `takeVector` for codes that are known to be in range. Strings keep their codes. */
export function lookUp(dictionary: Vector, codes: Int32Array, validity: Uint8Array | null): Vector {
  const { type } = dictionary
  const { length } = codes
  if (dictionary.kind === 'bytes') return { kind: 'dictionary', type, length, validity, codes, dictionary }
  return dictionary.validity ? takeVector(dictionary, codes) : { ...takeVector(dictionary, codes, false), validity }
}

/** Which levels have a value. */
export interface Presence {
  readonly validity: Uint8Array
  /** For each level, how many values come before it. */
  readonly positions: Int32Array
  readonly count: number
}

export function presenceOf(definitions: Int32Array, defined: number): Presence {
  const validity = new Uint8Array((definitions.length + 7) >> 3)
  const positions = allocateWords(definitions.length)
  let count = 0
  for (let i = 0; i < definitions.length; i++) {
    const present = definitions[i] === defined ? 1 : 0
    validity[i >> 3] |= present << (i & 7)
    positions[i] = count
    count += present
  }
  return { validity, positions, count }
}

/** One of `items` for each level. A null's slot gets a neighbour's, and there is at least one. */
export function spreadWords(items: Int32Array, { positions }: Presence): Int32Array {
  const spread = allocateWords(positions.length)
  const last = items.length - 1
  for (let i = 0; i < positions.length; i++) spread[i] = items[Math.min(positions[i], last)]
  return spread
}

/** `values` with nulls among them. There is at least one value. */
export function spreadValues(values: Vector, presence: Presence): Vector {
  const { positions, validity, count } = presence
  if (values.kind !== 'bytes') {
    const indices = positions.slice()
    for (let i = indices.length - 1; indices[i] === count; i--) indices[i] = 0
    return lookUp(values, indices, validity)
  }
  const offsets = allocateWords(positions.length + 1)
  for (let i = 0; i < positions.length; i++) offsets[i] = values.offsets[positions[i]]
  offsets[positions.length] = values.offsets[count]
  return { ...values, length: positions.length, validity, offsets }
}
