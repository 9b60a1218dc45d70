/** The figures are for DESCRIBE EXTENDED: the planner measures a table's files itself. */
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { STRING } from '../../data/types/data-types'
import { rowsOf } from '../../data/vectors/vector'
import { partitionFolder } from '../../formats/files/partition-names'
import type { AnalyzeTable } from '../../plan/statement'
import { alias, cast, columnNamed, groupBy, ROW_COUNT } from '../../plan/unresolved-builders'
import { fullName, type Statistics } from '../../tables/table-definitions'
import { partitionFiles, requirePartitions } from './partitions'
import { countRows, requireTable, type Session, type Table } from './statement-session'

export function runAnalyzeTable(session: Session, { table: parts, columns, partition, noScan }: AnalyzeTable): void {
  if (columns) throw notImplemented('ANALYZE TABLE for columns')
  const { catalog } = session
  const target = requireTable(session, parts, 'ANALYZE TABLE', 'UNSUPPORTED_FEATURE.ANALYZE_VIEW')
  const { id, table } = target
  if (!partition) {
    const bytes = catalog.sources.resolve(id, table, catalog.settings).sizeInBytes
    const rows = noScan ? undefined : countRows(session, fullName(id))
    return catalog.warehouse.save(id, { ...table, statistics: { bytes, rows } })
  }
  const given = partition.filter(({ value }) => value !== undefined)
  const folders = requirePartitions(session, target, given)
  const isGiven = (name: string): boolean => given.some(({ column }) => session.context.sameName(column, name))
  if (!table.partitionColumns.slice(0, given.length).every(isGiven)) {
    const message = `The values must be for the first of the partition columns ${table.partitionColumns.join(', ')}.`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1234', message)
  }
  const rows = noScan ? undefined : rowsByPartition(session, target)
  const measured = folders.map((folder): [string, Statistics] => {
    const bytes = partitionFiles(catalog, target, folder).reduce((sum, { size }) => sum + size, 0)
    return [folder, { bytes, rows: rows && (rows.get(folder) ?? 0) }]
  })
  const partitionStatistics = { ...table.partitionStatistics, ...Object.fromEntries(measured) }
  catalog.warehouse.save(id, { ...table, partitionStatistics })
}

function rowsByPartition({ context }: Session, { id, table: { partitionColumns } }: Table): Map<string, number> {
  const texts = partitionColumns.map((name, i) => alias(cast(columnNamed(name), STRING), `value${i}`))
  const { plan } = context.analyze(groupBy({ kind: 'TableName', parts: fullName(id) }, texts, [ROW_COUNT]))
  const folderOf = (values: readonly unknown[]): string =>
    partitionColumns.map((name, i) => partitionFolder(name, values[i] as string | null)).join('/')
  const counted = context.env.collect(plan).flatMap(rowsOf)
  return new Map(counted.map((row) => [folderOf(row), Number(row.at(-1))]))
}
