import { toPortable } from '../../data/js/portable-values'
import { type Row, type RowShape, type RowTypes, isRow, rowTypes, shapeOf } from '../../data/js/row'
import { Bytes, host } from '../../host/index'
import { CONSTANTS, HEADER_WORDS, MAX_LENGTH, NO_PROTOTYPE, PLAIN_OBJECT, TAG_BITS, Tag } from './element-format'
import { constructorOf, describeIfOpaque, standardClassOf } from './instances'
import type { SharedObjects } from './shared'

/** Anything deeper is taken for a cycle. */
const MAX_DEPTH = 500
const NOT_DATA = new Error('The value cannot be written as bytes.')
const scratch = new Float64Array(1)
const scratchWords = new Int32Array(scratch.buffer)

interface Layout {
  readonly prototype: object | null
  readonly keys: readonly string[]
  readonly index: number
}

/** Writes values into a block, each as it is at the moment it is added. See `element-format.ts`. */
export class ElementEncoder {
  readonly #shared: SharedObjects
  #words = new Int32Array(16)
  #used = HEADER_WORDS
  #strings: string[] = []
  #textLength = 0
  #held: unknown[] = []
  #layoutCount = 0
  #layouts: Map<string, Layout> | undefined
  #lastLayout: Layout | undefined
  #rowLayouts: Map<RowShape, { types: RowTypes; index: number }> | undefined
  count = 0

  constructor(shared: SharedObjects) {
    this.#shared = shared
  }

  /** About how large the block is so far. */
  get size(): number {
    return 4 * this.#used + this.#textLength
  }

  add(value: unknown): void {
    const used = this.#used
    const strings = this.#strings.length
    const layouts = this.#layoutCount
    try {
      this.#write(value, 0)
    } catch (error) {
      if (error !== NOT_DATA) throw error
      this.#used = used
      this.#strings.length = strings
      this.#forgetLayouts(layouts)
      this.#head(Tag.held, this.#held.push(value) - 1)
      this.#word(this.#shared.idOf(this.#held))
    }
    this.count++
  }

  /** Gives the block, and starts the next. Other threads can read one in `sharedMemory` with no copy. */
  finish(sharedMemory = false): Uint8Array {
    const text = this.#strings.join('')
    const isWide = /[\u0100-\uffff]/.test(text)
    const textStart = 4 * this.#used
    const textBytes = isWide ? 2 * text.length : text.length
    const size = textStart + textBytes
    const buffer = sharedMemory ? host.threads.sharedBuffer(size) : new ArrayBuffer(size)
    this.#words.set([this.count, this.#used, textBytes, Number(isWide)])
    new Int32Array(buffer, 0, this.#used).set(this.#words.subarray(0, this.#used))
    Bytes.from(buffer).write(text, textStart, isWide ? 'utf16le' : 'latin1')
    this.#words = new Int32Array(16)
    this.#used = HEADER_WORDS
    this.#strings = []
    this.#held = []
    this.#textLength = this.count = 0
    this.#forgetLayouts(0)
    return new Uint8Array(buffer)
  }

  #write(value: unknown, depth: number): void {
    if (typeof value === 'string') return this.#text(Tag.string, value)
    if (typeof value === 'number') {
      if (Object.is((value << TAG_BITS) >> TAG_BITS, value)) return this.#word(value << TAG_BITS)
      return this.#double(Tag.double, value)
    }
    if (depth > MAX_DEPTH) throw NOT_DATA
    if (Array.isArray(value)) return this.#array(value, depth + 1)
    if (typeof value === 'object' && value !== null) return this.#object(value, depth + 1)
    if (typeof value === 'bigint') return this.#text(Tag.bigint, String(value))
    if (isRow(value)) return this.#row(value, depth + 1)
    const constant = CONSTANTS.indexOf(value as null)
    if (constant < 0) throw NOT_DATA
    this.#head(Tag.constant, constant)
  }

