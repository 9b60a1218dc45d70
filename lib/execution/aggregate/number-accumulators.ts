import type { DataType } from '../../data/types/data-types'
import { readInt128 } from '../../data/values/long'
import { allValid, allocateFixed, type FixedStorage, type FixedVector } from '../../data/vectors/vector'
import { setNull, storageOf, wordsPerRow } from '../../data/vectors/vector'
import { withRoom } from '../batches'

const TWO_32 = 2 ** 32

let scratch = new Float64Array(0)

/** A vector's values, each as the nearest double. The array is valid until the next call. */
export function doublesOf({ values, type, length }: FixedVector): Float64Array {
  if (values instanceof Float64Array) return values
  scratch = withRoom(scratch, length)
  const words = wordsPerRow(storageOf(type))
  if (words === 1) scratch.set(values.subarray(0, length))
  else if (words === 2) widen64(values as Int32Array, scratch, length)
  else widen128(values as Int32Array, scratch, length)
  return scratch
}

function widen64(words: Int32Array, target: Float64Array, length: number): void {
  for (let row = 0; row < length; row++) target[row] = words[2 * row + 1] * TWO_32 + (words[2 * row] >>> 0)
}

function widen128(words: Int32Array, target: Float64Array, length: number): void {
  for (let row = 0; row < length; row++) {
    const high = words[4 * row + 1]
    const isNarrow = words[4 * row + 2] === high >> 31 && words[4 * row + 3] === high >> 31
    target[row] = isNarrow ? high * TWO_32 + (words[4 * row] >>> 0) : Number(readInt128(words, row))
  }
}

/** A vector of `numbers`, which for an exact type are safe integers. It is null where `counts` is 0. */
export function vectorOfNumbers(type: DataType, numbers: Float64Array, counts?: Float64Array): FixedVector {
  const { length } = numbers
  const storage = storageOf(type) as FixedStorage
  const values = allocateFixed(storage, length)
  const words = wordsPerRow(storage)
  if (words === 1) values.set(numbers)
  else narrow(numbers, values as Int32Array, words)
  let validity: Uint8Array | null = null
  if (counts)
    for (let row = 0; row < length; row++) if (counts[row] === 0) setNull((validity ??= allValid(length)), row)
  return { kind: 'fixed', type, length, validity, values }
}

function narrow(numbers: Float64Array, target: Int32Array, words: number): void {
  for (let row = 0, at = 0; row < numbers.length; row++, at += words) {
    const high = Math.floor(numbers[row] / TWO_32) | 0
    target[at] = numbers[row]
    target[at + 1] = high
    if (words === 4) target[at + 2] = target[at + 3] = high >> 31
  }
}
