import { readSetting } from '../../conf/setting'
import { PARQUET_COMPRESSION, PARQUET_TIMESTAMP_TYPE } from '../../conf/settings/file-settings'
import { ByteSink } from '../../data/bytes/byte-sink'
import type { StructType } from '../../data/types/data-types'
import { typeToJson } from '../../data/types/type-json'
import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import { concatBatches, sliceBatch } from '../../data/vectors/vector-kernels'
import { Bytes } from '../../host/index'
import { unknownCodec, type FormatOptions } from '../../records/format-options'
import type { WritableFile } from '../../storage/file-system'
import type { FileWriter, FileWriterFactory } from '../format'
import { ChunkWriter, type ChunkOptions } from './chunk-writer'
import { writeSeal } from './footer-seal'
import { CODECS, codecOf, type CodecName } from './page-compression'
import { FILE_META_DATA, MAGIC, SPARK_SCHEMA_KEY, SPARK_VERSION_KEY } from './parquet-metadata'
import type { FileMetaData, RowGroup, SchemaElement } from './parquet-metadata'
import { schemaTreeOf, type SchemaNode } from './schema-tree'
import { shred } from './shred'
import { writeStruct } from './thrift'
import { schemaElementsOf } from './write-schema'

interface WritePlan extends ChunkOptions {
  readonly schema: StructType
  readonly elements: readonly SchemaElement[]
  readonly root: SchemaNode
  readonly leaves: readonly SchemaNode[]
  readonly pageRows: number
}

const EXTENSIONS: Partial<Record<CodecName, string>> = {
  uncompressed: '',
  gzip: '.gz',
  brotli: '.br',
  lz4: '.lz4hadoop',
  lz4_raw: '.lz4raw',
}
/** Tells Spark that the dates are Gregorian throughout, as they are in the files of the version that we follow. */
const SPARK_VERSION = '4.3.0'
/** A file is written in pieces of about this size. */
const WRITE_BYTES = 1 << 20

export function prepareParquetWrite(schema: StructType, options: FormatOptions): FileWriterFactory {
  const codec = codecOption(options)
  codecOf(codec)
  const elements = schemaElementsOf(schema, readSetting(options.settings, PARQUET_TIMESTAMP_TYPE))
  const plan: WritePlan = {
    schema,
    elements,
    ...schemaTreeOf(elements),
    codec,
    useDictionary: options.flag('parquet.enable.dictionary', true),
    writesChecksums: options.flag('parquet.page.write-checksum.enabled', true),
    pageRows: Math.max(1, options.integer('parquet.page.row.count.limit', 20_000)),
  }
  const groupBytes = options.integer('parquet.block.size', 128 << 20)
  return {
    extension: `${EXTENSIONS[codec] ?? `.${codec}`}.parquet`,
    open: (file, openFiles) => new ParquetWriter(file, plan, openFiles, Math.min(groupBytes, (256 << 20) / openFiles)),
  }
}

function codecOption(options: FormatOptions): CodecName {
  const name = (
    options.text('compression', 'parquet.compression') ?? readSetting(options.settings, PARQUET_COMPRESSION)
  ).toLowerCase()
  const codec = name === 'none' ? 'uncompressed' : CODECS.find((known) => known === name)
  if (codec === undefined) throw unknownCodec(name, ['none', ...CODECS])
  return codec
}

class ParquetWriter implements FileWriter {
  readonly #output = new ByteSink()
  readonly #groups: RowGroup[] = []
  readonly #headerChecksums: number[][] = []
  /** Batches too short for a page of their own. */
  #waiting: Batch[] = []
  #waitingRows = 0
  readonly #leastPageRows: number
  #chunks: ChunkWriter[] = []
  #groupRows = 0
  #offset = 0

  constructor(
    private readonly file: WritableFile,
    private readonly plan: WritePlan,
    openFiles: number,
    private readonly groupBytes: number,
  ) {
    this.#leastPageRows = Math.min(plan.pageRows, BATCH_ROWS / 2, (64 * BATCH_ROWS) / openFiles)
    this.#emit(Bytes.from(MAGIC))
  }

  write(batch: Batch): void {
    this.#waiting.push(batch)
    this.#waitingRows += batch.length
    if (this.#waitingRows >= this.#leastPageRows) this.#writePages()
  }

  close(): void {
    this.#writePages()
    this.#endGroup()
    const { schema, elements, leaves } = this.plan
    const metadata: FileMetaData = {
      version: 1,
      schema: elements,
      numRows: this.#groups.reduce((sum, { numRows }) => sum + numRows, 0),
      rowGroups: this.#groups,
      keyValues: [
        { key: SPARK_VERSION_KEY, value: SPARK_VERSION },
        { key: SPARK_SCHEMA_KEY, value: JSON.stringify(typeToJson(schema)) },
      ],
      // Parquet's Java reader trusts the statistics of strings only if this has the form "name version x (build y)".
      createdBy: 'flintframe version 1.0.0 (build typescript)',
      columnOrders: leaves.map(() => ({ TYPE_ORDER: {} })),
    }
    const output = this.#output
    const start = output.length
    writeStruct(output, FILE_META_DATA, metadata)
    if (this.plan.writesChecksums) writeSeal(output, start, this.#headerChecksums)
    output.int32(output.length - start)
    output.text(MAGIC)
    this.file.write(output.view())
    this.file.close()
  }

  #writePages(): void {
    const { schema, root, leaves, pageRows } = this.plan
    const types = schema.fields.map(({ type }) => type)
    const batch = concatBatches(types, this.#waiting)
    this.#waiting = []
    this.#waitingRows = 0
    const step = Math.ceil(batch.length / Math.ceil(batch.length / pageRows))
    for (let start = 0; start < batch.length; start += step) {
      const page = sliceBatch(batch, start, Math.min(batch.length, start + step))
      if (this.#groupRows === 0) this.#chunks = leaves.map((leaf) => new ChunkWriter(leaf, this.plan))
      page.columns
        .flatMap((vector, i) => shred(vector, root.children[i]))
        .forEach((leaf, i) => this.#chunks[i].addPage(leaf))
      this.#groupRows += page.length
      if (this.#chunks.reduce((sum, { size }) => sum + size, 0) >= this.groupBytes) this.#endGroup()
    }
  }

  #endGroup(): void {
    if (this.#groupRows === 0) return
    const columns = this.#chunks.map((chunk) => {
      const { pages, metaData } = chunk.finish(this.#offset)
      for (const { bytes } of pages) this.#emit(bytes)
      this.#headerChecksums.push(pages.map(({ headerChecksum }) => headerChecksum))
      return { fileOffset: 0, metaData }
    })
    const totalByteSize = columns.reduce((sum, { metaData }) => sum + metaData.uncompressedSize, 0)
    this.#groups.push({ columns, totalByteSize, numRows: this.#groupRows })
    this.#chunks = []
    this.#groupRows = 0
  }

  #emit(bytes: Uint8Array): void {
    this.#output.append(bytes)
    this.#offset += bytes.length
    if (this.#output.length < WRITE_BYTES) return
    this.file.write(this.#output.view())
    this.#output.length = 0
  }
}
