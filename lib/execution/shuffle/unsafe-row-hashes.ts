import {
  type Batch,
  type BytesVector,
  type FixedVector,
  isValid,
  storageOf,
  type Vector,
} from '../../data/vectors/vector'
import { finishHash, HASH_SEED, hashBytes, mixWord } from '../../semantics/hashing/murmur3'
import { unsafeRowsOf } from './unsafe-rows'

/** Rows of up to this many columns have their null bits in one word. */
const MAX_FLAT_COLUMNS = 32

export function hashesOfRows({ bytes, offsets, length }: BytesVector): Int32Array {
  const hashes = new Int32Array(length)
  for (let row = 0; row < length; row++) hashes[row] = hashBytes(bytes, HASH_SEED, offsets[row], offsets[row + 1])
  return hashes
}

/** Stands for `hashesOfRows(unsafeRowsOf(batch))`. Flat rows are hashed a column at a time, and never written out. */
export function unsafeRowHashes(batch: Batch): Int32Array {
  const { length, columns } = batch
  if (columns.length === 0 || columns.length > MAX_FLAT_COLUMNS || !columns.every(isFlat))
    return hashesOfRows(unsafeRowsOf(batch))
  const hashes = hashesOfNullBits(batch)
  const sizes = new Int32Array(length).fill(8 + 8 * columns.length)
  for (const column of columns) {
    if (column.kind === 'fixed') mixSlots(column, hashes)
    else mixPointers(textOf(column), hashes, sizes)
  }
  for (const column of columns) if (column.kind !== 'fixed') mixText(textOf(column), hashes)
  for (let row = 0; row < length; row++) hashes[row] = finishHash(hashes[row], sizes[row])
  return hashes
}

function isFlat({ type }: Vector): boolean {
  return !['int128', 'list', 'struct'].includes(storageOf(type))
}

function hashesOfNullBits({ length, columns }: Batch): Int32Array {
  const words = new Int32Array(length)
  for (const [i, { validity }] of columns.entries()) {
    if (validity) for (let row = 0; row < length; row++) if (!isValid(validity, row)) words[row] |= 1 << i
  }
  for (let row = 0; row < length; row++) words[row] = mixWord(mixWord(HASH_SEED, words[row]), 0)
  return words
}

function mixSlots(vector: FixedVector, hashes: Int32Array): void {
  const { validity } = vector
  const words = bitsOf(vector)
  const isPair = ['int64', 'float64'].includes(storageOf(vector.type))
  for (let row = 0; row < hashes.length; row++) {
    const mask = isValid(validity, row) ? -1 : 0
    const low = words[isPair ? 2 * row : row] & mask
    hashes[row] = mixWord(mixWord(hashes[row], low), isPair ? words[2 * row + 1] & mask : 0)
  }
}

/** A slot holds a narrow value without its sign extended, and every NaN in one form. */
function bitsOf({ values, length }: FixedVector): Int32Array {
  if (values instanceof Int32Array) return values
  const own = values.subarray(0, length)
  if (own instanceof Float64Array || own instanceof Float32Array) {
    const words = new Int32Array(own.slice().buffer)
    for (let row = 0; row < length; row++) {
      if (own[row] === own[row]) continue
      if (own instanceof Float32Array) words[row] = 0x7fc00000
      else words.set([0, 0x7ff80000], 2 * row)
    }
    return words
  }
  const [words, mask] = [new Int32Array(own), own instanceof Int16Array ? 0xffff : 0xff]
  for (let row = 0; row < length; row++) words[row] &= mask
  return words
}

interface Text {
  readonly entries: BytesVector
  /** Each row's entry, unless it is the row's own number. */
  readonly codes: Int32Array | null
  readonly validity: Uint8Array | null
}

function textOf(vector: Vector): Text {
  const { validity } = vector
  if (vector.kind === 'dictionary') return { entries: vector.dictionary, codes: vector.codes, validity }
  return { entries: vector as BytesVector, codes: null, validity }
}

/** A value is placed where its row ends so far. */
function mixPointers({ entries: { offsets }, codes, validity }: Text, hashes: Int32Array, sizes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) {
    const valid = isValid(validity, row)
    const entry = codes === null ? row : codes[row]
    const size = valid ? offsets[entry + 1] - offsets[entry] : 0
    hashes[row] = mixWord(mixWord(hashes[row], size), valid ? sizes[row] : 0)
    sizes[row] += (size + 7) & ~7
  }
}

function mixText({ entries: { bytes, offsets }, codes, validity }: Text, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) {
    if (!isValid(validity, row)) continue
    const entry = codes === null ? row : codes[row]
    const end = offsets[entry + 1]
    let hash = hashes[row]
    let at = offsets[entry]
    const paddedEnd = at + ((end - at + 7) & ~7)
    for (; at + 4 <= end; at += 4)
      hash = mixWord(hash, bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24))
    for (; at < paddedEnd; at += 4) {
      let word = 0
      for (let i = at; i < end; i++) word |= bytes[i] << (8 * (i - at))
      hash = mixWord(hash, word)
    }
    hashes[row] = hash
  }
}
