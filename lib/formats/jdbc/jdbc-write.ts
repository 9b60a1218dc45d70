import type { Settings } from '../../conf/setting'
import { AnalysisException, IllegalArgumentException, notImplemented } from '../../data/errors/exceptions'
import { containsType, simpleString, type Field, type StructType } from '../../data/types/data-types'
import { codeOf, host } from '../../host/index'
import type { SaveMode, WriteCommand } from '../../plan/command'
import { checkDistinctNames } from '../../plan/names'
import { FormatOptions, invalidOption } from '../../records/format-options'
import { nameKeyOf } from '../column-names'
import type { PendingWrite } from '../format'
import { Database, requirementFailed } from './database'
import type { Connection, Dialect } from './jdbc-dialect'
import { schemaOption } from './schema-option'
import { spooledBlocks, type SpoolPayload } from './spool'

const ISOLATION_LEVELS = ['NONE', 'READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'] as const

interface TableWrite {
  readonly database: Database
  readonly table: string
  readonly fields: readonly Field[]
  readonly mode: SaveMode
  /** The statements that make the table, under some name. */
  readonly creation: (name: string) => readonly string[]
  /** Whether an overwrite empties the table, and so keeps it. */
  readonly truncates: boolean
  readonly cascades: boolean
}

/** The table is untouched until every task has finished, and is then changed in one transaction. */
export function beginTableWrite(
  command: WriteCommand,
  schema: StructType,
  settings: Settings,
): PendingWrite | undefined {
  const database = new Database(new FormatOptions(command.options, settings))
  const { options, dialect } = database
  const write = planWrite(database, command, schema)
  const batchSize = options.integer('batchsize', 1000)
  if (batchSize < 1) throw invalidOption('batchsize', 'must be at least 1')
  const isolation = options.choice('isolationLevel', ISOLATION_LEVELS, 'NONE')
  const use = <T>(action: (connection: Connection) => T): T =>
    database.use(`write ${write.table}`, 'QUERY_EXECUTION', action, { writes: true })
  const proceeds = use((connection) => {
    const exists = connection.tableExists(write.table)
    if (exists && !isWanted(write)) return false
    if (exists && keepsTable(write)) targetColumns(write, write.table, connection)
    return true
  })
  if (!proceeds) return undefined

  const folder = host.files.makeUniqueFolder(host.paths.join(host.system.temporaryFolder(), 'flintframe-jdbc-'))
  const payload: SpoolPayload = {
    options: command.options,
    folder,
    types: schema.fields.map(({ type }) => type),
    rowsPerInsert: Math.max(1, Math.min(batchSize, Math.floor(dialect.maxBoundValues / schema.fields.length))),
  }
  const abort = (): void => host.files.remove(folder)
  function commit(results: readonly unknown[]): void {
    const files = results.filter((result) => typeof result === 'string')
    use((connection) => {
      connection.begin(isolation === 'NONE' ? undefined : isolation.replace('_', ' '))
      fillTable(write, connection, files)
      connection.run({ text: 'COMMIT' })
    })
    abort()
  }
  return {
    sortColumns: [],
    sink: { code: codeOf('jdbc-spool', 'spoolRows'), payload },
    commit,
    abort,
  }
}

function planWrite(database: Database, command: WriteCommand, { fields }: StructType): TableWrite {
  const { options, dialect } = database
  database.checkOptionNames()
  if (command.partitionBy.length > 0 || command.bucketBy) {
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1197', 'A database write takes no partitionBy or bucketBy.')
  }
  const table = options.text('dbtable')?.trim()
  if (table === undefined || options.text('query') !== undefined) {
    throw requirementFailed('A write needs the option dbtable, and takes no query.')
  }
  if (!tableNameForm(dialect).test(table)) {
    throw invalidOption(
      'dbtable',
      `must name a table, such as sales or shop.${dialect.quote('Big Sales')}, to be written`,
    )
  }
  if (fields.length === 0) {
    throw new AnalysisException('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', 'There are no columns to write.')
  }
  const comment = options.text('tableComment')
  if (comment && !dialect.tableComment) throw notImplemented('The option tableComment, for this database')
  const definitions = columnDefinitions(database, fields)
  const creation = (name: string): string[] => [
    `CREATE TABLE ${name} (${definitions}) ${options.text('createTableOptions') ?? ''}`,
    ...(comment ? [dialect.tableComment!(name, comment)] : []),
  ]
  const [truncates, cascades] = ['truncate', 'cascadeTruncate'].map((name) => options.flag(name))
  if (cascades && !dialect.cascadesTruncation) throw notImplemented('The option cascadeTruncate, for this database')
  return { database, table, fields, mode: command.mode ?? 'errorifexists', creation, truncates, cascades }
}

