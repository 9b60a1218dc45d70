import { IllegalArgumentException, notImplemented } from '../../data/errors/exceptions'
import { innerTypes, isNested, type DataType } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import { textFormatter } from '../format-field'
import { invalidOption } from '../format-options'
import type { XmlMapping } from './xml-members'

/** A type, with what writes the values of its scalars. */
interface Shape {
  readonly type: DataType
  readonly parts: readonly Shape[]
  readonly format: (value: Value) => string
}
type Member = readonly [name: string, shape: Shape, value: Value]

const NAME = /^[\p{L}_:][\p{L}\p{N}\p{M}_:.·-]*$/u
const ENTITIES = new Map(Object.entries({ '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' }))
const ROOT_ATTRIBUTE = /\s+([^\s=]+)=(["'])(.*?)\2/gs
const IN_TEXT = /[<&\r]|(?<=\])>|^>/g
const IN_ATTRIBUTE = /[<&"\r\n\t]/g

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (unit) => ENTITIES.get(unit) ?? `&#x${unit.charCodeAt(0).toString(16)};`)
}

/** Writes a struct as one element, whose name is the option `rowTag`. */
export class XmlWriter {
  readonly #root: Shape
  readonly #rowTag: string
  readonly #itemTag: string
  readonly #indent: string
  readonly #checksNames: boolean

  constructor(
    type: DataType,
    private readonly mapping: XmlMapping,
  ) {
    const { options } = mapping
    this.#root = this.#shapeOf(type)
    this.#rowTag = options.text('rowTag') ?? 'ROW'
    this.#itemTag = options.text('arrayElementName') ?? 'item'
    this.#indent = options.text('indent') ?? '    '
    this.#checksNames = options.flag('validateName', true)
  }

  write(value: Value): string {
    return this.#element([this.#rowTag, this.#root, value], 0) + (this.#indent === '' ? '\n' : '')
  }

  /** As a row of a file: on a line of its own, inside the root element. */
  writeRow(value: Value): string {
    return `\n${this.#indent}${this.#element([this.#rowTag, this.#root, value], 1)}`
  }

  /** What comes before a file's rows, and what comes after them. */
  enclosure(): [head: string, tail: string] {
    const { options } = this.mapping
    const declaration = options.text('declaration') ?? 'version="1.0" encoding="UTF-8" standalone="yes"'
    if (/[<>]/.test(declaration)) throw invalidOption('declaration', 'cannot hold angle brackets')
    const [, name, rest] = /^(\S*)(.*)$/s.exec((options.text('rootTag') ?? 'ROWS').trim())!
    const attributes = Array.from(
      rest.matchAll(ROOT_ATTRIBUTE),
      ([, key, , text]) => ` ${this.#checked(key)}="${escaped(text, IN_ATTRIBUTE)}"`,
    )
    if (rest.replace(ROOT_ATTRIBUTE, '') !== '')
      throw invalidOption('rootTag', 'must be a name, and then any attributes: books lang="en"')
    const head = declaration === '' ? '' : `<?xml ${declaration}?>\n`
    return [`${head}<${this.#checked(name)}${attributes.join('')}>`, `\n</${name}>`]
  }

  #shapeOf(type: DataType): Shape {
    if (type.kind === 'variant') throw notImplemented('Writing a VARIANT as XML')
    const parts = innerTypes(type).map((part) => this.#shapeOf(part))
    return { type, parts, format: textFormatter(type, this.mapping.options) }
  }

  /** An array in a struct or map repeats its name; one in an array has items. Nulls are left out without `nullValue`. */
  #membersOf({ type, parts }: Shape, value: Value): Member[] {
    const items = value as readonly Value[]
    const named: Member[] =
      type.kind === 'map'
        ? (value as MapValue)[0].map((key, i) => [parts[0].format(key), parts[1], (value as MapValue)[1][i]])
        : items.map((item, i) =>
            type.kind === 'struct' ? [type.fields[i].name, parts[i], item] : [this.#itemTag, parts[0], item],
          )
    const spread = ([name, shape, member]: Member): Member[] =>
      type.kind !== 'array' && shape.type.kind === 'array' && member !== null
        ? (member as readonly Value[]).map((item) => [name, shape.parts[0], item])
        : [[name, shape, member]]
    return named.flatMap(spread).filter(([, , member]) => member !== null || this.mapping.nullValue !== undefined)
  }

  #element(member: Member, depth: number): string {
    const [name, shape, value] = member
    const tag = this.#checked(name)
    if (value === null || !isNested(shape.type)) return `<${tag}>${this.#text(member, IN_TEXT)}</${tag}>`
    const { attributePrefix, valueTag } = this.mapping
    let attributes = ''
    let content = ''
    let hasElements = false
    for (const inner of this.#membersOf(shape, value)) {
      if (inner[0] !== valueTag && attributePrefix !== '' && inner[0].startsWith(attributePrefix)) {
        attributes += ` ${this.#checked(inner[0].slice(attributePrefix.length))}="${this.#text(inner, IN_ATTRIBUTE)}"`
      } else if (inner[0] === valueTag) {
        content += this.#text(inner, IN_TEXT)
      } else {
        hasElements = true
        content += this.#newLine(depth + 1) + this.#element(inner, depth + 1)
      }
    }
    if (content === '') return `<${tag}${attributes}/>`
    return `<${tag}${attributes}>${content}${hasElements ? this.#newLine(depth) : ''}</${tag}>`
  }

  #text([, shape, value]: Member, special: RegExp): string {
    return escaped(value === null ? this.mapping.nullValue! : shape.format(value), special)
  }

  #newLine(depth: number): string {
    return this.#indent === '' ? '' : `\n${this.#indent.repeat(depth)}`
  }

  #checked(name: string): string {
    if (!this.#checksNames || NAME.test(name)) return name
    throw new IllegalArgumentException(
      'INVALID_XML_NAME',
      `${JSON.stringify(name)} cannot be a name in XML. Rename the field.`,
    )
  }
}