  #array(value: unknown[], depth: number): void {
    // The result of matching a regular expression has more to it than its items.
    if ((value.constructor !== Array && value.constructor?.name !== 'Array') || 'index' in value) throw NOT_DATA
    this.#head(Tag.array, value.length)
    for (let i = 0; i < value.length; i++) this.#write(value[i], depth)
  }

  #object(value: object, depth: number): void {
    const prototype = Object.getPrototypeOf(value) as object | null
    if (prototype === Object.prototype || prototype === null || prototype === this.#lastLayout?.prototype) {
      return this.#fields(value, prototype, depth)
    }
    if (isRow(value)) return this.#row(value, depth)
    if (prototype === Bytes.prototype) return this.#bytes(Tag.buffer, value as Bytes)
    const portable = toPortable(value)
    if (portable) {
      this.#text(Tag.portable, portable.tag)
      return this.#write(portable.parts, depth)
    }
    const standardClass = standardClassOf(prototype)
    if (standardClass === undefined || standardClass === 'Object') this.#fields(value, prototype, depth)
    else this.#standard(value, depth)
  }

  #standard(value: object, depth: number): void {
    if (host.values.isDate(value)) return this.#double(Tag.date, value.getTime())
    if (host.values.isUint8Array(value)) return this.#bytes(Tag.bytes, value)
    if (host.values.isMap(value) || host.values.isSet(value)) {
      const isMap = host.values.isMap(value)
      this.#head(isMap ? Tag.map : Tag.set, value.size)
      return value.forEach((item: unknown, key: unknown) => {
        this.#write(key, depth)
        if (isMap) this.#write(item, depth)
      })
    }
    if (!ArrayBuffer.isView(value) && !host.values.isArrayBuffer(value) && !host.values.isRegExp(value)) throw NOT_DATA
    this.#bytes(Tag.cloned, host.values.serialize(value))
  }

  #fields(value: object, prototype: object | null, depth: number): void {
    const keys = Object.keys(value)
    const matches = (layout?: Layout): layout is Layout =>
      layout?.prototype === prototype &&
      layout?.keys.length === keys.length &&
      keys.every((key, i) => key === layout.keys[i])
    let layout = this.#lastLayout
    if (!matches(layout)) layout = this.#layouts?.get(keys.join())
    if (matches(layout)) this.#head(Tag.object, layout.index)
    else {
      const classId = this.#classIdOf(value, prototype)
      layout = { prototype, keys, index: this.#layoutCount++ }
      ;(this.#layouts ??= new Map()).set(keys.join(), layout)
      this.#head(Tag.object, layout.index)
      this.#word(classId)
      this.#array(keys, 0)
    }
    this.#lastLayout = layout
    for (const key of keys) this.#write((value as Record<string, unknown>)[key], depth)
  }

  #classIdOf(value: object, prototype: object | null): number {
    if (Object.getOwnPropertySymbols(value).length > 0) throw NOT_DATA
    if (prototype === null) return NO_PROTOTYPE
    if (standardClassOf(prototype) === 'Object') return PLAIN_OBJECT
    const constructor = constructorOf(prototype)
    const hasOnlyFields =
      Reflect.ownKeys(value).length === Object.keys(value).length &&
      ![
        host.values.isMap,
        host.values.isSet,
        host.values.isDate,
        host.values.isBoxedPrimitive,
        ArrayBuffer.isView,
      ].some((is) => is(value))
    if (!constructor || !hasOnlyFields || describeIfOpaque(prototype)) throw NOT_DATA
    return this.#shared.idOf(constructor)
  }

  #row(row: Row, depth: number): void {
    const shape = shapeOf(row)
    const types = rowTypes(row)
    const layout = this.#rowLayouts?.get(shape)
    if (layout && layout.types === types) this.#head(Tag.row, layout.index)
    else {
      ;(this.#rowLayouts ??= new Map()).set(shape, { types, index: this.#layoutCount })
      this.#head(Tag.row, this.#layoutCount++)
      this.#text(Tag.string, JSON.stringify([shape.names ?? shape.keys.length, types]))
    }
    for (const key of shape.keys) this.#write(row[key as string], depth)
  }

  #forgetLayouts(count: number): void {
    this.#layoutCount = count
    this.#layouts = this.#rowLayouts = this.#lastLayout = undefined
  }

  #text(tag: number, text: string): void {
    this.#head(tag, text.length)
    this.#strings.push(text)
    this.#textLength += text.length
  }

  #double(tag: number, value: number): void {
    scratch[0] = value
    this.#word(tag)
    this.#word(scratchWords[0])
    this.#word(scratchWords[1])
  }

  #bytes(tag: number, bytes: Uint8Array): void {
    const words = Math.ceil(bytes.length / 4)
    this.#word(tag)
    this.#word(bytes.length)
    this.#grow(words)
    new Uint8Array(this.#words.buffer, 4 * this.#used).set(bytes)
    this.#used += words
  }

  #head(tag: number, payload: number): void {
    if (payload > MAX_LENGTH) throw NOT_DATA
    this.#word((payload << TAG_BITS) | tag)
  }

  #word(word: number): void {
    if (this.#used === this.#words.length) this.#grow(1)
    this.#words[this.#used++] = word
  }

  #grow(extra: number): void {
    if (this.#used + extra <= this.#words.length) return
    const words = new Int32Array(Math.max(2 * this.#words.length, this.#used + extra))
    words.set(this.#words)
    this.#words = words
  }
}

/** A block that holds the values. */
export function encodeElements(values: Iterable<unknown>, shared: SharedObjects, sharedMemory = false): Uint8Array {
  const encoder = new ElementEncoder(shared)
  for (const value of values) encoder.add(value)
  return encoder.finish(sharedMemory)
}
