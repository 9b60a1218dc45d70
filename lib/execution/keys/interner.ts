import type { DataType } from '../../data/types/data-types'
import { type BytesVector, type DictionaryVector, isValid, readerOf, type Vector } from '../../data/vectors/vector'
import { type Key, keyOf } from '../../semantics/ordering/comparators'
import { withRoom } from '../batches'

/** Numbers the distinct values of one column from 0, null among them, in the order in which they are first seen. */
export interface Interner {
  readonly size: number
  readonly byteSize: number
  /** Fills in each row's id. A new value is given one if `insert`, and otherwise reads as -1. */
  fillIds(vector: Vector, insert: boolean, ids: Int32Array): void
}

export function internerFor(type: DataType): Interner {
  const isPlainBytes = type.kind === 'binary' || (type.kind === 'string' && !type.collation)
  return isPlainBytes ? new BytesInterner() : new ValueInterner(type)
}

/** Roughly what a `Map` entry and its key take. */
const MAP_ENTRY_BYTES = 120
/** V8 refuses a larger `Map`. */
const MAX_MAP_SIZE = 2 ** 24

/** The plain way, for nested values and collated text. */
class ValueInterner implements Interner {
  readonly #keyOf: ReturnType<typeof keyOf>
  readonly #maps = [new Map<Key, number>()]
  size = 0

  constructor(type: DataType) {
    this.#keyOf = keyOf(type)
  }

  get byteSize(): number {
    return this.size * MAP_ENTRY_BYTES
  }

  fillIds(vector: Vector, insert: boolean, ids: Int32Array): void {
    const read = readerOf(vector)
    for (let row = 0; row < ids.length; row++) ids[row] = this.#idOf(this.#keyOf(read(row)), insert)
  }

  #idOf(key: Key, insert: boolean): number {
    for (const map of this.#maps) {
      const id = map.get(key)
      if (id !== undefined) return id
    }
    if (!insert) return -1
    if (this.#maps[0].size === MAX_MAP_SIZE) this.#maps.unshift(new Map())
    this.#maps[0].set(key, this.size)
    return this.size++
  }
}

const MULTIPLIER = 0x9e3779b1 | 0

/** Open addressing on UTF-8 bytes. A dictionary's entries are each looked up once. */
class BytesInterner implements Interner {
  size = 0
  #bits = 3
  /** Pairs of an id plus one and its hash. */
  #slots = new Int32Array(2 << this.#bits)
  /** Value `id` is `#bytes[#offsets[id] .. #offsets[id + 1]]`. */
  #offsets = new Int32Array(16)
  #bytes = new Uint8Array(64)
  #nullId = -1
  #dictionary: BytesVector | undefined
  /** By entry of `#dictionary`: its id plus one, or 0 while that is unknown. */
  #entryIds = new Int32Array(0)

  get byteSize(): number {
    return this.#slots.byteLength + this.#offsets.byteLength + this.#bytes.length
  }

  fillIds(vector: Vector, insert: boolean, ids: Int32Array): void {
    if (vector.kind === 'dictionary') this.#fillFromCodes(vector, insert, ids)
    else this.#fillFromBytes(vector as BytesVector, insert, ids)
  }

  #fillFromBytes({ offsets, bytes, validity }: BytesVector, insert: boolean, ids: Int32Array): void {
    for (let row = 0; row < ids.length; row++) {
      ids[row] = isValid(validity, row)
        ? this.#idOf(bytes, offsets[row], offsets[row + 1], insert)
        : this.#idOfNull(insert)
    }
  }

  #fillFromCodes({ codes, dictionary, validity }: DictionaryVector, insert: boolean, ids: Int32Array): void {
    if (dictionary !== this.#dictionary) {
      this.#dictionary = dictionary
      this.#entryIds = new Int32Array(dictionary.length)
    }
    const entryIds = this.#entryIds
    const { offsets, bytes } = dictionary
    for (let row = 0; row < ids.length; row++) {
      if (!isValid(validity, row)) {
        ids[row] = this.#idOfNull(insert)
        continue
      }
      const code = codes[row]
      if (entryIds[code] === 0) entryIds[code] = this.#idOf(bytes, offsets[code], offsets[code + 1], insert) + 1
      ids[row] = entryIds[code] - 1
    }
  }

  #idOfNull(insert: boolean): number {
    if (this.#nullId < 0 && insert) this.#nullId = this.#append(this.#bytes, 0, 0)
    return this.#nullId
  }

  #idOf(bytes: Uint8Array, start: number, end: number, insert: boolean): number {
    const hash = hashOf(bytes, start, end)
    const slots = this.#slots
    const mask = slots.length - 1
    let at = (hash >>> (32 - this.#bits)) << 1
    for (; slots[at] !== 0; at = (at + 2) & mask) {
      if (slots[at + 1] === hash && this.#holds(slots[at] - 1, bytes, start, end)) return slots[at] - 1
    }
    if (!insert) return -1
    const id = this.#append(bytes, start, end)
    slots[at] = id + 1
    slots[at + 1] = hash
    if (4 * this.size > slots.length) this.#grow()
    return id
  }

  #holds(id: number, bytes: Uint8Array, start: number, end: number): boolean {
    const stored = this.#bytes
    let at = this.#offsets[id]
    if (this.#offsets[id + 1] - at !== end - start) return false
    for (let i = start; i < end; i++) if (bytes[i] !== stored[at++]) return false
    return true
  }

  #append(bytes: Uint8Array, start: number, end: number): number {
    let at = this.#offsets[this.size]
    if (at + end - start > this.#bytes.length) this.#bytes = withRoom(this.#bytes, at + end - start)
    if (this.size + 2 > this.#offsets.length) this.#offsets = withRoom(this.#offsets, this.size + 2)
    const stored = this.#bytes
    for (let i = start; i < end; i++) stored[at++] = bytes[i]
    this.#offsets[this.size + 1] = at
    return this.size++
  }

  #grow(): void {
    const old = this.#slots
    this.#bits += this.#bits < 16 ? 2 : 1
    const slots = (this.#slots = new Int32Array(2 << this.#bits))
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue
      let at = (old[from + 1] >>> (32 - this.#bits)) << 1
      while (slots[at] !== 0) at = (at + 2) & (slots.length - 1)
      slots[at] = old[from]
      slots[at + 1] = old[from + 1]
    }
  }
}

/** Unrelated to Murmur3, whose low bits are the same for every key in a shuffled partition. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start
  let i = start
  for (; i + 4 <= end; i += 4) {
    const word = bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24)
    hash = Math.imul(hash ^ (hash >>> 15) ^ word, MULTIPLIER)
  }
  for (; i < end; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ bytes[i], MULTIPLIER)
  return Math.imul(hash ^ (hash >>> 15), MULTIPLIER)
}
