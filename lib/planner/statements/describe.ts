import { AnalysisException } from '../../data/errors/exceptions'
import { simpleString, type Field } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { host } from '../../host/index'
import { quoteName } from '../../plan/names'
import type { DescribeStatement } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import { withScheme } from '../../storage/paths'
import { CATALOG_NAME, clusteringOf } from '../../tables/table-definitions'
import { unresolvedColumn } from '../analyzer/analysis-errors'
import type { CatalogEntry } from '../catalog/session-catalog'
import { defaultOf } from './column-defaults'
import { commentOf, fieldsOf, withDeclaredType } from './declared-columns'
import { describeAsJson } from './describe-json'
import { requirePartition } from './partitions'
import { requireTable, result, type Session } from './statement-session'
import { bucketDetails, detailsOf, partitionDetails, shownEntries, storageDetails, type Detail } from './table-details'

type Of<Kind> = Extract<DescribeStatement, { kind: Kind }>

const COLUMNS = ['col_name', 'data_type', 'comment?']

function columnRow(field: Field): Value[] {
  return [field.name, simpleString(field.type), commentOf(field)]
}

function section(title: string, rows: readonly Value[][]): Value[][] {
  return rows.length > 0 ? [['', '', ''], [`# ${title}`, '', ''], ...rows] : []
}

function detailRows(details: readonly Detail[]): Value[][] {
  return details.map(({ label, text }) => [label, text, ''])
}

export function describeQuery({ context }: Session, { plan }: Of<'DescribeQuery'>): LocalData {
  return result(COLUMNS, context.analyze(plan).plan.output.map(withDeclaredType).map(columnRow))
}

export function describeTable(session: Session, statement: Of<'DescribeTable'>): LocalData {
  const { catalog } = session
  const { partition } = statement
  const entry = catalog.require(statement.table)
  const fields = fieldsOf(session, entry)
  if (statement.column) return describeColumn(session, entry, statement.column, statement.extended)
  const target = partition && requireTable(session, statement.table, 'DESCRIBE … PARTITION', 'FORBIDDEN_OPERATION')
  const folder = partition && requirePartition(session, target!, partition)
  if (statement.json) return result(['json_metadata'], [[describeAsJson(catalog, entry, fields, folder)]])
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
  if (statement.extended && target && folder !== undefined) {
    const owner = [
      ['Database', id.database, ''],
      ['Table', id.name, ''],
    ]
    rows.push(
      ...section('Detailed Partition Information', [
        ...owner,
        ...detailRows(partitionDetails(catalog, target, folder)),
      ]),
      ...section(
        'Storage Information',
        detailRows([...bucketDetails(target.table), ...storageDetails(catalog, target)]),
      ),
    )
  } else if (statement.extended)
    rows.push(...section('Detailed Table Information', detailRows(detailsOf(catalog, entry))))
  const defaults = fields.flatMap((field) => {
    const text = defaultOf(field)
    return text === undefined ? [] : [[field.name, simpleString(field.type), text]]
  })
  return result(COLUMNS, [...rows, ...section('Column Default Values', defaults)])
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
  const initial = defaultOf(field)
  const rows = [
    ['col_name', parts.at(-1)!],
    ['data_type', simpleString(field.type)],
    ['comment', commentOf(field) ?? 'NULL'],
    ...(extended ? COLUMN_STATISTICS.map((name) => [name, 'NULL']) : []),
    ...(extended && initial !== undefined ? [['default', initial]] : []),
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
