import { ByteSink, allocateWords } from '../../data/bytes/byte-sink'
import { rawBytes, rawWords, type RawValues } from './raw-values'

const RECENT_CODES = 1 << 14
const MANY_VALUES = 1024

/** Numbers the distinct values of a column chunk, in an open-addressing table. */
export class DictionaryBuilder {
  #size = 0
  /** Each slot holds a code plus one, or 0. It is never more than half full. */
  #slots = new Int32Array(256)
  #hashes: Int32Array = new Int32Array(128)
  /** The entries' words; for byte arrays, their offsets into `#bytes`. */
  #words: Int32Array
  /** The code last given to a value with these low bits. Small numbers and dates never collide here. */
  #recent: Int32Array | undefined
  readonly #bytes = new ByteSink()

  /** `width` is as in `RawValues`. */
  constructor(private readonly width: number) {
    this.#words = new Int32Array(128 * Math.max(width, 1) + 1)
  }

  get size(): number {
    return this.#size
  }

  /** The size of the entries when written. */
  get byteLength(): number {
    return this.#bytes.length + 4 * Math.max(this.width, 1) * this.#size
  }

  /** The first `size` entries. */
  entries(size: number): RawValues {
    if (this.width === 0) return rawBytes(this.#words.subarray(0, size + 1), this.#bytes.bytes)
    return rawWords(this.#words.subarray(0, size * this.width), this.width)
  }

  /** The values' codes. Values that are new are added. */
  codesOf(raw: RawValues): Int32Array {
    const codes = allocateWords(raw.length)
    if ((this.width === 1 || this.width === 2) && codes.length >= MANY_VALUES) this.#recallCodes(raw.words, codes)
    else if (this.width > 0)
      for (let i = 0; i < codes.length; i++) codes[i] = this.#codeOfWords(raw.words, i * this.width)
    else
      for (let i = 0; i < codes.length; i++) codes[i] = this.codeOfBytes(raw.bytes, raw.offsets[i], raw.offsets[i + 1])
    return codes
  }

  codeOfBytes(bytes: Uint8Array, start: number, end: number): number {
    let hash = 0
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0
    hash = mix(hash)
    const slots = this.#slots
    const offsets = this.#words
    const stored = this.#bytes.bytes
    const mask = slots.length - 1
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot] - 1
      if (this.#hashes[code] !== hash || offsets[code + 1] - offsets[code] !== end - start) continue
      let at = start
      for (let other = offsets[code]; at < end && bytes[at] === stored[other]; other++) at++
      if (at === end) return code
    }
    this.#bytes.append(bytes, start, end)
    offsets[this.#size + 1] = this.#bytes.length
    return this.#add(slot, hash)
  }

  /** Stands for `#codeOfWords` on each value of one or two words. */
  #recallCodes(words: Int32Array, codes: Int32Array): void {
    const recent = (this.#recent ??= new Int32Array(RECENT_CODES))
    const last = this.width - 1
    // From here on, the 0 in a cell that was never set is a real code.
    this.#codeOfWords(words, 0)
    let stored = this.#words
    for (let i = 0; i < codes.length; i++) {
      const start = i << last
      const first = words[start]
      let code = recent[first & (RECENT_CODES - 1)]
      if (stored[code << last] !== first || stored[(code << last) + last] !== words[start + last]) {
        code = recent[first & (RECENT_CODES - 1)] = this.#codeOfWords(words, start)
        stored = this.#words
      }
      codes[i] = code
    }
  }

  #codeOfWords(words: Int32Array, start: number): number {
    const { width } = this
    const first = words[start]
    const last = words[start + width - 1]
    const hash = mix(width === 1 ? first : first ^ Math.imul(last, 0x85ebca6b))
    const slots = this.#slots
    const stored = this.#words
    const mask = slots.length - 1
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const at = (slots[slot] - 1) * width
      if (stored[at] !== first || stored[at + width - 1] !== last) continue
      if (width < 3 || stored[at + 1] === words[start + 1]) return slots[slot] - 1
    }
    for (let word = 0; word < width; word++) stored[this.#size * width + word] = words[start + word]
    return this.#add(slot, hash)
  }

  #add(slot: number, hash: number): number {
    const code = this.#size++
    this.#slots[slot] = code + 1
    this.#hashes[code] = hash
    if (this.#size === this.#hashes.length) this.#grow()
    return code
  }

  #grow(): void {
    this.#hashes = doubled(this.#hashes)
    this.#words = doubled(this.#words)
    const slots = (this.#slots = new Int32Array(2 * this.#hashes.length))
    const mask = slots.length - 1
    for (let code = 0; code < this.#size; code++) {
      let slot = this.#hashes[code] & mask
      while (slots[slot] !== 0) slot = (slot + 1) & mask
      slots[slot] = code + 1
    }
  }
}

function mix(value: number): number {
  const product = Math.imul(value ^ (value >>> 16), 0x9e3779b1)
  return product ^ (product >>> 15)
}

function doubled(words: Int32Array): Int32Array {
  const grown = new Int32Array(2 * words.length)
  grown.set(words)
  return grown
}
