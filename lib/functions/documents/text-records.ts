/** The two steps of `read.json(df)` and its kin. Only the analyzer calls them. */
import { STRING, structType, type DataType, type StructType } from '../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../data/types/type-json'
import type { Value } from '../../data/values/engine-values'
import { lazy } from '../../host/index'
import type { Parse } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import { corruptColumnOption, parseModeOption } from '../../records/parse-modes'
import type { TextRecordFormat } from '../../records/text-record-formats'
import { constantAt } from '../call-shapes'
import { defineAggregate, defineGenerator, type Aggregator, type CallSite } from '../definition'

const formats = lazy<typeof import('../../records/text-record-formats')>(() =>
  require('../../records/text-record-formats'),
)

/** The second argument of both is JSON text of the format's name and the reader's options. */
function requestOf(call: CallSite): { format: TextRecordFormat; options: FormatOptions } {
  const { format, options } = JSON.parse(constantAt<string>(call, 1)!) as Pick<Parse, 'format' | 'options'>
  return { format: formats().TEXT_RECORD_FORMATS[format], options: new FormatOptions(options, call.settings) }
}

const typeOfText = (text: string): DataType => typeFromJson(JSON.parse(text))
const textOfType = (type: DataType): string => JSON.stringify(typeToJson(type))

export const inferRecords = defineAggregate({
  name: 'infer_records',
  internal: true,
  doc: 'The struct that holds every record, as JSON text.',
  examples: {},
  params: 'text, request',
  args: [STRING, STRING],
  constants: [1],
  nulls: 'accept',
  returns: STRING,
  nullable: false,
  stateTypes: () => [STRING],
  prepare(call): Aggregator<DataType> {
    const { format, options } = requestOf(call)
    const { widen, merge } = format.inference(options)
    return {
      create: () => structType([]),
      update: widen,
      merge,
      finish: textOfType,
      save: (type) => [textOfType(type)],
      load: ([text]) => typeOfText(text as string),
    }
  },
})

export const parseRecords = defineGenerator<StructType>({
  name: 'parse_records',
  internal: true,
  doc: 'The rows that the text of a record holds, under the option `mode`. The schema is JSON text.',
  examples: {},
  params: 'text, request, schema',
  args: [STRING, STRING, STRING],
  constants: [1, 2],
  bind(call) {
    const schema = typeOfText(constantAt<string>(call, 2)!) as StructType
    rowsReader(call, schema)
    return schema
  },
  columns: (call) => call.bound.fields,
  prepare: (call) => rowsReader(call, call.bound),
})

function rowsReader(call: CallSite, { fields }: StructType): (text: string | null) => readonly (readonly Value[])[] {
  const { format, options } = requestOf(call)
  const { NULL_RECORD, malformedText } = formats()
  const mode = parseModeOption(options)
  const corrupt = fields.findIndex(({ name }) => name === corruptColumnOption(options))
  const stored = fields.filter((_, i) => i !== corrupt)
  const read = format.reader(structType(stored), options)
  const blank = [stored.map(() => null)]
  return (text) => {
    const { rows = blank, problem } = text === null ? { problem: NULL_RECORD } : read(text)
    if (problem !== undefined && mode === 'FAILFAST') throw malformedText(text, problem)
    if (problem !== undefined && mode === 'DROPMALFORMED') return []
    return corrupt < 0 ? rows : rows.map((row) => row.toSpliced(corrupt, 0, problem === undefined ? null : text))
  }
}
