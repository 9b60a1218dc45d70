import { copyBytes } from '../bytes/byte-sink'
import { internalError } from '../errors/exceptions'
import type { DataType } from '../types/data-types'
import { FIXED_ARRAYS, childTypes, storageOf, wordsPerRow } from './vector'
import type { Batch, BytesVector, FixedArray, Vector } from './vector'
import { plainBytes, sliceVector } from './vector-kernels'

/*
 * A block is a header of 32-bit words and then the buffers, each starting on a multiple of 8 bytes. The header holds
 * the version, its own length, the row count, and then for each vector, depth first, its flags and inner length.
 * Types are not stored: the reader knows them.
 */
const VERSION = 1
const HAS_NULLS = 1
const HAS_DICTIONARY = 2

/** A batch that has been measured, and can be written in place into a block of `size` bytes. */
export interface BatchEncoding {
  readonly size: number
  readonly fill: (block: Uint8Array) => void
}

interface Layout {
  readonly header: number[]
  /** `base` is subtracted from each element, so that a slice's offsets start at 0. */
  readonly buffers: { readonly array: FixedArray; readonly base: number }[]
}

type ArrayClass<T extends FixedArray> = new (buffer: ArrayBuffer, byteOffset: number, length: number) => T

function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8
}

export function encodingOf(batch: Batch): BatchEncoding {
  const layout: Layout = { header: [VERSION, 0, batch.length], buffers: [] }
  for (const column of batch.columns) layOut(column, layout)
  layout.header[1] = layout.header.length
  let size = padded(4 * layout.header.length)
  for (const { array } of layout.buffers) size += padded(array.byteLength)
  return { size, fill: (block) => fillBlock(layout, block) }
}

export function encodeBatch(batch: Batch): Uint8Array {
  const { size, fill } = encodingOf(batch)
  const block = new Uint8Array(size)
  fill(block)
  return block
}

/** The vectors are views of `block`, which must be 8-byte aligned. */
export function decodeBatch(types: readonly DataType[], block: Uint8Array): Batch {
  const reader = new BlockReader(block)
  const length = reader.word()
  return { length, columns: types.map((type) => reader.vector(type, length)) }
}

function layOut(vector: Vector, layout: Layout): void {
  const { length, validity } = vector
  // A dictionary earns its place only where its entries repeat.
  if (vector.kind === 'dictionary' && 2 * vector.dictionary.length > length) return layOut(plainBytes(vector), layout)
  const { header, buffers } = layout
  header.push((validity ? HAS_NULLS : 0) | (vector.kind === 'dictionary' ? HAS_DICTIONARY : 0))
  if (validity) buffers.push({ array: prefix(validity, (length + 7) >> 3), base: 0 })
  switch (vector.kind) {
    case 'fixed':
      buffers.push({ array: prefix(vector.values, length * wordsPerRow(storageOf(vector.type))), base: 0 })
      return
    case 'dictionary':
      header.push(vector.dictionary.length)
      buffers.push({ array: prefix(vector.codes, length), base: 0 })
      return layOut(vector.dictionary, layout)
    case 'struct':
      return vector.children.forEach((child) => layOut(sliceVector(child, 0, length), layout))
    default: {
      const start = vector.offsets[0]
      const end = vector.offsets[length]
      header.push(end - start)
      buffers.push({ array: prefix(vector.offsets, length + 1), base: start })
      if (vector.kind === 'bytes') buffers.push({ array: vector.bytes.subarray(start, end), base: 0 })
      else for (const child of vector.children) layOut(sliceVector(child, start, end), layout)
    }
  }
}

function prefix(array: FixedArray, length: number): FixedArray {
  return array.length === length ? array : array.subarray(0, length)
}

const MIN_NATIVE_BYTES = 4096

function bytesOf({ buffer, byteOffset, byteLength }: FixedArray): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength)
}

function fillBlock({ header, buffers }: Layout, block: Uint8Array): void {
  const memory = block.buffer as ArrayBuffer
  const words = new Int32Array(memory, block.byteOffset, block.length >> 2)
  for (let i = 0; i < header.length; i++) words[i] = header[i]
  let at = padded(4 * header.length)
  for (const { array, base } of buffers) {
    if (base !== 0) writeRebased(array as Int32Array, base, words, at / 4)
    else if (array.byteLength >= MIN_NATIVE_BYTES) copyBytes(bytesOf(array), block.subarray(at, at + array.byteLength))
    else if (array instanceof Int32Array) words.set(array, at / 4)
    else if (array instanceof Uint8Array) block.set(array, at)
    else block.set(bytesOf(array), at)
    at += padded(array.byteLength)
  }
}

function writeRebased(offsets: Int32Array, base: number, target: Int32Array, at: number): void {
  for (let i = 0; i < offsets.length; i++) target[at + i] = offsets[i] - base
}

class BlockReader {
  readonly #memory: ArrayBuffer
  readonly #header: Int32Array
  #nextWord = 2
  #nextByte: number

  constructor(block: Uint8Array) {
    this.#memory = block.buffer as ArrayBuffer
    this.#header = new Int32Array(this.#memory, block.byteOffset, block.length >> 2)
    if (this.#header[0] !== VERSION) throw internalError(`A block has version ${this.#header[0]}, not ${VERSION}.`)
    this.#nextByte = block.byteOffset + padded(4 * this.#header[1])
  }

  word(): number {
    return this.#header[this.#nextWord++]
  }

  vector(type: DataType, length: number): Vector {
    const flags = this.word()
    const validity = flags & HAS_NULLS ? this.#array(Uint8Array, (length + 7) >> 3) : null
    const storage = storageOf(type)
    if (storage === 'struct') {
      const children = childTypes(type).map((child) => this.vector(child, length))
      return { kind: 'struct', type, length, validity, children }
    }
    if (storage !== 'bytes' && storage !== 'list') {
      const values = this.#array<FixedArray>(FIXED_ARRAYS[storage], length * wordsPerRow(storage))
      return { kind: 'fixed', type, length, validity, values }
    }
    const inner = this.word()
    if (flags & HAS_DICTIONARY) {
      const codes = this.#array(Int32Array, length)
      return { kind: 'dictionary', type, length, validity, codes, dictionary: this.vector(type, inner) as BytesVector }
    }
    const offsets = this.#array(Int32Array, length + 1)
    if (storage === 'bytes')
      return { kind: 'bytes', type, length, validity, offsets, bytes: this.#array(Uint8Array, inner) }
    const children = childTypes(type).map((child) => this.vector(child, inner))
    return { kind: 'list', type, length, validity, offsets, children }
  }

  #array<T extends FixedArray>(arrayClass: ArrayClass<T>, length: number): T {
    const array = new arrayClass(this.#memory, this.#nextByte, length)
    this.#nextByte += padded(array.byteLength)
    return array
  }
}
