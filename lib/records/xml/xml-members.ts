/** How XML maps to named fields: attributes take a prefix, and an element's own text has a name of its own. */
import type { Element } from '@xmldom/xmldom'
import { notImplemented } from '../../data/errors/exceptions'
import { invalidOption, type FormatOptions } from '../format-options'
import { MALFORMED_OPTION_NAMES } from '../parse-modes'
import { VALUE_OPTION_NAMES } from '../temporal-options'
import { contentOf } from './xml-document'

// prettier-ignore
export const XML_OPTION_NAMES = [
  'rowTag', 'attributePrefix', 'valueTag', 'excludeAttribute', 'ignoreSurroundingSpaces', 'ignoreNamespace', 'nullValue',
  'inferSchema', 'prefersDecimal', 'preferDate', 'arrayElementName', 'indent', 'validateName',
  ...VALUE_OPTION_NAMES, ...MALFORMED_OPTION_NAMES,
]
const REFUSED_OPTIONS = ['rowValidationXSDPath', 'wildcardColName', 'singleVariantColumn']

export type Member = readonly [name: string, content: Element | string]

export class XmlMapping {
  readonly attributePrefix: string
  readonly valueTag: string
  readonly nullValue: string | undefined
  /** Two names are one field when their keys are equal. */
  readonly nameKey: (name: string) => string
  readonly #excludesAttributes: boolean
  readonly #ignoresNamespace: boolean
  readonly #trims: boolean

  constructor(readonly options: FormatOptions) {
    const refused = REFUSED_OPTIONS.find((name) => options.text(name) !== undefined)
    if (refused) throw notImplemented(`The XML option ${refused}`)
    this.attributePrefix = options.text('attributePrefix') ?? '_'
    this.valueTag = options.text('valueTag') ?? '_VALUE'
    if (this.valueTag === '' || this.valueTag === this.attributePrefix) {
      throw invalidOption('valueTag', 'cannot be empty, or the same as attributePrefix')
    }
    this.nullValue = options.text('nullValue')
    this.nameKey = options.isCaseSensitive ? (name) => name : (name) => name.toLowerCase()
    this.#excludesAttributes = options.flag('excludeAttribute')
    this.#ignoresNamespace = options.flag('ignoreNamespace')
    this.#trims = options.flag('ignoreSurroundingSpaces', true)
  }

  /** Attributes, child elements and text that is not blank, in the document's order. */
  membersOf(element: Element): Member[] {
    const attributes = this.#excludesAttributes ? [] : Array.from(element.attributes)
    return [
      ...attributes.map(({ name, value }): Member => [this.attributePrefix + this.#nameOf(name), value]),
      ...contentOf(element)
        .filter((part) => typeof part !== 'string' || /[^ \t\r\n]/.test(part))
        .map((part): Member => [typeof part === 'string' ? this.valueTag : this.#nameOf(part.tagName), part]),
    ]
  }

  /** `null` for the option `nullValue`. */
  valueOf(text: string): string | null {
    const value = this.#trims ? text.trim() : text
    return value === this.nullValue ? null : value
  }

  #nameOf(name: string): string {
    return this.#ignoresNamespace ? name.slice(name.lastIndexOf(':') + 1) : name
  }
}

/** An element's text; `undefined` if it holds elements. */
export function plainText(content: Element | string): string | undefined {
  if (typeof content === 'string') return content
  const parts = contentOf(content)
  return parts.every((part) => typeof part === 'string') ? parts.join('') : undefined
}
