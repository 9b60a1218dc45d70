/** What DESCRIBE EXTENDED and SHOW TABLE EXTENDED tell of a table, a view or a partition, in Spark's order. */
import { readSetting } from '../../conf/setting'
import { VIEW_SCHEMA_BINDING } from '../../conf/settings/catalog-settings'
import { quoteIdentifier } from '../../data/types/data-types'
import { NULL_PARTITION, unescapeName } from '../../formats/files/partition-names'
import type { Properties } from '../../plan/statement'
import { baseName, joinPath, withScheme } from '../../storage/paths'
import { CATALOG_NAME, type Statistics, type TableDefinition } from '../../tables/table-definitions'
import type { CatalogEntry, SessionCatalog } from '../catalog/session-catalog'
import { SqlView, type ViewText } from '../catalog/stored-views'
import { partitionFiles } from './partitions'
import { redacted } from './set-statements'
import type { Table } from './statement-session'

/** `json` is how DESCRIBE … AS JSON gives it, if not as its text. */
export interface Detail {
  readonly label: string
  readonly text: string
  readonly json?: unknown
}

/** As Java prints a date. */
export function timeText(milliseconds: number): string {
  const [weekday, day, month, year, time] = new Date(milliseconds).toUTCString().split(/,? /)
  return `${weekday} ${month} ${day} ${time} UTC ${year}`
}

/** Sorted by key, without credentials. */
export function shownEntries(properties: Properties): [string, string][] {
  return Object.keys(properties)
    .sort()
    .map((key) => [key, redacted(key, properties[key])])
}

function detail(label: string, text: string | undefined, json?: unknown): Detail[] {
  return text === undefined ? [] : [{ label, text, json }]
}

export function names(label: string, columns: readonly string[]): Detail[] {
  return detail(label, `[${columns.map(quoteIdentifier).join(', ')}]`, columns)
}

function pairs(label: string, entries: readonly (readonly string[])[]): Detail[] {
  const text = `[${entries.map((entry) => entry.join('=')).join(', ')}]`
  return entries.length > 0 ? detail(label, text, Object.fromEntries(entries)) : []
}

function times(created: number): Detail[] {
  const json = new Date(created).toISOString().replace(/\.\d+/, '')
  return [...detail('Created Time', timeText(created), json), ...detail('Last Access', 'UNKNOWN')]
}

function figures(label: string, statistics: Statistics | undefined): Detail[] {
  if (!statistics) return []
  const { bytes, rows } = statistics
  const text = `${bytes} bytes${rows === undefined ? '' : `, ${rows} rows`}`
  return detail(label, text, { size_in_bytes: bytes, num_rows: rows })
}

export function bucketDetails({ bucketSpec }: TableDefinition): Detail[] {
  if (!bucketSpec) return []
  return [
    ...detail('Num Buckets', `${bucketSpec.numBuckets}`, bucketSpec.numBuckets),
    ...names('Bucket Columns', bucketSpec.columns),
    ...names('Sort Columns', bucketSpec.sortColumns),
  ]
}

export function storageDetails({ warehouse }: SessionCatalog, { id, table }: Table, folder?: string): Detail[] {
  const root = warehouse.locationOf(id, table)
  return [
    ...detail('Location', root && withScheme(folder === undefined ? root : joinPath(root, folder))),
    ...pairs('Storage Properties', shownEntries(table.options)),
  ]
}

function viewDetails(catalog: SessionCatalog, view: Partial<ViewText>, isStored: boolean): Detail[] {
  const { text, database, queryColumns, schemaMode = isStored ? 'COMPENSATION' : 'BINDING' } = view
  return [
    ...detail('View Text', text),
    ...detail('View Original Text', isStored ? text : undefined),
    ...detail('View Schema Mode', readSetting(catalog.settings, VIEW_SCHEMA_BINDING) ? schemaMode : undefined),
    ...detail('View Catalog and Namespace', database && `${CATALOG_NAME}.${database}`),
    ...(queryColumns ? names('View Query Output Columns', queryColumns) : []),
  ]
}

export function detailsOf(catalog: SessionCatalog, entry: CatalogEntry): Detail[] {
  const [name, database, catalogName] = entry.name.toReversed()
  const head = (created: number, type: string): Detail[] => [
    ...detail('Catalog', catalogName),
    ...detail('Database', database),
    ...detail('Table', name),
    ...times(created),
    ...detail('Created By', 'flintframe'),
    ...detail('Type', type),
  ]
  if (entry.kind === 'temporary') {
    const view = entry.view instanceof SqlView ? entry.view.definition : {}
    return [...head(entry.created, 'VIEW'), ...viewDetails(catalog, view, false)]
  }
  const { id, definition } = entry
  const comment = detail('Comment', definition.comment)
  const properties = pairs('Table Properties', shownEntries(definition.properties))
  if (definition.kind === 'view')
    return [...head(definition.created, 'VIEW'), ...comment, ...viewDetails(catalog, definition, true), ...properties]
  return [
    ...head(definition.created, definition.managed ? 'MANAGED' : 'EXTERNAL'),
    ...detail('Provider', definition.provider ?? definition.format),
    ...bucketDetails(definition),
    ...comment,
    ...properties,
    ...figures('Statistics', definition.statistics),
    ...storageDetails(catalog, { id, table: definition }),
    ...detail('Partition Provider', definition.partitionColumns.length > 0 ? 'Catalog' : undefined),
  ]
}

/** `folder` is the partition's path from the table's. */
export function partitionDetails(catalog: SessionCatalog, target: Table, folder: string): Detail[] {
  const { firstWrite, partitionStatistics, created } = target.table
  const values = folder.split('/').map((part) => part.split('=').map(unescapeName))
  // Spark notes the files that it finds when it first lists a table's partitions, and no later ones.
  const first = firstWrite
    ? partitionFiles(catalog, target, folder).filter(({ path }) => baseName(path).includes(firstWrite))
    : []
  const parameters = [
    ['numFiles', `${first.length}`],
    ['totalSize', `${first.reduce((sum, { size }) => sum + size, 0)}`],
    ['transient_lastDdlTime', `${Math.floor(created / 1000)}`],
  ]
  return [
    ...pairs(
      'Partition Values',
      values.map(([column, value]) => [column, value === NULL_PARTITION ? 'null' : value]),
    ),
    ...storageDetails(catalog, target, folder),
    ...pairs('Partition Parameters', first.length > 0 ? parameters : []),
    ...times(created),
    ...figures('Partition Statistics', partitionStatistics?.[folder]),
  ]
}
