import { AnalysisException } from '../../data/errors/exceptions'
import { quoteIdentifier, simpleString, type Field } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { requireFunction } from '../../functions/bind'
import { parseParameters } from '../../functions/parameters'
import { host } from '../../host/index'
import { quoteName } from '../../plan/names'
import type { DescribeStatement, Properties } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import { unresolvedColumn } from '../analyzer/analysis-errors'
import { withScheme } from '../../storage/paths'
import type { CatalogEntry } from '../catalog/session-catalog'
import { CATALOG_NAME, clusteringOf, type Definition, type TableId } from '../../tables/table-definitions'
import { redacted } from './set-statements'
import { requireTable, result, type Session } from './statement-session'
import { requirePartitions } from './table-statements'

type Of<Kind> = Extract<DescribeStatement, { kind: Kind }>
type Detail = readonly [name: string, value: string | undefined]

const COLUMNS = ['col_name', 'data_type', 'comment?']

export function commentOf({ metadata }: Field): string | null {
  return typeof metadata?.comment === 'string' ? metadata.comment : null
}

function columnRow(field: Field): Value[] {
  return [field.name, simpleString(field.type), commentOf(field)]
}

/** Sorted by key, without credentials. */
export function shownEntries(properties: Properties): [string, string][] {
  return Object.keys(properties)
    .sort()
    .map((key) => [key, redacted(key, properties[key])])
}

/** A stored table's columns as they were declared, without listing its files. */
export function fieldsOf({ catalog }: Session, entry: CatalogEntry): readonly Field[] {
  return entry.kind === 'stored' ? entry.definition.schema.fields : catalog.read(entry).plan.output
}

export function describeQuery({ context }: Session, { plan }: Of<'DescribeQuery'>): LocalData {
  return result(COLUMNS, context.analyze(plan).plan.output.map(columnRow))
}

export function describeTable(session: Session, statement: Of<'DescribeTable'>): LocalData {
  const entry = session.catalog.require(statement.table)
  const fields = fieldsOf(session, entry)
  if (statement.column) return describeColumn(session, entry, statement.column, statement.extended)
  if (statement.partition)
    requirePartitions(session, requireTable(session, statement.table, 'DESCRIBE … PARTITION'), statement.partition)
  const rows = fields.map(columnRow)
  if (entry.kind === 'temporary') return result(COLUMNS, rows)
  const { id, definition } = entry
  if (definition.kind === 'table' && definition.partitionColumns.length > 0) {
    rows.push(['# Partition Information', '', ''], ['# col_name', 'data_type', 'comment'])
    rows.push(...fields.slice(-definition.partitionColumns.length).map(columnRow))
  }
  const clustering = clusteringOf(definition).flatMap((name) => fields.filter((field) => field.name === name))
  if (clustering.length > 0)
    rows.push(
      ['# Clustering Information', '', ''],
      ['# col_name', 'data_type', 'comment'],
      ...clustering.map(columnRow),
    )
  if (statement.extended) {
    rows.push(['', '', ''], ['# Detailed Table Information', '', ''])
    for (const [name, value] of detailsOf(session, id, definition))
      if (value !== undefined) rows.push([name, value, ''])
  }
  return result(COLUMNS, rows)
}

