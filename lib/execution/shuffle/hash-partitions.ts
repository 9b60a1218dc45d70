import { type BytesVector, isValid, readerOf, storageOf, type Vector } from '../../data/vectors/vector'
import { HASH_SEED, hashBytes, hashInt, hashWords, murmur3Of } from '../../semantics/hashing/murmur3'
import { wordsOf } from '../keys/key-table'
import { ordersByBytes } from '../sort/row-comparator'

/** Spark's `pmod(hash(keys), numPartitions)` for each row. */
export function hashPartitions(
  keys: readonly Vector[],
  length: number,
  numPartitions: number,
  seed = HASH_SEED,
): Int32Array {
  const hashes = new Int32Array(length).fill(seed)
  for (const key of keys) mixColumn(key, hashes)
  for (let row = 0; row < length; row++) {
    const remainder = (hashes[row] % numPartitions) | 0
    hashes[row] = remainder + ((remainder >> 31) & numPartitions)
  }
  return hashes
}

/** Stands for `murmur3Of` on each row, seeded with the row's hash so far. */
function mixColumn(vector: Vector, hashes: Int32Array): void {
  const storage = storageOf(vector.type)
  if (vector.kind === 'fixed' && storage !== 'int128') {
    const mix = storage === 'int64' || storage === 'float64' ? mixPairs : mixWords
    return mix(wordsOf(vector), vector.validity, hashes)
  }
  if (ordersByBytes(vector)) {
    if (vector.kind === 'bytes') return mixBytes(vector, null, vector.validity, hashes)
    return mixBytes(vector.dictionary, vector.codes, vector.validity, hashes)
  }
  const [hash, read] = [murmur3Of(vector.type), readerOf(vector)]
  for (let row = 0; row < hashes.length; row++) hashes[row] = hash(read(row), hashes[row])
}

function mixWords(words: Int32Array, validity: Uint8Array | null, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++)
    if (isValid(validity, row)) hashes[row] = hashInt(words[row], hashes[row])
}

function mixPairs(words: Int32Array, validity: Uint8Array | null, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) {
    if (isValid(validity, row)) hashes[row] = hashWords(words[2 * row], words[2 * row + 1], hashes[row])
  }
}

function mixBytes(
  { bytes, offsets }: BytesVector,
  codes: Int32Array | null,
  validity: Uint8Array | null,
  hashes: Int32Array,
): void {
  for (let row = 0; row < hashes.length; row++) {
    if (!isValid(validity, row)) continue
    const entry = codes === null ? row : codes[row]
    hashes[row] = hashBytes(bytes, hashes[row], offsets[entry], offsets[entry + 1])
  }
}
