import { readSetting } from '../../conf/setting'
import { ORC_COMPRESSION } from '../../conf/settings/file-settings'
import { encodeMessage } from '../../data/bytes/protobuf'
import { innerTypes, type DataType, type StructType } from '../../data/types/data-types'
import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import { concatBatches, sliceBatch } from '../../data/vectors/vector-kernels'
import { Bytes } from '../../host/index'
import { invalidOption, unknownCodec, type FormatOptions } from '../../records/format-options'
import type { WritableFile } from '../../storage/file-system'
import type { FileWriter, FileWriterFactory } from '../format'
import { ColumnStatistics } from './column-statistics'
import { ColumnWriter } from './column-writer'
import { COMPRESSIONS, MAX_BLOCK_SIZE, chunkCodec, compressStream, type Compression } from './orc-compression'
import { FOOTER, MAGIC, METADATA, POSTSCRIPT, PROLEPTIC_CALENDAR, STREAM, STRIPE, STRIPE_FOOTER } from './orc-metadata'
import { encodeTypes } from './orc-schema'
import { hostZone } from './orc-timestamps'

interface WritePlan {
  readonly schema: StructType
  readonly compression: Compression
  readonly stripeBytes: number
  readonly dictionaryThreshold: number
}

/** Smaller batches are gathered, so that runs are long and the choice of a dictionary rests on enough rows. */
const MIN_ENCODED_ROWS = 1024
/** What a task's open files may hold between them. */
const TASK_BYTES = 128 << 20
const FORMAT_VERSION = [0, 12]
/** Tells readers that the statistics have none of the faults of older writers. */
const WRITER_VERSION = 9

export function prepareOrcWrite(schema: StructType, options: FormatOptions): FileWriterFactory {
  const compression = compressionOf(options)
  const stripeBytes = options.integer('orc.stripe.size', 64 << 20)
  const dictionaryThreshold = Number(options.text('orc.dictionary.key.threshold') ?? 0.8)
  if (Number.isNaN(dictionaryThreshold)) throw invalidOption('orc.dictionary.key.threshold', 'must be a number')
  return {
    extension: `${compression.name === 'none' ? '' : `.${compression.name}`}.orc`,
    open(file, openFiles) {
      const bounded = Math.min(stripeBytes, TASK_BYTES / openFiles)
      return new OrcWriter(file, { schema, compression, dictionaryThreshold, stripeBytes: bounded })
    },
  }
}

function compressionOf(options: FormatOptions): Compression {
  const given = (
    options.text('compression', 'orc.compress') ?? readSetting(options.settings, ORC_COMPRESSION)
  ).toLowerCase()
  const name = COMPRESSIONS.find((known) => known === (given === 'uncompressed' ? 'none' : given))
  if (name === undefined) throw unknownCodec(given, ['uncompressed', ...COMPRESSIONS])
  chunkCodec(name)
  const blockSize = options.integer('orc.compress.size', 1 << 18)
  if (blockSize < 1 || blockSize > MAX_BLOCK_SIZE)
    throw invalidOption('orc.compress.size', `must be 1 to ${MAX_BLOCK_SIZE}`)
  return { name, blockSize }
}

function preOrder(type: DataType): DataType[] {
  return [type, ...innerTypes(type).flatMap(preOrder)]
}

class OrcWriter implements FileWriter {
  readonly #stripes: Uint8Array[] = []
  readonly #stripeStatistics: Uint8Array[] = []
  readonly #totals: readonly ColumnStatistics[]
  #root: ColumnWriter | undefined
  #gathered: Batch[] = []
  #gatheredRows = 0
  #position = 0

  constructor(
    private readonly file: WritableFile,
    private readonly plan: WritePlan,
  ) {
    this.#totals = preOrder(plan.schema).map((type) => new ColumnStatistics(type))
    this.#append([Bytes.from(MAGIC)])
  }

