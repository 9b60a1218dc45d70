import { ByteSink } from '../../data/bytes/byte-sink'
import type { DataType, StructType } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { RecordWriter, styleOf } from '../../records/csv/csv-record-writer'
import { CSV_OPTION_NAMES, csvSyntaxOf } from '../../records/csv/csv-syntax'
import { TypeInference } from '../../records/csv/infer-csv-types'
import { fieldSplitter, recordParser } from '../../records/csv/parse-csv-record'
import { textFormatter } from '../../records/format-field'
import type { FormatOptions } from '../../records/format-options'
import { typeMismatch } from '../call-errors'
import { defineScalar } from '../definition'
import {
  INFERRING,
  PARSING,
  PRINTING,
  checkSample,
  checkedOptionsAt,
  optionsAt,
  structAt,
  withParseMode,
} from '../documents/document-arguments'
import * as T from '../../data/types/data-types'

export const fromCsv = defineScalar<StructType>({
  ...PARSING,
  name: 'from_csv',
  doc: 'Reads one CSV record as a struct, with the options of `read.csv`. What does not fit is NULL.',
  examples: { "from_csv('7;Oslo', 'id INT, city STRING', map('sep', ';'))": '{7, Oslo}' },
  bind(call) {
    const type = structAt(call, 1)
    const options = checkedOptionsAt(call, 2, CSV_OPTION_NAMES)
    withParseMode(call.name, type, options, (stored) => recordParser(stored, options))
    return type
  },
  returns: (call) => call.bound,
  nullable: ({ args }) => args[0].nullable,
  prepare(call) {
    const options = optionsAt(call, 2)
    return withParseMode(call.name, call.bound, options, (stored) => recordParser(stored, options))
  },
})

/** Nested values are written as `show` writes them, but a null among them is a space and `nullValue`, or nothing. */
function cellFormatter(type: DataType, options: FormatOptions): (value: Value) => string {
  if (!T.isNested(type)) return textFormatter(type, options)
  const nullText = options.text('nullValue')
  const formatters = T.innerTypes(type).map((inner) => cellFormatter(inner, options))
  const part = (value: Value, slot: number, gap: string): string =>
    value !== null ? gap + formatters[slot](value) : nullText === undefined ? '' : ` ${nullText}`
  if (type.kind === 'array')
    return (items) => `[${(items as Value[]).map((item, i) => part(item, 0, i ? ' ' : '')).join(',')}]`
  if (type.kind === 'struct')
    return (items) => `{${(items as Value[]).map((item, i) => part(item, i, i ? ' ' : '')).join(',')}}`
  return (map) => {
    const [keys, values] = map as MapValue
    return `{${keys.map((key, i) => `${formatters[0](key)} ->${part(values[i], 1, ' ')}`).join(', ')}}`
  }
}

function recordPrinter(type: DataType, options: FormatOptions): (values: Value[]) => string | null {
  const sink = new ByteSink()
  const formatters = T.innerTypes(type).map((inner) => cellFormatter(inner, options))
  const writer = new RecordWriter(sink, csvSyntaxOf(options, 'write'), styleOf(options), formatters)
  return (values) => {
    sink.length = 0
    writer.writeValues(values)
    return sink.length === 0 ? null : sink.view().toString()
  }
}

export const toCsv = defineScalar({
  ...PRINTING,
  name: 'to_csv',
  doc: 'A struct as one CSV record, with the options of `write.csv`.',
  examples: { "to_csv(struct(7, 'Oslo, Norway'))": '7,"Oslo, Norway"' },
  bind(call) {
    const { type } = call.args[0]
    if (type.kind !== 'struct' || T.containsType(type, ({ kind }) => kind === 'variant')) {
      throw typeMismatch('UNSUPPORTED_INPUT_TYPE', call, 'it needs a struct that holds no variant.')
    }
    recordPrinter(type, checkedOptionsAt(call, 1, CSV_OPTION_NAMES))
    return undefined
  },
  prepare: (call) => recordPrinter(call.args[0].type, optionsAt(call, 1)),
})

export const schemaOfCsv = defineScalar({
  ...INFERRING,
  name: 'schema_of_csv',
  doc: 'The type that a constant CSV record has, as text for `from_csv`.',
  examples: { "schema_of_csv('1.5,true')": 'STRUCT<_c0: DOUBLE, _c1: BOOLEAN>' },
  params: 'csv: lit, options?: lit',
  bind(call) {
    checkedOptionsAt(call, 1, CSV_OPTION_NAMES)
    checkSample(call)
    return undefined
  },
  prepare: (call) => (text: string) => {
    const options = optionsAt(call, 1)
    const inference = new TypeInference(options)
    const types = fieldSplitter(options)(text).map((field) => (field ? inference.widen(T.NULL, field) : T.STRING))
    return T.sqlString(T.structType(types.map((type, i) => T.field(`_c${i}`, type))))
  },
})
