import type { Field } from '../../data/types/data-types'
import { DECLARED_TYPE } from '../analyzer/expressions/char-types'
import type { CatalogEntry } from '../catalog/session-catalog'
import { parseDataType } from '../parser/sql-parser'
import type { Session } from './statement-session'

export function commentOf({ metadata }: Field): string | null {
  return typeof metadata?.comment === 'string' ? metadata.comment : null
}

/** A query's column with the CHAR or VARCHAR type that its table gave it. */
export function withDeclaredType(field: Field): Field {
  const { [DECLARED_TYPE]: declared, ...metadata } = field.metadata ?? {}
  if (typeof declared !== 'string') return field
  const { name, nullable, type } = field
  // The text of a struct does not quote the names of its fields.
  if (/struct</.test(declared) && /[^\w<>(),:]/.test(declared)) return field
  const parsed = parseDataType(declared)
  return { name, nullable, metadata, type: type.kind === 'string' ? { ...type, ...parsed } : parsed }
}

/** A stored table's columns as they were declared, without listing its files. */
export function fieldsOf({ catalog }: Session, entry: CatalogEntry): readonly Field[] {
  const fields = entry.kind === 'stored' ? entry.definition.schema.fields : catalog.read(entry).plan.output
  return fields.map(withDeclaredType)
}
