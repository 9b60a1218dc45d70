import { AnalysisException } from '../../data/errors/exceptions'
import { warnOnce } from '../../data/errors/warnings'
import { containsType, type StructType } from '../../data/types/data-types'
import { readerOf } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import { JSON_OPTION_NAMES } from '../../records/json/json-options'
import { jsonWriter } from '../../records/json/json-value-writer'
import { checkCorruptColumn } from '../../records/parse-modes'
import type { FileFormat, FileWriterFactory } from '../format'
import { compressionOption } from '../../storage/lines/text-compression'
import { isSplittableByLine, textLayoutOf } from '../../storage/lines/text-layout'
import { TextOutput } from '../../storage/lines/text-output'
import { SAMPLED_FILES } from '../values/text-sample'
import type { FileStatus } from '../../storage/file-system'
import { checkNotOnlyCorruptColumn } from '../values/malformed'
import { topicsOf } from '../values/misreadings'
import { inferJsonSchema } from './infer-json-schema'
import { openJsonReader } from './json-reader'
import { isLaidOutOtherwise } from './sniff-json'

export const jsonFormat: FileFormat = {
  label: 'JSON',
  optionNames: JSON_OPTION_NAMES,
  refusedOptions: /^explodeembeddedarray$/,
  supportsType: (type) => !containsType(type, ({ kind }) => kind === 'calendar_interval'),
  inferSchema: inferJsonSchema,
  checkRead,
  checkScan: checkNotOnlyCorruptColumn,
  isSplittable: isSplittableByLine,
  openReader: openJsonReader,
  prepareWrite,
}

function checkRead(files: readonly FileStatus[], schema: StructType, options: FormatOptions): void {
  checkCorruptColumn(schema, options)
  if (containsType(schema, (type) => type.kind === 'map' && type.key.kind !== 'string')) {
    throw new AnalysisException(
      'INVALID_JSON_SCHEMA_MAP_TYPE',
      'The keys of a map that is read from JSON must be strings.',
    )
  }
  openJsonReader({ schema, columns: schema.fields }, options)
  const topics = topicsOf({ firstFile: files.at(0)?.path, schema }, options)
  for (const file of files.slice(0, SAMPLED_FILES)) isLaidOutOtherwise(file, options, topics, warnOnce)
}

function prepareWrite(schema: StructType, options: FormatOptions): FileWriterFactory {
  const { encoding, lineSep = Bytes.from('\n') } = textLayoutOf(options)
  const compression = compressionOption(options)
  const recordOf = jsonWriter(schema, options)
  return {
    extension: `.json${compression.extension}`,
    open(file, openFiles) {
      const output = new TextOutput(file, encoding, compression, openFiles)
      return {
        write({ length, columns }) {
          const readers = columns.map((column) => readerOf(column))
          for (let row = 0; row < length; row++) {
            output.sink.text(recordOf(readers.map((read) => read(row))))
            output.sink.append(lineSep)
          }
          output.flushIfFull()
        },
        close: () => output.close(),
      }
    },
  }
}
