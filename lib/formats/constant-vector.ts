import type { DataType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import type { Vector } from '../data/vectors/vector'
import { vectorOf } from '../data/vectors/vector-from-values'
import { sliceVector, takeVector } from '../data/vectors/vector-kernels'

/** Gives `value` repeated any number of times. The vectors share their memory. */
export function constantVector(type: DataType, value: Value): (length: number) => Vector {
  const one = vectorOf(type, [value])
  const seed: Vector =
    one.kind === 'bytes' && value !== null
      ? { kind: 'dictionary', type, length: 1, validity: null, codes: new Int32Array(1), dictionary: one }
      : one
  let longest = seed
  return (length) => {
    if (length > longest.length) longest = takeVector(seed, new Int32Array(length))
    return sliceVector(longest, 0, length)
  }
}
