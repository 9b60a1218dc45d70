import { Bytes } from '../../host/index'
import { toLong, type Long } from '../values/long'

/** Enough for a decimal of 38 digits. */
const MAX_VARINT_BITS = 133n

export class MalformedBytes extends Error {}

/** Reads the bytes of some chunks, each of which is asked for only when it is reached. */
export class ChunkedInput {
  readonly #chunks: Iterator<Uint8Array>
  #bytes: Bytes = Bytes.alloc(0)
  #at = 0

  constructor(
    chunks: Iterable<Uint8Array>,
    private readonly earlyEnd = 'one of its streams ends too early',
  ) {
    this.#chunks = chunks[Symbol.iterator]()
  }

  isExhausted(): boolean {
    while (this.#at === this.#bytes.length) {
      const next = this.#chunks.next()
      if (next.done) return true
      this.#bytes = Bytes.from(next.value.buffer, next.value.byteOffset, next.value.length)
      this.#at = 0
    }
    return false
  }

  byte(): number {
    if (this.#at === this.#bytes.length) this.#expectMore()
    return this.#bytes[this.#at++]
  }

  /** Nothing is allocated before the bytes have been found, so a damaged `length` costs no memory. */
  take(length: number): Bytes {
    if (this.#at + length <= this.#bytes.length) return this.#bytes.subarray(this.#at, (this.#at += length))
    const pieces: Bytes[] = []
    for (let left = length; left > 0; left -= pieces[pieces.length - 1].length) {
      this.#expectMore()
      pieces.push(this.take(Math.min(left, this.#bytes.length - this.#at)))
    }
    return Bytes.concat(pieces)
  }

  /** An unsigned integer, seven bits a byte. */
  varint(): Long {
    let value = 0
    for (let weight = 1; weight < 2 ** 49; weight *= 128) {
      const byte = this.byte()
      value += (byte & 127) * weight
      if (byte < 128) return value
    }
    let large = BigInt(value)
    for (let shift = 49n; shift < MAX_VARINT_BITS; shift += 7n) {
      const byte = this.byte()
      large |= BigInt(byte & 127) << shift
      if (byte < 128) return toLong(large)
    }
    throw new MalformedBytes('it holds a number that never ends')
  }

  #expectMore(): void {
    if (this.isExhausted()) throw new MalformedBytes(this.earlyEnd)
  }
}
