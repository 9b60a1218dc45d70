import { ChunkedInput } from '../../data/bytes/chunked-input'
import type { Message } from '../../data/bytes/protobuf'
import { CorruptData } from '../../storage/read-errors'
import { chunksOf } from './orc-compression'
import { ENCODING, Encoding, STREAM, STRIPE_FOOTER } from './orc-metadata'
import type { OrcColumn } from './orc-schema'
import { decodeMessage, type StripeInfo, type Tail } from './orc-tail'
import { integerDecoder } from './rle-decode'

export type RangeReader = (position: number, length: number) => Uint8Array

/** The streams of one stripe. Only those that are opened are read, each whole, and kept compressed. */
export class Stripe {
  readonly writerZone: string | undefined
  readonly #streams = new Map<string, readonly [position: number, length: number]>()
  readonly #encodings: readonly Message[]

  constructor(
    { offset, indexLength, dataLength, footerLength }: StripeInfo,
    readonly tail: Tail,
    private readonly read: RangeReader,
  ) {
    const end = offset + indexLength + dataLength
    const footer = decodeMessage(read(end, footerLength), tail.compression)
    let position = offset
    for (const stream of footer.messages(STRIPE_FOOTER.streams)) {
      const length = stream.count(STREAM.length)
      this.#streams.set(`${stream.count(STREAM.column)} ${stream.count(STREAM.kind)}`, [position, length])
      position += length
    }
    if (position > end) throw new CorruptData('its streams are longer than their stripe')
    this.#encodings = footer.messages(STRIPE_FOOTER.encodings)
    this.writerZone = footer.bytes(STRIPE_FOOTER.zone)?.toString() || undefined
  }

  has({ id }: OrcColumn, kind: number): boolean {
    return this.#streams.has(`${id} ${kind}`)
  }

  /** A stream that is absent is empty. */
  open({ id }: OrcColumn, kind: number): ChunkedInput {
    const range = this.#streams.get(`${id} ${kind}`)
    return new ChunkedInput(range ? chunksOf(this.read(...range), this.tail.compression) : [])
  }

  integers(column: OrcColumn, kind: number, signed: boolean): (count: number) => Int32Array {
    const version = this.#encodingOf(column).count(ENCODING.kind) < Encoding.directV2 ? 1 : 2
    return integerDecoder(this.open(column, kind), signed, version)
  }

  /** `undefined` for a column without a dictionary. */
  dictionarySize(column: OrcColumn): number | undefined {
    const encoding = this.#encodingOf(column)
    const kind = encoding.count(ENCODING.kind)
    const hasOne = kind === Encoding.dictionary || kind === Encoding.dictionaryV2
    return hasOne ? encoding.count(ENCODING.dictionarySize) : undefined
  }

  #encodingOf({ id, name }: OrcColumn): Message {
    const encoding = this.#encodings.at(id)
    if (encoding && encoding.count(ENCODING.kind) <= Encoding.dictionaryV2) return encoding
    throw new CorruptData(`the encoding of its column ${name} is missing or unknown`)
  }
}
