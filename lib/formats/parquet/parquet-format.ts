import { readSetting } from '../../conf/setting'
import { PARQUET_MERGE_SCHEMA } from '../../conf/settings/file-settings'
import { containsType, type StructType } from '../../data/types/data-types'
import { lazy } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import type { FileStatus } from '../../storage/file-system'
import type { FileFormat } from '../format'
import { schemaOfFiles } from '../merge-schemas'
import { summarizeParquet } from './chunk-summary'
import { readFooter } from './footer'
import { checkRebaseOptions } from './julian-rebase'
import { openParquetReader } from './parquet-reader'
import { schemaOfFile } from './read-schema'

const writer = lazy<typeof import('./parquet-writer')>(() => require('./parquet-writer'))

export const parquetFormat: FileFormat = {
  label: 'Parquet',
  // prettier-ignore
  optionNames: [
    'mergeSchema', 'datetimeRebaseMode', 'int96RebaseMode', 'parquet.compression', 'parquet.block.size',
    'parquet.enable.dictionary', 'parquet.page.row.count.limit', 'parquet.page.verify-checksum.enabled',
    'parquet.page.write-checksum.enabled',
  ],
  refusedOptions: /^parquet\./,
  supportsType: (type) => !containsType(type, ({ kind }) => kind === 'calendar_interval'),
  inferSchema,
  checkRead: (_files, _schema, options) => checkRebaseOptions(options),
  summarize: summarizeParquet,
  isSplittable: () => true,
  openReader: openParquetReader,
  prepareWrite: (schema, options) => writer().prepareParquetWrite(schema, options),
}

function inferSchema(files: readonly FileStatus[], options: FormatOptions): StructType | undefined {
  const merges = options.flag('mergeSchema', readSetting(options.settings, PARQUET_MERGE_SCHEMA))
  return schemaOfFiles(files, merges, options, (file) =>
    schemaOfFile(readFooter(file, options, 'CANNOT_READ_FILE_FOOTER'), options.settings),
  )
}
