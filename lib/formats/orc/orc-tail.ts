import { Message } from '../../data/bytes/protobuf'
import { Bytes } from '../../host/index'
import type { FileStatus, FileSystem } from '../../storage/file-system'
import { asReadError, CorruptData } from '../../storage/read-errors'
import { COMPRESSIONS, MAX_BLOCK_SIZE, chunksOf, type Compression, type CompressionName } from './orc-compression'
import { FOOTER, MAGIC, METADATA, POSTSCRIPT, PROLEPTIC_CALENDAR, STRIPE } from './orc-metadata'
import { columnTreeOf, type OrcColumn } from './orc-schema'

export type StripeInfo = Readonly<Record<keyof typeof STRIPE, number>>

/** What the end of a file tells of it. Every stripe lies inside the file. */
export interface Tail {
  readonly compression: Compression
  readonly root: OrcColumn
  readonly stripes: readonly StripeInfo[]
  /** Whether days before 15 October 1582 are counted in the Julian calendar, as Spark and Hive count them. */
  readonly isJulian: boolean
  /** By stripe and then by column; empty if there are none to be trusted. They are read when asked for. */
  statistics(): Message[][]
}

/** Most tails come with the first read. */
const TAIL_BYTES = 16 * 1024
/** Earlier versions of the Java writer got the bounds of strings, timestamps or decimals wrong. */
const FIRST_SOUND_JAVA_WRITER = 7

export function readTail(fileSystem: FileSystem, file: FileStatus, subclass?: string): Tail {
  try {
    return parseTail(fileSystem, file)
  } catch (error) {
    throw asReadError(error, file.path, subclass)
  }
}

export function decodeMessage(bytes: Uint8Array, compression: Compression): Message {
  return new Message(Bytes.concat([...chunksOf(bytes, compression)]))
}

function parseTail(fileSystem: FileSystem, file: FileStatus): Tail {
  const { size } = file
  const lastStart = Math.max(0, size - TAIL_BYTES)
  const last = fileSystem.read(file, lastStart, size - lastStart)
  const bytesBefore = (end: number, length: number): Bytes => {
    const start = end - length
    if (start < MAGIC.length) throw new CorruptData(`its footer, which ends at byte ${end}, is longer than the file`)
    return start >= lastStart ? last.subarray(start - lastStart, end - lastStart) : fileSystem.read(file, start, length)
  }
  if (last.toString('latin1', last.length - 1 - MAGIC.length, last.length - 1) !== MAGIC) {
    const begins = fileSystem.read(file, 0, MAGIC.length).toString('latin1') === MAGIC
    throw new CorruptData(begins ? `it is cut short at byte ${size}, before its footer ends` : 'it is not an ORC file')
  }
  const footerEnd = size - 1 - last[last.length - 1]
  const postscript = new Message(bytesBefore(size - 1, last[last.length - 1]))
  const compression = compressionOf(postscript)
  const footerLength = postscript.count(POSTSCRIPT.footerLength)
  const footer = decodeMessage(bytesBefore(footerEnd, footerLength), compression)
  if (footer.has(FOOTER.encryption)) throw new CorruptData('it is encrypted, which flintframe cannot read')
  const isSound =
    footer.count(FOOTER.writer) > 0 || postscript.count(POSTSCRIPT.writerVersion) >= FIRST_SOUND_JAVA_WRITER
  return {
    compression,
    root: columnTreeOf(footer.messages(FOOTER.types)),
    stripes: stripesOf(footer, footerEnd - footerLength),
    isJulian: footer.count(FOOTER.calendar) !== PROLEPTIC_CALENDAR,
    statistics() {
      if (!isSound) return []
      const bytes = bytesBefore(footerEnd - footerLength, postscript.count(POSTSCRIPT.metadataLength))
      return decodeMessage(bytes, compression)
        .messages(METADATA.stripes)
        .map((stripe) => stripe.messages(METADATA.columns))
    },
  }
}

function compressionOf(postscript: Message): Compression {
  const [major = 0] = postscript.counts(POSTSCRIPT.version)
  if (major > 0) throw new CorruptData(`it is in version ${major} of the format, and flintframe reads 0.11 and 0.12`)
  const name = COMPRESSIONS[postscript.count(POSTSCRIPT.compression)] as CompressionName | undefined
  if (name === undefined) throw new CorruptData('it names an unknown codec')
  return { name, blockSize: Math.min(postscript.count(POSTSCRIPT.blockSize) || 1 << 18, MAX_BLOCK_SIZE + 1) }
}

function stripesOf(footer: Message, contentEnd: number): StripeInfo[] {
  const stripes = footer.messages(FOOTER.stripes).map((message, i) => {
    const stripe = Object.fromEntries(Object.entries(STRIPE).map(([name, field]) => [name, message.count(field)]))
    const end = stripe.offset + stripe.indexLength + stripe.dataLength + stripe.footerLength
    if (end > contentEnd) throw new CorruptData(`its footer puts the end of stripe ${i} at byte ${end}, past its data`)
    return stripe as StripeInfo
  })
  if (stripes.reduce((sum, { rows }) => sum + rows, 0) !== footer.count(FOOTER.rows)) {
    throw new CorruptData('its stripes do not add up to the rows that its footer counts')
  }
  return stripes
}
