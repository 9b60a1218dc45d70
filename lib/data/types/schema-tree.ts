import type { DataType, StructType } from './data-types'
import { typeName } from './type-json'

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
