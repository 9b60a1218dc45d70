import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { quoteIdentifier, sqlString, type StructType } from '../../data/types/data-types'
import type { Options } from '../../plan/unresolved-plan'
import { warnOfUnknownOption } from '../../records/format-options'
import type { FileFormat } from '../format'

// prettier-ignore
const SHARED_OPTIONS = [
  'path', 'basePath', 'recursiveFileLookup', 'pathGlobFilter', 'modifiedBefore', 'modifiedAfter', 'timeZone',
  'ignoreCorruptFiles', 'ignoreMissingFiles', 'ignoreInvalidPartitionPaths', 'maxRecordsPerFile',
  'partitionOverwriteMode', 'compression',
]
const REFUSED_OPTIONS = /^(ignoredpathsegmentregex|paths|mapreduce\..*)$/

export function checkOptionNames(format: FileFormat, options: Options): void {
  const known = [...format.optionNames, ...SHARED_OPTIONS]
  for (const name of Object.keys(options)) {
    if (name.startsWith('fs.') || known.some((other) => other.toLowerCase() === name)) continue
    if (REFUSED_OPTIONS.test(name) || format.refusedOptions?.test(name)) {
      throw notImplemented(`The ${format.label} option ${name}`)
    }
    warnOfUnknownOption(format.label, name, known)
  }
}

export function checkTypes(format: FileFormat, schema: StructType): void {
  const unsupported = schema.fields.find(({ type }) => !format.supportsType(type))
  if (!unsupported) return
  const columnName = quoteIdentifier(unsupported.name)
  const columnType = `"${sqlString(unsupported.type)}"`
  const message = `${format.label} cannot hold the column ${columnName}, which is ${columnType}. Cast it or drop it.`
  throw new AnalysisException('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', message, {
    parameters: { columnName, columnType, format: format.label },
  })
}
