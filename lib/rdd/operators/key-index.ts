import { Bytes } from '../../host/index'

const INITIAL_CAPACITY = 64
/** An entry is its position, its shape, and then the words of its key. */
const HEAD_WORDS = 2
/** A shape is a Latin-1 string's length, the complement of any other string's, or this. */
const NUMBER = 0x7fffffff
/** From this length on, a call into the runtime copies a string sooner than a loop does. */
const NATIVE_COPY_LENGTH = 32
const WIDE = /[\u0100-\uffff]/
const scratch = new Float64Array(1)
const scratchWords = new Int32Array(scratch.buffer)

/**
 * Numbers strings and numbers from 0, in the order in which they first come. It stands for a `Map` from key to
 * position, but holds the keys as bytes. So the collector has nothing to move, and a word that was cut from a line does
 * not keep alive the whole text that the line was cut from.
 */
export class KeyIndex {
  /** Open addressing. Each cell is a hash, and then where its entry starts, which is never 0. */
  #cells = new Int32Array(2 * INITIAL_CAPACITY)
  #bytes = Bytes.alloc(16 * INITIAL_CAPACITY)
  #words = new Int32Array(this.#bytes.buffer)
  /** A key is first written here, past the last entry. It stays if it proves to be new. */
  #end = 1
  #size = 0

  get byteLength(): number {
    return this.#cells.byteLength + 4 * this.#end
  }

  /** A new key gets the next position. */
  positionOf(key: string | number): number {
    const stop = typeof key === 'string' ? this.#writeText(key) : this.#writeNumber(key)
    const cells = this.#cells
    const words = this.#words
    const start = this.#end
    const hash = hashOf(words, start + 1, stop)
    const mask = cells.length - 2
    let cell = hash & mask
    for (; cells[cell + 1] !== 0; cell = (cell + 2) & mask) {
      if (cells[cell] !== hash) continue
      const entry = cells[cell + 1]
      let at = start + 1
      while (at < stop && words[at] === words[at - start + entry]) at++
      if (at === stop) return words[entry]
    }
    cells[cell] = hash
    cells[cell + 1] = start
    words[start] = this.#size++
    this.#end = stop
    if (4 * this.#size > cells.length) this.#growCells()
    return words[start]
  }

  /** The keys in order, at most `count` at a time. A chunk's Latin-1 strings are decoded together. */
  *chunks(count: number): Iterable<(string | number)[]> {
    const words = this.#words
    for (let at = 1; at < this.#end;) {
      const first = at
      let stop = at
      for (let i = 0; i < count && stop < this.#end && stop - first < 16 * count; i++) stop = endOf(words, stop)
      yield this.#read(first, (at = stop))
    }
  }

  #read(first: number, stop: number): (string | number)[] {
    const words = this.#words
    const text = this.#bytes.toString('latin1', 4 * first, 4 * stop)
    const keys: (string | number)[] = []
    for (let at = first; at < stop; at = endOf(words, at)) {
      const shape = words[at + 1]
      const byte = 4 * (at + HEAD_WORDS)
      if (shape === NUMBER) keys.push(numberAt(words, at + HEAD_WORDS))
      else if (shape < 0) keys.push(this.#bytes.toString('utf16le', byte, byte + 2 * ~shape))
      else keys.push(text.slice(byte - 4 * first, byte - 4 * first + shape))
    }
    return keys
  }

  /** Each of the three writers gives where the entry ends. */
  #writeNumber(key: number): number {
    const words = this.#wordsWithRoom(2)
    const at = this.#end + HEAD_WORDS
    // The two zeros are one key, and so are all NaNs.
    scratch[0] = key + 0
    words[at - 1] = NUMBER
    words[at] = key === key ? scratchWords[0] : 0
    words[at + 1] = key === key ? scratchWords[1] : 0x7ff80000
    return at + 2
  }

  #writeText(key: string): number {
    const { length } = key
    if (length >= NATIVE_COPY_LENGTH) return this.#writeNatively(key, WIDE.test(key))
    const words = this.#wordsWithRoom(NATIVE_COPY_LENGTH / 4)
    let at = this.#end + HEAD_WORDS
    let word = 0
    let allBits = 0
    words[at - 1] = length
    for (let i = 0; i < length; i++) {
      const code = key.charCodeAt(i)
      allBits |= code
      word |= code << (i << 3)
      if ((i & 3) < 3) continue
      words[at++] = word
      word = 0
    }
    if ((length & 3) > 0) words[at++] = word
    return allBits > 0xff ? this.#writeNatively(key, true) : at
  }

  #writeNatively(key: string, isWide: boolean): number {
    const count = ((isWide ? 2 * key.length : key.length) + 3) >> 2
    const words = this.#wordsWithRoom(count)
    const at = this.#end + HEAD_WORDS
    words[at - 1] = isWide ? ~key.length : key.length
    words[at + count - 1] = 0
    this.#bytes.write(key, 4 * at, isWide ? 'utf16le' : 'latin1')
    return at + count
  }

  #wordsWithRoom(keyWords: number): Int32Array {
    const needed = this.#end + HEAD_WORDS + keyWords
    if (needed <= this.#words.length) return this.#words
    // The system backs only the part that is written, so growing by much wastes nothing.
    const bytes = Bytes.allocUnsafeSlow(4 * Math.max(needed, Math.min(3 * needed, 2 ** 29 - 1)))
    this.#bytes.copy(bytes, 0, 0, 4 * this.#end)
    this.#bytes = bytes
    return (this.#words = new Int32Array(bytes.buffer))
  }

  #growCells(): void {
    const old = this.#cells
    const cells = (this.#cells = new Int32Array(2 * old.length))
    const mask = cells.length - 2
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue
      let cell = old[from] & mask
      while (cells[cell + 1] !== 0) cell = (cell + 2) & mask
      cells[cell] = old[from]
      cells[cell + 1] = old[from + 1]
    }
  }
}

function endOf(words: Int32Array, entry: number): number {
  const shape = words[entry + 1]
  const bytes = shape === NUMBER ? 8 : shape < 0 ? 2 * ~shape : shape
  return entry + HEAD_WORDS + ((bytes + 3) >> 2)
}

function numberAt(words: Int32Array, at: number): number {
  scratchWords[0] = words[at]
  scratchWords[1] = words[at + 1]
  return scratch[0]
}

function hashOf(words: Int32Array, start: number, stop: number): number {
  let hash = 0
  for (let at = start; at < stop; at++) {
    hash = Math.imul(hash ^ words[at], 0x9e3779b1)
    hash ^= hash >>> 15
  }
  hash = Math.imul(hash, 0x85ebca6b)
  return hash ^ (hash >>> 16)
}
