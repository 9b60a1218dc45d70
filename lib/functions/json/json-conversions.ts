import { SparkException } from '../../data/errors/exceptions'
import { BadJson, attempt } from '../../data/json/json-cursor'
import { NULL, STRING, arrayType, containsType, isNested, sqlString, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { FormatOptions } from '../../records/format-options'
import { JsonInference, NO_FIELDS } from '../../records/json/infer-json-type'
import { JSON_OPTION_NAMES } from '../../records/json/json-options'
import { jsonWriter } from '../../records/json/json-value-writer'
import { TypedReader } from '../../records/json/typed-json-reader'
import { finishInferred } from '../../records/merge-inferred-types'
import { typeMismatch } from '../call-errors'
import { defineScalar, type CallSite } from '../definition'
import {
  INFERRING,
  PARSING,
  PRINTING,
  checkSample,
  checkedOptionsAt,
  optionsAt,
  typeAt,
  withParseMode,
} from '../documents/document-arguments'

function checkDocumentType(call: CallSite, type: DataType): void {
  if (isNested(type) || type.kind === 'variant') return
  throw typeMismatch(
    'INVALID_JSON_SCHEMA',
    call,
    `it needs a struct, an array, a map or a variant, not ${sqlString(type)}.`,
  )
}

export const fromJson = defineScalar<DataType>({
  ...PARSING,
  name: 'from_json',
  doc: 'Reads JSON text as a struct, array, map or variant, with the options of `read.json`. What does not fit is NULL.',
  examples: { [`from_json('{"id": 7, "tags": ["new"]}', 'id INT, tags ARRAY<STRING>')`]: '{7, [new]}' },
  bind(call) {
    const type = typeAt(call, 1)
    checkDocumentType(call, type)
    if (containsType(type, (inner) => inner.kind === 'map' && inner.key.kind !== 'string')) {
      throw typeMismatch('INVALID_JSON_MAP_KEY_TYPE', call, 'the keys of a map that is read from JSON must be strings.')
    }
    documentParser(type, checkedOptionsAt(call, 2, JSON_OPTION_NAMES))
    return type
  },
  display: (args, call) => (call.bound.kind === 'map' ? 'entries' : PARSING.display(args, call)),
  returns: (call) => call.bound,
  nullable: true,
  prepare: (call) => documentParser(call.bound, optionsAt(call, 2)),
})

function documentParser(type: DataType, options: FormatOptions): (text: string) => Value {
  return withParseMode('from_json', type, options, (stored) => {
    const reader = new TypedReader(options, false)
    const read = reader.documentReader(stored)
    return (text) => {
      reader.problem = undefined
      const value = attempt(() => {
        const token = reader.cursor.load(text).next()
        return token === 'end' ? null : read(token)
      })
      return value instanceof BadJson
        ? { value: undefined, problem: value.problem }
        : { value, problem: reader.problem }
    }
  })
}

export const toJson = defineScalar({
  ...PRINTING,
  name: 'to_json',
  doc: 'A struct, array, map or variant as JSON text, with the options of `write.json`.',
  examples: { "to_json(named_struct('id', 7, 'tags', array('new')))": '{"id":7,"tags":["new"]}' },
  bind(call) {
    checkDocumentType(call, call.args[0].type)
    jsonWriter(call.args[0].type, checkedOptionsAt(call, 1, JSON_OPTION_NAMES))
    return undefined
  },
  prepare: (call) => jsonWriter(call.args[0].type, optionsAt(call, 1)),
})

export const schemaOfJson = defineScalar({
  ...INFERRING,
  name: 'schema_of_json',
  doc: 'The type that a constant sample of JSON has, as text for `from_json`.',
  examples: { [`schema_of_json('{"id": 7, "at": [1.5]}')`]: 'STRUCT<at: ARRAY<DOUBLE>, id: BIGINT>' },
  params: 'json: lit, options?: lit',
  bind(call) {
    checkedOptionsAt(call, 1, JSON_OPTION_NAMES)
    checkSample(call)
    return undefined
  },
  prepare: (call) => (json: string) => sqlString(typeOfSample(json, optionsAt(call, 1))),
})

function typeOfSample(json: string, options: FormatOptions): DataType {
  const inference = new JsonInference(options)
  const type = attempt(() => inference.widen(NULL, inference.cursor.load(json).next()))
  if (type instanceof BadJson) {
    const message = `The sample of schema_of_json is not JSON: at character ${type.position + 1} ${type.problem}.`
    throw new SparkException('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message)
  }
  const finished = finishInferred(type, options.flag('dropFieldIfAllNull'))
  if (type.kind === 'array' && type.element.kind === 'struct') return finished ?? arrayType(NO_FIELDS)
  return finished ?? (type.kind === 'struct' ? NO_FIELDS : STRING)
}
