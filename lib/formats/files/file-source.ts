import { FormatOptions } from '../../records/format-options'
import type { DataSource } from '../format'
import { fileFormatOf } from '../format-table'
import type { FileIndex } from './file-index'
import { openFileScan, type FileScanRequest } from './file-scan'
import { beginFileWrite } from './file-write'
import { planFileScan } from './plan-file-scan'
import { resolveFiles } from './resolve-files'

export function fileSource(name: string): DataSource {
  const format = fileFormatOf(name)
  return {
    resolve: (read, settings, runner, table) => ({
      ...resolveFiles(format, { ...read, format: name }, settings, runner, table),
      hasFileMetadata: true,
    }),
    planScan: (source, needs, settings, parallelism) => planFileScan(format, source, needs, settings, parallelism),
    summarize({ details }, settings) {
      const { groups, options } = details as FileIndex
      const files = groups.flatMap((group) => group.files).filter(({ size }) => size > 0)
      return format.summarize?.(files, new FormatOptions(options, settings))
    },
    openScan: (request, stage) => openFileScan(format, request as FileScanRequest, stage),
    beginWrite: (command, schema, settings) => beginFileWrite(format, { ...command, format: name }, schema, settings),
  }
}
