import { readSetting } from '../../conf/setting'
import { DEFAULT_SOURCE, MAX_BUCKETS } from '../../conf/settings/file-settings'
import { AnalysisException, SparkRuntimeException } from '../../data/errors/exceptions'
import { asNullable, structType, type Field } from '../../data/types/data-types'
import { partitionColumnsOf } from '../../formats/files/file-index'
import { formatName } from '../../formats/format-table'
import type { WriteCommand } from '../../plan/command'
import { schemaFrom } from '../../plan/expression'
import type { LogicalPlan } from '../../plan/logical'
import { checkDistinctNames, quoteName } from '../../plan/names'
import type { CreateTable, CreateTableLike } from '../../plan/statement'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { onDisk } from '../../tables/warehouse/catalog-files'
import { checkedLocation, hasFiles, storageOf } from '../../tables/locations'
import {
  CLUSTERING_PROPERTY,
  clusteringOf,
  fullName,
  type TableDefinition,
  type TableId,
} from '../../tables/table-definitions'
import { checkName } from '../../tables/warehouse/table-records'
import { withCheckedDefault } from './column-defaults'
import { checkNoRowsNeedDefaults } from './column-statements'
import { withDeclaredType } from './declared-columns'
import { insertRows, writeCommandFor } from './insert'
import { tableChanged, type Session, type Table } from './statement-session'
import { forgetTable } from './table-statements'
import { alreadyExists } from './view-statements'

type Request = Pick<CreateTable, 'format' | 'options' | 'partitionBy' | 'bucketBy' | 'sortBy' | 'clusterBy'> &
  Partial<Pick<CreateTable, 'location' | 'comment' | 'properties'>>

/** Checks the layout against the columns, and moves the partition columns to the end. */
function define(
  { catalog, context }: Session,
  id: TableId,
  request: Request,
  given: readonly Field[],
): TableDefinition {
  const format = formatName(request.format ?? readSetting(catalog.settings, DEFAULT_SOURCE))
  const columns = given.map((column) => withCheckedDefault(context, withDeclaredType(column), format))
  const { path, ...options } = request.options
  checkDistinctNames(
    columns.map(({ name }) => name),
    context.fold,
  )
  const resolve = (names: readonly string[], role: string): Field[] => {
    checkDistinctNames(names, context.fold)
    return names.map((name) => {
      const column = columns.find((other) => context.sameName(other.name, name))
      if (column) return column
      const message = `The ${role} column ${name} is not a column of ${quoteName(fullName(id))}.`
      throw new AnalysisException('COLUMN_NOT_DEFINED_IN_TABLE', message)
    })
  }
  const namesOf = (fields: readonly Field[]): string[] => fields.map(({ name }) => name)
  const partitions = resolve(request.partitionBy, 'partition')
  if (partitions.length === columns.length) {
    throw new AnalysisException(
      'ALL_PARTITION_COLUMNS_NOT_ALLOWED',
      'A table needs a column that is not a partition column.',
    )
  }
  const { bucketBy } = request
  const maxBuckets = readSetting(catalog.settings, MAX_BUCKETS)
  if (bucketBy && (bucketBy.numBuckets < 1 || bucketBy.numBuckets > maxBuckets)) {
    throw new AnalysisException(
      'INVALID_BUCKET_COUNT',
      `A table has 1 to ${maxBuckets} buckets, not ${bucketBy.numBuckets}.`,
    )
  }
  const bucketSpec = bucketBy && {
    numBuckets: bucketBy.numBuckets,
    columns: namesOf(resolve(bucketBy.columns, 'bucket')),
    sortColumns: namesOf(resolve(request.sortBy, 'sort')),
  }
  if (request.clusterBy && (bucketBy || partitions.length > 0)) {
    const condition = `SPECIFY_CLUSTER_BY_WITH_${bucketBy ? 'BUCKETING' : 'PARTITIONED_BY'}_IS_NOT_ALLOWED`
    throw new AnalysisException(condition, 'A clustered table has neither partitions nor buckets.')
  }
  const clustering = request.clusterBy && resolve(request.clusterBy, 'clustering').map(({ name }) => [name])
  const location = request.location ?? path
  return {
    kind: 'table',
    schema: asNullable(structType([...columns.filter((column) => !partitions.includes(column)), ...partitions])),
    format,
    provider: request.format === format ? undefined : request.format,
    options,
    partitionColumns: namesOf(partitions),
    bucketSpec,
    managed: location === undefined && format !== 'jdbc',
    location: location === undefined ? undefined : checkedLocation(location, catalog.settings),
    comment: request.comment,
    properties: { ...request.properties, ...(clustering && { [CLUSTERING_PROPERTY]: JSON.stringify(clustering) }) },
    created: Date.now(),
  }
}

