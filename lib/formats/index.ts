import { readSetting, type Settings } from '../conf/setting'
import { DEFAULT_SOURCE } from '../conf/settings/file-settings'
import { PySparkException } from '../data/errors/exceptions'
import type { StructType } from '../data/types/data-types'
import { lazy } from '../host/index'
import type { WriteCommand } from '../plan/command'
import type { SourceScan } from '../plan/physical'
import type { ExternalSource } from '../plan/sources'
import type { Read } from '../plan/unresolved-plan'
import type { JobRunner, StageContext } from '../scheduler/job'
import type { DataSource, PartitionReader, PendingWrite, ScanRequirements, SourceSummary, TableLayout } from './format'
import { formatName } from './format-table'

const jdbc = lazy<typeof import('./jdbc/index')>(() => require('./jdbc/index'))
const noop = lazy<typeof import('./noop')>(() => require('./noop'))
const fileSourceModule = lazy<typeof import('./files/file-source')>(() => require('./files/file-source'))

export type { PartitionReader, PendingWrite, ScanRequirements, TableLayout } from './format'
export { inputFilesOf, isSortedByBucket } from './files/file-index'

/** A source that is not made of files is one more case here. */
function dataSourceOf(format: string): DataSource {
  const name = formatName(format)
  if (name === 'jdbc') return jdbc().jdbcSource
  if (name === 'noop') return noop().noopSource
  const { fileSource } = fileSourceModule()
  return fileSource(name)
}

/** Lists the source and finds its schema, or throws. A catalog passes what it knows of a `table`. */
export function resolveSource(read: Read, settings: Settings, runner: JobRunner, table?: TableLayout): ExternalSource {
  return dataSourceOf(read.format || readSetting(settings, DEFAULT_SOURCE)).resolve(read, settings, runner, table)
}

export function planScan(
  source: ExternalSource,
  needs: ScanRequirements,
  settings: Settings,
  defaultParallelism: number,
): SourceScan {
  return dataSourceOf(source.format).planScan(source, needs, settings, defaultParallelism)
}

/** `undefined` when the source keeps no statistics, or they cannot be read: the scan will then say why. */
export function summarizeSource(source: ExternalSource, settings: Settings): SourceSummary | undefined {
  try {
    return dataSourceOf(source.format).summarize?.(source, settings)
  } catch (error) {
    if (error instanceof PySparkException) return undefined
    throw error
  }
}

/** Called once per stage on each thread, with a `SourceScan`'s format and request. */
export function openScan(format: string, request: unknown, stage: StageContext): PartitionReader {
  return dataSourceOf(format).openScan(request, stage)
}

/** Checks a write and stages it. `undefined` when the mode is `ignore` and the target exists. */
export function beginWrite(command: WriteCommand, schema: StructType, settings: Settings): PendingWrite | undefined {
  return dataSourceOf(command.format ?? readSetting(settings, DEFAULT_SOURCE)).beginWrite(command, schema, settings)
}
