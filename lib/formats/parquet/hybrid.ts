/** The RLE and bit-packing hybrid, which holds levels and dictionary codes. */
import { viewOf, type ByteSink } from '../byte-sink'
import { CorruptData } from '../read-errors'

export function bitWidthOf(max: number): number {
  return 32 - Math.clz32(max)
}

/** Reads the unsigned varints that runs and delta blocks start with. */
export class Cursor {
  position = 0

  constructor(readonly bytes: Uint8Array) {}

  byte(): number {
    if (this.position >= this.bytes.length) throw new CorruptData('its values end early')
    return this.bytes[this.position++]
  }

  varint(): number {
    let value = 0
    for (let scale = 1, byte = 128; byte > 127; scale *= 128) value += ((byte = this.byte()) & 127) * scale
    return value
  }

  /** A repeated value: as many whole bytes as `width` bits need. */
  littleEndian(width: number): number {
    let value = 0
    for (let shift = 0; shift < width; shift += 8) value |= this.byte() << shift
    return value
  }
}

/** Fills `target` with values of `width` bits, each of which must be below `limit`. */
export function decodeHybrid(bytes: Uint8Array, width: number, target: Int32Array, limit: number): void {
  if (width > 32) throw new CorruptData(`it packs values in ${width} bits`)
  const cursor = new Cursor(bytes)
  const view = viewOf(bytes)
  const count = target.length
  for (let at = 0; at < count;) {
    const header = cursor.varint()
    const isPacked = header % 2 === 1
    const length = isPacked ? (header - 1) * 4 : header / 2
    const end = Math.min(count, at + length) | 0
    let largest: number
    if (isPacked) {
      largest = unpack(view, cursor.position, width, target, at, end)
      cursor.position += (length / 8) * width
    } else {
      target.fill((largest = cursor.littleEndian(width)), at, end)
    }
    if (largest >>> 0 >= limit && end > at) throw new CorruptData('it holds a level or dictionary code out of range')
    at = end
  }
}

/** Unpacks `target[start .. end]` from the bits at `position`, and gives the largest, or -1 if one has its top bit set. */
export function unpack(
  view: DataView,
  position: number,
  width: number,
  target: Int32Array,
  start: number,
  end: number,
): number {
  const size = view.byteLength
  if (position + ((end - start) * width) / 8 > size) throw new CorruptData('its values end early')
  const mask = width === 32 ? -1 : (1 << width) - 1
  // One unaligned load holds a whole value of up to 25 bits, if four bytes are left.
  const loadable = width > 25 || width === 0 ? 0 : Math.floor(((size - position - 4) * 8) / width)
  const fastEnd = Math.min(end, start + Math.max(0, loadable)) | 0
  let largest = 0
  let byte = position | 0
  let bit = 0
  let at = start
  for (; at < fastEnd; at++) {
    const value = (view.getInt32(byte, true) >> bit) & mask
    target[at] = value
    if (value > largest) largest = value
    bit += width
    byte += bit >> 3
    bit &= 7
  }
  for (; at < end; at++) {
    const value = readBits(view, byte, bit, width) & mask
    target[at] = value
    if (value >>> 0 > largest >>> 0) largest = value
    bit += width
    byte += bit >> 3
    bit &= 7
  }
  return largest
}

/** At least the `width` (up to 32) bits from bit `bit` of `byte` on; higher ones may be set. */
export function readBits(view: DataView, byte: number, bit: number, width: number): number {
  let value = 0
  for (let shift = -bit; shift < width; shift += 8) {
    const part = view.getUint8(byte++)
    value |= shift < 0 ? part >> bit : part << shift
  }
  return value
}

/** Whether `count` one-bit levels are all 1, which saves decoding them for a column that has no nulls. */
export function isAllOnes(bytes: Uint8Array, count: number): boolean {
  const cursor = new Cursor(bytes)
  for (let left = count; left > 0;) {
    const header = cursor.varint()
    if (header % 2 === 0) {
      if (cursor.byte() !== 1) return false
      left -= header / 2
      continue
    }
    for (let groups = (header - 1) / 2; groups > 0 && left > 0; groups--, left -= 8) {
      const mask = left >= 8 ? 255 : (1 << left) - 1
      if ((cursor.byte() & mask) !== mask) return false
    }
  }
  return true
}

/** Parquet's own writer keeps a packed run's header to one byte, and some readers expect no more. */
const MAX_PACKED = 63 * 8

export function encodeHybrid(sink: ByteSink, values: Int32Array, width: number): void {
  const count = values.length
  for (let at = 0; at < count;) {
    let end = at
    while (end < count && end - at < MAX_PACKED && !startsRun(values, end)) end += 8
    if (end > at) {
      sink.varint(((end - at) >> 2) | 1)
      pack(sink, values, at, end, width)
    } else {
      while (end < count && values[end] === values[at]) end++
      encodeRun(sink, values[at], end - at, width)
    }
    at = end
  }
}

export function encodeRun(sink: ByteSink, value: number, length: number, width: number): void {
  sink.varint(2 * length)
  for (let shift = 0; shift < width; shift += 8) sink.byte((value >> shift) & 255)
}

function startsRun(values: Int32Array, at: number): boolean {
  if (at + 8 > values.length) return false
  for (let i = at + 7; i > at; i--) if (values[i] !== values[at]) return false
  return true
}

/** Values of up to 24 bits. Those past the end of `values` are written as 0. */
function pack(sink: ByteSink, values: Int32Array, start: number, end: number, width: number): void {
  const bytes = sink.reserve(((end - start) >> 3) * width)
  const count = values.length
  let position = sink.length
  let pending = 0
  let bits = 0
  for (let at = start; at < end; at++) {
    if (at < count) pending |= values[at] << bits
    for (bits += width; bits >= 8; bits -= 8, pending >>>= 8) bytes[position++] = pending
  }
  sink.length = position
}
