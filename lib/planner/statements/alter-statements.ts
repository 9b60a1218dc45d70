/** ALTER TABLE of comments, properties and partitions. */
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { structType, type Field } from '../../data/types/data-types'
import { quoteName } from '../../plan/names'
import type { AlterMetadata, AlterPartitions } from '../../plan/statement'
import { unresolvedColumn } from '../analyzer/analysis-errors'
import { changeFolders } from '../../tables/locations'
import { fullName, type Definition } from '../../tables/table-definitions'
import { partitionFolders, staticPartitions } from './insert'
import { requireTable, tableChanged, type Session } from './statement-session'
import { forgetTable, listPartitions } from './table-statements'

export function runAlterMetadata(session: Session, { table, change }: AlterMetadata): void {
  const { catalog, context } = session
  const entry = catalog.require(table)
  if (entry.kind === 'temporary') {
    const message = `${quoteName(entry.name)} is a temporary view, which keeps no comments or properties.`
    throw new AnalysisException('EXPECT_PERMANENT_VIEW_NOT_TEMP', message)
  }
  const { id, definition } = entry
  const save = (changes: Partial<Pick<Definition, 'properties' | 'comment' | 'schema'>>): void =>
    catalog.warehouse.save(id, { ...definition, ...changes })
  if ('properties' in change) {
    const entries = Object.entries({ ...definition.properties, ...change.properties })
    return save({
      properties: Object.fromEntries(entries.filter((pair): pair is [string, string] => pair[1] !== null)),
    })
  }
  const { column, comment } = change
  if (column === undefined) return save({ comment: comment ?? undefined })
  const { fields } = definition.schema
  const named = fields.find(({ name }) => context.sameName(name, column))
  if (!named) throw unresolvedColumn([column], catalog.read(entry).columns)
  const commented: Field = { ...named, metadata: { ...named.metadata, comment } }
  save({ schema: structType(fields.map((field) => (field === named ? commented : field))) })
  forgetTable(session, id)
}

/** A partition is its folder: adding one makes the folder, and dropping one deletes it. */
export function runAlterPartitions(
  session: Session,
  { kind, table: parts, partitions, lenient }: AlterPartitions,
): void {
  const { catalog, context } = session
  const target = requireTable(session, parts, 'ALTER TABLE … PARTITION')
  const { id, table } = target
  const name = quoteName(fullName(id))
  const adds = kind === 'AddPartitions'
  const folders = partitions.flatMap((spec) => {
    const found = listPartitions(session, target, spec)
    const values = staticPartitions(context, table, spec)
    const folder = partitionFolders(context, values).join('/')
    if (values.size < (adds ? table.partitionColumns.length : spec.length))
      throw new AnalysisException(
        'INVALID_PARTITION_SPEC',
        `PARTITION (…) needs values for ${table.partitionColumns.join(', ')}.`,
      )
    if (!lenient && adds && found.length > 0)
      throw new AnalysisException('PARTITIONS_ALREADY_EXIST', `${name} already has the partition ${folder}.`)
    if (!lenient && !adds && found.length === 0)
      throw new AnalysisException('PARTITIONS_NOT_FOUND', `${name} has no partition ${folder}.`)
    return adds ? (found.length > 0 ? [] : [folder]) : found
  })
  if (!adds && !table.managed && folders.length > 0) {
    const advice = "Its partitions are its folders, which are not the catalog's to delete."
    throw notImplemented('DROP PARTITION of an external table', advice)
  }
  const root = catalog.warehouse.locationOf(id, table)!
  changeFolders(root, adds ? { folders } : { replace: folders }, catalog.settings)
  tableChanged(session, id)
}
