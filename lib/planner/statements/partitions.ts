import { AnalysisException } from '../../data/errors/exceptions'
import { quoteName } from '../../plan/names'
import type { PartitionSpec } from '../../plan/statement'
import { FormatOptions } from '../../records/format-options'
import type { FileStatus } from '../../storage/file-system'
import { findPaths } from '../../storage/file-systems'
import { baseName, joinPath, relativePath } from '../../storage/paths'
import { fullName } from '../../tables/table-definitions'
import type { SessionCatalog } from '../catalog/session-catalog'
import { partitionFolders, staticPartitions } from './insert'
import type { Session, Table } from './statement-session'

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

/** The one partition that a clause names, with a value for each partition column. */
export function requirePartition(session: Session, target: Table, spec: PartitionSpec): string {
  const [folder] = requirePartitions(session, target, spec)
  const { partitionColumns } = target.table
  if (spec.length === partitionColumns.length) return folder
  throw new AnalysisException(
    '_LEGACY_ERROR_TEMP_1232',
    `PARTITION (…) needs values for ${partitionColumns.join(', ')}.`,
  )
}

export function partitionFiles(
  { warehouse, settings }: SessionCatalog,
  { id, table }: Table,
  folder: string,
): FileStatus[] {
  const isHidden = ({ path }: FileStatus): boolean => /^[._]/.test(baseName(path))
  const root = warehouse.locationOf(id, table)!
  const inside = `${joinPath(root, folder)}/`
  // From the table's folder, since a partition's own path could be read as a pattern.
  const isElsewhere = (status: FileStatus): boolean =>
    status.isDirectory ? !inside.startsWith(`${status.path}/`) : isHidden(status) || !status.path.startsWith(inside)
  const depth = table.partitionColumns.length + 1
  const [found] = findPaths([root], { depth, isHidden: isElsewhere }, new FormatOptions({}, settings))
  return found.flatMap(({ entries }) => entries.filter(({ isDirectory }) => !isDirectory))
}
