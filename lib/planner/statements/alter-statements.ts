/** ALTER TABLE of comments, properties and partitions. */
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { quoteName } from '../../plan/names'
import type { AlterMetadata, AlterPartitions } from '../../plan/statement'
import { changeFolders } from '../../tables/locations'
import { fullName } from '../../tables/table-definitions'
import { partitionFolders, staticPartitions } from './insert'
import { listPartitions } from './partitions'
import { requireTable, rowsChanged, tableChanged, type Session } from './statement-session'
import { forgetTable } from './table-statements'

export function runAlterMetadata(session: Session, { table, change }: AlterMetadata): void {
  const { catalog } = session
  if ('options' in change) {
    const target = requireTable(session, table, 'ALTER TABLE … SET SERDEPROPERTIES')
    if ('path' in change.options) throw notImplemented("Changing a table's path")
    const changed = { ...target.table, options: { ...target.table.options, ...change.options } }
    catalog.sources.resolve(target.id, changed, catalog.settings)
    catalog.warehouse.save(target.id, changed)
    return forgetTable(session, target.id)
  }
  const entry = catalog.require(table)
  if (entry.kind === 'temporary') {
    const [condition, what] =
      'schemaMode' in change
        ? ['UNSUPPORTED_FEATURE.TEMPORARY_VIEW_WITH_SCHEMA_BINDING_MODE', 'takes no WITH SCHEMA clause']
        : ['EXPECT_PERMANENT_VIEW_NOT_TEMP', 'keeps no comments or properties']
    throw new AnalysisException(condition, `${quoteName(entry.name)} is a temporary view, which ${what}.`)
  }
  const { id, definition } = entry
  if ('schemaMode' in change) {
    if (definition.kind === 'view') return catalog.warehouse.save(id, { ...definition, ...change })
    throw new AnalysisException(
      'EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE',
      `${quoteName(entry.name)} is a table, not a view.`,
    )
  }
  // The property `comment` is the comment.
  const given: Readonly<Record<string, string | null>> = 'properties' in change ? change.properties : change
  const { comment = definition.comment, ...others } = given
  const entries = Object.entries({ ...definition.properties, ...others })
  const properties = Object.fromEntries(entries.filter((pair): pair is [string, string] => pair[1] !== null))
  catalog.warehouse.save(id, { ...definition, properties, comment: comment ?? undefined })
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
  if (adds) tableChanged(session, id)
  else rowsChanged(session, target)
}
