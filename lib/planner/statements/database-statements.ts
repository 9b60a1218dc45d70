import { AnalysisException } from '../../data/errors/exceptions'
import { quoteIdentifier } from '../../data/types/data-types'
import type { CreateDatabase, DropDatabase, UseStatement } from '../../plan/statement'
import { checkedLocation } from '../../tables/locations'
import { databaseNotFound } from '../catalog/session-catalog'
import { DEFAULT_DATABASE, GLOBAL_TEMP } from '../../tables/table-definitions'
import type { Session } from './statement-session'
import { dropStored } from './table-statements'

export function runUse({ catalog }: Session, { database }: UseStatement): void {
  catalog.currentDatabase = catalog.requireDatabase(database)
}

export function runCreateDatabase({ catalog }: Session, statement: CreateDatabase): void {
  const { comment, properties } = statement
  const name = catalog.databaseName(statement.database)
  if (name === GLOBAL_TEMP) {
    throw new AnalysisException('RESERVED_DATABASE_NAME', `${GLOBAL_TEMP} holds the global temporary views.`)
  }
  const location = statement.location === undefined ? undefined : checkedLocation(statement.location, catalog.settings)
  if (catalog.warehouse.createDatabase(name, { comment, location, properties }) || statement.ifNotExists) return
  const schemaName = quoteIdentifier(name)
  throw new AnalysisException('SCHEMA_ALREADY_EXISTS', `The database ${schemaName} already exists.`, {
    parameters: { schemaName },
  })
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
  if (names.length > 0 && !statement.cascade) {
    const message = `The database ${quoteIdentifier(database)} still holds ${names.join(', ')}. CASCADE drops them too.`
    throw new AnalysisException('SCHEMA_NOT_EMPTY', message)
  }
  for (const name of names) dropStored(session, { database, name })
  warehouse.removeDatabase(database)
}
