import { readSetting, type Settings } from '../../conf/setting'
import { MAX_RECORDS_PER_FILE, PARTITION_OVERWRITE_MODE } from '../../conf/settings/file-settings'
import { AnalysisException, IllegalArgumentException } from '../../data/errors/exceptions'
import type { StructType } from '../../data/types/data-types'
import { codeOf, host } from '../../host/index'
import type { WriteCommand } from '../../plan/command'
import { FormatOptions } from '../../records/format-options'
import type { FileFormat, PendingWrite } from '../format'
import { parentOf } from '../../storage/paths'
import { pathExists, writing } from '../../storage/write-errors'
import { fileSystemOf } from '../../storage/file-systems'
import { checkOptionNames } from './schema-checks'
import { dataSchemaOf, layoutOf } from './write-layout'
import { taskWriter, type WritePayload } from './write-task'

const USE_ANOTHER_MODE = "Use mode('overwrite') or mode('append')."

export function beginFileWrite(
  format: FileFormat,
  command: WriteCommand & { readonly format: string },
  schema: StructType,
  settings: Settings,
): PendingWrite | undefined {
  checkOptionNames(format, command.options)
  const options = new FormatOptions(command.options, settings)
  const path = pathOf(command, options)
  const fileSystem = fileSystemOf(path, options)
  const target = fileSystem.qualify(path)
  const layout = layoutOf(format, command, schema, settings)
  format.prepareWrite(dataSchemaOf(schema, layout), options)
  const maxRecords = options.integer('maxRecordsPerFile', readSetting(settings, MAX_RECORDS_PER_FILE))
  const overwriteMode = readSetting(settings, PARTITION_OVERWRITE_MODE)
  const dynamic = options.choice('partitionOverwriteMode', ['STATIC', 'DYNAMIC'], overwriteMode) === 'DYNAMIC'

  const mode = command.mode ?? 'errorifexists'
  const existing = writing(target, () => fileSystem.status(target))
  if (existing && mode === 'ignore') return undefined
  const replacesPartitions = mode === 'overwrite' && dynamic && layout.partitions.length > 0
  const replacesAll = mode === 'overwrite' && !replacesPartitions
  if (existing && !existing.isDirectory && !replacesAll)
    throw pathExists(target, "It is a file: use mode('overwrite').")
  if (existing && mode === 'errorifexists') throw pathExists(target, USE_ANOTHER_MODE)

  const id = command.writeId ?? host.crypto.randomUuid()
  const staged = writing(target, () => fileSystem.stage(target, id))
  const payload: WritePayload = {
    format: command.format,
    options: command.options,
    schema,
    layout,
    id,
    target,
    directory: staged.directory,
    maxRecords: maxRecords > 0 ? maxRecords : Infinity,
  }

  function commit(results: readonly unknown[]): void {
    const files = (results as readonly (readonly string[] | undefined)[]).flatMap((written) => written ?? [])
    // A job without tasks still leaves a file, so that the schema can be read back.
    if (files.length === 0) files.push(...taskWriter(payload, settings)([], { partition: 0, count() {} }))
    const replace = replacesPartitions ? [...new Set(files.map((file) => parentOf(file)!))] : replacesAll ? [''] : []
    const exclusive = mode === 'errorifexists' || mode === 'ignore'
    const isCommitted = staged.commit({ files, replace, exclusive, marksSuccess: !replacesPartitions })
    if (!isCommitted && mode !== 'ignore')
      throw pathExists(target, `Another job made it while this one ran. ${USE_ANOTHER_MODE}`)
  }

  return {
    sortColumns: [...layout.partitions, ...layout.sort].map((column) => schema.fields[column].name),
    sink: { code: codeOf('write-task', 'writeFiles'), payload },
    commit: (results) => writing(target, () => commit(results)),
    abort: () => staged.abort(),
  }
}

function pathOf({ target }: WriteCommand, options: FormatOptions): string {
  const argument = 'path' in target ? target.path : undefined
  const option = options.text('path')
  if (argument !== undefined && option !== undefined && argument !== option) {
    const message = 'The path is given both as an option and as an argument. Give it once.'
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1306', message)
  }
  const path = argument ?? option
  if (!path) throw new IllegalArgumentException('_LEGACY_ERROR_TEMP_2047', 'There is no path to write to.')
  return path
}
