import { AnalysisException } from '../../data/errors/exceptions'
import { structType } from '../../data/types/data-types'
import { treeString } from '../../data/types/schema-tree'
import { functionNames } from '../../functions/registry'
import type { ShowStatement } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import { CATALOG_NAME, fullName, GLOBAL_TEMP } from '../../tables/table-definitions'
import { withoutLengths } from '../analyzer/expressions/char-types'
import { fieldsOf } from './declared-columns'
import { listPartitions, requirePartition } from './partitions'
import { createStatementOf } from './show-create'
import { requireTable, result, type Session } from './statement-session'
import { detailsOf, names, partitionDetails, shownEntries, type Detail } from './table-details'

/** `*` matches anything, `.` any one character, and `|` separates alternatives. */
function matcher(pattern: string | undefined): (name: string) => boolean {
  if (pattern === undefined) return () => true
  const alternatives = pattern
    .trim()
    .replace(/[^\w*.|]/g, '\\$&')
    .replace(/\*+/g, '.*')
  const regex = new RegExp(`^(?:${alternatives})$`, 'i')
  return (name) => regex.test(name)
}

function column(name: string, values: readonly string[]): LocalData {
  return result(
    [name],
    values.map((value) => [value]),
  )
}

export function runShow(session: Session, statement: ShowStatement): LocalData {
  const { catalog } = session
  const matches = matcher('pattern' in statement ? statement.pattern : undefined)
  switch (statement.kind) {
    case 'ShowCatalogs':
      return column('catalog', [CATALOG_NAME].filter(matches))
    case 'ShowCurrentDatabase':
      return result(['catalog', 'namespace'], [[CATALOG_NAME, catalog.currentDatabase]])
    case 'ShowDatabases': {
      const inCatalog = (statement.database?.join('.').toLowerCase() ?? CATALOG_NAME) === CATALOG_NAME
      if (!inCatalog) catalog.requireDatabase(statement.database)
      return column('namespace', inCatalog ? catalog.warehouse.databaseNames().filter(matches) : [])
    }
    case 'ShowTables':
    case 'ShowViews': {
      const views = statement.kind === 'ShowViews'
      const rows = relationsIn(session, statement.database, views).filter(([, name]) => matches(name))
      return result(['namespace', views ? 'viewName' : 'tableName', 'isTemporary'], rows)
    }
    case 'ShowTableDetails':
      return result(['namespace', 'tableName', 'isTemporary', 'information'], tableDetails(session, statement, matches))
    case 'ShowFunctions': {
      const database = catalog.requireDatabase(statement.database)
      const user = statement.scope === 'system' ? [] : [...catalog.functions.keys()]
      const stored = statement.scope === 'system' ? [] : catalog.warehouse.functions.names(database).filter(matches)
      const builtIn = statement.scope === 'user' ? [] : functionNames().filter((name) => !name.includes(' '))
      return column(
        'function',
        [
          ...[...new Set([...user, ...builtIn])].filter(matches),
          ...stored.map((name) => fullName({ database, name }).join('.')),
        ].sort(),
      )
    }
    case 'ShowColumns': {
      const { table, database = [] } = statement
      if (
        table.length > 1 &&
        database.length > 0 &&
        catalog.tableId(table).database !== catalog.databaseName(database)
      ) {
        throw new AnalysisException(
          'SHOW_COLUMNS_WITH_CONFLICT_NAMESPACE',
          'SHOW COLUMNS was given two different databases.',
        )
      }
      const entry = catalog.require(table.length > 1 ? table : [...database, ...table])
      return column(
        'col_name',
        fieldsOf(session, entry).map(({ name }) => name),
      )
    }
    case 'ShowPartitions':
      return column(
        'partition',
        listPartitions(session, requireTable(session, statement.table, 'SHOW PARTITIONS'), statement.partition),
      )
    case 'ShowCreateTable':
      return column('createtab_stmt', [
        createStatementOf(catalog.require(statement.table), catalog.settings, statement.asSerde),
      ])
    case 'ShowTableProperties':
      return showProperties(session, statement.table, statement.key)
  }
}

function tableDetails(
  session: Session,
  { database, pattern, partition }: Extract<ShowStatement, { kind: 'ShowTableDetails' }>,
  matches: (name: string) => boolean,
): (string | boolean)[][] {
  const { catalog } = session
  const lines = (details: readonly Detail[]): string => details.map(({ label, text }) => `${label}: ${text}\n`).join('')
  if (partition) {
    const target = requireTable(session, [...(database ?? []), pattern!], 'SHOW TABLE EXTENDED … PARTITION')
    const details = partitionDetails(catalog, target, requirePartition(session, target, partition))
    return [[target.id.database, target.id.name, false, lines(details)]]
  }
  return relationsIn(session, database, false).flatMap((row) => {
    const [namespace, name] = row
    const entry = matches(name) && catalog.find(namespace === '' ? [name] : [namespace, name])
    if (!entry) return []
    const table = entry.kind === 'stored' && entry.definition.kind === 'table' ? entry.definition : undefined
    const partitions = table?.partitionColumns.length ? names('Partition Columns', table.partitionColumns) : []
    const text = treeString(
      structType(fieldsOf(session, entry).map((field) => ({ ...field, type: withoutLengths(field.type) }))),
    )
    return [[...row, lines([...detailsOf(catalog, entry), ...partitions, { label: 'Schema', text }])]]
  })
}

/** The session's temporary views are listed with every database. */
function relationsIn(
  { catalog }: Session,
  parts: readonly string[] | undefined,
  onlyViews: boolean,
): [string, string, boolean][] {
  const temporary = (namespace: string): [string, string, boolean][] =>
    catalog.tempViewNames(namespace !== '').map((name) => [namespace, name, true])
  if (parts && catalog.databaseName(parts) === GLOBAL_TEMP) return [...temporary(GLOBAL_TEMP), ...temporary('')]
  const database = catalog.requireDatabase(parts)
  const isView = (name: string): boolean => {
    const definition = catalog.warehouse.findIfReadable({ database, name })
    return definition !== 'unreadable' && definition?.kind === 'view'
  }
  const stored = catalog.warehouse.tableNames(database).filter((name) => !onlyViews || isView(name))
  return [...stored.map((name): [string, string, boolean] => [database, name, false]), ...temporary('')]
}

function showProperties({ catalog }: Session, table: readonly string[], key: string | undefined): LocalData {
  const entry = catalog.require(table)
  if (entry.kind === 'temporary') return result(['key', 'value'], [])
  const { definition } = entry
  const options = shownEntries(definition.kind === 'table' ? definition.options : {}).map(([name, value]) => [
    `option.${name}`,
    value,
  ])
  const rows = [...shownEntries(definition.properties), ...options].sort(([a], [b]) => (a < b ? -1 : 1))
  if (key === undefined) return result(['key', 'value'], rows)
  return result(
    ['key', 'value'],
    [rows.find(([name]) => name === key) ?? [key, `Table ${entry.name.join('.')} does not have property: ${key}`]],
  )
}
