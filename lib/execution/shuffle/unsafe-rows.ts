import { BINARY } from '../../data/types/data-types'
import { type Long, readInt128 } from '../../data/values/long'
import { microsOfNanos, nanoOfMicro } from '../../data/values/nanos'
import {
  type Batch,
  type BytesVector,
  type FixedVector,
  type ListVector,
  type StructVector,
} from '../../data/vectors/vector'
import { isValid, readerOf, storageOf, type Vector } from '../../data/vectors/vector'
import { twosComplementBytes } from '../../semantics/hashing/value-hash'
import { withRoom } from '../batches'

/**
 * Each row as the bytes of Spark's UnsafeRow, by which it sorts a partition before dealing it out round robin.
 *
 * A row is a null bitmap in 8-byte words, an 8-byte slot for each field, and then the variable-length values, each
 * padded to 8 bytes. The slot of such a value holds its size and its offset from the start of the row.
 */
export function unsafeRowsOf({ length, columns }: Batch): BytesVector {
  const writer = new UnsafeWriter(length * (8 + 8 * columns.length))
  const offsets = new Int32Array(length + 1)
  for (let row = 0; row < length; row++) {
    writer.struct(columns, row)
    offsets[row + 1] = writer.end
  }
  return { kind: 'bytes', type: BINARY, length, validity: null, offsets, bytes: writer.bytes }
}

const NARROW_BYTES: Partial<Record<string, number>> = { bool: 1, int8: 1, int16: 2, int32: 4, float32: 4 }
const WIDE_DECIMAL_BYTES = 16
const INTERVAL_BYTES = 16
const NANOS_BYTES = 16

function padded(bytes: number): number {
  return (bytes + 7) & ~7
}

function bitmapBytes(count: number): number {
  return ((count + 63) >> 6) << 3
}

