/** DESCRIBE EXTENDED … AS JSON. */
import { DEFAULT_COLLATION, simpleString, type DataType, type Field } from '../../data/types/data-types'
import type { CatalogEntry, SessionCatalog } from '../catalog/session-catalog'
import { clusteringOf } from '../../tables/table-definitions'
import { defaultOf } from './column-defaults'
import { commentOf } from './declared-columns'
import { bucketDetails, detailsOf, names, partitionDetails, storageDetails, type Detail } from './table-details'

function typeJson(type: DataType): object {
  switch (type.kind) {
    case 'string':
      return { name: 'string', collation: type.collation ?? DEFAULT_COLLATION }
    case 'decimal':
      return { name: 'decimal', precision: type.precision, scale: type.scale }
    case 'timestamp':
      return { name: 'timestamp_ltz' }
    case 'year_month_interval':
    case 'day_time_interval':
      return { name: 'interval', start_unit: type.start, end_unit: type.end }
    case 'array':
      return { name: 'array', element_type: typeJson(type.element), element_nullable: type.containsNull }
    case 'map': {
      const [key_type, value_type] = [type.key, type.value].map(typeJson)
      return { name: 'map', key_type, value_type, value_nullable: type.valueContainsNull }
    }
    case 'struct':
      return { name: 'struct', fields: type.fields.map(fieldJson) }
    default:
      return { name: simpleString(type) }
  }
}

function fieldJson(field: Field): object {
  const { name, type, nullable } = field
  return { name, type: typeJson(type), nullable, comment: commentOf(field) ?? undefined, default: defaultOf(field) }
}

/** The details that Spark puts first. Where a label comes again, the first one stands. */
function leadingDetails(catalog: SessionCatalog, entry: CatalogEntry, folder: string | undefined): Detail[] {
  if (entry.kind === 'temporary' || entry.definition.kind === 'view') return []
  const target = { id: entry.id, table: entry.definition }
  if (folder !== undefined) return partitionDetails(catalog, target, folder)
  const clustering = clusteringOf(target.table)
  return [
    ...(clustering.length > 0 ? names('Clustering Columns', clustering) : []),
    ...bucketDetails(target.table),
    ...storageDetails(catalog, target),
  ]
}

export function describeAsJson(
  catalog: SessionCatalog,
  entry: CatalogEntry,
  fields: readonly Field[],
  folder: string | undefined,
): string {
  const [table_name, schema_name = 'session', catalog_name = 'system'] = entry.name.toReversed()
  const head = { table_name, catalog_name, namespace: [schema_name], schema_name, columns: fields.map(fieldJson) }
  const json: Record<string, unknown> = head
  const partitions =
    entry.kind === 'stored' && entry.definition.kind === 'table' ? entry.definition.partitionColumns : []
  const details = [
    ...leadingDetails(catalog, entry, folder),
    ...detailsOf(catalog, entry).filter(({ label }) => !['Catalog', 'Database', 'Table'].includes(label)),
    ...(partitions.length > 0 ? names('Partition Columns', partitions) : []),
  ]
  for (const detail of details) json[detail.label.toLowerCase().replaceAll(' ', '_')] ??= detail.json ?? detail.text
  json.collation ??= DEFAULT_COLLATION
  return JSON.stringify(json)
}
