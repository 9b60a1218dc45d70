/** The RLE and bit-packing hybrid, which holds levels and dictionary codes. */
import { allocateWords, viewOf, type ByteSink } from '../../data/bytes/byte-sink'
import { Kernel } from '../../data/bytes/wasm-kernel'
import { CorruptData } from '../../storage/read-errors'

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
    let byte = this.byte()
    let value = byte & 127
    for (let scale = 128; byte > 127; scale *= 128) value += ((byte = this.byte()) & 127) * scale
    return value
  }

  /** A repeated value: as many whole bytes as `width` bits need. */
  littleEndian(width: number): number {
    let value = 0
    for (let shift = 0; shift < width; shift += 8) value |= this.byte() << shift
    return value
  }
}

/** Fewer values do not repay starting the kernel. */
const MIN_KERNEL_VALUES = 512
const MAX_KERNEL_WIDTH = 24
let kernel: Kernel | undefined

/** Stands for `decodeHybrid`. The values are valid until the next call. */
export function peekHybrid(bytes: Uint8Array, width: number, count: number, limit: number): Int32Array {
  if (count >= MIN_KERNEL_VALUES && width >= 1 && width <= MAX_KERNEL_WIDTH) {
    kernel ??= new Kernel('formats/parquet/hybrid')
    if (kernel.run(bytes, 4 * count, width, limit)) return new Int32Array(kernel.output.buffer, 0, count)
  }
  const values = allocateWords(count)
  decodeHybrid(bytes, width, values, limit)
  return values
}

/** Fills `target` with values of `width` bits, each of which must be below `limit`. */
export function decodeHybrid(bytes: Uint8Array, width: number, target: Int32Array, limit: number): void {
  if (width > 32) throw new CorruptData(`it packs values in ${width} bits`)
  const cursor = new Cursor(bytes)
  const view = viewOf(bytes)
  const count = target.length
  for (let at = 0; at < count;) {
    const header = cursor.varint()
    const isPacked = (header & 1) === 1
    const length = Math.min(count - at, isPacked ? (header - 1) * 4 : header / 2) | 0
    if (isPacked) {
      unpack(view, cursor.position, width, target, at, at + length)
      cursor.position += (length >> 3) * width
    } else {
      const value = cursor.littleEndian(width)
      if (length > SHORT_RUN) target.fill(value, at, at + length)
      else for (let i = at; i < at + length; i++) target[i] = value
    }
    at += length
  }
  if (rangeSigns(target, limit) < 0) throw new CorruptData('it holds a level or dictionary code out of range')
}

/** Up to here, a loop is quicker than a call of `fill`. */
const SHORT_RUN = 32

/** Negative if some value is, or is not below `limit`. It has no branch, and nothing after its loop to deoptimize on. */
function rangeSigns(values: Int32Array, limit: number): number {
  const last = (limit - 1) | 0
  let signs = 0
  for (let i = 0; i < values.length; i++) signs |= values[i] | (last - values[i])
  return signs
}

/** Unpacks `target[start .. end]` from the bits at `position`. */
export function unpack(
  view: DataView,
  position: number,
  width: number,
  target: Int32Array,
  start: number,
  end: number,
): void {
  if (width === 0) return void target.fill(0, start, end)
  const size = view.byteLength
  if (position + ((end - start) * width) / 8 > size) throw new CorruptData('its values end early')
  const mask = width === 32 ? -1 : (1 << width) - 1
  let byte = position | 0
  let at = start | 0
  // Eight values take `width` bytes. One unaligned load holds a value of up to 25 bits.
  const lastByte = size - width - 4
  if (width <= 25) {
    for (; at + 8 <= end && byte <= lastByte; byte += width) {
      for (let bit = 0; bit < 8 * width; bit += width)
        target[at++] = (view.getInt32(byte + (bit >> 3), true) >> (bit & 7)) & mask
    }
  }
  for (let bit = 0; at < end; bit += width, byte += bit >> 3, bit &= 7)
    target[at++] = readBits(view, byte, bit, width) & mask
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
  const size = ((end - start) >> 3) * width
  const bytes = sink.reserve(size + 4)
  const count = values.length
  let position = sink.length
  let pending = 0
  let bits = 0
  for (let at = start; at < end; at++) {
    const value = at < count ? values[at] : 0
    pending |= value << bits
    if ((bits += width) < 32) continue
    position = putWord(bytes, position, pending)
    bits -= 32
    pending = value >> (width - bits)
  }
  putWord(bytes, position, pending)
  sink.length += size
}

function putWord(bytes: Uint8Array, at: number, word: number): number {
  bytes[at] = word
  bytes[at + 1] = word >> 8
  bytes[at + 2] = word >> 16
  bytes[at + 3] = word >> 24
  return at + 4
}
