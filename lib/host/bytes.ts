export type Encoding = 'utf8' | 'utf-8' | 'ascii' | 'latin1' | 'utf16le' | 'base64' | 'hex'

/** A `Uint8Array` that also decodes, searches and compares. Each member does what Node's `Buffer` does by that name. */
export interface Bytes extends Uint8Array {
  subarray(start?: number, end?: number): Bytes
  toString(encoding?: Encoding, start?: number, end?: number): string
  /** Gives how many bytes it wrote. */
  write(text: string, offset?: number, encoding?: Encoding): number
  indexOf(value: number | string | Uint8Array, from?: number): number
  lastIndexOf(value: number | string | Uint8Array, from?: number): number
  includes(value: number | string | Uint8Array, from?: number): boolean
  equals(other: Uint8Array): boolean
  compare(other: Uint8Array, otherStart?: number, otherEnd?: number, start?: number, end?: number): number
  copy(target: Uint8Array, targetStart?: number, start?: number, end?: number): number
  fill(value: number | Uint8Array, start?: number, end?: number): this
  swap16(): this
  swap32(): this

  // These throw a RangeError past the end.
  readInt8(offset?: number): number
  readIntLE(offset: number, width: number): number
  readUIntLE(offset: number, width: number): number
  readInt16LE(offset?: number): number
  readUInt16LE(offset?: number): number
  readInt32LE(offset?: number): number
  readUInt32LE(offset?: number): number
  readUInt32BE(offset?: number): number
  readBigInt64LE(offset?: number): bigint
  readBigInt64BE(offset?: number): bigint
  readBigUInt64LE(offset?: number): bigint
  readFloatLE(offset?: number): number
  readDoubleLE(offset?: number): number
  writeInt8(value: number, offset?: number): number
  writeIntLE(value: number, offset: number, width: number): number
  writeUIntLE(value: number, offset: number, width: number): number
  writeInt16LE(value: number, offset?: number): number
  writeUInt16LE(value: number, offset?: number): number
  writeInt32LE(value: number, offset?: number): number
  writeUInt32LE(value: number, offset?: number): number
  writeBigInt64LE(value: bigint, offset?: number): number
  writeFloatLE(value: number, offset?: number): number
  writeDoubleLE(value: number, offset?: number): number
}

/** A small result may be a view of a shared pool, except from `alloc` and `allocUnsafeSlow`. */
export interface BytesConstructor {
  readonly prototype: Bytes
  from(text: string, encoding?: Encoding): Bytes
  /** A view. */
  from(buffer: ArrayBufferLike, byteOffset?: number, length?: number): Bytes
  /** A copy. */
  from(bytes: Uint8Array | readonly number[] | string): Bytes
  of(...bytes: number[]): Bytes
  alloc(length: number): Bytes
  /** Need not be zeroed. */
  allocUnsafe(length: number): Bytes
  allocUnsafeSlow(length: number): Bytes
  concat(parts: readonly Uint8Array[], length?: number): Bytes
  compare(a: Uint8Array, b: Uint8Array): number
  /** Text counts as UTF-8. */
  byteLength(value: string | Uint8Array): number
}

export interface ByteTools {
  readonly Bytes: BytesConstructor
  readonly maxStringLength: number
  isAscii(bytes: Uint8Array): boolean
  isUtf8(bytes: Uint8Array): boolean
}
