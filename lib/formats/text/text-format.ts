import { ByteSink } from '../../data/bytes/byte-sink'
import { AnalysisException } from '../../data/errors/exceptions'
import { STRING, field, structType, type DataType, type StructType } from '../../data/types/data-types'
import { isValid, type Batch } from '../../data/vectors/vector'
import { plainBytes } from '../../data/vectors/vector-kernels'
import { Bytes } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import type { FileFormat, FileWriterFactory, ReadSpec, SplitReader } from '../format'
import { forEachLine, lineChunks, recordTooLong } from '../../storage/lines/line-chunks'
import { codecOfFile, compressionOption } from '../../storage/lines/text-compression'
import { textLayoutOf } from '../../storage/lines/text-layout'
import { TextOutput } from '../../storage/lines/text-output'
import { sampleOf } from '../values/text-sample'

export const textFormat: FileFormat = {
  label: 'Text',
  optionNames: ['wholetext', 'lineSep', 'encoding'],
  supportsType: ({ kind }) => kind === 'string',
  inferSchema: () => structType([field('value', STRING)]),
  checkRead(files, schema, options) {
    checkOneColumn(schema)
    options.flag('wholetext')
    const layout = textLayoutOf(options)
    if (files.length > 0) sampleOf(files[0], layout)
  },
  isSplittable: ({ path }, options) => !options.flag('wholetext') && codecOfFile(path) === undefined,
  openReader,
  prepareWrite,
}

function checkOneColumn({ fields }: StructType): void {
  if (fields.length <= 1) return
  const message = `A text file holds one column, and there are ${fields.length}. Join them with concat_ws, or use CSV.`
  throw new AnalysisException('_LEGACY_ERROR_TEMP_1290', message)
}

function openReader({ columns }: ReadSpec, options: FormatOptions): SplitReader {
  const layout = textLayoutOf(options)
  const type = columns.at(0)?.type
  const whole = options.flag('wholetext')
  return function* (split, task) {
    const sink = new ByteSink()
    for (const chunk of lineChunks(split, layout, (message) => task.warn(message))) {
      if (!whole) yield linesOf(chunk, layout.lineSep, type)
      else if (sink.length + chunk.length > layout.maxRecordBytes) throw recordTooLong('byte 0', layout.maxRecordBytes)
      else sink.append(chunk)
    }
    if (whole) yield batchOf(type, [0, sink.length], sink.view())
  }
}

/** Closes the gaps that the line endings leave, in the chunk's own memory. */
function linesOf(chunk: Bytes, lineSep: Bytes | undefined, type: DataType | undefined): Batch {
  const offsets = [0]
  let filled = 0
  forEachLine(chunk, lineSep, (start, end) => {
    if (type) chunk.copyWithin(filled, start, end)
    offsets.push((filled += end - start))
  })
  return batchOf(type, offsets, chunk)
}

function batchOf(type: DataType | undefined, offsets: readonly number[], text: Bytes): Batch {
  const length = offsets.length - 1
  const bytes = new Uint8Array(text.buffer, text.byteOffset, offsets[length])
  return {
    length,
    columns: type ? [{ kind: 'bytes', type, length, validity: null, offsets: new Int32Array(offsets), bytes }] : [],
  }
}

function prepareWrite(schema: StructType, options: FormatOptions): FileWriterFactory {
  checkOneColumn(schema)
  const { encoding, lineSep = Bytes.from('\n') } = textLayoutOf(options)
  const compression = compressionOption(options)
  return {
    extension: `.txt${compression.extension}`,
    open(file, openFiles) {
      const output = new TextOutput(file, encoding, compression, openFiles)
      return {
        write({ length, columns }) {
          const { offsets, bytes, validity } = plainBytes(columns[0])
          for (let row = 0; row < length; row++) {
            if (isValid(validity, row)) output.sink.append(bytes, offsets[row], offsets[row + 1])
            output.sink.append(lineSep)
          }
          output.flushIfFull()
        },
        close: () => output.close(),
      }
    },
  }
}
