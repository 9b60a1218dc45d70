import { readSetting } from '../../conf/setting'
import { PARTITION_OVERWRITE_MODE } from '../../conf/settings/file-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { STRING, type Field } from '../../data/types/data-types'
import { partitionFolder } from '../../formats/files/partition-names'
import { bindCast } from '../../functions/bind'
import { evaluateConstant } from '../../functions/interpret'
import type { WriteCommand } from '../../plan/command'
import { literal, newAttribute, type Attribute, type Expr } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import { checkDistinctNames, quoteName } from '../../plan/names'
import { project } from '../../plan/plan-tree'
import type { InsertDirectory, InsertStatement, PartitionSpec } from '../../plan/statement'
import type { Options, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Context } from '../analyzer/analysis-context'
import { unresolvedColumn } from '../analyzer/analysis-errors'
import { withoutLengths } from '../analyzer/expressions/char-types'
import { scopeColumn } from '../analyzer/scope'
import { hasFiles } from '../../tables/locations'
import { fullName, type TableDefinition } from '../../tables/table-definitions'
import { asMisplacedDefault, defaultValue, withDefaults } from './column-defaults'
import { requireTable, rowsChanged, type Session, type Table } from './statement-session'
import { incompatibleData, storedAs } from './store-assignment'

interface Insertion extends Partial<Omit<InsertStatement, 'kind' | 'table'>> {
  readonly query: UnresolvedPlan
  /** By name, and no column may be left out. */
  readonly exact?: boolean
  readonly options?: Options
}

export function writeCommandFor(
  { catalog }: Session,
  { id, table }: Table,
  input: UnresolvedPlan,
  mode: WriteCommand['mode'],
): WriteCommand {
  const { format, options, partitionColumns: partitionBy, bucketSpec } = table
  const target = { path: catalog.warehouse.locationOf(id, table) }
  return {
    kind: 'Write',
    input,
    target,
    format,
    mode,
    options,
    partitionBy,
    bucketBy: bucketSpec,
    sortBy: bucketSpec?.sortColumns ?? [],
  }
}

/** The partition columns that a PARTITION clause gives values, in the table's order and with the columns' types. */
export function staticPartitions(
  context: Context,
  table: TableDefinition,
  spec: PartitionSpec = [],
): Map<string, Expr> {
  const stray = spec.find(({ column }) => !table.partitionColumns.some((name) => context.sameName(name, column)))
  if (stray) {
    const message = `${stray.column} is not a partition column. The table's are: ${table.partitionColumns.join(', ') || 'none'}.`
    throw new AnalysisException('PARTITIONS_NOT_FOUND', message)
  }
  const values = new Map<string, Expr>()
  for (const { name, type } of table.schema.fields) {
    const value = spec.find(({ column }) => context.sameName(column, name))?.value
    if (value === undefined) continue
    const cast = bindCast(literal(value, STRING), withoutLengths(type), context.settings, 'ansi')
    values.set(name, literal(evaluateConstant(cast, context.settings), cast.type))
  }
  return values
}

export function partitionFolders(context: Context, values: ReadonlyMap<string, Expr>): string[] {
  return [...values].map(([name, value]) =>
    partitionFolder(name, evaluateConstant(context.cast(value, STRING), context.settings) as string | null),
  )
}

export function runInsert(session: Session, statement: InsertStatement): void {
  insertRows(session, requireTable(session, statement.table, 'INSERT'), statement)
}

export function runInsertDirectory(session: Session, { path, format, options, query }: InsertDirectory): void {
  const layout = { mode: 'overwrite', partitionBy: [], sortBy: [] } as const
  session.write(
    { kind: 'Write', input: query, target: { path }, format, options, ...layout },
    session.context.analyze(query).plan,
  )
}

/** `df.write.insertInto`. */
export function insertInto(session: Session, { input, mode, options }: WriteCommand, name: readonly string[]): void {
  const target = requireTable(session, name, 'insertInto')
  insertRows(session, target, { query: input, overwrite: mode === 'overwrite', options })
}

