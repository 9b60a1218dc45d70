import { readSetting } from '../../conf/setting'
import { IGNORE_CORRUPT_FILES, PARQUET_FILTER_PUSHDOWN } from '../../conf/settings/file-settings'
import { BATCH_ROWS, type Batch } from '../../data/vectors/vector'
import type { FormatOptions } from '../../records/format-options'
import { fileSystemOf } from '../../storage/file-systems'
import { asReadError } from '../../storage/read-errors'
import { nameKeyOf } from '../column-names'
import type { FileSplit, ReadSpec, SplitReader } from '../format'
import { Projection, type FileContext } from './assemble-nested'
import { converterOf } from './convert-values'
import { readFooter, verifiesChecksums } from './footer'
import { rebaseOf } from './julian-rebase'
import { LeafReader } from './leaf-reader'
import { PageReader, type PageSource, type RangeReader } from './page-reader'
import { Physical, chunkStart, type RowGroup } from './parquet-metadata'
import { rowGroupTest } from './row-group-skipping'

export function openParquetReader(spec: ReadSpec, options: FormatOptions): SplitReader {
  const filters = readSetting(options.settings, PARQUET_FILTER_PUSHDOWN) ? spec.filters : []
  const key = nameKeyOf(options.settings)
  const ignoresCorrupt = options.flag('ignoreCorruptFiles', readSetting(options.settings, IGNORE_CORRUPT_FILES))
  const verifies = verifiesChecksums(options)
  return function* (split, task) {
    const { path } = split.file
    const fileSystem = fileSystemOf(path, options)
    const { metadata, root, headerChecksums } = readFooter(split.file, options)
    const rebases = [false, true].map((int96) => rebaseOf(metadata, int96, options))
    const file: FileContext = {
      path,
      key,
      converterOf: (node, type) => converterOf(node, type, rebases[Number(node.element.type === Physical.INT96)]),
    }
    const projection = new Projection(root, spec.columns, file)
    // To pass over a corrupt file, the scan itself must meet the fault.
    const lateError = ignoresCorrupt ? undefined : (error: Error) => asReadError(error, path)
    const mayMatch = rowGroupTest(filters, root, file)
    const read: RangeReader = (position, length) => {
      const bytes = fileSystem.read(split.file, position, Math.max(0, Math.min(length, split.file.size - position)))
      task.count('bytesRead', bytes.length)
      return bytes
    }
    const source: PageSource = { read, verifies, headerChecksums, lateError }
    for (const group of metadata.rowGroups.filter((candidate) => belongsTo(split, candidate))) {
      if (mayMatch(group)) {
        task.count('rowGroupsRead', 1)
        yield* readRowGroup(group, projection, source)
      } else {
        task.count('rowGroupsSkipped', 1)
        task.count('rowsSkipped', group.numRows)
      }
    }
  }
}

/** As in Spark, a row group goes to the split that holds its middle. */
function belongsTo({ file, start, length }: FileSplit, { columns, numRows }: RowGroup): boolean {
  if (numRows === 0 || columns.length === 0) return numRows > 0 && start === 0
  const size = columns.reduce((sum, { metaData }) => sum + metaData.compressedSize, 0)
  const middle = Math.min(chunkStart(columns[0].metaData) + Math.floor(size / 2), file.size - 1)
  return middle >= start && middle < start + length
}

function* readRowGroup(group: RowGroup, { leaves, columns }: Projection, source: PageSource): Iterable<Batch> {
  const readers = leaves.map(
    (leaf) => new LeafReader(leaf, new PageReader(leaf, group.columns[leaf.node.column].metaData, source)),
  )
  for (let left = group.numRows, length = 0; left > 0; left -= length) {
    length = Math.min(left, batchLength(readers))
    const pages = readers.map((reader) => reader.take(length))
    yield { length, columns: columns.map((assemble) => assemble(pages, length)) }
  }
}

/** A batch that ends where a page does shares the pages' memory, which is worth an uneven length. */
function batchLength(readers: readonly LeafReader[]): number {
  const atHand = readers.reduce((least, reader) => Math.min(least, reader.rowsAtHand), Infinity)
  return atHand >= BATCH_ROWS / 16 && atHand <= 1.5 * BATCH_ROWS ? atHand : BATCH_ROWS
}
