import { type FixedVector, storageOf, type Vector, wordsPerRow } from '../../data/vectors/vector'
import { Scratch } from '../batches'
import { significantWords } from '../sort/sort-levels'

/** Numbers a build side's distinct keys from 0. */
export interface KeyIndex {
  /** The id of each build row, valid until `find` is first called. */
  readonly ids: Int32Array
  readonly size: number
  readonly find: (keys: readonly Vector[]) => Int32Array
}

/** The bitmap takes a quarter of a byte for each integer from the least key to the greatest. */
const MAX_RANGE_PER_ROW = 128
const MAX_RANGE_PER_SHARED_ROW = 1 << 18
const MAX_RANGE = 1 << 26

/**
 * Stands for a hash table when the key is one integer whose values lie close together. A bitmap marks the keys, and a
 * key's id is its rank: how many bits are set before its own. It is small enough to stay in the cache.
 */
export function rankIndex(key: Vector, isShared: boolean): KeyIndex | undefined {
  const storage = storageOf(key.type)
  if ((storage !== 'int32' && storage !== 'int64') || key.length === 0) return undefined
  const [words, width] = [(key as FixedVector).values as Int32Array, wordsPerRow(storage)]
  if (significantWords(words, width, key.length) > 1) return undefined
  const [min, max] = extremesOf(words, width, key.length)
  if (max - min >= Math.min(key.length * (isShared ? MAX_RANGE_PER_SHARED_ROW : MAX_RANGE_PER_ROW), MAX_RANGE))
    return undefined
  // Pairs of 32 bits and the rank of the first of them.
  const blocks = new Int32Array(2 * (((max - min) >> 5) + 1))
  mark(blocks, min, words, width, key.length)
  const size = countRanks(blocks)
  const scratch = new Scratch()
  const find = ([probe]: readonly Vector[]): Int32Array =>
    findRanks(blocks, min, max, (probe as FixedVector).values as Int32Array, width, scratch.take(probe.length))
  return { ids: find([key]), size, find }
}

function extremesOf(words: Int32Array, width: number, rows: number): [min: number, max: number] {
  let min = words[0]
  let max = min
  for (let at = 0; at < rows * width; at += width) {
    if (words[at] < min) min = words[at]
    else if (words[at] > max) max = words[at]
  }
  return [min, max]
}

function mark(blocks: Int32Array, min: number, words: Int32Array, width: number, rows: number): void {
  for (let at = 0; at < rows * width; at += width) {
    const offset = (words[at] - min) | 0
    blocks[(offset >> 5) << 1] |= 1 << offset
  }
}

function countRanks(blocks: Int32Array): number {
  let rank = 0
  for (let at = 0; at < blocks.length; at += 2) {
    blocks[at + 1] = rank
    rank += bitCount(blocks[at])
  }
  return rank
}

/** A shift uses only the low five bits of its count, which are the position within the block. */
function findRanks(
  blocks: Int32Array,
  min: number,
  max: number,
  words: Int32Array,
  width: number,
  ids: Int32Array,
): Int32Array {
  for (let row = 0, at = 0; row < ids.length; row++, at += width) {
    const low = words[at]
    let id = -1
    if (low >= min && low <= max && (width === 1 || words[at + 1] === low >> 31)) {
      const offset = (low - min) | 0
      const block = (offset >> 5) << 1
      const upToKey = blocks[block] << ~offset
      if (upToKey < 0) id = (blocks[block + 1] + bitCount(upToKey) - 1) | 0
    }
    ids[row] = id
  }
  return ids
}

function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}