/** A name, bare or in the dialect's quotes, after those of its schema and database. */
function tableNameForm(dialect: Dialect): RegExp {
  const [mark] = dialect.quote('x')
  const part = String.raw`[\p{L}_][\p{L}\p{N}_$]*|${mark}(?:[^${mark}\0]|${mark}${mark})+${mark}`
  return new RegExp(String.raw`^(?:(?:${part})(?:\.(?!$)|$)){1,3}$`, 'u')
}

function columnDefinitions({ options, dialect }: Database, fields: readonly Field[]): string {
  const key = nameKeyOf(options.settings)
  const names = fields.map(({ name }) => name)
  checkDistinctNames(names, key)
  const chosen = schemaOption('createTableColumnTypes', options)
  const stray = chosen.find(({ name }) => !names.map(key).includes(key(name)))
  if (stray) {
    const message = `createTableColumnTypes names ${stray.name}, which is not one of ${names.join(', ')}.`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1171', message)
  }
  const typeText = ({ name, type }: Field): string => {
    const text = dialect.columnType(type)
    if (text !== undefined) return text
    const message = `The database has no type for the column ${name}, which is ${simpleString(type)}. Cast it or drop it.`
    throw containsType(type, ({ kind }) => kind.endsWith('interval') || kind === 'variant')
      ? new AnalysisException('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', message)
      : new IllegalArgumentException('_LEGACY_ERROR_TEMP_2082', message)
  }
  const definitions = fields.map((field) => {
    const own = typeText(field)
    const override = chosen.find(({ name }) => key(name) === key(field.name))
    return `${dialect.quote(field.name)} ${override ? typeText(override) : own}${field.nullable ? '' : ' NOT NULL'}`
  })
  return definitions.join(', ')
}

/** Whether a table that exists is to be written. */
function isWanted({ mode, table }: TableWrite): boolean {
  if (mode !== 'errorifexists') return mode !== 'ignore'
  const message = `The table ${table} already exists. Use mode('overwrite') or mode('append').`
  throw new AnalysisException('_LEGACY_ERROR_TEMP_1288', message)
}

function keepsTable({ mode, truncates }: TableWrite): boolean {
  return mode === 'append' || truncates
}

/** The table is looked for again, since it may have come or gone while the tasks ran. */
function fillTable(write: TableWrite, connection: Connection, files: readonly string[]): void {
  const { table } = write
  const exists = connection.tableExists(table)
  if (exists && !isWanted(write)) return
  if (exists && keepsTable(write)) {
    if (write.mode === 'overwrite') connection.truncate(table, write.cascades)
    return insertRows(write, table, connection, files)
  }
  function make(name: string): void {
    for (const text of write.creation(name)) connection.run({ text, values: [] })
    insertRows(write, name, connection, files)
  }
  if (connection.createAside) return connection.createAside(table, exists, make)
  if (exists) connection.run({ text: `DROP TABLE ${table}`, values: [] })
  make(table)
}

/** The table's own spelling of each column that is written. */
function targetColumns({ database, fields }: TableWrite, table: string, connection: Connection): string[] {
  const key = nameKeyOf(database.options.settings)
  const names = connection.columnNames(table)
  return fields.map(({ name }) => {
    const found = names.find((other) => other === name) ?? names.find((other) => key(other) === key(name))
    if (found !== undefined) return found
    const message = `The table ${table} has no column ${name}. Its columns are ${names.join(', ')}.`
    throw new AnalysisException('COLUMN_NOT_DEFINED_IN_TABLE', message)
  })
}

function insertRows(write: TableWrite, table: string, connection: Connection, files: readonly string[]): void {
  const { fields } = write
  const { dialect } = write.database
  const columns = targetColumns(write, table, connection).map(dialect.quote).join(', ')
  const tuple = (_: unknown, row: number): string =>
    `(${fields.map(({ type }, i) => dialect.placeholder(row * fields.length + i + 1, type)).join(',')})`
  let text = ''
  let rows = 0
  for (const file of files) {
    for (const values of spooledBlocks(file)) {
      if (values.length !== rows * fields.length) {
        rows = values.length / fields.length
        text = `INSERT INTO ${table} (${columns}) VALUES ${Array.from({ length: rows }, tuple).join(',')}`
      }
      connection.run({ text, values })
    }
  }
}
