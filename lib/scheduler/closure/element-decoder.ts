import { fromPortable } from '../../data/js/portable-values'
import { type RowTypes, rowShape } from '../../data/js/row'
import { Bytes, host } from '../../host/index'
import { CONSTANTS, HEADER_WORDS, NO_PROTOTYPE, PLAIN_OBJECT, TAG_BITS, Tag } from './element-format'
import type { SharedObjects } from './shared'

const scratch = new Float64Array(1)
const scratchWords = new Int32Array(scratch.buffer)

/** The values in a block that `ElementEncoder` wrote. None of them refers to the block's memory. */
export function decodeElements<T>(block: Uint8Array, shared: SharedObjects): T[] {
  return new Decoder(block.byteOffset % 4 === 0 ? block : new Uint8Array(block), shared).readAll() as T[]
}

class Decoder {
  readonly #words: Int32Array
  readonly #text: string
  readonly #shared: SharedObjects
  /** Each reads one object or row. */
  readonly #layouts: (() => unknown)[] = []
  #position = HEADER_WORDS
  #textPosition = 0

  constructor({ buffer, byteOffset }: Uint8Array, shared: SharedObjects) {
    const [, wordCount, textBytes, isWide] = new Int32Array(buffer, byteOffset, HEADER_WORDS)
    this.#words = new Int32Array(buffer, byteOffset, wordCount)
    this.#text = Bytes.from(buffer, byteOffset + 4 * wordCount, textBytes).toString(isWide ? 'utf16le' : 'latin1')
    this.#shared = shared
  }

  readAll(): unknown[] {
    return this.#list(this.#words[0])
  }

  #read(): unknown {
    const word = this.#words[this.#position++]
    const tag = word & ((1 << TAG_BITS) - 1)
    const payload = word >> TAG_BITS
    if (tag === Tag.integer) return payload
    if (tag === Tag.string) return this.#string(payload)
    if (tag === Tag.array) return payload === 2 ? [this.#read(), this.#read()] : this.#list(payload)
    return tag === Tag.double ? this.#double() : this.#readOther(tag, payload)
  }

  #readOther(tag: number, payload: number): unknown {
    switch (tag) {
      case Tag.constant:
        return CONSTANTS[payload]
      case Tag.object:
        return (this.#layouts[payload] ??= this.#objectLayout())()
      case Tag.row:
        return (this.#layouts[payload] ??= this.#rowLayout())()
      case Tag.bigint:
        return BigInt(this.#string(payload))
      case Tag.map:
        return new Map(Array.from({ length: payload }, () => [this.#read(), this.#read()]))
      case Tag.set:
        return new Set(this.#list(payload))
      case Tag.date:
        return new Date(this.#double())
      case Tag.bytes:
        return new Uint8Array(this.#bytes())
      case Tag.buffer:
        return Bytes.from(this.#bytes())
      case Tag.portable:
        return fromPortable({ tag: this.#string(payload), parts: this.#read() as unknown[] })
      case Tag.cloned:
        return host.values.deserialize(Bytes.from(this.#bytes()))
      default:
        return (this.#shared.byId(this.#words[this.#position++]) as unknown[])[payload]
    }
  }

  #objectLayout(): () => unknown {
    const classId = this.#words[this.#position++]
    const keys = this.#read() as string[]
    const prototype = this.#prototypeOf(classId)
    // A plain store would run an inherited setter, such as that of `__proto__`.
    const mustDefine = prototype !== null && keys.some((key) => key in prototype)
    return () => {
      const object = (classId === PLAIN_OBJECT ? {} : Object.create(prototype)) as Record<string, unknown>
      for (const key of keys) {
        const value = this.#read()
        if (mustDefine)
          Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true })
        else object[key] = value
      }
      return object
    }
  }

  #prototypeOf(classId: number): object | null {
    if (classId === NO_PROTOTYPE) return null
    return classId === PLAIN_OBJECT ? Object.prototype : (this.#shared.byId(classId) as { prototype: object }).prototype
  }

  #rowLayout(): () => unknown {
    const [fields, listed] = JSON.parse(this.#read() as string) as [string[] | number, RowTypes | null]
    const shape = rowShape(fields)
    const types = listed?.map((type) => type ?? undefined)
    return () => shape.fromValues(this.#list(shape.keys.length), types)
  }

  #list(length: number): unknown[] {
    const list = new Array<unknown>(length)
    for (let i = 0; i < length; i++) list[i] = this.#read()
    return list
  }

  #string(length: number): string {
    return this.#text.slice(this.#textPosition, (this.#textPosition += length))
  }

  #double(): number {
    scratchWords[0] = this.#words[this.#position++]
    scratchWords[1] = this.#words[this.#position++]
    return scratch[0]
  }

  #bytes(): Uint8Array {
    const length = this.#words[this.#position++]
    const bytes = new Uint8Array(this.#words.buffer, this.#words.byteOffset + 4 * this.#position, length)
    this.#position += Math.ceil(length / 4)
    return bytes
  }
}
