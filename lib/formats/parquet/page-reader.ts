import { viewOf } from '../../data/bytes/byte-sink'
import { PySparkException } from '../../data/errors/exceptions'
import type { DataType } from '../../data/types/data-types'
import { MIN_DEFERRED_ROWS, deferredVector } from '../../data/vectors/deferred-vector'
import { gatherFixed } from '../../data/vectors/gather'
import { storageOf, type FixedStorage, type Vector } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import { crc32 } from '../../storage/codecs/crc32'
import { CorruptData, messageOf } from '../../storage/read-errors'
import { constantVector } from '../constant-vector'
import type { Converter } from './convert-values'
import { decodePlain, decodeValues } from './decode-values'
import { lookUp, presenceOf, spreadValues, spreadWords, type Presence } from './expand'
import { bitWidthOf, isAllOnes, peekHybrid } from './hybrid'
import { decompress } from './page-compression'
import { Encoding, PAGE_HEADER, PageType, chunkStart } from './parquet-metadata'
import type { ColumnMetaData, DataPageHeader, DataPageHeaderV2, PageHeader } from './parquet-metadata'
import type { SchemaNode } from './schema-tree'
import { EndOfInput, ThriftReader } from './thrift'

/** A leaf of the file's schema, and how a query reads it. */
export interface LeafColumn {
  readonly node: SchemaNode
  readonly type: DataType
  readonly convert: Converter
  /** Set inside lists and structs, whose shape the levels give. */
  readonly keepsLevels: boolean
}

/** A run of a leaf's levels. `values` has a slot for each, which is null where the leaf is not defined. */
export interface Page {
  readonly values: Vector
  readonly definitions?: Int32Array
  readonly repetitions?: Int32Array
}

export type RangeReader = (position: number, length: number) => Bytes

/** What the chunks of one file share. */
export interface PageSource {
  readonly read: RangeReader
  /** Whether a page is held to the checksum in its header. */
  readonly verifies: boolean
  /** Four bytes a page, for the chunks that have them. */
  readonly headerChecksums: ReadonlyMap<ColumnMetaData, Bytes>
  /** Given this, codes are decoded only when they are read, and it turns a failure then into the error to throw. */
  readonly lateError?: (error: CorruptData) => Error
}

/** A page's parts, once it is decompressed. */
interface PageBody {
  readonly repetitions: Uint8Array
  readonly definitions: Uint8Array
  readonly values: Uint8Array
}

interface Place {
  readonly position: number
  readonly number: number
}

/** How much of a column chunk is fetched at a time. */
const WINDOW_BYTES = 1 << 20
const MAX_PAGE_VALUES = 1 << 27

/** Decodes the pages of one column chunk, in order. */
export class PageReader {
  #position: number
  readonly #end: number
  #window: Bytes = Bytes.alloc(0)
  #windowStart = 0
  /** The page in hand. A chunk's first is number 1. */
  #place: Place = { position: 0, number: 0 }
  #valuesLeft: number
  #dictionary: Vector | undefined

  constructor(
    private readonly column: LeafColumn,
    private readonly chunk: ColumnMetaData,
    private readonly source: PageSource,
  ) {
    this.#position = chunkStart(chunk)
    this.#end = this.#position + chunk.compressedSize
    this.#valuesLeft = chunk.numValues
  }

  /** The next data page that has values. */
  next(): Page | undefined {
    while (this.#valuesLeft > 0) {
      this.#place = { position: this.#position, number: this.#place.number + 1 }
      try {
        const page = this.#readPage()
        if (page?.values.length) return page
      } catch (error) {
        if (error instanceof PySparkException || 'syscall' in (error as Error)) throw error
        throw this.#corrupt(this.#place, error)
      }
    }
    return undefined
  }

