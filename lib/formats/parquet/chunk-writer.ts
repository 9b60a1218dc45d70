import { ByteSink, allocateWords } from '../../data/bytes/byte-sink'
import type { BytesVector, DictionaryVector, Vector } from '../../data/vectors/vector'
import { crc32 } from '../../storage/codecs/crc32'
import { Bounds } from './bounds'
import { DictionaryBuilder } from './dictionary-builder'
import { encodePlain, storedValuesOf } from './encode-values'
import { bitWidthOf, encodeHybrid, encodeRun } from './hybrid'
import { CODECS, codecOf, type CodecName } from './page-compression'
import { Encoding, PAGE_HEADER, PageType, Physical, type ColumnMetaData, type PageHeader } from './parquet-metadata'
import { wordsPerValue } from './raw-values'
import type { SchemaNode } from './schema-tree'
import type { ShreddedLeaf } from './shred'
import { writeStruct } from './thrift'

export interface ChunkOptions {
  readonly codec: CodecName
  readonly useDictionary: boolean
  readonly writesChecksums: boolean
}

export interface FinishedPage {
  readonly bytes: Uint8Array
  readonly headerChecksum: number
}

const MAX_DICTIONARY_BYTES = 1 << 20

/** Where a page is put together before it is compressed. */
const body = new ByteSink()

/** One leaf's part of a row group, held as compressed pages until the group is full. */
export class ChunkWriter {
  readonly #physical: number
  readonly #pages: FinishedPage[] = []
  readonly #bounds: Bounds
  readonly #encodings = new Set<number>([Encoding.RLE])
  readonly #dictionary: DictionaryBuilder
  #addsToDictionary: boolean
  /** How many of the dictionary's entries the pages refer to. */
  #entriesUsed = 0
  /** The codes given to the entries of the last dictionary that came with a vector; -1 before one is used. */
  #recoding: { readonly from: BytesVector; readonly codes: Int32Array } | undefined
  #levels = 0
  #nulls = 0
  #plainSize = 0
  #size = 0

  constructor(
    private readonly node: SchemaNode,
    private readonly options: ChunkOptions,
  ) {
    this.#physical = node.element.type!
    this.#bounds = new Bounds(this.#physical)
    this.#dictionary = new DictionaryBuilder(wordsPerValue(this.#physical))
    this.#addsToDictionary =
      options.useDictionary && this.#physical !== Physical.BOOLEAN && this.#physical !== Physical.FIXED_LEN_BYTE_ARRAY
  }

  /** The bytes held so far. */
  get size(): number {
    return this.#size
  }

  addPage({ values, definitions, repetitions }: ShreddedLeaf): void {
    const numValues = definitions?.length ?? values.length
    body.length = 0
    writeLevels(repetitions, this.node.repetition, numValues)
    writeLevels(definitions, this.node.definition, numValues)
    const encoding = this.#writeValues(values)
    this.#encodings.add(encoding)
    this.#levels += numValues
    this.#nulls += numValues - values.length
    const data = { numValues, encoding, definitionEncoding: Encoding.RLE, repetitionEncoding: Encoding.RLE }
    this.#pages.push(this.#finishPage({ type: PageType.DATA, data }))
  }

  /** The chunk's pages, and its metadata if they are written at `offset`. */
  finish(offset: number): { pages: readonly FinishedPage[]; metaData: ColumnMetaData } {
    const dictionary = this.#entriesUsed > 0 ? this.#dictionaryPage() : undefined
    const metaData: ColumnMetaData = {
      type: this.#physical,
      encodings: [...this.#encodings],
      path: this.node.path,
      codec: CODECS.indexOf(this.options.codec),
      numValues: this.#levels,
      uncompressedSize: this.#plainSize,
      compressedSize: this.#size,
      dataPageOffset: offset + (dictionary?.bytes.length ?? 0),
      dictionaryPageOffset: dictionary && offset,
      statistics: { nullCount: this.#nulls, ...this.#bounds.statistics() },
    }
    return { pages: dictionary ? [dictionary, ...this.#pages] : this.#pages, metaData }
  }

  #writeValues(values: Vector): number {
    const codes = this.#addsToDictionary && values.length > 0 ? this.#codesOf(values) : undefined
    if (codes) {
      const width = Math.max(1, bitWidthOf(this.#entriesUsed - 1))
      body.byte(width)
      encodeHybrid(body, codes, width)
      return Encoding.PLAIN_DICTIONARY
    }
    const raw = storedValuesOf(values, this.node)
    this.#bounds.add(raw)
    encodePlain(body, raw, this.#physical)
    return Encoding.PLAIN
  }

  /** `undefined` once the dictionary has grown too large, or if the first page hardly repeats itself. */
  #codesOf(values: Vector): Int32Array | undefined {
    const dictionary = this.#dictionary
    const codes =
      values.kind === 'dictionary' ? this.#recode(values) : dictionary.codesOf(storedValuesOf(values, this.node))
    const isFutile = this.#entriesUsed === 0 && dictionary.size > 0.9 * values.length
    this.#addsToDictionary = !isFutile && dictionary.byteLength <= MAX_DICTIONARY_BYTES
    if (!this.#addsToDictionary) return undefined
    this.#entriesUsed = dictionary.size
    return codes
  }

  /** Hashes each entry of the vector's own dictionary once, rather than each row. */
  #recode({ codes: own, dictionary: from, length }: DictionaryVector): Int32Array {
    if (this.#recoding?.from !== from) this.#recoding = { from, codes: new Int32Array(from.length).fill(-1) }
    const known = this.#recoding.codes
    const codes = allocateWords(length)
    for (let i = 0; i < length; i++) {
      const entry = own[i]
      if (known[entry] < 0)
        known[entry] = this.#dictionary.codeOfBytes(from.bytes, from.offsets[entry], from.offsets[entry + 1])
      codes[i] = known[entry]
    }
    return codes
  }

  #dictionaryPage(): FinishedPage {
    const entries = this.#dictionary.entries(this.#entriesUsed)
    this.#bounds.add(entries)
    body.length = 0
    encodePlain(body, entries, this.#physical)
    return this.#finishPage({
      type: PageType.DICTIONARY,
      dictionary: { numValues: entries.length, encoding: Encoding.PLAIN_DICTIONARY },
    })
  }

  /** Compresses `body`, and puts a header before it. */
  #finishPage(header: Omit<PageHeader, 'uncompressedSize' | 'compressedSize'>): FinishedPage {
    const compressed = codecOf(this.options.codec).compress(body.view())
    const page = new ByteSink(compressed.length + 48)
    const crc = this.options.writesChecksums ? crc32(compressed) : undefined
    writeStruct(page, PAGE_HEADER, { ...header, uncompressedSize: body.length, compressedSize: compressed.length, crc })
    const headerChecksum = crc32(page.view())
    this.#plainSize += page.length + body.length
    page.append(compressed)
    this.#size += page.length
    return { bytes: page.view(), headerChecksum }
  }
}

function writeLevels(levels: Int32Array | undefined, max: number, count: number): void {
  if (max === 0) return
  const start = body.length
  body.int32(0)
  if (levels) encodeHybrid(body, levels, bitWidthOf(max))
  else encodeRun(body, max, count, bitWidthOf(max))
  body.bytes.writeInt32LE(body.length - start - 4, start)
}
