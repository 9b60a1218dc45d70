import type { Bytes } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import type { FileStatus, FileSystem } from '../../storage/file-system'
import { fileSystemOf } from '../../storage/file-systems'
import { asReadError, CorruptData } from '../../storage/read-errors'
import { checkSeal, readHeaderChecksums } from './footer-seal'
import { FILE_META_DATA, MAGIC, chunkStart, type ColumnMetaData, type FileMetaData } from './parquet-metadata'
import { schemaTreeOf, type SchemaNode } from './schema-tree'
import { ThriftReader } from './thrift'

export interface Footer {
  readonly metadata: FileMetaData
  readonly root: SchemaNode
  /** Of each chunk's page headers, if the file has a seal and it is to be verified. */
  readonly headerChecksums: ReadonlyMap<ColumnMetaData, Bytes>
}

export function verifiesChecksums(options: FormatOptions): boolean {
  return options.flag('parquet.page.verify-checksum.enabled', true)
}

/** Most footers come with the first read. */
const TAIL_BYTES = 64 * 1024

/** `subclass` completes the condition of its failure. */
export function readFooter(file: FileStatus, options: FormatOptions, subclass?: string): Footer {
  const fileSystem = fileSystemOf(file.path, options)
  const verifies = verifiesChecksums(options)
  try {
    const bytes = footerBytes(fileSystem, file)
    const isSealed = verifies && checkSeal(bytes)
    const reader = new ThriftReader(bytes)
    const metadata = reader.struct<FileMetaData>(FILE_META_DATA)
    if (!metadata.schema || !metadata.rowGroups) throw new CorruptData('its footer has no schema or no row groups')
    const { root, leaves } = schemaTreeOf(metadata.schema)
    checkRowGroups(metadata, leaves, file.size)
    const chunks = isSealed ? metadata.rowGroups.flatMap(({ columns }) => columns) : []
    const checksums = isSealed ? readHeaderChecksums(bytes, reader.position) : []
    return { metadata, root, headerChecksums: new Map(chunks.map(({ metaData }, i) => [metaData, checksums[i]])) }
  } catch (error) {
    throw asReadError(error, file.path, subclass)
  }
}

function footerBytes(fileSystem: FileSystem, file: FileStatus): Bytes {
  const { size } = file
  const wanted = Math.min(size, TAIL_BYTES)
  const tail = fileSystem.read(file, size - wanted, wanted)
  const magic = tail.toString('latin1', wanted - 4)
  if (magic === 'PARE') throw new CorruptData('it is encrypted, which flintframe cannot read')
  if (size < 12 || magic !== MAGIC) {
    const begins = fileSystem.read(file, 0, 4).toString('latin1') === MAGIC
    throw new CorruptData(
      begins ? `it is cut short at byte ${size}, before its footer ends` : 'it is not a Parquet file',
    )
  }
  const length = tail.readUInt32LE(wanted - 8)
  if (length > size - 12) throw new CorruptData(`the footer's length, at byte ${size - 8}, is more than the file's`)
  return length <= wanted - 8
    ? tail.subarray(wanted - 8 - length, -8)
    : fileSystem.read(file, size - 8 - length, length)
}

/** After this, the reader may trust every count and offset in the footer. */
function checkRowGroups({ rowGroups, numRows }: FileMetaData, leaves: readonly SchemaNode[], size: number): void {
  rowGroups.forEach((group, i) => {
    const intact =
      group.numRows >= 0 &&
      group.columns?.length === leaves.length &&
      group.columns.every(({ metaData: chunk }, column) => {
        if (!chunk || group.numRows === 0) return chunk !== undefined
        const counted =
          leaves[column].repetition > 0 ? chunk.numValues >= group.numRows : chunk.numValues === group.numRows
        return (
          counted &&
          chunkStart(chunk) >= 4 &&
          chunk.compressedSize >= 0 &&
          chunkStart(chunk) + chunk.compressedSize <= size
        )
      })
    if (!intact) throw new CorruptData(`its footer describes row group ${i} wrongly`)
  })
  if (leaves.length === 0 && numRows > size * 2 ** 20) throw new CorruptData('its footer counts rows without columns')
}
