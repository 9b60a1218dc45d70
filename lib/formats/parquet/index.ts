import { readSetting } from '../../conf/setting'
import { IGNORE_CORRUPT_FILES, PARQUET_MERGE_SCHEMA } from '../../conf/settings/files'
import { containsType, type StructType } from '../../data/types'
import { warnOnce } from '../../data/warnings'
import type { FileFormat } from '../format'
import { nameKeyOf } from '../names'
import type { FormatOptions } from '../../functions/records/options'
import { messageOf } from '../read-errors'
import type { FileStatus } from '../storage/file-system'
import { fileSystemOf } from '../storage/index'
import { checkRebaseOptions } from './calendar'
import { readFooter, type Footer } from './footer'
import { mergeSchemas, schemaOfFile } from './read-schema'
import { openParquetReader } from './reader'
import { summarizeParquet } from './summary'

export const parquetFormat: FileFormat = {
  label: 'Parquet',
  // prettier-ignore
  optionNames: [
    'mergeSchema', 'datetimeRebaseMode', 'int96RebaseMode', 'parquet.compression', 'parquet.block.size',
    'parquet.enable.dictionary', 'parquet.page.row.count.limit',
  ],
  refusedOptions: /^parquet\./,
  supportsType: (type) => !containsType(type, ({ kind }) => kind === 'calendar_interval'),
  inferSchema,
  checkRead: (_files, _schema, options) => checkRebaseOptions(options),
  summarize: summarizeParquet,
  isSplittable: () => true,
  openReader: openParquetReader,
  prepareWrite: (schema, options) =>
    (require('./writer') as typeof import('./writer')).prepareParquetWrite(schema, options),
}

/** The schema of the first file by name, or with `mergeSchema` of them all. */
function inferSchema(files: readonly FileStatus[], options: FormatOptions): StructType | undefined {
  const { settings } = options
  const merges = options.flag('mergeSchema', readSetting(settings, PARQUET_MERGE_SCHEMA))
  let schema: StructType | undefined
  for (const file of files.filter(({ size }) => size > 0).sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const footer = footerOf(file, options)
    if (!footer) continue
    const own = schemaOfFile(footer, settings)
    if (!merges) return own
    schema = schema ? mergeSchemas(schema, own, nameKeyOf(settings), file.path) : own
  }
  return schema
}

function footerOf(file: FileStatus, options: FormatOptions): Footer | undefined {
  try {
    return readFooter(fileSystemOf(file.path, options), file, 'CANNOT_READ_FILE_FOOTER')
  } catch (error) {
    if (!options.flag('ignoreCorruptFiles', readSetting(options.settings, IGNORE_CORRUPT_FILES))) throw error
    warnOnce(`Skipped the rest of a file. ${messageOf(error)}`)
    return undefined
  }
}
