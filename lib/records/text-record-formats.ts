/** CSV, JSON and XML records that are strings rather than parts of a file: how each is read, and its type inferred. */
import { SparkException, SparkRuntimeException } from '../data/errors/exceptions'
import { excerpt } from '../data/errors/excerpt'
import { BadJson, attempt, type Token } from '../data/json/json-cursor'
import { NULL, STRING, field, structType, type DataType, type StructType } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import { TypeInference } from './csv/infer-csv-types'
import { fieldSplitter, recordParser } from './csv/parse-csv-record'
import type { FormatOptions } from './format-options'
import { JsonInference } from './json/infer-json-type'
import { TypedReader } from './json/typed-json-reader'
import { corruptColumnOption, parseModeOption, type ParsedRecord } from './parse-modes'
import { xmlInference } from './xml/infer-xml-type'
import { parseXml } from './xml/xml-document'
import { xmlParser } from './xml/xml-element-reader'
import { XmlMapping } from './xml/xml-members'

/** The rows of one text: `undefined` where nothing could be read. `problem` says why it is malformed, if it is. */
export interface ParsedRows {
  readonly rows: readonly (readonly Value[])[] | undefined
  readonly problem?: string
}

export interface RecordInference {
  /** The struct that also holds this record. */
  widen(soFar: DataType, text: string | null): DataType
  merge(a: DataType, b: DataType): DataType
}

export interface TextRecordFormat {
  /** `schema` is without the corrupt-record column. */
  reader(schema: StructType, options: FormatOptions): (text: string) => ParsedRows
  inference(options: FormatOptions): RecordInference
}

export function malformedText(text: string | null, problem: string): SparkException {
  const message = `The record ${text === null ? 'NULL' : excerpt(text)} is malformed: ${problem}. With { mode: 'PERMISSIVE' } what does not fit is read as null.`
  return new SparkException('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message)
}

export const NULL_RECORD = 'it holds no text'

function oneRow({ value, problem }: ParsedRecord): ParsedRows {
  return { rows: value === undefined ? undefined : [value as Value[]], problem }
}

/** What a malformed record adds to the type, under the option `mode`. */
function whenMalformed(options: FormatOptions): (failure: () => Error) => StructType {
  const mode = parseModeOption(options)
  const added = structType(mode === 'PERMISSIVE' ? [field(corruptColumnOption(options), STRING)] : [])
  return (failure) => {
    if (mode === 'FAILFAST') throw failure()
    return added
  }
}

/** `fieldSplitter`, under the options that limit a record's size. */
export function limitedSplitter(options: FormatOptions): (text: string) => (string | null)[] {
  const split = fieldSplitter(options, true)
  const [maxColumns, maxChars] = [options.integer('maxColumns', 20480), options.integer('maxCharsPerColumn', -1)]
  return (text) => {
    const fields = split(text)
    const excess =
      fields.length > maxColumns
        ? `more than ${maxColumns} fields (maxColumns)`
        : maxChars >= 0 &&
          fields.some((value) => value !== null && value.length > maxChars) &&
          `a field of more than ${maxChars} characters (maxCharsPerColumn)`
    if (excess) throw new SparkRuntimeException('MALFORMED_CSV_RECORD', `The record ${excerpt(text)} has ${excess}.`)
    return fields
  }
}

const csv: TextRecordFormat = {
  reader(schema, options) {
    const parse = recordParser(schema, options, limitedSplitter(options))
    return (text) => oneRow(parse(text))
  },
  inference(options) {
    const [inference, split] = [new TypeInference(options), limitedSplitter(options)]
    const typeAt = (struct: DataType, i: number): DataType => (struct as StructType).fields[i]?.type ?? NULL
    const widthOf = (struct: DataType): number => (struct as StructType).fields.length
    const positional = (length: number, typeOf: (i: number) => DataType): StructType =>
      structType(Array.from({ length }, (_, i) => field(`_c${i}`, typeOf(i))))
    return {
      widen(soFar, text) {
        const types = split(text!).map((value, i) =>
          value ? inference.widen(typeAt(soFar, i), value) : typeAt(soFar, i),
        )
        if (types.every((type, i) => type === typeAt(soFar, i))) return soFar
        return positional(Math.max(types.length, widthOf(soFar)), (i) => types[i] ?? typeAt(soFar, i))
      },
      merge: (a, b) => positional(Math.max(widthOf(a), widthOf(b)), (i) => inference.merge(typeAt(a, i), typeAt(b, i))),
    }
  },
}

const json: TextRecordFormat = {
  reader(schema, options) {
    const reader = new TypedReader(options, false)
    const readRow = reader.recordReader(schema)
    const spreadsArrays = options.text('singleVariantColumn') === undefined
    function readRows(token: Token): Value[][] | undefined {
      if (token === 'end') return []
      const isList = token === 'array' && spreadsArrays
      const rows: Value[][] = []
      while (isList ? reader.cursor.nextElement() : rows.length === 0) {
        const row = readRow(isList ? reader.cursor.next() : token) as Value[] | undefined
        if (!row) return undefined
        rows.push(row)
      }
      return rows
    }
    return (text) => {
      reader.problem = undefined
      const rows = attempt(() => readRows(reader.cursor.load(text).next()))
      return rows instanceof BadJson ? { rows: undefined, problem: rows.problem } : { rows, problem: reader.problem }
    }
  },
  inference(options) {
    const inference = new JsonInference(options)
    const { merge, cursor } = inference
    const malformed = whenMalformed(options)
    function typeOf(soFar: DataType, text: string | null): DataType {
      if (text === null) return malformed(() => malformedText(text, NULL_RECORD))
      const read = attempt(() => {
        const token = cursor.load(text).next()
        return inference.widen(token === 'object' ? soFar : NULL, token)
      })
      if (read instanceof BadJson) return malformed(() => malformedText(text, read.problem))
      let type = read
      while (type.kind === 'array') type = type.element
      if (type.kind === 'struct' || type.kind === 'null') return type
      return malformed(
        () => new SparkException('INVALID_JSON_RECORD_TYPE', `The record ${excerpt(text)} is not an object.`),
      )
    }
    return { widen: (soFar, text) => merge(soFar, typeOf(soFar, text)), merge }
  },
}

const xml: TextRecordFormat = {
  reader(schema, options) {
    const parse = xmlParser(schema, new XmlMapping(options))
    return (text) => oneRow(parse(parseXml(text)))
  },
  inference(options) {
    const { structOf, merge } = xmlInference(new XmlMapping(options))
    const malformed = whenMalformed(options)
    return {
      widen(soFar, text) {
        const root = text === null ? NULL_RECORD : parseXml(text)
        return merge(soFar, typeof root === 'string' ? malformed(() => malformedText(text, root)) : structOf(root))
      },
      merge,
    }
  },
}

export const TEXT_RECORD_FORMATS = { csv, json, xml }
