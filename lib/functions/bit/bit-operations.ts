import { type Long, readInt64, writeInt64 } from '../../data/values/long'

const WORDS = new Int32Array(4)

/** Applies a 32-bit operation to both halves of two 64-bit integers. */
function wordwise(operate: (a: number, b: number) => number): (a: Long, b: Long) => Long {
  return (a, b) => {
    writeInt64(WORDS, 0, a)
    writeInt64(WORDS, 1, b)
    WORDS[0] = operate(WORDS[0], WORDS[2])
    WORDS[1] = operate(WORDS[1], WORDS[3])
    return readInt64(WORDS, 0)
  }
}

/** Right for every integral type, since a narrower integer is held sign-extended. */
export const andBits = wordwise((a, b) => a & b)
export const orBits = wordwise((a, b) => a | b)
export const xorBits = wordwise((a, b) => a ^ b)

export function countWordBits(word: number): number {
  let count = 0
  for (let rest = word; rest !== 0; rest &= rest - 1) count++
  return count
}

export function countBits(value: Long): number {
  writeInt64(WORDS, 0, value)
  return countWordBits(WORDS[0]) + countWordBits(WORDS[1])
}

/** `position` is in 0..63. */
export function bitAt(value: Long, position: number): number {
  writeInt64(WORDS, 0, value)
  return (WORDS[position >> 5] >> position) & 1
}
