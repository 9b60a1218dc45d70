import type { Element } from '@xmldom/xmldom'
import { UnsupportedOperationException, notImplemented } from '../../data/errors/exceptions'
import { excerpt } from '../../data/errors/excerpt'
import { isFloating, simpleString, sqlString, type DataType, type StructType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { doubtsOf, innerName, type OddValueListener } from '../odd-values'
import { textParser } from '../parse-field'
import { binaryParser } from './binary-text'
import type { ParsedRecord } from '../parse-modes'
import { contentOf } from './xml-document'
import { plainText, type Member, type XmlMapping } from './xml-members'

type ContentReader = (content: Element | string) => Value

/** Reads what `parseXml` gave as a struct. A value that does not fit is null, and the record malformed. */
export function xmlParser(
  schema: StructType,
  mapping: XmlMapping,
  onOddValue?: OddValueListener,
): (root: Element | string) => ParsedRecord {
  let problem: string | undefined
  const membersOf = (content: Element | string): Member[] =>
    typeof content === 'string' ? [[mapping.valueTag, content]] : mapping.membersOf(content)

  function readerOf(type: DataType, column: string): ContentReader {
    if (type.kind === 'struct') return structReader(type, column)
    if (type.kind !== 'array' && type.kind !== 'map') return scalarReader(type, column)
    const read = readerOf(type.kind === 'array' ? type.element : type.value, column)
    return (content) => {
      const members = membersOf(content)
      if (members.length === 0) return null
      if (type.kind === 'array') return members.map(([, member]) => read(member))
      const entries = new Map(members)
      return [[...entries.keys()], Array.from(entries.values(), read)]
    }
  }

  /** An array field collects every member of its name; any other takes the last. */
  function structReader({ fields }: StructType, column: string): ContentReader {
    const positions = new Map(fields.map(({ name }, i) => [mapping.nameKey(name), i]))
    const readers = fields.map(({ name, type }) =>
      readerOf(type.kind === 'array' ? type.element : type, innerName(column, name)),
    )
    return (content) => {
      const values: Value[] = fields.map(() => null)
      for (const [name, member] of membersOf(content)) {
        const position = positions.get(mapping.nameKey(name))
        if (position === undefined) continue
        if (fields[position].type.kind === 'array')
          ((values[position] ??= []) as Value[]).push(readers[position](member))
        else values[position] = readers[position](member)
      }
      return values
    }
  }

  function scalarReader(type: DataType, column: string): ContentReader {
    if (type.kind === 'null') return () => null
    const parse = scalarParser(type, mapping)
    const isDoubtful = onOddValue && doubtsOf(type, parse)
    return (content) => {
      const text = mapping.valueOf(plainText(content) ?? innerXml(content as Element))
      if (text === null || (text === '' && type.kind !== 'string')) return null
      const value = parse(text)
      if (value === undefined) problem ??= `${excerpt(text)} is not ${simpleString(type)}`
      if (value === undefined || isDoubtful?.(text)) onOddValue?.({ column, type, text, isNull: value === undefined })
      return value ?? null
    }
  }

  const read = structReader(schema, '')
  return (root) => {
    if (typeof root === 'string') return { value: undefined, problem: root }
    problem = undefined
    const value = read(root)
    return { value, problem }
  }
}

function scalarParser(type: DataType, { options }: XmlMapping): (text: string) => Value | undefined {
  if (type.kind === 'variant') throw notImplemented('Reading XML as a VARIANT')
  if (type.kind === 'calendar_interval') {
    throw new UnsupportedOperationException('UNSUPPORTED_DATATYPE', `XML cannot be read as ${sqlString(type)}.`)
  }
  if (type.kind === 'binary') return binaryParser(options.settings)
  const parse = textParser(type, options)
  if (isFloating(type)) return (text) => parse(text.replaceAll(',', ''))
  return type.kind === 'boolean' ? (text) => (text === '1' || text === '0' ? text === '1' : parse(text)) : parse
}

/** As in Spark, the text is not escaped again. */
function innerXml(element: Element): string {
  const parts = contentOf(element).map((part) => {
    if (typeof part === 'string') return part
    const attributes = Array.from(part.attributes, ({ name, value }) => ` ${name}="${value}"`).join('')
    return `<${part.tagName}${attributes}>${innerXml(part)}</${part.tagName}>`
  })
  return parts.join('')
}
