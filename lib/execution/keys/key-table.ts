import type { DataType } from '../../data/types/data-types'
import {
  type FixedArray,
  type FixedVector,
  isValid,
  storageOf,
  type Vector,
  wordsPerRow,
} from '../../data/vectors/vector'
import { Scratch } from '../batches'
import { type Interner, internerFor } from './interner'
import { WordTable } from './word-table'

export interface KeyColumn {
  readonly type: DataType
  /** Whether null is a key like any other. If not, the ids of rows with a null here mean nothing. */
  readonly nullIsKey: boolean
}

/** Where one column goes among a key's words. */
interface Placement {
  readonly first: number
  readonly words: number
  readonly interner?: Interner
  /** Which bit marks it null, counted from the first word after all the values. */
  readonly nullBit?: number
}

/**
 * Numbers distinct keys from 0, in the order in which they are first seen. A key becomes a few 32-bit words: numbers
 * as their bits, anything else as the id that its column's interner gives it. No row becomes an object.
 */
export class KeyTable {
  readonly #placements: Placement[] = []
  readonly #ids = new Scratch()
  readonly #words = new Scratch()
  readonly #valueWords: number
  readonly #width: number
  /** For a key of one interned column, its interner. */
  readonly #table: WordTable | Interner

  constructor(columns: readonly KeyColumn[], expectedKeys: number) {
    let first = 0
    let nullBits = 0
    for (const { type, nullIsKey } of columns) {
      const storage = storageOf(type)
      const isFixed = storage !== 'bytes' && storage !== 'list' && storage !== 'struct'
      const words = storage === 'float64' ? 2 : wordsPerRow(storage)
      const nullBit = isFixed && nullIsKey ? nullBits++ : undefined
      this.#placements.push({ first, words, interner: isFixed ? undefined : internerFor(type), nullBit })
      first += words
    }
    this.#valueWords = first
    this.#width = first + ((nullBits + 31) >> 5)
    this.#table = (columns.length === 1 && this.#placements[0].interner) || new WordTable(this.#width, expectedKeys)
  }

  get size(): number {
    return this.#table.size
  }

  get byteSize(): number {
    const interned = this.#placements.reduce((sum, { interner }) => sum + (interner?.byteSize ?? 0), 0)
    return interned + (this.#table instanceof WordTable ? this.#table.byteSize : 0)
  }

  /** Each row's id. Like that of `find`, the array is valid until the next call of either. */
  insert(keys: readonly Vector[]): Int32Array {
    const [table, ids] = [this.#table, this.#ids.take(keys[0].length)]
    if (table instanceof WordTable) table.insert(this.#encode(keys, true, ids), ids)
    else table.fillIds(keys[0], true, ids)
    return ids
  }

  /** Each row's id, or -1 for a key that was never inserted. */
  find(keys: readonly Vector[]): Int32Array {
    const [table, ids] = [this.#table, this.#ids.take(keys[0].length)]
    if (table instanceof WordTable) table.find(this.#encode(keys, false, ids), ids)
    else table.fillIds(keys[0], false, ids)
    return ids
  }

  /** `spare` has an element for each row. */
  #encode(keys: readonly Vector[], insert: boolean, spare: Int32Array): Int32Array {
    const { length } = spare
    const width = this.#width
    if (width === this.#placements[0].words) return wordsOf(keys[0] as FixedVector)
    const target = this.#words.take(length * width)
    if (width > this.#valueWords) target.fill(0)
    this.#placements.forEach(({ first, words, interner, nullBit }, column) => {
      const vector = keys[column]
      interner?.fillIds(vector, insert, spare)
      const source = interner ? spare : wordsOf(vector as FixedVector)
      for (let w = 0; w < words; w++) spread(source, w, words, target, first + w, width)
      if (nullBit === undefined || vector.validity === null) return
      for (let row = 0; row < length; row++) {
        if (isValid(vector.validity, row)) continue
        for (let w = 0; w < words; w++) target[row * width + first + w] = 0
        target[row * width + this.#valueWords + (nullBit >> 5)] |= 1 << (nullBit & 31)
      }
    })
    return target
  }
}

function spread(source: Int32Array, from: number, step: number, target: Int32Array, to: number, stride: number): void {
  for (; to < target.length; from += step, to += stride) target[to] = source[from]
}

/** A fixed-width vector as words that are equal exactly when its values are: one pattern for NaN, and one for zero. */
export function wordsOf({ values, length }: FixedVector): Int32Array {
  if (values instanceof Int32Array) return values
  if (values instanceof Float64Array) return canonicalBits(values, new Float64Array(length), 2, 0x7ff80000)
  if (values instanceof Float32Array) return canonicalBits(values, new Float32Array(length), 1, 0x7fc00000)
  return new Int32Array(values.subarray(0, length))
}

function canonicalBits(values: FixedArray, copy: Float32Array | Float64Array, words: number, nan: number): Int32Array {
  const bits = new Int32Array(copy.buffer)
  for (let row = 0; row < copy.length; row++) {
    const value = values[row]
    if (value !== value) bits[words * row + words - 1] = nan
    else if (value !== 0) copy[row] = value
  }
  return bits
}

/** The rows at which ids `firstNew` and up appear for the first time. There are `count` of them. */
export function firstRowsOf(ids: Int32Array, firstNew: number, count: number): Int32Array {
  const rows = new Int32Array(count)
  for (let row = 0, found = 0; found < count; row++) if (ids[row] === firstNew + found) rows[found++] = row
  return rows
}
