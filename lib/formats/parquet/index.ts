import { readSetting } from '../../conf/setting'
import { PARQUET_MERGE_SCHEMA } from '../../conf/settings/files'
import { containsType, type StructType } from '../../data/types'
import type { FileFormat } from '../format'
import { schemaOfFiles } from '../merge-schemas'
import type { FormatOptions } from '../../functions/records/options'
import type { FileStatus } from '../storage/file-system'
import { fileSystemOf } from '../storage/index'
import { checkRebaseOptions } from './calendar'
import { readFooter } from './footer'
import { schemaOfFile } from './read-schema'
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

function inferSchema(files: readonly FileStatus[], options: FormatOptions): StructType | undefined {
  const merges = options.flag('mergeSchema', readSetting(options.settings, PARQUET_MERGE_SCHEMA))
  return schemaOfFiles(files, merges, options, (file) =>
    schemaOfFile(readFooter(fileSystemOf(file.path, options), file, 'CANNOT_READ_FILE_FOOTER'), options.settings),
  )
}
