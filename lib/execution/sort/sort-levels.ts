import { isFloating } from '../../data/types/data-types'
import {
  type BytesVector,
  type FixedVector,
  isValid,
  storageOf,
  type Vector,
  wordsPerRow,
} from '../../data/vectors/vector'
import { plainBytes, rowIndices } from '../../data/vectors/vector-kernels'
import { wordsOf } from '../keys/key-table'
import { type Direction, ordersByBytes, rowComparator } from './row-comparator'

/** One step of a sort key: rows that tie on a level are ordered by the next. It is a signed word a row, or else text. */
export interface Level {
  readonly words: Int32Array | null
  readonly text: BytesVector | null
  /** All ones to reverse the order, else 0. */
  readonly flip: number
}

const SIGN_BIT = 1 << 31

/** `sortEntries` puts the rows of a dictionary in ascending order. */
export function levelsOf(vector: Vector, direction: Direction, sortEntries: (entries: Vector) => Int32Array): Level[] {
  const { validity, length } = vector
  const flip = direction.ascending ? 0 : -1
  const levels: Level[] = []
  if (validity !== null) {
    const words = new Int32Array(length)
    for (let row = 0; row < length; row++) words[row] = Number(isValid(validity, row))
    levels.push({ words, text: null, flip: direction.nullsFirst ? 0 : -1 })
  }
  if (ordersByBytes(vector) && (vector.kind === 'bytes' || 2 * vector.dictionary.length > length)) {
    return [...levels, { words: null, text: plainBytes(vector), flip }]
  }
  for (const words of orderedWords(vector, sortEntries)) {
    // All nulls must tie.
    if (validity !== null) for (let row = 0; row < length; row++) if (!isValid(validity, row)) words[row] = 0
    levels.push({ words, text: null, flip })
  }
  return levels
}

/** Fresh arrays, the most significant first. */
function orderedWords(vector: Vector, sortEntries: (entries: Vector) => Int32Array): Int32Array[] {
  if (vector.kind === 'fixed') return isFloating(vector.type) ? floatingWords(vector) : integerWords(vector)
  if (vector.kind === 'dictionary' && ordersByBytes(vector)) {
    const ranks = ranksOf(vector.dictionary, sortEntries(vector.dictionary))
    const words = new Int32Array(vector.length)
    for (let row = 0; row < words.length; row++) words[row] = ranks[vector.codes[row]]
    return [words]
  }
  return [ranksOf(vector, rowIndices(vector.length).sort(rowComparator([vector], [vector])))]
}

/** Equal values share a rank. */
function ranksOf(vector: Vector, sorted: Int32Array): Int32Array {
  const compare = rowComparator([vector], [vector])
  const ranks = new Int32Array(sorted.length)
  for (let i = 1; i < sorted.length; i++) {
    ranks[sorted[i]] = ranks[sorted[i - 1]] + Number(compare(sorted[i - 1], sorted[i]) !== 0)
  }
  return ranks
}

function integerWords(vector: FixedVector): Int32Array[] {
  const source = wordsOf(vector)
  const width = wordsPerRow(storageOf(vector.type))
  const needed = significantWords(source, width, vector.length)
  return Array.from({ length: needed }, (_, level) => {
    const words = new Int32Array(vector.length)
    const [word, unsigned] = [needed - 1 - level, level === 0 ? 0 : SIGN_BIT]
    for (let row = 0; row < words.length; row++) words[row] = source[row * width + word] ^ unsigned
    return words
  })
}

/** How many low words of a wide integer hold more than its sign, in any row. */
export function significantWords(words: Int32Array, width: number, rows: number): number {
  for (let word = width - 1; word > 0; word--) {
    for (let at = word; at < rows * width; at += width) if (words[at] !== words[at - 1] >> 31) return word + 1
  }
  return 1
}

/** The bits of a negative number run backward, so they are inverted. */
function floatingWords(vector: FixedVector): Int32Array[] {
  const bits = wordsOf(vector)
  if (vector.type.kind === 'float') return [bits.map((word) => word ^ ((word >> 31) >>> 1))]
  const [high, low] = [new Int32Array(vector.length), new Int32Array(vector.length)]
  for (let row = 0; row < high.length; row++) {
    const sign = bits[2 * row + 1] >> 31
    high[row] = bits[2 * row + 1] ^ (sign >>> 1)
    low[row] = bits[2 * row] ^ sign ^ SIGN_BIT
  }
  return [high, low]
}
