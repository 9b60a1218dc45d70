import type { FormatOptions } from '../../records/format-options'
import type { FileStatus } from '../../storage/file-system'
import type { SourceSummary } from '../format'
import { readFooter } from './footer'
import { Physical } from './parquet-metadata'

/** From the footers of the first and the last file, scaled to the size of them all. */
export function summarizeParquet(files: readonly FileStatus[], options: FormatOptions): SourceSummary {
  const sampled = files.length > 2 ? [files[0], files[files.length - 1]] : files
  const ranges = new Map<string, [number, number]>()
  let rows = 0
  for (const file of sampled) {
    const { metadata, root } = readFooter(file, options)
    rows += metadata.numRows
    for (const { element, column } of root.children) {
      if (column < 0 || (element.type !== Physical.INT32 && element.type !== Physical.INT64)) continue
      for (const group of metadata.rowGroups) {
        const { statistics } = group.columns[column].metaData
        const [least, greatest] = [integerOf(statistics?.minValue), integerOf(statistics?.maxValue)]
        const [low, high] = ranges.get(element.name) ?? [least, greatest]
        if (least <= greatest) ranges.set(element.name, [Math.min(low, least), Math.max(high, greatest)])
      }
    }
  }
  const sizeOf = (some: readonly FileStatus[]): number => some.reduce((sum, { size }) => sum + size, 0)
  return { rows: (rows * sizeOf(files)) / Math.max(1, sizeOf(sampled)), ranges }
}

function integerOf(bytes: Uint8Array | undefined): number {
  const view = bytes && new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  return view?.byteLength === 4
    ? view.getInt32(0, true)
    : view?.byteLength === 8
      ? Number(view.getBigInt64(0, true))
      : NaN
}