function newTableId({ catalog }: Session, parts: readonly string[]): TableId {
  const id = catalog.tableId(parts)
  catalog.requireDatabase([id.database])
  checkName(id.name)
  return id
}

/** A managed table's folder is deleted with it, so it must not start with files that are someone else's. */
function checkFolderIsFree({ catalog }: Session, { id, table }: Table): void {
  const location = catalog.warehouse.locationOf(id, table)!
  if (!table.managed || !hasFiles(location, catalog.settings)) return
  const advice = 'Move them away, or make an external table of them with LOCATION.'
  const message = `Cannot create ${quoteName(fullName(id))}: ${location} already holds files. ${advice}`
  throw new SparkRuntimeException('LOCATION_ALREADY_EXISTS', message, { parameters: { location } })
}

export function runCreateTable(session: Session, statement: CreateTable): void {
  const { catalog, context } = session
  const id = newTableId(session, statement.table)
  if (statement.location !== undefined && statement.options.path !== undefined) {
    throw new AnalysisException('_LEGACY_ERROR_TEMP_0032', 'Give the LOCATION or the option path, not both.')
  }
  const location = statement.location ?? statement.options.path
  if (statement.external && location === undefined) {
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1070', 'An EXTERNAL table needs a LOCATION.')
  }
  const input = statement.query && context.analyze(statement.query).plan
  if (catalog.warehouse.find(id)) {
    if (statement.ifNotExists) return
    throw alreadyExists(fullName(id))
  }
  if (!input) return createEmpty(session, id, statement)
  const table = define(session, id, statement, schemaFrom(input.output).fields)
  if (table.location && hasFiles(table.location, catalog.settings)) {
    const message = `CREATE TABLE … AS would replace the files in ${table.location}. Choose an empty folder.`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1241', message)
  }
  checkFolderIsFree(session, { id, table })
  createWithRows(session, { id, table }, statement.query!, input, 'overwrite')
}

export function runCreateTableLike(session: Session, { source, ...statement }: CreateTableLike): void {
  const entry = session.catalog.require(source)
  const like = entry.kind === 'stored' && entry.definition.kind === 'table' ? entry.definition : undefined
  runCreateTable(session, {
    ...statement,
    kind: 'CreateTable',
    external: false,
    columns: like?.schema.fields ?? schemaFrom(session.catalog.read(entry).plan.output).fields,
    format: statement.format ?? like?.provider ?? like?.format,
    options: like?.options ?? {},
    partitionBy: like?.partitionColumns ?? [],
    bucketBy: like?.bucketSpec,
    sortBy: like?.bucketSpec?.sortColumns ?? [],
  })
}

