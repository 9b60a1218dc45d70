import { Bytes } from '../../host/index'

export const LF = 10
export const CR = 13

/** Below this, a loop copies faster than a call into the runtime. */
const SHORT_COPY = 64
const MINUS = 45
const POINT = 46
const ZERO = 48

/** A growing run of bytes. Hot loops call `reserve` once, and then write into `bytes` and move `length` themselves. */
export class ByteSink {
  bytes: Bytes
  length = 0

  constructor(capacity = 256) {
    this.bytes = Bytes.allocUnsafeSlow(capacity)
  }

  /** Makes room for `count` more bytes, and gives the buffer that has it. */
  reserve(count: number): Bytes {
    if (this.length + count > this.bytes.length) {
      const grown = Bytes.allocUnsafeSlow(Math.max(this.length + count, 2 * this.bytes.length))
      this.bytes.copy(grown, 0, 0, this.length)
      this.bytes = grown
    }
    return this.bytes
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value
  }

  int32(value: number): void {
    this.length = this.reserve(4).writeInt32LE(value, this.length)
  }

  /** An unsigned integer of up to 53 bits, seven bits a byte. */
  varint(value: number): void {
    for (; value > 127; value = Math.floor(value / 128)) this.byte((value % 128) | 128)
    this.byte(value)
  }

  append(source: Uint8Array, start = 0, end = source.length): void {
    const target = this.reserve(end - start)
    if (end - start > SHORT_COPY) target.set(source.subarray(start, end), this.length)
    else for (let from = start, to = this.length; from < end;) target[to++] = source[from++]
    this.length += end - start
  }

  text(value: string): void {
    const target = this.reserve(3 * value.length)
    let at = this.length
    let ascii = value.length <= SHORT_COPY
    for (let i = 0; ascii && i < value.length; i++) ascii = (target[at++] = value.charCodeAt(i)) < 128
    this.length = ascii ? at : this.length + target.write(value, this.length)
  }

  /** `text(formatDecimal(value, scale))` for a 32-bit integer, without the string. */
  digits(value: number, scale = 0): void {
    const target = this.reserve(12 + scale)
    if (value < 0) target[this.length++] = MINUS
    let rest = Math.abs(value) >>> 0
    let count = 1
    for (let power = 10; power <= rest; power *= 10) count++
    count = Math.max(count, scale + 1)
    let at = (this.length += scale > 0 ? count + 1 : count)
    for (let written = 1; written <= count; written++) {
      const tens = (rest / 10) >>> 0
      target[--at] = ZERO + rest - 10 * tens
      rest = tens
      if (written === scale) target[--at] = POINT
    }
  }

  /** What has been written. It shares the sink's memory. */
  view(): Bytes {
    return this.bytes.subarray(0, this.length)
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}

/** How many bytes past the end of a value `copyWords` may read and write. */
export const COPY_SLACK = 8

/** Copies `length` bytes, eight at a time. Both sides must have `COPY_SLACK` bytes to spare. */
export function copyWords(source: DataView, from: number, target: DataView, to: number, length: number): void {
  for (let i = 0; i < length; i += 8) {
    target.setInt32(to + i, source.getInt32(from + i, true), true)
    target.setInt32(to + i + 4, source.getInt32(from + i + 4, true), true)
  }
}

/** Stands for `target.set(source)` with equal lengths. To or from shared memory `set` is 3 to 20 times slower. */
export function copyBytes(source: Uint8Array, target: Uint8Array): void {
  if (source.length > 0) Bytes.prototype.fill.call(target, source)
}

/** Memory that is about to be overwritten, so it is not cleared first. It is aligned, and shared with nothing. */
export function allocateBytes(length: number): Uint8Array {
  return new Uint8Array(Bytes.allocUnsafeSlow(length).buffer, 0, length)
}

export function allocateWords(length: number): Int32Array {
  return new Int32Array(Bytes.allocUnsafeSlow(4 * length).buffer, 0, length)
}
