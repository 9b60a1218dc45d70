import type { StructType } from '../../data/types/data-types'
import { RecordWriter, styleOf } from '../../records/csv/csv-record-writer'
import { textFormatter } from '../../records/format-field'
import { invalidOption, type FormatOptions } from '../../records/format-options'
import type { FileWriterFactory } from '../format'
import { compressionOption } from '../../storage/lines/text-compression'
import { TextOutput } from '../../storage/lines/text-output'
import { csvOptionsOf } from './csv-options'

export function prepareCsvWrite(schema: StructType, options: FormatOptions): FileWriterFactory {
  const csv = csvOptionsOf(options, 'write')
  const compression = compressionOption(options)
  const extension = options.text('extension') ?? 'csv'
  if (!/^[a-z]{3}$/i.test(extension))
    throw invalidOption('extension', 'must be three letters', 'INVALID_PARAMETER_VALUE.EXTENSION')
  const style = styleOf(options)
  const formatters = schema.fields.map(({ type }) => textFormatter(type, options))
  return {
    extension: `.${extension}${compression.extension}`,
    open(file, openFiles) {
      const output = new TextOutput(file, csv.layout.encoding, compression, openFiles)
      const records = new RecordWriter(output.sink, csv, style, formatters)
      if (csv.header) records.writeHeader(schema.fields.map(({ name }) => name))
      return {
        write(batch) {
          records.writeBatch(batch)
          output.flushIfFull()
        },
        close: () => output.close(),
      }
    },
  }
}
