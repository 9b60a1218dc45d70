/** Statements that change a table, a view or a database take turns with those of other processes that change the same. */
import { readSetting } from '../../conf/setting'
import { CATALOG_LOCK_TIMEOUT } from '../../conf/settings/sql-settings'
import type { QualifiedName, Statement } from '../../plan/statement'
import type { SessionCatalog } from '../catalog/session-catalog'
import type { Session } from './statement-session'

export function locked<T>({ catalog }: Session, names: readonly string[][], action: () => T): T {
  return names.length === 0
    ? action()
    : catalog.warehouse.locked(names, readSetting(catalog.settings, CATALOG_LOCK_TIMEOUT), action)
}

/** The names to lock: `[database]` or `[database, table]`. Temporary views need none, nor does an empty warehouse. */
export function namesChangedBy(catalog: SessionCatalog, statement: Statement): string[][] {
  switch (statement.kind) {
    case 'CreateDatabase':
      return [[catalog.databaseName(statement.database)]]
    case 'AlterDatabase':
    case 'DropDatabase': {
      const database = catalog.databaseName(statement.database)
      return catalog.warehouse.exists ? [[database]] : []
    }
    case 'CreateTable':
    case 'CreateTableLike':
      return newName(catalog, statement.table)
    case 'CreateFunction':
      return statement.temporary ? [] : newName(catalog, statement.name)
    case 'DropFunction':
      return statement.temporary || !catalog.warehouse.exists ? [] : newName(catalog, statement.name)
    case 'CreateView':
      if (statement.alters) return storedName(catalog, statement.name)
      return statement.scope === 'persistent' ? newName(catalog, statement.name) : []
    case 'Insert':
    case 'TruncateTable':
    case 'AddColumns':
    case 'AlterColumn':
    case 'AlterMetadata':
    case 'AddPartitions':
    case 'DropPartitions':
    case 'AnalyzeTable':
      return storedName(catalog, statement.table)
    case 'DropTable':
    case 'DropView':
      return storedName(catalog, statement.name)
    case 'RenameTable':
    case 'RenameView':
      return storedName(catalog, statement.from).flatMap((from) => [
        from,
        [from[0], statement.to.at(-1)!.toLowerCase()],
      ])
    default:
      return []
  }
}

export function newName(catalog: SessionCatalog, parts: QualifiedName): string[][] {
  const { database, name } = catalog.tableId(parts)
  return [[database, name]]
}

export function storedName(catalog: SessionCatalog, parts: QualifiedName): string[][] {
  return !catalog.findTemporary(parts) && catalog.warehouse.exists ? newName(catalog, parts) : []
}
