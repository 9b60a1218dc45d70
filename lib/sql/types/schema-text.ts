import { quoteIfNeeded, simpleString, sqlString, type DataType, type StructType } from '../../data/types/data-types'
import { typeName } from '../../data/types/type-json'
import { quoteText } from '../../plan/names'

const META_CHARACTERS = '\n\r\t\f\b\v\x07'

/** Makes control characters visible, so that a name or a value stays on one line. */
export function escapeMetaCharacters(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x07-\r]/g, (char) => `\\${'nrtfbva'[META_CHARACTERS.indexOf(char)]}`)
}

/** A depth of 0 or less means all levels. */
export function treeString(schema: StructType, maxDepth = 0): string {
  return `root\n${treeLines(schema, ' |', maxDepth > 0 ? maxDepth : Infinity)}`
}

function treeLines(type: DataType, prefix: string, depth: number): string {
  if (depth <= 0) return ''
  const branch = (label: string, inner: DataType, note: string): string =>
    `${prefix}-- ${label}: ${typeName(inner)}${note}\n${treeLines(inner, `${prefix}    |`, depth - 1)}`
  switch (type.kind) {
    case 'array':
      return branch('element', type.element, ` (containsNull = ${type.containsNull})`)
    case 'map':
      return (
        branch('key', type.key, '') + branch('value', type.value, ` (valueContainsNull = ${type.valueContainsNull})`)
      )
    case 'struct':
      return type.fields
        .map((field) => branch(escapeMetaCharacters(field.name), field.type, ` (nullable = ${field.nullable})`))
        .join('')
    default:
      return ''
  }
}

export function toDdl(schema: StructType): string {
  return schema.fields
    .map(({ name, type, nullable, metadata }) => {
      const comment = typeof metadata?.comment === 'string' ? ` COMMENT ${quoteText(metadata.comment)}` : ''
      return `${quoteIfNeeded(name)} ${sqlString(type)}${nullable ? '' : ' NOT NULL'}${comment}`
    })
    .join(',')
}

/** How Spark sums up a frame: `[a: int, b: string ... 1 more field]`. */
export function briefSchema({ fields }: StructType): string {
  const shown = fields.slice(0, 2).map(({ name, type }) => `${name}: ${simpleString(type)}`)
  const more = fields.length - shown.length
  return `[${shown.join(', ')}${more > 0 ? ` ... ${more} more field${more > 1 ? 's' : ''}` : ''}]`
}
