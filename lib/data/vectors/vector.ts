import { Bytes, host } from '../../host/index'
import { BINARY, INT, LONG, innerTypes, type DataType } from '../types/data-types'
import type { Value } from '../values/engine-values'
import { readInt128, readInt64 } from '../values/long'

const { isAscii } = host.bytes

/**
 * A column of values in Arrow's layout, as plain data. Vectors are never changed once made. The slots of null rows
 * hold anything that is safe to read, and a buffer may be longer than `length` needs.
 */
export type Vector = FixedVector | BytesVector | DictionaryVector | ListVector | StructVector

interface VectorBase {
  readonly type: DataType
  readonly length: number
  /** One bit a row, lowest bit first, set where the row is not null. `null` when no row is null. */
  readonly validity: Uint8Array | null
}

export type FixedArray = Uint8Array | Int8Array | Int16Array | Int32Array | Float32Array | Float64Array

/** Fixed-width values: see `Storage`. */
export interface FixedVector extends VectorBase {
  readonly kind: 'fixed'
  readonly values: FixedArray
}
/** Strings (as UTF-8) and binaries. Row `i` is `bytes[offsets[i] .. offsets[i + 1]]`; `offsets[0]` need not be 0. */
export interface BytesVector extends VectorBase {
  readonly kind: 'bytes'
  readonly offsets: Int32Array
  readonly bytes: Uint8Array
}
/** Strings and binaries as indexes into `dictionary`, which holds no null but may hold repeats and unused entries. */
export interface DictionaryVector extends VectorBase {
  readonly kind: 'dictionary'
  readonly codes: Int32Array
  readonly dictionary: BytesVector
}
/** Arrays (one child) and maps (two: keys and values). Row `i` is the children's `offsets[i] .. offsets[i + 1]`. */
export interface ListVector extends VectorBase {
  readonly kind: 'list'
  readonly offsets: Int32Array
  readonly children: readonly Vector[]
}
/** Structs, and the types whose values are tuples: calendar intervals and variants. */
export interface StructVector extends VectorBase {
  readonly kind: 'struct'
  readonly children: readonly Vector[]
}

/** Rows, column by column. A batch with no columns still has a length. */
export interface Batch {
  readonly length: number
  readonly columns: readonly Vector[]
}

/** How many rows a source puts in a batch. Operators accept any length. */
export const BATCH_ROWS = 16384

/** Booleans take a byte (Arrow's Bool8). `int64` and `int128` are an `Int32Array` of two and four words a row. */
export type FixedStorage = 'bool' | 'int8' | 'int16' | 'int32' | 'float32' | 'float64' | 'int64' | 'int128'
export type Storage = FixedStorage | 'bytes' | 'list' | 'struct'

export function storageOf(type: DataType): Storage {
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return 'bool'
    case 'byte':
      return 'int8'
    case 'short':
      return 'int16'
    case 'int':
    case 'date':
    case 'year_month_interval':
      return 'int32'
    case 'float':
      return 'float32'
    case 'double':
      return 'float64'
    case 'long':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'time':
    case 'day_time_interval':
      return 'int64'
    case 'decimal':
      return type.precision <= 18 ? 'int64' : 'int128'
    case 'nano_timestamp':
      return 'int128'
    case 'string':
    case 'binary':
      return 'bytes'
    case 'array':
    case 'map':
      return 'list'
    case 'struct':
    case 'calendar_interval':
    case 'variant':
      return 'struct'
  }
}

/** The types of a list or struct vector's children. */
export function childTypes(type: DataType): DataType[] {
  if (type.kind === 'calendar_interval') return [INT, INT, LONG]
  return type.kind === 'variant' ? [BINARY, BINARY] : innerTypes(type)
}

export const FIXED_ARRAYS = {
  bool: Uint8Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
  int64: Int32Array,
  int128: Int32Array,
} as const

/** How many elements of its typed array one row takes. */
export function wordsPerRow(storage: Storage): number {
  return storage === 'int64' ? 2 : storage === 'int128' ? 4 : 1
}

export function allocateFixed(storage: FixedStorage, rows: number): FixedArray {
  return new FIXED_ARRAYS[storage](rows * wordsPerRow(storage))
}

export function isValid(validity: Uint8Array | null, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0
}