  write(batch: Batch): void {
    // A small stripe size is kept to by looking at it more often.
    const step = Math.min(BATCH_ROWS, Math.max(MIN_ENCODED_ROWS, this.plan.stripeBytes >> 8))
    for (let start = 0; start < batch.length; start += step) {
      const part = sliceBatch(batch, start, Math.min(batch.length, start + step))
      this.#gathered.push(part)
      this.#gatheredRows += part.length
      if (this.#gatheredRows < MIN_ENCODED_ROWS) continue
      this.#encodeGathered()
      if (this.#root!.byteLength >= this.plan.stripeBytes) this.#finishStripe()
    }
  }

  close(): void {
    if (this.#gatheredRows > 0) this.#encodeGathered()
    if (this.#root) this.#finishStripe()
    const { schema, compression } = this.plan
    const metadata = compressStream(encodeMessage({ [METADATA.stripes]: this.#stripeStatistics }), compression)
    const description = encodeMessage({
      [FOOTER.headerLength]: MAGIC.length,
      [FOOTER.contentLength]: this.#position,
      [FOOTER.stripes]: this.#stripes,
      [FOOTER.types]: encodeTypes(schema),
      [FOOTER.rows]: this.#totals[0].values,
      [FOOTER.statistics]: this.#totals.map((column) => column.encode()),
      [FOOTER.rowIndexStride]: 0,
      [FOOTER.calendar]: PROLEPTIC_CALENDAR,
      [FOOTER.software]: 'flintframe',
    })
    const footer = compressStream(description, compression)
    const postscript = encodeMessage({
      [POSTSCRIPT.footerLength]: footer.length,
      [POSTSCRIPT.compression]: COMPRESSIONS.indexOf(compression.name),
      [POSTSCRIPT.blockSize]: compression.blockSize,
      [POSTSCRIPT.version]: FORMAT_VERSION,
      [POSTSCRIPT.metadataLength]: metadata.length,
      [POSTSCRIPT.writerVersion]: WRITER_VERSION,
      [POSTSCRIPT.magic]: MAGIC,
    })
    this.#append([metadata, footer, postscript, Uint8Array.of(postscript.length)])
    this.file.close()
  }

  #encodeGathered(): void {
    const { schema, dictionaryThreshold } = this.plan
    const { length, columns } = concatBatches(innerTypes(schema), this.#gathered)
    this.#root ??= new ColumnWriter(schema, dictionaryThreshold)
    this.#root.write({ kind: 'struct', type: schema, length, validity: null, children: columns })
    this.#gathered = []
    this.#gatheredRows = 0
  }

  #finishStripe(): void {
    const { compression } = this.plan
    const columns = this.#root!.finish()
    this.#root = undefined
    const streams = columns.flatMap((column, id) =>
      column.streams.map(([kind, bytes]) => ({ id, kind, bytes: compressStream(bytes, compression) })),
    )
    const description = encodeMessage({
      [STRIPE_FOOTER.streams]: streams.map(({ id, kind, bytes }) =>
        encodeMessage({ [STREAM.kind]: kind, [STREAM.column]: id, [STREAM.length]: bytes.length }),
      ),
      [STRIPE_FOOTER.encodings]: columns.map(({ encoding }) => encoding),
      [STRIPE_FOOTER.zone]: hostZone().id,
    })
    const footer = compressStream(description, compression)
    const offset = this.#position
    this.#append([...streams.map(({ bytes }) => bytes), footer])
    this.#stripes.push(
      encodeMessage({
        [STRIPE.offset]: offset,
        [STRIPE.indexLength]: 0,
        [STRIPE.dataLength]: this.#position - footer.length - offset,
        [STRIPE.footerLength]: footer.length,
        [STRIPE.rows]: columns[0].statistics.values,
      }),
    )
    this.#stripeStatistics.push(
      encodeMessage({ [METADATA.columns]: columns.map(({ statistics }) => statistics.encode()) }),
    )
    columns.forEach(({ statistics }, id) => this.#totals[id].merge(statistics))
  }

  #append(parts: readonly Uint8Array[]): void {
    const bytes = Bytes.concat(parts)
    this.file.write(bytes)
    this.#position += bytes.length
  }
}
