/** ALTER TABLE of columns. */
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { asNullable, sameType, simpleString, structType, type Field } from '../../data/types/data-types'
import { checkDistinctNames, quoteName } from '../../plan/names'
import type { AddColumns, AlterColumn } from '../../plan/statement'
import { fullName } from '../../tables/table-definitions'
import { typeName, unresolvedColumn } from '../analyzer/analysis-errors'
import { withCheckedDefault } from './column-defaults'
import { requireTable, type Session } from './statement-session'
import { forgetTable } from './table-statements'

export function runAddColumns(session: Session, statement: AddColumns): void {
  const { catalog, context } = session
  const { id, table } = requireTable(session, statement.table, 'ALTER TABLE … ADD COLUMNS')
  const { fields } = table.schema
  const added = statement.columns.map((column) => withCheckedDefault(context, column, table.format))
  const dataColumns = fields.length - table.partitionColumns.length
  const schema = asNullable(structType(fields.toSpliced(dataColumns, 0, ...added)))
  checkDistinctNames(
    schema.fields.map(({ name }) => name),
    context.fold,
  )
  checkNoRowsNeedDefaults(added, catalog.sources.resolve(id, { ...table, schema }, catalog.settings).sizeInBytes)
  catalog.warehouse.save(id, { ...table, schema })
  forgetTable(session, id)
}

/** Spark reads a column's first DEFAULT from each file that lacks the column. Our readers would give NULL. */
export function checkNoRowsNeedDefaults(columns: readonly Field[], bytes: number): void {
  const hasDefault = ({ metadata }: Field): boolean =>
    typeof metadata?.EXISTS_DEFAULT === 'string' && !/^(CAST\()?NULL\b/.test(metadata.EXISTS_DEFAULT)
  if (bytes === 0 || !columns.some(hasDefault)) return
  const advice = 'Leave it out, and then use ALTER COLUMN … SET DEFAULT, which holds for new rows.'
  throw notImplemented('A DEFAULT for the rows that a table already has', advice)
}

export function runAlterColumn(session: Session, { table: parts, column, change }: AlterColumn): void {
  const { catalog, context } = session
  const { id, table } = requireTable(session, parts, 'ALTER TABLE … COLUMN')
  const { fields } = table.schema
  const named = fields.find(({ name }) => context.sameName(name, column[0]))
  if (!named) throw unresolvedColumn(column, catalog.read(catalog.require(parts)).columns)
  if ('unsupported' in change || column.length > 1) {
    const what = 'unsupported' in change ? change.unsupported : 'a change of a nested field'
    const message = `${quoteName(fullName(id))} is a table of plain files, which does not allow ${what}.`
    throw new AnalysisException('UNSUPPORTED_FEATURE.TABLE_OPERATION', message)
  }
  if (table.partitionColumns.includes(named.name))
    throw new AnalysisException(
      'CANNOT_ALTER_PARTITION_COLUMN',
      `${named.name} is a partition column, and cannot be altered.`,
    )
  if ('type' in change) {
    if (sameType(change.type, named.type) && simpleString(change.type) === simpleString(named.type)) return
    const message = `The column ${named.name} cannot change from ${typeName(named.type)} to ${typeName(change.type)}.`
    throw new AnalysisException('NOT_SUPPORTED_CHANGE_COLUMN', message)
  }
  const given = 'comment' in change ? change : { CURRENT_DEFAULT: change.default }
  const metadata = Object.fromEntries(
    Object.entries({ ...named.metadata, ...given }).filter(([, value]) => value !== null),
  )
  const changed = withCheckedDefault(context, { ...named, metadata }, table.format, false)
  catalog.warehouse.save(id, {
    ...table,
    schema: structType(fields.map((field) => (field === named ? changed : field))),
  })
  forgetTable(session, id)
}