/** A bitmap in which all `rows` are valid. */
export function allValid(rows: number): Uint8Array {
  return new Uint8Array((rows + 7) >> 3).fill(0xff)
}

export function setNull(validity: Uint8Array, row: number): void {
  validity[row >> 3] &= ~(1 << (row & 7))
}

/** The same memory as a Node buffer, for its text codecs. */
export function asBuffer(bytes: Uint8Array): Bytes {
  return Bytes.from(bytes.buffer, bytes.byteOffset, bytes.length)
}

export type ValueReader = (row: number) => Value

/** Reads a vector one value at a time: the plain path, which compiled loops and kernels stand in for. */
export function readerOf(vector: Vector): ValueReader {
  const read = nonNullReaderOf(vector)
  const { validity } = vector
  return validity === null ? read : (row) => (isValid(validity, row) ? read(row) : null)
}

export function valuesOf(vector: Vector): Value[] {
  return readRange(readerOf(vector), 0, vector.length)
}

export function rowsOf(batch: Batch): Value[][] {
  const readers = batch.columns.map(readerOf)
  return Array.from({ length: batch.length }, (_, row) => readers.map((read) => read(row)))
}

function readRange(read: ValueReader, start: number, end: number): Value[] {
  const values: Value[] = []
  for (let row = start; row < end; row++) values.push(read(row))
  return values
}

function sparseTextReaderOf({ offsets, bytes }: BytesVector): ValueReader {
  const buffer = asBuffer(bytes)
  return (row) => buffer.toString('utf8', offsets[row], offsets[row + 1])
}

/** A string that is cut from a longer one may keep all of it alive, so that one stays modest. */
const TEXT_WINDOW_BYTES = 1 << 16

/** Stands for `sparseTextReaderOf`. Rows read in order are cut from ASCII text that was decoded many rows at a time. */
function textReaderOf({ offsets, bytes, length }: BytesVector): ValueReader {
  const buffer = asBuffer(bytes)
  let text: string | undefined
  let textStart = 0
  let textEnd = 0
  return (row) => {
    const start = offsets[row]
    const end = offsets[row + 1]
    if (end > textEnd) {
      textStart = start
      textEnd = Math.max(end, Math.min(start + TEXT_WINDOW_BYTES, offsets[length]))
      text = isAscii(buffer.subarray(textStart, textEnd)) ? buffer.toString('latin1', textStart, textEnd) : undefined
    }
    if (text === undefined || start < textStart) return buffer.toString('utf8', start, end)
    return text.slice(start - textStart, end - textStart)
  }
}

/** Like `readerOf`, for a caller that reads only rows that it knows are not null. */
export function nonNullReaderOf(vector: Vector): ValueReader {
  switch (vector.kind) {
    case 'fixed': {
      const { values } = vector
      const storage = storageOf(vector.type)
      if (storage === 'int64') return (row) => readInt64(values as Int32Array, row)
      if (storage === 'int128') return (row) => readInt128(values as Int32Array, row)
      return storage === 'bool' ? (row) => values[row] !== 0 : (row) => values[row]
    }
    case 'bytes': {
      const { offsets, bytes } = vector
      if (vector.type.kind === 'binary') return (row) => bytes.subarray(offsets[row], offsets[row + 1])
      return textReaderOf(vector)
    }
    case 'dictionary': {
      const { codes, dictionary } = vector
      if (dictionary.length > vector.length) {
        const read = dictionary.type.kind === 'binary' ? nonNullReaderOf(dictionary) : sparseTextReaderOf(dictionary)
        return (row) => read(codes[row])
      }
      const read = nonNullReaderOf(dictionary)
      const decoded = new Array<Value | undefined>(dictionary.length)
      return (row) => (decoded[codes[row]] ??= read(codes[row]))
    }
    case 'list': {
      const { offsets } = vector
      const readers = vector.children.map(readerOf)
      if (vector.type.kind === 'array') return (row) => readRange(readers[0], offsets[row], offsets[row + 1])
      return (row) => readers.map((read) => readRange(read, offsets[row], offsets[row + 1]))
    }
    case 'struct': {
      const readers = vector.children.map(readerOf)
      return (row) => readers.map((read) => read(row))
    }
  }
}
