import { AnalysisException } from '../../data/errors/exceptions'
import { functionNames } from '../../functions/registry'
import type { ShowStatement } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import { CATALOG_NAME, GLOBAL_TEMP } from '../../tables/table-definitions'
import { fieldsOf, shownEntries } from './describe'
import { createStatementOf } from './show-create'
import { requireTable, result, type Session } from './statement-session'
import { listPartitions } from './table-statements'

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
    case 'ShowFunctions': {
      catalog.requireDatabase(statement.database)
      const user = statement.scope === 'system' ? [] : [...catalog.functions.keys()]
      const builtIn = statement.scope === 'user' ? [] : functionNames().filter((name) => !name.includes(' '))
      return column('function', [...new Set([...user, ...builtIn])].filter(matches).sort())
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
      return column('createtab_stmt', [createStatementOf(catalog.require(statement.table))])
    case 'ShowTableProperties':
      return showProperties(session, statement.table, statement.key)
  }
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
  const names = catalog.warehouse.tableNames(database).filter((name) => !onlyViews || isView(name))
  return [...names.map((name): [string, string, boolean] => [database, name, false]), ...temporary('')]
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
