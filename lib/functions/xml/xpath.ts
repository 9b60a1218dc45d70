import type { Element } from '@xmldom/xmldom'
import { IllegalArgumentException, SparkRuntimeException } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import { BOOLEAN, DOUBLE, FLOAT, INT, LONG, SHORT, STRING, arrayType, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { MAX_LONG, MIN_LONG, toLong, type Long } from '../../data/values/long'
import { lazy } from '../../host/index'
import { contentOf, parseXml } from '../../records/xml/xml-document'
import { constantAt } from '../call-shapes'
import { defineScalar, type FunctionDefinition } from '../definition'

const xpathLibrary = lazy<typeof import('xpath')>(() => require('xpath'))

/** The part of the `xpath` package that its own declarations leave out. */
interface XPathResult {
  stringValue(): string
  numberValue(): number
  booleanValue(): boolean
  nodeset(): { toArray(): { nodeValue: string | null }[] }
}
interface XPathLibrary {
  parse(path: string): { evaluate(options: { node: unknown; namespaces: (prefix: string) => string }): XPathResult }
}

function blamingPath<T>(path: string, run: () => T): T {
  try {
    return run()
  } catch (cause) {
    const message = `The XPath ${excerpt(path)} cannot be used: ${(cause as Error).message.split('\n')[0]}.`
    throw new IllegalArgumentException('INVALID_XPATH', message, { cause })
  }
}

/** Spark parses without namespaces: the step `b` finds `p:b` too, and the step `p:b` finds nothing. */
function dropNamespaces(element: Element): void {
  for (const node of [element, ...Array.from(element.attributes)]) Object.assign(node, { namespaceURI: null })
  for (const part of contentOf(element)) if (typeof part !== 'string') dropNamespaces(part)
}

function evaluator(path: string, read: (result: XPathResult) => Value): (xml: string) => Value {
  const compiled = blamingPath(path, () => (xpathLibrary() as unknown as XPathLibrary).parse(path))
  return (xml) => {
    if (xml === '') return null
    const root = parseXml(xml)
    if (typeof root === 'string')
      throw new SparkRuntimeException('MALFORMED_XML', `${excerpt(xml)} is not XML: ${root}.`)
    dropNamespaces(root)
    return blamingPath(path, () =>
      read(compiled.evaluate({ node: root.ownerDocument, namespaces: (prefix) => prefix })),
    )
  }
}

const SAMPLE = `'<box id="7"><kg>1.5</kg><kg>2</kg></box>'`

function xpathFunction(
  [name, ...aliases]: readonly string[],
  returns: DataType,
  doc: string,
  [path, result]: readonly [string, string],
  read: (result: XPathResult) => Value,
): FunctionDefinition {
  return defineScalar({
    name,
    aliases,
    doc,
    examples: { [`${name}(${SAMPLE}, '${path}')`]: result },
    params: 'xml, path',
    args: [STRING],
    strictArgs: true,
    constants: [1],
    returns,
    nullable: true,
    prepare(call) {
      const text = constantAt<string>(call, 1)
      return text ? evaluator(text, read) : () => null
    },
  })
}

/** As Java narrows a double: toward zero, NaN to 0, and no further than the type's ends. */
function saturated(result: XPathResult, least: Long, most: Long): Long {
  const value = Math.trunc(result.numberValue()) || 0
  return value <= least ? least : value >= most ? most : toLong(BigInt(value))
}

const intOf = (result: XPathResult): number => saturated(result, -(2 ** 31), 2 ** 31 - 1) as number
const wholeNumber = (type: string): string => `The result of an XPath on XML text as ${type}; 0 if it finds no number.`
const fraction = (type: string): string => `The result of an XPath on XML text as ${type}; NaN if it finds no number.`

export const xpath = xpathFunction(
  ['xpath'],
  arrayType(STRING),
  'The values of the text and attribute nodes that an XPath finds in XML text. An element gives NULL.',
  ['box/kg/text()', '[1.5, 2]'],
  (result) =>
    result
      .nodeset()
      .toArray()
      .map((node) => node.nodeValue ?? null),
)
export const xpathString = xpathFunction(
  ['xpath_string'],
  STRING,
  'The text of the first node that an XPath finds in XML text.',
  ['box/@id', '7'],
  (result) => result.stringValue(),
)
export const xpathBoolean = xpathFunction(
  ['xpath_boolean'],
  BOOLEAN,
  'Whether an XPath is true of XML text, or finds a node in it.',
  ['box/@id > 9', 'false'],
  (result) => result.booleanValue(),
)
export const xpathShort = xpathFunction(
  ['xpath_short'],
  SHORT,
  wholeNumber('a SMALLINT'),
  ['count(//kg)', '2'],
  (result) => (intOf(result) << 16) >> 16,
)
export const xpathInt = xpathFunction(['xpath_int'], INT, wholeNumber('an INT'), ['box/kg', '1'], intOf)
export const xpathLong = xpathFunction(['xpath_long'], LONG, wholeNumber('a BIGINT'), ['box/@id', '7'], (result) =>
  saturated(result, MIN_LONG, MAX_LONG),
)
export const xpathFloat = xpathFunction(['xpath_float'], FLOAT, fraction('a FLOAT'), ['box/kg', '1.5'], (result) =>
  Math.fround(result.numberValue()),
)
export const xpathDouble = xpathFunction(
  ['xpath_double', 'xpath_number'],
  DOUBLE,
  fraction('a DOUBLE'),
  ['sum(//kg)', '3.5'],
  (result) => result.numberValue(),
)
