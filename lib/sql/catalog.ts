import { AnalysisException, notImplemented } from '../data/errors/exceptions'
import type { Backend } from '../plan/backend'
import { quoteName, quoteValue } from '../plan/names'
import type { StorageLevel } from '../rdd/storage-level'
import {
  describeColumns,
  describeDatabase,
  describeFunction,
  describeTable,
  exists,
  listingClauses,
  pairsClause,
  partsOf,
  rowsOfSql,
  temporaryView,
} from './catalog-queries'
import {
  printedAs,
  type CatalogInfo,
  type ColumnInfo,
  type DatabaseInfo,
  type FunctionInfo,
  type PartitionInfo,
  type TableInfo,
} from './catalog-records'
import type { DataFrame } from './dataframe/dataframe'
import { entriesOf, expectBoolean, expectString, keywords, type Dict } from './facade-arguments'
import { optionText, type OptionValue } from './io/io-options'
import type { SparkSession } from './session/spark-session'
import { plainSchema, type StructType } from './types/nested-types'
import { toDdl } from './types/schema-text'
import type { UDFRegistration, UserDefinedFunction } from './udf'

interface Listing {
  readonly dbName?: string
  /** `*` matches anything, and `|` separates alternatives. */
  readonly pattern?: string
}
interface Flags {
  readonly ifExists?: boolean
  readonly purge?: boolean
  readonly cascade?: boolean
  readonly noScan?: boolean
  readonly asSerde?: boolean
}
interface NewDatabase {
  readonly ifNotExists?: boolean
  readonly properties?: Dict<string>
}
/** Any other key is an option of the source. */
interface NewTable {
  readonly path?: string
  readonly source?: string
  readonly schema?: StructType | string
  readonly description?: string
  readonly [option: string]: OptionValue | StructType
}
type Or<T, Keywords> = T | Keywords | null

function word(text: string, name: string, flag: boolean | undefined): string {
  return flag !== undefined && expectBoolean(name, flag) ? ` ${text}` : ''
}

function tableSql(tableName: string): string {
  return quoteName(partsOf('tableName', tableName))
}

function databaseSql(dbName: string): string {
  return quoteName(partsOf('dbName', dbName))
}

/** With a `dbName`, the name is taken as it is rather than split at its dots. */
function nameIn(method: string, name: string, dbName: unknown): string[] {
  const given = keywords<Listing>(method, { dbName })
  return given.dbName === undefined
    ? partsOf('name', name)
    : [expectString('dbName', given.dbName), expectString('name', name)]
}

