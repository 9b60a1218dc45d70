import { containsType, structType, type StructType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { BATCH_ROWS, rowsOf } from '../../data/vectors/vector'
import { batchOf } from '../../data/vectors/vector-from-values'
import { Bytes } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import { checkCorruptColumn, corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import { xmlParser } from '../../records/xml/xml-element-reader'
import { XmlWriter } from '../../records/xml/xml-element-writer'
import { XML_OPTION_NAMES, XmlMapping } from '../../records/xml/xml-members'
import type { FileFormat, FileWriterFactory, ReadSpec, SplitReader } from '../format'
import { lineChunks } from '../../storage/lines/line-chunks'
import { codecOfFile, compressionOption } from '../../storage/lines/text-compression'
import { textLayoutOf } from '../../storage/lines/text-layout'
import { TextOutput } from '../../storage/lines/text-output'
import { checkNotOnlyCorruptColumn, malformedRecord } from '../values/malformed'
import { Misreadings } from '../values/misreadings'
import { inferXmlSchema } from './infer-xml-schema'
import { rowTagOption, xmlRecords } from './xml-records'

/** As in Spark, the corrupt-record column gets the whole file. In a larger one it gets only the record. */
const MAX_QUOTED_BYTES = 16 * 1024
const BATCH_CHARACTERS = 1 << 20

export const xmlFormat: FileFormat = {
  label: 'XML',
  optionNames: [...XML_OPTION_NAMES, 'rootTag', 'declaration', 'encoding', 'charset', 'samplingRatio'],
  refusedOptions: /^(multiline|linesep|rowvalidationxsdpath|wildcardcolname|singlevariantcolumn)$/,
  supportsType: (type) =>
    !containsType(
      type,
      (inner) => inner.kind === 'calendar_interval' || (inner.kind === 'map' && inner.key.kind !== 'string'),
    ),
  inferSchema: inferXmlSchema,
  checkRead(_files, schema, options) {
    rowTagOption(options)
    textLayoutOf(options)
    checkCorruptColumn(schema, options)
    openReader({ schema, columns: schema.fields, filters: [] }, options)
  },
  checkScan: checkNotOnlyCorruptColumn,
  isSplittable: () => false,
  openReader,
  prepareWrite,
}

function openReader(spec: ReadSpec, options: FormatOptions): SplitReader {
  const { schema, columns } = spec
  const mode = parseModeOption(options)
  const types = columns.map(({ type }) => type)
  const corrupt = columns.findIndex(({ name }) => name === corruptColumnOption(options))
  const stored = columns.filter((_, i) => i !== corrupt)
  const misreadings = new Misreadings('XML', spec, options)
  const parse = xmlParser(structType(stored), new XmlMapping(options), misreadings.note)
  const isExpected = expectsMalformed(options, schema)
  return function* (split, task) {
    const warn = (message: string): void => task.warn(message)
    const rows: Value[][] = []
    let characters = 0
    let document: string | undefined
    const malformedText = (text: string): string =>
      split.file.size > MAX_QUOTED_BYTES || codecOfFile(split.file.path)
        ? text
        : (document ??= Bytes.concat([...lineChunks(split, textLayoutOf(options), warn)]).toString())
    for (const { text, line, root } of xmlRecords(split, options, warn, isExpected)) {
      const { value = stored.map(() => null), problem } = parse(root)
      if (problem !== undefined && mode === 'FAILFAST') throw malformedRecord(split.file.path, line, problem)
      if (problem !== undefined && mode === 'DROPMALFORMED') continue
      const row = value as Value[]
      rows.push(corrupt < 0 ? row : row.toSpliced(corrupt, 0, problem === undefined ? null : malformedText(text)))
      if ((characters += text.length) < BATCH_CHARACTERS && rows.length < BATCH_ROWS) continue
      misreadings.take(split.file.path).forEach(warn)
      yield batchOf(types, rows.splice(0))
      characters = 0
    }
    misreadings.take(split.file.path).forEach(warn)
    if (rows.length > 0) yield batchOf(types, rows)
    task.count('bytesRead', split.length)
  }
}

function prepareWrite(schema: StructType, options: FormatOptions): FileWriterFactory {
  rowTagOption(options)
  const { encoding } = textLayoutOf(options)
  const compression = compressionOption(options)
  const writer = new XmlWriter(schema, new XmlMapping(options))
  const [head, tail] = writer.enclosure()
  return {
    extension: `.xml${compression.extension}`,
    open(file, openFiles) {
      const output = new TextOutput(file, encoding, compression, openFiles)
      let isEmpty = true
      return {
        write(batch) {
          for (const row of rowsOf(batch)) {
            output.sink.text((isEmpty ? head : '') + writer.writeRow(row))
            isEmpty = false
          }
          output.flushIfFull()
        },
        close() {
          if (!isEmpty) output.sink.text(tail)
          output.close()
        },
      }
    },
  }
}