class UnsafeWriter {
  bytes: Uint8Array
  end = 0
  #view: DataView

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity)
    this.#view = new DataView(this.bytes.buffer)
  }

  struct(fields: readonly Vector[], row: number): void {
    const bitmap = bitmapBytes(fields.length)
    const base = this.#claim(bitmap + 8 * fields.length)
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]
      const slot = base + bitmap + 8 * i
      const valid = isValid(field.validity, row)
      if (valid) this.#value(field, row, slot, base)
      else this.bytes[base + (i >> 3)] |= 1 << (i & 7)
      const { type } = field
      // In a row, these keep their full room even when they are short or null, so that they can be updated in place.
      if (type.kind === 'decimal' && type.precision > 18) this.#keepRoom(slot, base, valid, WIDE_DECIMAL_BYTES, 0)
      else if (type.kind === 'calendar_interval') this.#keepRoom(slot, base, valid, INTERVAL_BYTES, INTERVAL_BYTES)
      else if (type.kind === 'nano_timestamp') this.#keepRoom(slot, base, valid, NANOS_BYTES, NANOS_BYTES)
    }
  }

  /** Zeroed room at the end. Gives where it starts. */
  #claim(size: number): number {
    const start = this.end
    this.end += padded(size)
    if (this.end > this.bytes.length) {
      this.bytes = withRoom(this.bytes, this.end)
      this.#view = new DataView(this.bytes.buffer)
    }
    return start
  }

  #keepRoom(slot: number, base: number, isWritten: boolean, room: number, sizeIfNull: number): void {
    if (!isWritten) this.#point(slot, this.end - base, sizeIfNull)
    this.#claim(base + this.#view.getInt32(slot + 4, true) + room - this.end)
  }

  #point(slot: number, offset: number, size: number): void {
    this.#view.setInt32(slot, size, true)
    this.#view.setInt32(slot + 4, offset, true)
  }

  #value(vector: Vector, row: number, slot: number, base: number): void {
    if (vector.kind === 'fixed' && storageOf(vector.type) !== 'int128') return this.#fixed(vector, row, slot)
    const start = this.end
    const size = this.#variable(vector, row)
    this.#point(slot, start - base, size ?? this.end - start)
  }

  #fixed({ type, values }: FixedVector, row: number, slot: number): void {
    const view = this.#view
    switch (storageOf(type)) {
      case 'int64':
        view.setInt32(slot, values[2 * row], true)
        return view.setInt32(slot + 4, values[2 * row + 1], true)
      case 'float64':
        if (values[row] !== values[row]) return view.setInt32(slot + 4, 0x7ff80000, true)
        return view.setFloat64(slot, values[row], true)
      case 'float32':
        if (values[row] !== values[row]) return view.setInt32(slot, 0x7fc00000, true)
        return view.setFloat32(slot, values[row], true)
      case 'int32':
        return view.setInt32(slot, values[row], true)
      case 'int16':
        return view.setInt16(slot, values[row], true)
      default:
        return view.setInt8(slot, values[row])
    }
  }

  /** Gives the value's size, if that is less than what it claimed. */
  #variable(vector: Vector, row: number): number | void {
    switch (vector.kind) {
      case 'fixed': {
        const value = readInt128(vector.values as Int32Array, row)
        if (vector.type.kind === 'nano_timestamp') return this.#nanoTimestamp(value)
        const bytes = twosComplementBytes(value)
        return this.#copy(bytes, 0, bytes.length)
      }
      case 'bytes':
        return this.#copy(vector.bytes, vector.offsets[row], vector.offsets[row + 1])
      case 'dictionary':
        return this.#variable(vector.dictionary, vector.codes[row])
      case 'list':
        return this.#list(vector, row)
      case 'struct':
        if (vector.type.kind === 'struct') return this.struct(vector.children, row)
        return vector.type.kind === 'variant' ? this.#variant(vector, row) : this.#interval(vector, row)
    }
  }

  #copy(source: Uint8Array, start: number, end: number): number {
    let at = this.#claim(end - start)
    for (let i = start; i < end; i++) this.bytes[at++] = source[i]
    return end - start
  }

  /** A map is the size of its array of keys, that array, and the array of values. */
  #list({ children, offsets }: ListVector, row: number): void {
    if (children.length === 1) return this.#array(children[0], offsets[row], offsets[row + 1])
    const header = this.#claim(8)
    this.#array(children[0], offsets[row], offsets[row + 1])
    this.#view.setInt32(header, this.end - header - 8, true)
    this.#array(children[1], offsets[row], offsets[row + 1])
  }

  /** The count, a null bitmap, and a slot of the element's own width for each. */
  #array(elements: Vector, start: number, end: number): void {
    const count = end - start
    const width = NARROW_BYTES[storageOf(elements.type)] ?? 8
    const slots = 8 + bitmapBytes(count)
    const base = this.#claim(slots + count * width)
    this.#view.setInt32(base, count, true)
    for (let i = 0; i < count; i++) {
      if (isValid(elements.validity, start + i)) this.#value(elements, start + i, base + slots + i * width, base)
      else this.bytes[base + 8 + (i >> 3)] |= 1 << (i & 7)
    }
  }

  #nanoTimestamp(nanos: Long): void {
    const start = this.#claim(NANOS_BYTES)
    this.#view.setBigInt64(start, BigInt(microsOfNanos(nanos)), true)
    this.#view.setInt16(start + 8, nanoOfMicro(nanos), true)
  }

  #interval({ children }: StructVector, row: number): void {
    const start = this.#claim(INTERVAL_BYTES)
    children.forEach((child, i) => this.#fixed(child as FixedVector, row, start + 4 * i))
  }

  /** The value's length, the value, and the metadata. */
  #variant({ children }: StructVector, row: number): number {
    const [value, metadata] = children.map((child) => readerOf(child)(row) as Uint8Array)
    const start = this.#claim(4 + value.length + metadata.length)
    this.#view.setInt32(start, value.length, true)
    this.bytes.set(value, start + 4)
    this.bytes.set(metadata, start + 4 + value.length)
    return 4 + value.length + metadata.length
  }
}
