import { readSetting, type Settings } from '../../conf/setting'
import { PATH_ENABLED } from '../../conf/settings/catalog-settings'
import { WAREHOUSE_DIR } from '../../conf/settings/sql-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { quoteIdentifier } from '../../data/types/data-types'
import type { AlterDatabase, CreateDatabase, DropDatabase, SetPath, UseStatement } from '../../plan/statement'
import { checkedLocation } from '../../tables/locations'
import { databaseNotFound } from '../catalog/session-catalog'
import { expandPath, schemaText } from '../catalog/sql-path'
import { DEFAULT_DATABASE, GLOBAL_TEMP } from '../../tables/table-definitions'
import type { Session } from './statement-session'
import { dropStored } from './table-statements'

/** A relative path starts at the warehouse. */
function databaseLocation(path: string, settings: Settings): string {
  const isRelative = path.trim() !== '' && !/^(\w+:|[/\\])/.test(path)
  return checkedLocation(isRelative ? `${readSetting(settings, WAREHOUSE_DIR)}/${path}` : path, settings)
}

export function runUse({ catalog }: Session, { database }: UseStatement): void {
  catalog.currentDatabase = catalog.requireDatabase(database)
}

export function runSetPath({ catalog }: Session, { elements }: SetPath): void {
  const { settings } = catalog
  if (!readSetting(settings, PATH_ENABLED))
    throw new AnalysisException(
      'UNSUPPORTED_FEATURE.SET_PATH_WHEN_DISABLED',
      `SET PATH needs ${PATH_ENABLED.key}=true.`,
    )
  const entries = expandPath(elements, settings, catalog.chosenPath)
  const names = entries.map((entry) => (typeof entry === 'string' ? entry : schemaText(entry).toLowerCase()))
  const repeated = names.find((name, i) => names.indexOf(name) < i)
  if (repeated) throw new AnalysisException('DUPLICATE_SQL_PATH_ENTRY', `The path would hold ${repeated} twice.`)
  catalog.chosenPath = entries
}

export function runCreateDatabase({ catalog }: Session, statement: CreateDatabase): void {
  const { comment, properties } = statement
  const name = catalog.databaseName(statement.database)
  if (name === GLOBAL_TEMP) {
    throw new AnalysisException('RESERVED_DATABASE_NAME', `${GLOBAL_TEMP} holds the global temporary views.`)
  }
  const location = statement.location === undefined ? undefined : databaseLocation(statement.location, catalog.settings)
  if (catalog.warehouse.createDatabase(name, { comment, location, properties }) || statement.ifNotExists) return
  const schemaName = quoteIdentifier(name)
  throw new AnalysisException('SCHEMA_ALREADY_EXISTS', `The database ${schemaName} already exists.`, {
    parameters: { schemaName },
  })
}

export function runAlterDatabase({ catalog }: Session, { database, properties, location }: AlterDatabase): void {
  const name = catalog.requireDatabase(database)
  if (name === DEFAULT_DATABASE) throw notImplemented('Altering the default database')
  const old = catalog.warehouse.database(name)!
  // A managed table's folder is found through its database's.
  if (location !== undefined && catalog.warehouse.tableNames(name).length > 0)
    throw notImplemented('SET LOCATION of a database that holds tables')
  const moved = location === undefined ? {} : { location: databaseLocation(location, catalog.settings) }
  const { comment = old.comment, ...others } = properties
  catalog.warehouse.saveDatabase(name, { ...old, ...moved, comment, properties: { ...old.properties, ...others } })
}

export function runDropDatabase(session: Session, statement: DropDatabase): void {
  const { catalog } = session
  const { warehouse } = catalog
  const database = catalog.databaseName(statement.database)
  if (statement.cascade && warehouse.dropIfDamaged(database)) return
  if (!warehouse.database(database)) {
    if (statement.ifExists) return
    throw databaseNotFound(database)
  }
  if (database === DEFAULT_DATABASE) {
    throw new AnalysisException('UNSUPPORTED_FEATURE.DROP_DATABASE', 'The default database cannot be dropped.')
  }
  const names = warehouse.tableNames(database)
  const functions = warehouse.functions.names(database)
  const held = [...names, ...functions.map((name) => `the function ${name}`)]
  if (held.length > 0 && !statement.cascade) {
    const message = `The database ${quoteIdentifier(database)} still holds ${held.join(', ')}. CASCADE drops them too.`
    throw new AnalysisException('SCHEMA_NOT_EMPTY', message)
  }
  for (const name of names) dropStored(session, { database, name })
  for (const name of functions) warehouse.functions.drop({ database, name })
  warehouse.removeDatabase(database)
}
