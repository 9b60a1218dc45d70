import { hashLong } from '../../semantics/hashing/murmur3'
import type { Elements } from '../engine/elements'
import { hashOf } from '../python/python-hash'

/** More registers than this would cost more than an exact count. */
const MAX_PRECISION = 24

/** How many bits of a hash choose the register, for this relative error. */
export function precisionFor(relativeSD: number): number {
  return Math.min(MAX_PRECISION, Math.max(4, Math.ceil(2 * Math.log2(1.054 / relativeSD))))
}

/** HyperLogLog's registers: for each, the longest run of zero bits seen, plus one. */
export function sketchOf(input: Elements<unknown>, precision: number): Uint8Array {
  const registers = new Uint8Array(2 ** precision)
  input.each((element) => {
    const hash = hashOf(element)
    const register = hashLong(hash, 1) >>> (32 - precision)
    registers[register] = Math.max(registers[register], Math.clz32(hashLong(hash, 2)) + 1)
  })
  return registers
}

export function mergeSketches(a: Uint8Array, b: Uint8Array): Uint8Array {
  return a.map((rank, i) => Math.max(rank, b[i]))
}

/** Ertl's estimator (2017), which needs no table of corrections for small counts. */
export function estimateDistinct(registers: Uint8Array): number {
  const size = registers.length
  let power = registers.filter((rank) => rank === 0).length / size
  if (power === 1) return 0
  let emptyShare = power
  for (let weight = 1; power > 0; weight *= 2) emptyShare += weight * (power *= power)
  const filled = registers.reduce((sum, rank) => (rank === 0 ? sum : sum + 2 ** -rank), 0)
  return Math.round((size * size) / (2 * Math.LN2 * (size * emptyShare + filled)))
}