function detailsOf({ catalog }: Session, id: TableId, definition: Definition): Detail[] {
  const names = (columns: readonly string[]): string => `[${columns.map(quoteIdentifier).join(', ')}]`
  const pairs = (properties: Properties): string | undefined => {
    const entries = shownEntries(properties)
    return entries.length > 0 ? `[${entries.map((entry) => entry.join('=')).join(', ')}]` : undefined
  }
  const [weekday, day, month, year, time] = new Date(definition.created).toUTCString().split(/,? /)
  const head: Detail[] = [
    ['Catalog', CATALOG_NAME],
    ['Database', id.database],
    ['Table', id.name],
    ['Created Time', `${weekday} ${month} ${day} ${time} UTC ${year}`],
    ['Last Access', 'UNKNOWN'],
    ['Created By', 'flintframe'],
  ]
  if (definition.kind === 'view') {
    return [
      ...head,
      ['Type', 'VIEW'],
      ['Comment', definition.comment],
      ['View Text', definition.text],
      ['View Original Text', definition.text],
      ['View Schema Mode', 'COMPENSATION'],
      ['View Catalog and Namespace', `${CATALOG_NAME}.${definition.database}`],
      ['View Query Output Columns', names(definition.queryColumns)],
      ['Table Properties', pairs(definition.properties)],
    ]
  }
  const { bucketSpec, statistics } = definition
  const location = catalog.warehouse.locationOf(id, definition)
  return [
    ...head,
    ['Type', definition.managed ? 'MANAGED' : 'EXTERNAL'],
    ['Provider', definition.format],
    ['Num Buckets', bucketSpec && `${bucketSpec.numBuckets}`],
    ['Bucket Columns', bucketSpec && names(bucketSpec.columns)],
    ['Sort Columns', bucketSpec && names(bucketSpec.sortColumns)],
    ['Comment', definition.comment],
    ['Table Properties', pairs(definition.properties)],
    [
      'Statistics',
      statistics && `${statistics.bytes} bytes${statistics.rows === undefined ? '' : `, ${statistics.rows} rows`}`,
    ],
    ['Location', location && withScheme(location)],
    ['Storage Properties', pairs(definition.options)],
    ['Partition Provider', definition.partitionColumns.length > 0 ? 'Catalog' : undefined],
  ]
}

const COLUMN_STATISTICS = ['min', 'max', 'num_nulls', 'distinct_count', 'avg_col_len', 'max_col_len', 'histogram']

function describeColumn(session: Session, entry: CatalogEntry, parts: readonly string[], extended: boolean): LocalData {
  const named = (name: string): Field | undefined =>
    fieldsOf(session, entry).find((field) => session.context.sameName(field.name, name))
  if (parts.length > 1 && named(parts[0])) {
    throw new AnalysisException(
      '_LEGACY_ERROR_TEMP_1060',
      `DESCRIBE takes a column, and ${quoteName(parts)} is a nested field.`,
    )
  }
  const field = named(parts.at(-1)!)
  if (!field) throw unresolvedColumn(parts, session.catalog.read(entry).columns)
  const rows = [
    ['col_name', parts.at(-1)!],
    ['data_type', simpleString(field.type)],
    ['comment', commentOf(field) ?? 'NULL'],
    ...(extended ? COLUMN_STATISTICS.map((name) => [name, 'NULL']) : []),
  ]
  return result(['info_name', 'info_value'], rows)
}

export function describeDatabase({ catalog }: Session, { database, extended }: Of<'DescribeDatabase'>): LocalData {
  const name = catalog.requireDatabase(database)
  const { comment = '', properties } = catalog.warehouse.database(name)!
  const pairs = shownEntries(properties).map((entry) => `(${entry.join(',')})`)
  const rows = [
    ['Catalog Name', CATALOG_NAME],
    ['Namespace Name', name],
    ['Comment', comment],
    ['Location', withScheme(catalog.warehouse.databaseLocation(name))],
    ['Owner', host.system.env.USER ?? host.system.userName()],
    ...(extended ? [['Properties', pairs.length > 0 ? `(${pairs.join(', ')})` : '']] : []),
  ]
  return result(['info_name', 'info_value?'], rows)
}

export function functionFacts(
  { catalog }: Session,
  name: string,
): { name: string; className: string; usage: string; examples?: Readonly<Record<string, string>> } {
  const key = name.toLowerCase()
  if (catalog.functions.has(key)) return { name, className: 'user-defined', usage: 'N/A.' }
  const { params, doc, examples } = requireFunction(name)
  const signature = parseParameters(params).map(({ name: parameter, optional, rest }) =>
    rest ? `${parameter}, ...` : optional ? `[${parameter}]` : parameter,
  )
  return { name: key, className: 'built-in', usage: `${key}(${signature.join(', ')}) - ${doc}`, examples }
}

export function describeFunction(session: Session, { name: parts, extended }: Of<'DescribeFunction'>): LocalData {
  const { name, className, usage, examples } = functionFacts(session, parts.at(-1)!)
  const lines = [`Function: ${name}`, `Class: ${className}`, `Usage: ${usage}`]
  const shown = Object.entries(examples ?? {}).map(([sql, value]) => `      > SELECT ${sql};\n       ${value}\n`)
  if (extended && examples) lines.push(`Extended Usage:\n    Examples:\n${shown.join('')}`)
  return result(
    ['function_desc'],
    lines.map((line) => [line]),
  )
}
