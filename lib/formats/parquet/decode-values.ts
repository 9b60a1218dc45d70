import { COPY_SLACK, allocateBytes, allocateWords, copyWords, viewOf } from '../../data/bytes/byte-sink'
import { CorruptData } from '../../storage/read-errors'
import { decodeDeltaLengths, decodeDeltaStrings, decodeDeltas } from './delta-encodings'
import { Cursor, decodeHybrid, unpack } from './hybrid'
import { Encoding, Physical, type SchemaElement } from './parquet-metadata'
import { rawBytes, rawFixed, rawWords, wordsPerValue, type RawValues } from './raw-values'

/** The `count` values of a page, in any encoding but a dictionary's. */
export function decodeValues(encoding: number, bytes: Uint8Array, count: number, element: SchemaElement): RawValues {
  const physical = element.type!
  const width = wordsPerValue(physical)
  if (encoding === Encoding.PLAIN || count === 0) return decodePlain(bytes, count, element)
  if (encoding === Encoding.RLE && physical === Physical.BOOLEAN) {
    const words = allocateWords(count)
    decodeHybrid(bytes.subarray(4), 1, words, 2)
    return rawWords(words, 1)
  }
  if (encoding === Encoding.DELTA_BINARY_PACKED && (physical === Physical.INT32 || physical === Physical.INT64)) {
    return rawWords(decodeDeltas(new Cursor(bytes), count, width), width)
  }
  if (encoding === Encoding.DELTA_LENGTH_BYTE_ARRAY && width === 0) return decodeDeltaLengths(new Cursor(bytes), count)
  if (encoding === Encoding.DELTA_BYTE_ARRAY && width === 0) return decodeDeltaStrings(new Cursor(bytes), count)
  if (encoding === Encoding.BYTE_STREAM_SPLIT && physical !== Physical.BYTE_ARRAY) {
    return decodePlain(joinStreams(bytes, count, 4 * width || element.typeLength!), count, element)
  }
  throw new CorruptData(`it uses encoding ${encoding}, which flintframe cannot read for this type`)
}

export function decodePlain(bytes: Uint8Array, count: number, { type, typeLength }: SchemaElement): RawValues {
  const width = wordsPerValue(type!)
  const leastBytes =
    type === Physical.BOOLEAN ? 1 / 8 : type === Physical.FIXED_LEN_BYTE_ARRAY ? typeLength! : 4 * (width || 1)
  if (!(count >= 0 && count * leastBytes <= bytes.length)) throw new CorruptData('its values end early')
  if (type === Physical.BYTE_ARRAY) return decodeByteArrays(bytes, count)
  if (type === Physical.FIXED_LEN_BYTE_ARRAY) return rawFixed(bytes, typeLength!, count)
  if (type === Physical.BOOLEAN) {
    const words = allocateWords(count)
    unpack(viewOf(bytes), 0, 1, words, 0, count)
    return rawWords(words, 1)
  }
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes.subarray(0, count * leastBytes))
  return rawWords(new Int32Array(aligned.buffer, aligned.byteOffset, count * width), width)
}

/** Each value follows its length. */
function decodeByteArrays(source: Uint8Array, count: number): RawValues {
  const size = source.length
  const offsets = allocateWords(count + 1)
  const bytes = allocateBytes(size + COPY_SLACK)
  const from = viewOf(source)
  const to = viewOf(bytes)
  let position = 0
  let filled = (offsets[0] = 0)
  for (let i = 0; i < count; i++) {
    const length = position + 4 <= size ? from.getInt32(position, true) : -1
    position += 4
    if (length < 0 || length > size - position) throw new CorruptData('its values end early')
    if (length < 256 && position + length + COPY_SLACK <= size) copyWords(from, position, to, filled, length)
    else bytes.set(source.subarray(position, position + length), filled)
    position += length
    offsets[i + 1] = filled += length
  }
  return rawBytes(offsets, bytes.subarray(0, filled))
}

/** BYTE_STREAM_SPLIT keeps the first bytes of all values together, then the second, and so on. */
function joinStreams(streams: Uint8Array, count: number, size: number): Uint8Array {
  if (count * size > streams.length) throw new CorruptData('its values end early')
  const bytes = allocateBytes(count * size)
  for (let byte = 0; byte < size; byte++) {
    for (let i = 0; i < count; i++) bytes[i * size + byte] = streams[byte * count + i]
  }
  return bytes
}
