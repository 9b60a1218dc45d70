import { quoteIfNeeded, simpleString, sqlString, type StructType } from '../../data/types/data-types'
import { quoteText } from '../../plan/names'

export { escapeMetaCharacters, treeString } from '../../data/types/schema-tree'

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
