import { Physical } from './parquet-metadata'

/**
 * Values as Parquet stores them, without nulls. Numbers are `width` 32-bit words each, and a boolean is one. Byte
 * arrays have no words: value `i` is `bytes[offsets[i] .. offsets[i + 1]]`.
 */
export interface RawValues {
  readonly length: number
  readonly width: number
  readonly words: Int32Array
  readonly offsets: Int32Array
  readonly bytes: Uint8Array
}

const NO_WORDS = new Int32Array()
const NO_BYTES = new Uint8Array()

export function rawWords(words: Int32Array, width: number): RawValues {
  return { length: words.length / width, width, words, offsets: NO_WORDS, bytes: NO_BYTES }
}

export function rawBytes(offsets: Int32Array, bytes: Uint8Array): RawValues {
  return { length: offsets.length - 1, width: 0, words: NO_WORDS, offsets, bytes }
}

/** Byte arrays of one size, side by side. */
export function rawFixed(bytes: Uint8Array, size: number, count: number): RawValues {
  const offsets = new Int32Array(count + 1)
  for (let i = 1; i <= count; i++) offsets[i] = i * size
  return rawBytes(offsets, bytes)
}

/** 0 for byte arrays. */
export function wordsPerValue(physical: number): number {
  if (physical >= Physical.BYTE_ARRAY) return 0
  return physical === Physical.INT96 ? 3 : physical === Physical.INT64 || physical === Physical.DOUBLE ? 2 : 1
}

/** The same memory as 32-bit words. */
export function wordsOf(values: Int32Array | Float32Array | Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength >> 2)
}
