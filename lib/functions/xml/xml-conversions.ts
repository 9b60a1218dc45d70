import { SparkException } from '../../data/errors/exceptions'
import {
  STRING,
  containsType,
  field,
  sqlString,
  structType,
  type DataType,
  type StructType,
} from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { FormatOptions } from '../../records/format-options'
import { finishInferred } from '../../records/merge-inferred-types'
import { corruptColumnOption, parseModeOption } from '../../records/parse-modes'
import { xmlInference } from '../../records/xml/infer-xml-type'
import { parseXml } from '../../records/xml/xml-document'
import { xmlParser } from '../../records/xml/xml-element-reader'
import { XmlWriter } from '../../records/xml/xml-element-writer'
import { XML_OPTION_NAMES, XmlMapping } from '../../records/xml/xml-members'
import { typeMismatch, unexpectedInputType } from '../call-errors'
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

function documentParser(type: StructType, options: FormatOptions): (text: string) => Value {
  return withParseMode('from_xml', type, options, (stored) => {
    const parse = xmlParser(stored, new XmlMapping(options))
    return (text) => parse(parseXml(text))
  })
}

export const fromXml = defineScalar<StructType>({
  ...PARSING,
  name: 'from_xml',
  doc: 'Reads an XML element as a struct. The field `_id` is the attribute `id`, and `_VALUE` the text. What does not fit is NULL.',
  examples: { [`from_xml('<box id="7"><kg>2</kg><kg>3</kg></box>', '_id INT, kg ARRAY<INT>')`]: '{7, [2, 3]}' },
  bind(call) {
    const type = structAt(call, 1)
    if (containsType(type, (inner) => inner.kind === 'map' && inner.key.kind !== 'string')) {
      throw typeMismatch('INVALID_XML_MAP_KEY_TYPE', call, 'the keys of a map that is read from XML must be strings.')
    }
    documentParser(type, checkedOptionsAt(call, 2, XML_OPTION_NAMES))
    return type
  },
  returns: (call) => call.bound,
  nullable: true,
  prepare: (call) => documentParser(call.bound, optionsAt(call, 2)),
})

export const toXml = defineScalar({
  ...PRINTING,
  name: 'to_xml',
  doc: 'A struct as an XML element, named by the option `rowTag`. A field whose name starts with `_` is an attribute.',
  examples: { "to_xml(named_struct('_id', 7), map('rowTag', 'box'))": '<box id="7"/>' },
  bind(call) {
    if (call.args[0].type.kind !== 'struct') throw unexpectedInputType(call, 0, 'struct')
    new XmlWriter(call.args[0].type, new XmlMapping(checkedOptionsAt(call, 1, XML_OPTION_NAMES)))
    return undefined
  },
  prepare(call) {
    const writer = new XmlWriter(call.args[0].type, new XmlMapping(optionsAt(call, 1)))
    return (value: Value) => writer.write(value)
  },
})

export const schemaOfXml = defineScalar({
  ...INFERRING,
  name: 'schema_of_xml',
  doc: 'The type that a constant XML element has, as text for `from_xml`.',
  examples: { [`schema_of_xml('<box id="7"><kg>1.5</kg></box>')`]: 'STRUCT<_id: BIGINT, kg: DOUBLE>' },
  params: 'xml: lit, options?: lit',
  bind(call) {
    checkedOptionsAt(call, 1, XML_OPTION_NAMES)
    checkSample(call)
    return undefined
  },
  prepare: (call) => (xml: string) => sqlString(typeOfSample(xml, optionsAt(call, 1))),
})

function typeOfSample(xml: string, options: FormatOptions): DataType {
  const root = parseXml(xml)
  if (typeof root !== 'string')
    return finishInferred(xmlInference(new XmlMapping(options)).structOf(root), false) ?? structType([])
  if (parseModeOption(options) === 'PERMISSIVE') return structType([field(corruptColumnOption(options), STRING)])
  throw new SparkException(
    'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION',
    `The sample of schema_of_xml is not XML: ${root}.`,
  )
}
