import { AnalysisException, notImplemented, SparkRuntimeException } from '../../data/errors/exceptions'
import { asNullable, structType } from '../../data/types/data-types'
import { inputFilesOf } from '../../formats/index'
import { FormatOptions } from '../../records/format-options'
import type { FileStatus } from '../../storage/file-system'
import { findPaths } from '../../storage/file-systems'
import { baseName, relativePath } from '../../storage/paths'
import { checkDistinctNames, quoteName } from '../../plan/names'
import type {
  AddColumns,
  AnalyzeTable,
  DropRelation,
  PartitionSpec,
  RenameRelation,
  TableMaintenance,
  TruncateTable,
} from '../../plan/statement'
import { tableNotFound } from '../analyzer/analysis-errors'
import { changeFolders, hasFiles, storageOf } from '../../tables/locations'
import { fullName, type TableId } from '../../tables/table-definitions'
import { checkName } from '../../tables/warehouse/table-records'
import { partitionFolders, staticPartitions } from './insert'
import { countRows, requireTable, tableChanged, type Session, type Table } from './statement-session'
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

/** The table's partitions that match a PARTITION clause, as paths from its folder: `year=2020/month=1`. */
export function listPartitions({ catalog, context }: Session, { id, table }: Table, spec?: PartitionSpec): string[] {
  if (table.partitionColumns.length === 0) {
    const message = `${quoteName(fullName(id))} is not partitioned.`
    throw new AnalysisException('INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY', message)
  }
  const root = catalog.warehouse.locationOf(id, table)!
  const depth = table.partitionColumns.length
  const isHidden = ({ isDirectory, path }: FileStatus): boolean => !isDirectory || !baseName(path).includes('=')
  const [found] = findPaths([root], { depth, isHidden }, new FormatOptions({}, catalog.settings))
  const wanted = partitionFolders(context, staticPartitions(context, table, spec))
  return found
    .flatMap(({ entries }) => entries.map(({ path }) => relativePath(path, root).split('/')))
    .filter((folders) => folders.length === depth && wanted.every((folder) => folders.includes(folder)))
    .map((folders) => folders.join('/'))
    .sort()
}

export function requirePartitions(session: Session, target: Table, spec: PartitionSpec): string[] {
  const partitions = listPartitions(session, target, spec)
  if (partitions.length > 0 || spec.length < target.table.partitionColumns.length) return partitions
  const wanted = spec.map(({ column, value }) => `${column} = ${value}`).join(', ')
  throw new AnalysisException(
    'PARTITIONS_NOT_FOUND',
    `${quoteName(fullName(target.id))} has no partition with ${wanted}.`,
  )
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
  tableChanged(session, id)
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

export function runAddColumns(session: Session, statement: AddColumns): void {
  const { catalog, context } = session
  const { id, table } = requireTable(session, statement.table, 'ALTER TABLE … ADD COLUMNS')
  const { fields } = table.schema
  const dataColumns = fields.length - table.partitionColumns.length
  const schema = asNullable(structType(fields.toSpliced(dataColumns, 0, ...statement.columns)))
  checkDistinctNames(
    schema.fields.map(({ name }) => name),
    context.fold,
  )
  catalog.sources.resolve(id, { ...table, schema }, catalog.settings)
  catalog.warehouse.save(id, { ...table, schema })
  forgetTable(session, id)
}

/** The figures are for DESCRIBE EXTENDED: the planner measures a table's files itself. */
export function runAnalyzeTable(session: Session, statement: AnalyzeTable): void {
  if (statement.columns || statement.partition) throw notImplemented('ANALYZE TABLE for columns or partitions')
  const { catalog } = session
  const { id, table } = requireTable(session, statement.table, 'ANALYZE TABLE', 'UNSUPPORTED_FEATURE.ANALYZE_VIEW')
  const bytes = catalog.sources.resolve(id, table, catalog.settings).sizeInBytes
  const rows = statement.noScan ? undefined : countRows(session, fullName(id))
  catalog.warehouse.save(id, { ...table, statistics: { bytes, rows } })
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
