/** The three delta encodings. */
import { ByteSink, viewOf } from '../../data/bytes/byte-sink'
import { CorruptData } from '../../storage/read-errors'
import { readBits, unpack, type Cursor } from './hybrid'
import { rawBytes, type RawValues } from './raw-values'

const MAX_BLOCK = 1 << 20

/** DELTA_BINARY_PACKED: `count` integers of `width` words. Sums wrap, so they are kept as two words throughout. */
export function decodeDeltas(cursor: Cursor, count: number, width: number): Int32Array {
  const blockSize = cursor.varint()
  const miniBlocks = cursor.varint()
  const miniSize = blockSize / miniBlocks
  if (blockSize > MAX_BLOCK || !(miniSize >= 8 && miniSize % 8 === 0) || cursor.varint() < count) {
    throw new CorruptData('the header of its deltas is wrong')
  }
  const view = viewOf(cursor.bytes)
  const words = new Int32Array(count * width)
  const lows = new Int32Array(miniSize)
  const highs = new Int32Array(miniSize)
  let [low, high] = zigzagWords(cursor)
  if (count > 0) words.set([low, high].slice(0, width))
  for (let at = 1; at < count;) {
    const [leastLow, leastHigh] = zigzagWords(cursor)
    const bitWidths = Array.from({ length: miniBlocks }, () => cursor.byte())
    for (let block = 0; block < miniBlocks && at < count; block++) {
      const length = Math.min(miniSize, count - at)
      unpackWide(view, cursor.position, bitWidths[block], lows, highs, length)
      cursor.position += (miniSize / 8) * bitWidths[block]
      for (let i = 0; i < length; i++, at++) {
        const sum = (low >>> 0) + (leastLow >>> 0) + (lows[i] >>> 0)
        high = (high + leastHigh + highs[i] + Math.floor(sum / 2 ** 32)) | 0
        words[at * width] = low = sum | 0
        if (width === 2) words[2 * at + 1] = high
      }
    }
  }
  return words
}

function unpackWide(
  view: DataView,
  position: number,
  bits: number,
  lows: Int32Array,
  highs: Int32Array,
  length: number,
): void {
  if (bits <= 32) {
    unpack(view, position, bits, lows, 0, length)
    highs.fill(0)
    return
  }
  if (bits > 64 || position + (length * bits) / 8 > view.byteLength) throw new CorruptData('its deltas end early')
  const mask = -1 >>> (64 - bits)
  for (let i = 0, bit = 0; i < length; i++, bit += bits) {
    lows[i] = readBits(view, position + (bit >> 3), bit & 7, 32)
    highs[i] = readBits(view, position + (bit >> 3) + 4, bit & 7, bits - 32) & mask
  }
}

/** A signed varint of up to 64 bits, as its two words. */
function zigzagWords(cursor: Cursor): [low: number, high: number] {
  let low = 0
  let high = 0
  for (let shift = 0, byte = 128; byte > 127; shift += 7) {
    const bits = (byte = cursor.byte()) & 127
    if (shift < 32) low |= bits << shift
    if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32)
  }
  const sign = -(low & 1)
  return [((low >>> 1) | (high << 31)) ^ sign, (high >>> 1) ^ sign]
}

/** DELTA_LENGTH_BYTE_ARRAY: all the lengths, then all the bytes. */
export function decodeDeltaLengths(cursor: Cursor, count: number): RawValues {
  const lengths = decodeDeltas(cursor, count, 1)
  const bytes = cursor.bytes.subarray(cursor.position)
  const offsets = new Int32Array(count + 1)
  for (let i = 0; i < count; i++) {
    if (lengths[i] < 0 || offsets[i] + lengths[i] > bytes.length) throw new CorruptData('its values end early')
    offsets[i + 1] = offsets[i] + lengths[i]
  }
  return rawBytes(offsets, bytes)
}

/** DELTA_BYTE_ARRAY: how much of each value repeats the one before, then the rest of each. */
export function decodeDeltaStrings(cursor: Cursor, count: number): RawValues {
  const shared = decodeDeltas(cursor, count, 1)
  const rests = decodeDeltaLengths(cursor, count)
  const sink = new ByteSink(rests.offsets[count])
  const offsets = new Int32Array(count + 1)
  for (let i = 0, previous = 0; i < count; previous = offsets[i++]) {
    if (shared[i] < 0 || shared[i] > offsets[i] - previous)
      throw new CorruptData('a value shares more than the one before it has')
    sink.append(sink.reserve(shared[i]), previous, previous + shared[i])
    sink.append(rests.bytes, rests.offsets[i], rests.offsets[i + 1])
    if (sink.length >= 2 ** 31) throw new CorruptData('it holds more than 2 GB of values')
    offsets[i + 1] = sink.length
  }
  return rawBytes(offsets, sink.view())
}
