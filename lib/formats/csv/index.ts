import type { StructType } from '../../data/types'
import { storageOf } from '../../data/vector'
import { CSV_OPTION_NAMES } from '../../functions/csv/syntax'
import { checkCorruptColumn, parseModeOption } from '../../functions/records/modes'
import type { FormatOptions } from '../../functions/records/options'
import type { FileFormat } from '../format'
import { isSplittableByLine } from '../lines/layout'
import { SAMPLED_FILES } from '../lines/sample'
import type { FileStatus } from '../storage/file-system'
import { checkNotOnlyCorruptColumn } from '../values/malformed'
import { columnBuilder } from './columns'
import { inferCsvSchema } from './infer'
import { csvOptionsOf } from './options'
import { openCsvReader } from './reader'
import { warnOfMisreading } from './sniff'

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
  prepareWrite: (schema, options) =>
    (require('./writer') as typeof import('./writer')).prepareCsvWrite(schema, options),
}

function checkRead(files: readonly FileStatus[], schema: StructType, options: FormatOptions): void {
  const csv = csvOptionsOf(options, 'read')
  parseModeOption(options)
  options.flag('enforceSchema')
  checkCorruptColumn(schema, options)
  for (const { type } of schema.fields) columnBuilder(type, csv)
  for (const file of files.slice(0, SAMPLED_FILES)) warnOfMisreading(file, schema, csv)
}