/** `spark.catalog`: the databases, tables, views and functions that a session can name. */
export class Catalog {
  readonly #session: SparkSession

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session
  }

  /** An older name of `spark.udf.register`. */
  registerFunction(...args: Parameters<UDFRegistration['register']>): UserDefinedFunction {
    return this.#session.udf.register(...args)
  }

  /** `spark_catalog`, the only one of the local engine. */
  currentCatalog(): string {
    return this.#rows('SELECT current_catalog()')[0][0]
  }

  setCurrentCatalog(catalogName: string): void {
    if (expectString('catalogName', catalogName).toLowerCase() === this.currentCatalog().toLowerCase()) return
    if (this.listCatalogs().some(({ name }) => name === catalogName))
      return void this.#rows(`SET CATALOG ${quoteName([catalogName])}`)
    throw new AnalysisException('CATALOG_NOT_FOUND', `There is no catalog named ${catalogName}.`)
  }

  listCatalogs(pattern?: Or<string, Listing>): CatalogInfo[] {
    const given = keywords<Listing>('listCatalogs', { pattern })
    return this.#rows(`SHOW CATALOGS${listingClauses(undefined, given.pattern)}`).map(([name]) =>
      printedAs('CatalogMetadata', { name, description: null }),
    )
  }

  /** The database in which a table's bare name is looked up. */
  currentDatabase(): string {
    return this.#rows('SHOW CURRENT NAMESPACE')[0][1]
  }

  setCurrentDatabase(dbName: string): void {
    this.#rows(`USE ${databaseSql(dbName)}`)
  }

  listDatabases(pattern?: Or<string, Listing>): DatabaseInfo[] {
    const given = keywords<Listing>('listDatabases', { pattern })
    return this.#rows(`SHOW DATABASES${listingClauses(undefined, given.pattern)}`).map(([name]) =>
      this.getDatabase(name),
    )
  }

  getDatabase(dbName: string): DatabaseInfo {
    return describeDatabase(this.#backend, partsOf('dbName', dbName))
  }

  databaseExists(dbName: string): boolean {
    return exists(() => this.getDatabase(dbName))
  }

  createDatabase(
    dbName: string,
    ifNotExists?: Or<boolean, NewDatabase>,
    properties?: Or<Dict<string>, NewDatabase>,
  ): void {
    const given = keywords<NewDatabase>('createDatabase', { ifNotExists, properties }, { dicts: ['properties'] })
    const pairs = pairsClause('WITH DBPROPERTIES', entriesOf('properties', given.properties ?? {}))
    this.#rows(
      `CREATE DATABASE${word('IF NOT EXISTS', 'ifNotExists', given.ifNotExists)} ${databaseSql(dbName)}${pairs}`,
    )
  }

  /** With `cascade`, its tables go too. */
  dropDatabase(dbName: string, ifExists?: Or<boolean, Flags>, cascade?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('dropDatabase', { ifExists, cascade })
    this.#rows(
      `DROP DATABASE${word('IF EXISTS', 'ifExists', given.ifExists)} ${databaseSql(dbName)}${word('CASCADE', 'cascade', given.cascade)}`,
    )
  }

  /** The tables and views of a database, then the session's temporary views. */
  listTables(dbName?: Or<string, Listing>, pattern?: Or<string, Listing>): TableInfo[] {
    return this.#listRelations('TABLES', keywords<Listing>('listTables', { dbName, pattern }))
  }

  listViews(dbName?: Or<string, Listing>, pattern?: Or<string, Listing>): TableInfo[] {
    return this.#listRelations('VIEWS', keywords<Listing>('listViews', { dbName, pattern }))
  }

  getTable(tableName: string): TableInfo {
    return describeTable(this.#backend, partsOf('tableName', tableName))
  }

  tableExists(tableName: string, dbName?: Or<string, Listing>): boolean {
    return exists(() => describeTable(this.#backend, nameIn('tableExists', tableName, dbName)))
  }

  listColumns(tableName: string, dbName?: Or<string, Listing>): ColumnInfo[] {
    return describeColumns(this.#backend, nameIn('listColumns', tableName, dbName))
  }

  listPartitions(tableName: string): PartitionInfo[] {
    return this.#rows(`SHOW PARTITIONS ${tableSql(tableName)}`).map(([partition]) =>
      printedAs('TablePartition', { partition }),
    )
  }

  getTableProperties(tableName: string): Record<string, string> {
    return Object.fromEntries(
      this.#rows(`SHOW TBLPROPERTIES ${tableSql(tableName)}`).map(([key, value]) => [key, value]),
    )
  }

  /** The statement that would create the table or view. */
  getCreateTableString(tableName: string, asSerde?: Or<boolean, Flags>): string {
    if (keywords<Flags>('getCreateTableString', { asSerde }).asSerde) throw notImplemented('A Hive table (AS SERDE)')
    return this.#rows(`SHOW CREATE TABLE ${tableSql(tableName)}`)[0][0]
  }

  /** Makes a table, and gives its frame. With a `path` it is external, and its schema may be inferred. */
  createTable(
    tableName: string,
    path?: Or<string, NewTable>,
    source?: Or<string, NewTable>,
    schema?: Or<StructType | string, NewTable>,
    description?: Or<string, NewTable>,
    options?: NewTable,
  ): DataFrame {
    const given = keywords<NewTable>('createTable', { path, source, schema, description, options }, { extra: 'any' })
    const {
      schema: columns,
      source: format = this.#session.conf.get('spark.sql.sources.default'),
      description: comment,
      ...rest
    } = given
    const pairs = Object.entries(rest).map(([key, value]) => [key, optionText(key, value!)] as const)
    this.#rows(
      `CREATE TABLE ${tableSql(tableName)}${columns === undefined ? '' : ` (${toDdl(plainSchema('schema', columns))})`}` +
        ` USING ${quoteName(partsOf('source', format))}${pairsClause('OPTIONS', pairs)}` +
        (comment === undefined ? '' : ` COMMENT ${quoteValue(expectString('description', comment))}`),
    )
    return this.#session.table(tableName)
  }

  /** The older name of `createTable`. */
  createExternalTable(
    tableName: string,
    path?: Or<string, NewTable>,
    source?: Or<string, NewTable>,
    schema?: Or<StructType | string, NewTable>,
    options?: NewTable,
  ): DataFrame {
    return this.createTable(
      tableName,
      keywords<NewTable>('createExternalTable', { path, source, schema, options }, { extra: 'any' }),
    )
  }

  /** A managed table's files are deleted with it. */
  dropTable(tableName: string, ifExists?: Or<boolean, Flags>, purge?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('dropTable', { ifExists, purge })
    this.#rows(
      `DROP TABLE${word('IF EXISTS', 'ifExists', given.ifExists)} ${tableSql(tableName)}${word('PURGE', 'purge', given.purge)}`,
    )
  }

  dropView(viewName: string, ifExists?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('dropView', { ifExists })
    this.#rows(`DROP VIEW${word('IF EXISTS', 'ifExists', given.ifExists)} ${quoteName(partsOf('viewName', viewName))}`)
  }

  /** Whether there was such a view. */
  dropTempView(viewName: string): boolean {
    return this.#dropTemporary([expectString('viewName', viewName)])
  }

  /** Whether there was such a view. */
  dropGlobalTempView(viewName: string): boolean {
    return this.#dropTemporary(['global_temp', expectString('viewName', viewName)])
  }

  /** Deletes a managed table's rows. */
  truncateTable(tableName: string): void {
    this.#rows(`TRUNCATE TABLE ${tableSql(tableName)}`)
  }

  /** Records the table's size, and unless `noScan` its rows, for DESCRIBE EXTENDED. */
  analyzeTable(tableName: string, noScan?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('analyzeTable', { noScan })
    this.#rows(`ANALYZE TABLE ${tableSql(tableName)} COMPUTE STATISTICS${word('NOSCAN', 'noScan', given.noScan)}`)
  }

  listFunctions(dbName?: Or<string, Listing>, pattern?: Or<string, Listing>): FunctionInfo[] {
    const given = keywords<Listing>('listFunctions', { dbName, pattern })
    const names = this.#rows(`SHOW FUNCTIONS${listingClauses(given.dbName, given.pattern)}`)
    return names.map((parts) => describeFunction(this.#backend, parts))
  }

  getFunction(functionName: string): FunctionInfo {
    return describeFunction(this.#backend, partsOf('functionName', functionName))
  }

  functionExists(functionName: string, dbName?: Or<string, Listing>): boolean {
    return exists(() => describeFunction(this.#backend, nameIn('functionExists', functionName, dbName)))
  }

  isCached(tableName: string): boolean {
    return this.#backend.storageLevelOf(this.#session.table(tableName).plan) !== undefined
  }

  /** Keeps a table's rows from the first query that reads them. */
  cacheTable(tableName: string, storageLevel?: StorageLevel | { readonly storageLevel?: StorageLevel }): void {
    this.#session.table(tableName).persist(storageLevel)
  }

  uncacheTable(tableName: string): void {
    this.#rows(`UNCACHE TABLE ${tableSql(tableName)}`)
  }

  /** Drops every cached table and frame. */
  clearCache(): void {
    this.#rows('CLEAR CACHE')
  }

  /** Makes the frames and caches that read a table see its present files. */
  refreshTable(tableName: string): void {
    this.#rows(`REFRESH TABLE ${tableSql(tableName)}`)
  }

  recoverPartitions(tableName: string): void {
    this.#rows(`MSCK REPAIR TABLE ${tableSql(tableName)}`)
  }

  /** Drops the cached rows that came from files under a path. */
  refreshByPath(path: string): void {
    this.#rows(`REFRESH ${quoteValue(expectString('path', path))}`)
  }

  get #backend(): Backend {
    return this.#session.backend
  }

  #rows(text: string): string[][] {
    return rowsOfSql(this.#backend, text)
  }

  #listRelations(kind: 'TABLES' | 'VIEWS', { dbName, pattern }: Listing): TableInfo[] {
    return this.#rows(`SHOW ${kind}${listingClauses(dbName, pattern)}`).map(([namespace, name, isTemporary]) => {
      const parts = namespace === '' ? [name] : [namespace, name]
      return isTemporary ? temporaryView(parts) : describeTable(this.#backend, parts)
    })
  }

  /** DROP VIEW alone would fall through to a stored view of the name. */
  #dropTemporary(parts: readonly string[]): boolean {
    const found = this.#listTemporary(parts.length > 1).some(
      (name) => name.toLowerCase() === parts.at(-1)!.toLowerCase(),
    )
    if (found) this.#rows(`DROP VIEW ${quoteName(parts)}`)
    return found
  }

  #listTemporary(global: boolean): string[] {
    return this.#rows('SHOW VIEWS IN global_temp').flatMap(([namespace, name]) =>
      (namespace !== '') === global ? name : [],
    )
  }
}
