import { AnalysisException, SparkRuntimeException, UnsupportedOperationException } from '../../data/errors/exceptions'
import { inputFilesOf } from '../../formats/index'
import { quoteName } from '../../plan/names'
import type { ChangeRows, DropRelation, RenameRelation, TableMaintenance, TruncateTable } from '../../plan/statement'
import { changeFolders, hasFiles, storageOf } from '../../tables/locations'
import { fullName, type TableId } from '../../tables/table-definitions'
import { checkName } from '../../tables/warehouse/table-records'
import { tableNotFound } from '../analyzer/analysis-errors'
import { requirePartitions } from './partitions'
import { requireTable, rowsChanged, tableChanged, type Session } from './statement-session'
import { alreadyExists, dropTempView, uncacheView } from './view-statements'

/** Drops the caches that were built on a table. */
export function forgetTable({ catalog, cache }: Session, id: TableId): void {
  cache.clear((node) => catalog.sources.isReadBy(id, node))
}

export function dropStored(session: Session, id: TableId): void {
  const { catalog } = session
  if (catalog.warehouse.dropIfDamaged(id.database, id.name)) return forgetTable(session, id)
  const entry = catalog.findStored(fullName(id))
  if (entry?.definition.kind === 'view') uncacheView(session, entry)
  else forgetTable(session, id)
  catalog.warehouse.drop(id)
}

export function runDropTable(session: Session, { name, ifExists }: DropRelation): void {
  if (dropTempView(session, name)) return
  const { catalog } = session
  const id = catalog.tableId(name)
  if (catalog.warehouse.dropIfDamaged(id.database, id.name)) forgetTable(session, id)
  else if (catalog.warehouse.find(id)) dropStored(session, id)
  else if (!ifExists) throw tableNotFound(name)
}

export function runTruncate(session: Session, statement: TruncateTable): void {
  const { catalog } = session
  const target = requireTable(session, statement.table, 'TRUNCATE TABLE')
  const { id, table } = target
  if (!table.managed) {
    throw new AnalysisException(
      'CANNOT_TRUNCATE_EXTERNAL_TABLE',
      `${quoteName(fullName(id))} is external, so its files are not the catalog's to delete.`,
    )
  }
  const root = catalog.warehouse.locationOf(id, table)!
  const folders = statement.partition && requirePartitions(session, target, statement.partition)
  changeFolders(root, { replace: folders ?? [''], folders }, catalog.settings)
  rowsChanged(session, target)
}

export function refuseRowChange({ catalog }: Session, { verb, table }: ChangeRows): never {
  const name = quoteName(catalog.require(table).name)
  const message = `${verb} needs a table format that can change rows, and ${name} has none. Use INSERT OVERWRITE.`
  const Failure = verb === 'DELETE' ? AnalysisException : UnsupportedOperationException
  throw new Failure('UNSUPPORTED_FEATURE.TABLE_OPERATION', message)
}

export function runRename(session: Session, { kind, from, to }: RenameRelation): void {
  const { catalog } = session
  const { warehouse } = catalog
  const entry = catalog.require(from)
  const isTable = entry.kind === 'stored' && entry.definition.kind === 'table'
  if (kind === 'RenameView' && isTable) {
    throw new AnalysisException(
      'EXPECT_VIEW_NOT_TABLE.USE_ALTER_TABLE',
      `${quoteName(entry.name)} is a table. Use ALTER TABLE.`,
    )
  }
  if (entry.kind === 'temporary') {
    const name = [...entry.name.slice(0, -1), to.at(-1)!]
    if (to.length > name.length)
      throw new AnalysisException('_LEGACY_ERROR_TEMP_1074', 'A temporary view belongs to no database.')
    if (catalog.findTemporary(name)) throw alreadyExists(name)
    catalog.setTempView(name, entry.view, false)
    return catalog.dropTempView(entry.name)
  }
  const { id, definition } = entry
  const renamed = catalog.tableId(to, id.database)
  if (renamed.database !== id.database) {
    throw new AnalysisException(
      '_LEGACY_ERROR_TEMP_1073',
      `A rename cannot move ${quoteName(entry.name)} to another database.`,
    )
  }
  checkName(renamed.name)
  if (warehouse.find(renamed)) throw alreadyExists(fullName(renamed))
  const folder = definition.kind === 'table' && definition.managed && warehouse.locationOf(renamed, definition)
  if (folder && hasFiles(folder, catalog.settings)) {
    throw new SparkRuntimeException(
      'LOCATION_ALREADY_EXISTS',
      `Cannot rename ${quoteName(entry.name)}: ${folder} already holds files.`,
    )
  }
  warehouse.rename(id, renamed)
  forgetTable(session, id)
}

/** Every query lists a table's folders anew, so to repair its partitions is to refresh it. */
export function runMaintenance(session: Session, statement: TableMaintenance): void {
  const { catalog, cache } = session
  if (statement.kind === 'RefreshPath') {
    const storage = storageOf(statement.path, catalog.settings)
    const prefix = storage.uriOf(storage.qualify(statement.path))
    catalog.paths.refreshCached(statement.path, catalog.settings, cache)
    return cache.clear(
      (node) => catalog.sources.isTable(node) && inputFilesOf(node.source).some((file) => file.startsWith(prefix)),
    )
  }
  if (statement.kind === 'RepairTable') {
    const { id, table } = requireTable(session, statement.table, 'MSCK REPAIR TABLE')
    if (table.partitionColumns.length === 0) {
      throw new AnalysisException('NOT_A_PARTITIONED_TABLE', `${quoteName(fullName(id))} has no partitions to recover.`)
    }
  }
  catalog.read(catalog.require(statement.table), (entry) => {
    if (entry.kind === 'stored' && entry.definition.kind === 'table') tableChanged(session, entry.id)
  })
}