export function insertRows(session: Session, target: Table, insertion: Insertion): void {
  const { catalog, context } = session
  const { id, table } = target
  const fixed = staticPartitions(context, table, insertion.partition)
  const input = analyzeRows(context, table, fixed, insertion)
  const values = matchColumns(context, target, input.output, fixed, insertion)
  const base = writeCommandFor(session, target, insertion.query, insertion.overwrite ? 'overwrite' : 'append')
  const { path: _, ...given } = insertion.options ?? {}
  let command: WriteCommand = { ...base, options: { ...base.options, ...given } }
  let { fields } = table.schema

  const overwriteMode =
    command.options.partitionoverwritemode ?? readSetting(context.settings, PARTITION_OVERWRITE_MODE)
  const namesOnePartition = fixed.size === table.partitionColumns.length
  if (insertion.overwrite && fixed.size > 0 && (namesOnePartition || overwriteMode.toUpperCase() === 'STATIC')) {
    // The values name a folder, and all of that folder is replaced.
    if (!table.partitionColumns.slice(0, fixed.size).every((name) => fixed.has(name))) {
      throw notImplemented('INSERT OVERWRITE with a value for a partition column but none for one before it')
    }
    const path = [catalog.warehouse.locationOf(id, table), ...partitionFolders(context, fixed)].join('/')
    if (insertion.ifPartitionNotExists && hasFiles(path, context.settings)) return
    command = { ...command, target: { path }, partitionBy: table.partitionColumns.slice(fixed.size) }
    fields = fields.filter(({ name }) => !fixed.has(name))
  }
  const columns = fields.map((field) => {
    const expr = storedAs(
      context,
      values.get(field) ?? defaultValue(context, field),
      field.type,
      [field.name],
      insertion.byName ?? false,
    )
    return { attribute: newAttribute({ ...field, type: expr.type, nullable: expr.nullable }), expr }
  })
  session.write(command, project(columns, input))
  rowsChanged(session, target)
}

function analyzeRows(
  context: Context,
  { schema }: TableDefinition,
  fixed: ReadonlyMap<string, Expr>,
  { query, columns, byName }: Insertion,
): LogicalPlan {
  const targets =
    columns?.map((column) => schema.fields.find(({ name }) => context.sameName(name, column))) ??
    schema.fields.filter(({ name }) => !fixed.has(name))
  try {
    return context.analyze(byName ? query : withDefaults(context, query, targets)).plan
  } catch (error) {
    throw asMisplacedDefault(error)
  }
}

/** The value for each of the table's columns that is given one. */
function matchColumns(
  context: Context,
  { id, table }: Table,
  given: readonly Attribute[],
  fixed: ReadonlyMap<string, Expr>,
  insertion: Insertion,
): Map<Field, Expr> {
  const { fields } = table.schema
  const name = quoteName(fullName(id))
  const open = fields.filter((field) => !fixed.has(field.name))
  const listed = insertion.byName ? given.map((column) => column.name) : insertion.columns
  checkDistinctNames(listed ?? [], context.fold)
  if (insertion.exact && given.length !== fields.length) {
    throw new AnalysisException(
      '_LEGACY_ERROR_TEMP_1161',
      `${name} has ${fields.length} columns, and the data ${given.length}.`,
    )
  }
  const targets =
    listed?.map((column) => {
      const field = fields.find((other) => context.sameName(other.name, column))
      if (field && !fixed.has(field.name)) return field
      if (field) throw incompatibleData('EXTRA_COLUMNS', `${column} already has its value in PARTITION.`)
      if (insertion.exact) throw new AnalysisException('_LEGACY_ERROR_TEMP_1162', `${name} has no column ${column}.`)
      if (insertion.byName) throw incompatibleData('EXTRA_COLUMNS', `${name} has no column ${column}.`)
      throw unresolvedColumn(
        [column],
        open.map((other) => scopeColumn(newAttribute(other))),
      )
    }) ?? open
  if (targets.length !== given.length) {
    const reason = given.length > targets.length ? 'TOO_MANY_DATA_COLUMNS' : 'NOT_ENOUGH_DATA_COLUMNS'
    const message = `${name} needs values for ${targets.map((field) => field.name).join(', ')}, and the data has ${given.length} columns.`
    throw new AnalysisException(`INSERT_COLUMN_ARITY_MISMATCH.${reason}`, message)
  }
  const values = new Map<Field, Expr>(targets.map((field, i) => [field, given[i]]))
  for (const field of fields) if (fixed.has(field.name)) values.set(field, fixed.get(field.name)!)
  return values
}