function createEmpty(session: Session, id: TableId, statement: CreateTable): void {
  const { catalog } = session
  const { warehouse } = catalog
  const table = statement.columns
    ? define(session, id, statement, statement.columns)
    : defineFromData(session, id, statement)
  checkFolderIsFree(session, { id, table })
  const location = warehouse.locationOf(id, table)
  if (location && !/[*?[{]/.test(location) && !hasFiles(location, catalog.settings)) {
    onDisk('create the folder', location, () => storageOf(location, catalog.settings).records.makeFolder(location))
  }
  // Reading it checks the format, its options and the columns' types.
  checkNoRowsNeedDefaults(
    statement.columns ? table.schema.fields : [],
    catalog.sources.resolve(id, table, catalog.settings).sizeInBytes,
  )
  if (!warehouse.create(id, table)) throw alreadyExists(fullName(id))
}

/** A table over files that exist takes their columns and their partition folders. */
function defineFromData(session: Session, id: TableId, statement: CreateTable): TableDefinition {
  const { format = '', location, options } = statement
  if (statement.partitionBy.length > 0 || statement.bucketBy) {
    const condition = `SPECIFY_${statement.bucketBy ? 'BUCKETING' : 'PARTITION'}_IS_NOT_ALLOWED`
    throw new AnalysisException(condition, 'A table whose columns are inferred cannot be given partitions or buckets.')
  }
  if (location === undefined && options.path === undefined && formatName(format) !== 'jdbc') {
    throw new AnalysisException('UNABLE_TO_INFER_SCHEMA', 'A table needs columns, a query, or a LOCATION with files.')
  }
  const source = session.catalog.environment.resolveRead({
    kind: 'Read',
    format,
    paths: location === undefined ? [] : [location],
    options,
  })
  return define(session, id, { ...statement, partitionBy: partitionColumnsOf(source) }, source.schema.fields)
}

function createWithRows(
  session: Session,
  target: Table,
  source: UnresolvedPlan,
  input: LogicalPlan,
  mode: WriteCommand['mode'],
): void {
  const command = writeCommandFor(session, target, source, mode)
  const options =
    target.table.format === 'jdbc' ? command.options : { ...command.options, partitionoverwritemode: 'static' }
  session.catalog.warehouse.saveWith(target.id, target.table, (writeId) =>
    session.write({ ...command, options, writeId }, input),
  )
  tableChanged(session, target.id)
}

/** `df.write.saveAsTable`. */
export function saveAsTable(session: Session, command: WriteCommand, name: readonly string[]): void {
  const { catalog, context } = session
  const { mode = 'errorifexists' } = command
  const id = newTableId(session, name)
  const existing = catalog.warehouse.find(id)
  if (existing && mode === 'ignore') return
  if (existing && (mode === 'errorifexists' || existing.kind === 'view')) throw alreadyExists(fullName(id))
  const input = context.analyze(command.input).plan
  if (existing && mode === 'append') {
    checkSameLayout(session, { id, table: existing }, command)
    return insertRows(
      session,
      { id, table: existing },
      { query: command.input, byName: true, exact: true, options: command.options },
    )
  }
  const table = define(session, id, command, schemaFrom(input.output).fields)
  if (!existing?.managed) checkFolderIsFree(session, { id, table })
  createWithRows(session, { id, table }, command.input, input, mode === 'append' ? 'append' : 'overwrite')
  if (existing) forgetTable(session, id)
}

function checkSameLayout({ context }: Session, { id, table }: Table, command: WriteCommand): void {
  const same = (a: readonly string[], b: readonly string[]): boolean =>
    a.length === b.length && a.every((name, i) => context.sameName(name, b[i]))
  const differs = (code: number, what: string, actual: string): AnalysisException =>
    new AnalysisException(
      `_LEGACY_ERROR_TEMP_${code}`,
      `To append to ${quoteName(fullName(id))}, give its ${what}: ${actual}.`,
    )
  const { bucketSpec: spec } = table
  const { bucketBy } = command
  if (formatName(command.format ?? readSetting(context.settings, DEFAULT_SOURCE)) !== table.format)
    throw differs(1159, 'format', table.format)
  if (!same(command.partitionBy, table.partitionColumns))
    throw differs(1163, 'partition columns', table.partitionColumns.join(', ') || 'none')
  if (!same(command.clusterBy ?? [], clusteringOf(table))) {
    const message = `To append to ${quoteName(fullName(id))}, give its clustering: ${clusteringOf(table).join(', ') || 'none'}.`
    throw new AnalysisException('CLUSTERING_COLUMNS_MISMATCH', message)
  }
  const sameBuckets =
    spec && bucketBy
      ? spec.numBuckets === bucketBy.numBuckets &&
        same(spec.columns, bucketBy.columns) &&
        same(spec.sortColumns, command.sortBy)
      : !spec && !bucketBy
  if (!sameBuckets) throw differs(1164, 'buckets', spec ? `${spec.numBuckets} by ${spec.columns.join(', ')}` : 'none')
}
