/** From vectors to Parquet's stored values, and those to PLAIN bytes. */
import { COPY_SLACK, allocateBytes, allocateWords, copyWords, viewOf, type ByteSink } from '../../data/bytes/byte-sink'
import { SparkException } from '../../data/errors/exceptions'
import { fitsInt64, floorDivide, readInt128, readInt64, writeInt64 } from '../../data/values/long'
import { storageOf, wordsPerRow, type FixedVector, type Vector } from '../../data/vectors/vector'
import { plainBytes } from '../../data/vectors/vector-kernels'
import { daysOfMicros, microOfDay } from '../../semantics/time/calendar'
import { JULIAN_DAY_OF_EPOCH } from './convert-values'
import { Physical } from './parquet-metadata'
import { rawBytes, rawFixed, rawWords, wordsOf, wordsPerValue, type RawValues } from './raw-values'
import type { SchemaNode } from './schema-tree'

/** The vector has no nulls. */
export function storedValuesOf(vector: Vector, { element, logical }: SchemaNode): RawValues {
  const { length } = vector
  if (element.type === Physical.BYTE_ARRAY) {
    const { offsets, bytes } = plainBytes(vector)
    return rawBytes(offsets.subarray(0, length + 1), bytes)
  }
  const values = (vector as FixedVector).values.subarray(0, length * wordsPerRow(storageOf(vector.type)))
  if (values.BYTES_PER_ELEMENT < 4) return rawWords(new Int32Array(values), 1)
  const words = wordsOf(values as Int32Array)
  if (element.type === Physical.FIXED_LEN_BYTE_ARRAY) return bigEndian(words, length, element.typeLength!)
  if (vector.type.kind === 'nano_timestamp') return nanosIn64Bits(words, length)
  if (element.type === Physical.INT96) return int96(words, length)
  if (element.type === Physical.INT32 && logical.DECIMAL) return lowWords(words, length)
  return rawWords(
    logical.TIME || logical.TIMESTAMP?.unit?.MILLIS ? thousandths(words, length) : words,
    wordsPerValue(element.type!),
  )
}

function lowWords(pairs: Int32Array, length: number): RawValues {
  const words = allocateWords(length)
  for (let i = 0; i < length; i++) words[i] = pairs[2 * i]
  return rawWords(words, 1)
}

function nanosIn64Bits(quads: Int32Array, length: number): RawValues {
  const words = allocateWords(2 * length)
  for (let i = 0; i < length; i++) {
    const nanos = readInt128(quads, i)
    if (!fitsInt64(nanos)) {
      const message =
        'Parquet holds nanosecond timestamps only from 1677-09-21 to 2262-04-11. Cast the column to TIMESTAMP.'
      throw new SparkException('TASK_WRITE_FAILED', message)
    }
    writeInt64(words, i, nanos)
  }
  return rawWords(words, 2)
}

function thousandths(pairs: Int32Array, length: number): Int32Array {
  const words = allocateWords(2 * length)
  for (let i = 0; i < length; i++) writeInt64(words, i, floorDivide(readInt64(pairs, i), 1000))
  return words
}

function int96(pairs: Int32Array, length: number): RawValues {
  const words = allocateWords(3 * length)
  for (let i = 0; i < length; i++) {
    const micros = readInt64(pairs, i)
    const nanos = microOfDay(micros) * 1000
    words[3 * i] = nanos
    words[3 * i + 1] = nanos / 2 ** 32
    words[3 * i + 2] = daysOfMicros(micros) + JULIAN_DAY_OF_EPOCH
  }
  return rawWords(words, 3)
}

/** The low `size` bytes of 128-bit integers, highest first. */
function bigEndian(words: Int32Array, length: number, size: number): RawValues {
  const source = new Uint8Array(words.buffer, words.byteOffset, words.byteLength)
  const bytes = allocateBytes(length * size)
  for (let i = 0, at = 0; i < length; i++)
    for (let byte = size - 1; byte >= 0; byte--) bytes[at++] = source[16 * i + byte]
  return rawFixed(bytes, size, length)
}

export function encodePlain(sink: ByteSink, raw: RawValues, physical: number): void {
  const { length, words, offsets, bytes } = raw
  if (physical === Physical.BYTE_ARRAY) return encodeByteArrays(sink, raw)
  if (physical === Physical.FIXED_LEN_BYTE_ARRAY) return sink.append(bytes, offsets[0], offsets[length])
  if (physical !== Physical.BOOLEAN)
    return sink.append(new Uint8Array(words.buffer, words.byteOffset, words.byteLength))
  const bits = new Uint8Array((length + 7) >> 3)
  for (let i = 0; i < length; i++) if (words[i] !== 0) bits[i >> 3] |= 1 << (i & 7)
  sink.append(bits)
}

function encodeByteArrays(sink: ByteSink, { length: count, offsets, bytes }: RawValues): void {
  const target = sink.reserve(offsets[count] - offsets[0] + 4 * count + COPY_SLACK)
  const to = viewOf(target)
  const from = viewOf(bytes)
  const size = bytes.length
  let position = sink.length
  for (let i = 0; i < count; i++) {
    const start = offsets[i]
    const length = offsets[i + 1] - start
    to.setInt32(position, length, true)
    if (length < 256 && start + length + COPY_SLACK <= size) copyWords(from, start, to, position + 4, length)
    else target.set(bytes.subarray(start, start + length), position + 4)
    position += 4 + length
  }
  sink.length = position
}
