import { type Long, toLong } from '../../../data/values/long'
import { Bytes } from '../../../host/index'

export type NumberFormat = 'Int8' | 'UInt16' | 'Int16' | 'Int32' | 'Int64' | 'Float' | 'Double'

export const WIDTHS: Readonly<Record<NumberFormat, number>> = {
  Int8: 1,
  UInt16: 2,
  Int16: 2,
  Int32: 4,
  Int64: 8,
  Float: 4,
  Double: 8,
}

/** Readers report bad bytes as a RangeError, as Buffer does; the calling function turns it into its own error. */
export function check(holds: boolean, problem: string): asserts holds {
  if (!holds) throw new RangeError(problem)
}

/** Reads little-endian fields in order. */
export class Reader {
  readonly #buffer: Bytes
  #position = 0

  constructor(bytes: Uint8Array) {
    this.#buffer = Bytes.from(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  #advance(length: number): number {
    check(length >= 0 && this.#position + length <= this.#buffer.length, 'it ends too soon')
    return (this.#position += length) - length
  }

  bytes(length: number): Bytes {
    return this.#buffer.subarray(this.#advance(length), this.#position)
  }

  number(format: Exclude<NumberFormat, 'Int64'>): number {
    const at = this.#advance(WIDTHS[format])
    return format === 'Int8' ? this.#buffer.readInt8(at) : this.#buffer[`read${format}LE`](at)
  }

  bigint(): bigint {
    return this.#buffer.readBigInt64LE(this.#advance(8))
  }

  value(format: NumberFormat): Long {
    return format === 'Int64' ? toLong(this.bigint()) : this.number(format)
  }

  /** A false count fails at the end of the bytes, before much is allocated. */
  repeat<T>(count: number, read: () => T): T[] {
    check(count >= 0, 'it holds a negative count')
    const items: T[] = []
    while (items.length < count) items.push(read())
    return items
  }
}

export class Writer {
  #buffer = Bytes.alloc(64)
  #length = 0

  #advance(length: number): number {
    const needed = this.#length + length
    if (needed > this.#buffer.length) this.#buffer = Bytes.concat([this.#buffer], 2 * needed)
    return (this.#length = needed) - length
  }

  bytes(bytes: ArrayLike<number>): this {
    const at = this.#advance(bytes.length)
    this.#buffer.set(bytes, at)
    return this
  }

  value(format: NumberFormat, value: Long): this {
    const at = this.#advance(WIDTHS[format])
    if (format === 'Int64') this.#buffer.writeBigInt64LE(BigInt(value), at)
    else if (format === 'Int8') this.#buffer.writeInt8(Number(value), at)
    else this.#buffer[`write${format}LE`](Number(value), at)
    return this
  }

  values(format: NumberFormat, values: Iterable<Long>): this {
    for (const value of values) this.value(format, value)
    return this
  }

  finish(): Uint8Array {
    return new Uint8Array(this.#buffer.subarray(0, this.#length))
  }
}