  #readPage(): Page | undefined {
    const header = this.#readHeader()
    const { type, compressedSize, uncompressedSize } = header
    if (!(compressedSize >= 0 && uncompressedSize >= 0 && compressedSize <= this.chunk.compressedSize)) {
      throw new CorruptData('its header gives wrong sizes')
    }
    const bytes = this.#peek(compressedSize).subarray(0, compressedSize)
    if (bytes.length < compressedSize) throw new CorruptData('the file ends')
    if (header.crc !== undefined && this.source.verifies && crc32(bytes) !== (header.crc | 0))
      throw new CorruptData('its data does not match its checksum')
    this.#position += compressedSize
    const plain = (): Uint8Array => decompress(this.chunk.codec, bytes, uncompressedSize)
    if (type === PageType.DATA && header.data) return this.#decode(header.data, this.#splitV1(header.data, plain()))
    if (type === PageType.DATA_V2 && header.dataV2) {
      return this.#decode(header.dataV2, this.#splitV2(header.dataV2, bytes, uncompressedSize))
    }
    if (type !== PageType.DICTIONARY || !header.dictionary) throw new CorruptData('its header is of no known kind')
    this.#dictionary = this.column.convert(decodePlain(plain(), header.dictionary.numValues, this.column.node.element))
    return undefined
  }

  /** A header's size is not known before it is parsed, and its statistics can make it long. */
  #readHeader(): PageHeader {
    for (let wanted = 64; ; wanted *= 16) {
      const bytes = this.#peek(wanted)
      const reader = new ThriftReader(bytes)
      try {
        const header = reader.struct<PageHeader>(PAGE_HEADER)
        this.#checkHeader(bytes.subarray(0, reader.position))
        this.#position += reader.position
        return header
      } catch (error) {
        if (!(error instanceof EndOfInput) || bytes.length < wanted || wanted > this.chunk.compressedSize) throw error
      }
    }
  }

  #checkHeader(bytes: Uint8Array): void {
    const checksums = this.source.headerChecksums.get(this.chunk)
    const at = 4 * (this.#place.number - 1)
    if (checksums && (at >= checksums.length || checksums.readInt32LE(at) !== crc32(bytes)))
      throw new CorruptData('its header does not match its checksum')
  }

  /** The bytes from the current position: at least `length`, unless the file ends first. */
  #peek(length: number): Bytes {
    const position = this.#position
    if (position + length > this.#windowStart + this.#window.length) {
      this.#window = this.source.read(position, Math.max(length, Math.min(WINDOW_BYTES, this.#end - position)) + 64)
      this.#windowStart = position
    }
    return this.#window.subarray(position - this.#windowStart)
  }

  /** In the first version, each kind of level follows its length, and all is compressed together. */
  #splitV1(header: DataPageHeader, bytes: Uint8Array): PageBody {
    const { node } = this.column
    let position = 0
    const levels = (max: number, encoding: number): Uint8Array => {
      if (max === 0) return bytes
      if (encoding !== Encoding.RLE)
        throw new CorruptData(`its levels use encoding ${encoding}, which flintframe cannot read`)
      const length = viewOf(bytes).getUint32(position, true)
      return bytes.subarray(position + 4, (position += 4 + length))
    }
    const repetitions = levels(node.repetition, header.repetitionEncoding)
    const definitions = levels(node.definition, header.definitionEncoding)
    return { repetitions, definitions, values: bytes.subarray(position) }
  }

  #splitV2(
    { repetitionBytes, definitionBytes, isCompressed }: DataPageHeaderV2,
    bytes: Uint8Array,
    size: number,
  ): PageBody {
    const levelBytes = repetitionBytes + definitionBytes
    if (!(repetitionBytes >= 0 && definitionBytes >= 0 && levelBytes <= size))
      throw new CorruptData('its header gives wrong sizes')
    const rest = bytes.subarray(levelBytes)
    return {
      repetitions: bytes.subarray(0, repetitionBytes),
      definitions: bytes.subarray(repetitionBytes, levelBytes),
      values: isCompressed === false ? rest : decompress(this.chunk.codec, rest, size - levelBytes),
    }
  }

  #decode({ numValues, encoding }: DataPageHeader | DataPageHeaderV2, body: PageBody): Page {
    if (!(numValues >= 0 && numValues <= Math.min(this.#valuesLeft, MAX_PAGE_VALUES))) {
      throw new CorruptData(`its header counts ${numValues} values`)
    }
    this.#valuesLeft -= numValues
    const { node, keepsLevels } = this.column
    const hasNoNulls = node.definition === 0 || (node.definition === 1 && isAllOnes(body.definitions, numValues))
    if (hasNoNulls && !keepsLevels) return { values: this.#valuesOf(encoding, body.values, numValues) }
    const definitions = decodeLevels(body.definitions, node.definition, numValues)
    const presence = presenceOf(definitions, node.definition)
    const values = this.#valuesOf(encoding, body.values, numValues, presence.count < numValues ? presence : undefined)
    if (!keepsLevels) return { values }
    return { values, definitions, repetitions: decodeLevels(body.repetitions, node.repetition, numValues) }
  }

  #valuesOf(encoding: number, bytes: Uint8Array, slots: number, presence?: Presence): Vector {
    const { node, type, convert } = this.column
    const count = presence?.count ?? slots
    if (count === 0) return constantVector(type, null)(slots)
    if (encoding !== Encoding.RLE_DICTIONARY && encoding !== Encoding.PLAIN_DICTIONARY) {
      const values = convert(decodeValues(encoding, bytes, count, node.element))
      return presence ? spreadValues(values, presence) : values
    }
    const dictionary = this.#dictionary
    if (!dictionary) throw new CorruptData('its dictionary is missing')
    const codesOf = (rows?: Int32Array): Int32Array => {
      const codes = peekHybrid(bytes.subarray(1), bytes[0] | 0, count, dictionary.length)
      if (rows) return gatherFixed('int32', codes, rows) as Int32Array
      // Only strings keep their codes.
      return dictionary.kind === 'bytes' ? codes.slice() : codes
    }
    const { lateError } = this.source
    if (presence || dictionary.validity || !lateError || count < MIN_DEFERRED_ROWS) {
      return lookUp(dictionary, presence ? spreadWords(codesOf(), presence) : codesOf(), presence?.validity ?? null)
    }
    const place = this.#place
    return deferredVector(type, count, dictionary.kind === 'bytes' ? dictionary : undefined, (rows) => {
      try {
        if (dictionary.kind !== 'fixed') return codesOf(rows)
        return gatherFixed(storageOf(type) as FixedStorage, dictionary.values, codesOf(rows))
      } catch (error) {
        throw lateError(this.#corrupt(place, error))
      }
    })
  }

  #corrupt({ position, number }: Place, error: unknown): CorruptData {
    return new CorruptData(
      `at byte ${position}, in page ${number} of the column ${this.column.node.path.join('.')}, ${messageOf(error)}`,
    )
  }
}

function decodeLevels(bytes: Uint8Array, max: number, count: number): Int32Array {
  return max > 0 ? peekHybrid(bytes, bitWidthOf(max), count, max + 1).slice() : new Int32Array(count)
}
