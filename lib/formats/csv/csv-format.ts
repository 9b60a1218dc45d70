import type { StructType } from '../../data/types/data-types'
import { storageOf } from '../../data/vectors/vector'
import { lazy } from '../../host/index'
import { CSV_OPTION_NAMES } from '../../records/csv/csv-syntax'
import type { FormatOptions } from '../../records/format-options'
import { checkCorruptColumn, parseModeOption } from '../../records/parse-modes'
import type { FileFormat } from '../format'
import { isSplittableByLine } from '../../storage/lines/text-layout'
import type { FileStatus } from '../../storage/file-system'
import { checkNotOnlyCorruptColumn } from '../values/malformed'
import { columnBuilder } from './csv-columns'
import { csvOptionsOf } from './csv-options'
import { openCsvReader } from './csv-reader'
import { inferCsvSchema } from './infer-csv-schema'
import { warnOfMisreading } from './sniff-csv'

const writer = lazy<typeof import('./csv-writer')>(() => require('./csv-writer'))

export const csvFormat: FileFormat = {
  label: 'CSV',
  optionNames: CSV_OPTION_NAMES,
  refusedOptions: /^singlevariantcolumn$/,
  allowsDuplicateNames: true,
  supportsType: (type) => type.kind !== 'null' && storageOf(type) !== 'list' && storageOf(type) !== 'struct',
  inferSchema: inferCsvSchema,
  checkRead,
  checkScan: checkNotOnlyCorruptColumn,
  isSplittable: isSplittableByLine,
  openReader: openCsvReader,
  prepareWrite: (schema, options) => writer().prepareCsvWrite(schema, options),
}

function checkRead(files: readonly FileStatus[], schema: StructType, options: FormatOptions): void {
  const csv = csvOptionsOf(options, 'read')
  parseModeOption(options)
  options.flag('enforceSchema')
  checkCorruptColumn(schema, options)
  for (const { type } of schema.fields) columnBuilder(type, csv)
  warnOfMisreading(files, schema, csv)
}
