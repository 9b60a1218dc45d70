import type { CatalogArguments, CatalogRequest } from '../../plan/catalog-request'
import type { StorageLevel } from '../../rdd/storage-level'
import type { DataFrame } from '../dataframe/dataframe'
import { storageLevelOf } from '../dataframe/storage-levels'
import { entriesOf, expectBoolean, expectString, keywords, type Dict } from '../facade-arguments'
import { optionText, type OptionValue } from '../io/io-options'
import type { SparkSession } from '../session/spark-session'
import { plainSchema, type StructType } from '../types/nested-types'
import type { UDFRegistration, UserDefinedFunction } from '../udf'
import {
  RECORDS,
  type CatalogInfo,
  type ColumnInfo,
  type DatabaseInfo,
  type FunctionInfo,
  type PartitionInfo,
  type TableInfo,
} from './catalog-records'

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

function flag(name: string, value: boolean | undefined): boolean {
  return expectBoolean(name, value ?? false)
}

function optionalText(name: string, value: string | undefined): string | undefined {
  return value === undefined ? undefined : expectString(name, value)
}

function onTable(tableName: string): { tableName: string } {
  return { tableName: expectString('tableName', tableName) }
}

function onDatabase(dbName: string): { dbName: string } {
  return { dbName: expectString('dbName', dbName) }
}

function listing(method: string, parameters: { dbName?: unknown; pattern?: unknown }): CatalogArguments['listTables'] {
  const given = keywords<Listing>(method, parameters)
  return { dbName: optionalText('dbName', given.dbName), pattern: optionalText('pattern', given.pattern) }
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
    return this.#value({ kind: 'currentCatalog' })
  }

  setCurrentCatalog(catalogName: string): void {
    this.#ask({ kind: 'setCurrentCatalog', catalogName: expectString('catalogName', catalogName) })
  }

  listCatalogs(pattern?: Or<string, Listing>): CatalogInfo[] {
    const given = listing('listCatalogs', { pattern })
    return this.#ask({ kind: 'listCatalogs', pattern: given.pattern }).map(RECORDS.catalog)
  }

  /** The database in which a table's bare name is looked up. */
  currentDatabase(): string {
    return this.#value({ kind: 'currentDatabase' })
  }

  setCurrentDatabase(dbName: string): void {
    this.#ask({ kind: 'setCurrentDatabase', ...onDatabase(dbName) })
  }

  listDatabases(pattern?: Or<string, Listing>): DatabaseInfo[] {
    const given = listing('listDatabases', { pattern })
    return this.#ask({ kind: 'listDatabases', pattern: given.pattern }).map(RECORDS.database)
  }

  getDatabase(dbName: string): DatabaseInfo {
    return RECORDS.database(this.#ask({ kind: 'getDatabase', ...onDatabase(dbName) })[0])
  }

  databaseExists(dbName: string): boolean {
    return this.#value({ kind: 'databaseExists', ...onDatabase(dbName) })
  }

  createDatabase(
    dbName: string,
    ifNotExists?: Or<boolean, NewDatabase>,
    properties?: Or<Dict<string>, NewDatabase>,
  ): void {
    const given = keywords<NewDatabase>('createDatabase', { ifNotExists, properties }, { dicts: ['properties'] })
    const pairs = entriesOf('properties', given.properties ?? {}).map(([key, value]) => [key, expectString(key, value)])
    this.#ask({
      kind: 'createDatabase',
      ...onDatabase(dbName),
      ifNotExists: flag('ifNotExists', given.ifNotExists),
      properties: Object.fromEntries(pairs),
    })
  }

  /** With `cascade`, its tables go too. */
  dropDatabase(dbName: string, ifExists?: Or<boolean, Flags>, cascade?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('dropDatabase', { ifExists, cascade })
    const flags = { ifExists: flag('ifExists', given.ifExists), cascade: flag('cascade', given.cascade) }
    this.#ask({ kind: 'dropDatabase', ...onDatabase(dbName), ...flags })
  }

  /** The tables and views of a database, then the session's temporary views. */
  listTables(dbName?: Or<string, Listing>, pattern?: Or<string, Listing>): TableInfo[] {
    return this.#ask({ kind: 'listTables', ...listing('listTables', { dbName, pattern }) }).map(RECORDS.table)
  }

  listViews(dbName?: Or<string, Listing>, pattern?: Or<string, Listing>): TableInfo[] {
    return this.#ask({ kind: 'listViews', ...listing('listViews', { dbName, pattern }) }).map(RECORDS.table)
  }

  getTable(tableName: string): TableInfo {
    return RECORDS.table(this.#ask({ kind: 'getTable', ...onTable(tableName) })[0])
  }

  tableExists(tableName: string, dbName?: Or<string, Listing>): boolean {
    const given = listing('tableExists', { dbName })
    return this.#value({ kind: 'tableExists', ...onTable(tableName), dbName: given.dbName })
  }

  listColumns(tableName: string, dbName?: Or<string, Listing>): ColumnInfo[] {
    const given = listing('listColumns', { dbName })
    return this.#ask({ kind: 'listColumns', ...onTable(tableName), dbName: given.dbName }).map(RECORDS.column)
  }

  listPartitions(tableName: string): PartitionInfo[] {
    return this.#ask({ kind: 'listPartitions', ...onTable(tableName) }).map(RECORDS.partition)
  }

  getTableProperties(tableName: string): Record<string, string> {
    return Object.fromEntries(this.#ask({ kind: 'getTableProperties', ...onTable(tableName) }))
  }

  /** The statement that would create the table or view. */
  getCreateTableString(tableName: string, asSerde?: Or<boolean, Flags>): string {
    const given = keywords<Flags>('getCreateTableString', { asSerde })
    return this.#value({ kind: 'getCreateTableString', ...onTable(tableName), asSerde: flag('asSerde', given.asSerde) })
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
    const { schema: columns, source: format, description: comment, ...rest } = given
    this.#ask({
      kind: 'createTable',
      ...onTable(tableName),
      source: optionalText('source', format),
      description: optionalText('description', comment),
      schema: columns === undefined ? undefined : plainSchema('schema', columns),
      options: Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, optionText(key, value!)])),
    })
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
    const flags = { ifExists: flag('ifExists', given.ifExists), purge: flag('purge', given.purge) }
    this.#ask({ kind: 'dropTable', ...onTable(tableName), ...flags })
  }

  dropView(viewName: string, ifExists?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('dropView', { ifExists })
    this.#ask({
      kind: 'dropView',
      viewName: expectString('viewName', viewName),
      ifExists: flag('ifExists', given.ifExists),
    })
  }

  /** Whether there was such a view. */
  dropTempView(viewName: string): boolean {
    return this.#value({ kind: 'dropTempView', viewName: expectString('viewName', viewName) })
  }

  /** Whether there was such a view. */
  dropGlobalTempView(viewName: string): boolean {
    return this.#value({ kind: 'dropGlobalTempView', viewName: expectString('viewName', viewName) })
  }

  /** Deletes a managed table's rows. */
  truncateTable(tableName: string): void {
    this.#ask({ kind: 'truncateTable', ...onTable(tableName) })
  }

  /** Records the table's size, and unless `noScan` its rows, for DESCRIBE EXTENDED. */
  analyzeTable(tableName: string, noScan?: Or<boolean, Flags>): void {
    const given = keywords<Flags>('analyzeTable', { noScan })
    this.#ask({ kind: 'analyzeTable', ...onTable(tableName), noScan: flag('noScan', given.noScan) })
  }

  listFunctions(dbName?: Or<string, Listing>, pattern?: Or<string, Listing>): FunctionInfo[] {
    return this.#ask({ kind: 'listFunctions', ...listing('listFunctions', { dbName, pattern }) }).map(RECORDS.function)
  }

  getFunction(functionName: string): FunctionInfo {
    const name = expectString('functionName', functionName)
    return RECORDS.function(this.#ask({ kind: 'getFunction', functionName: name })[0])
  }

  functionExists(functionName: string, dbName?: Or<string, Listing>): boolean {
    const given = listing('functionExists', { dbName })
    const name = expectString('functionName', functionName)
    return this.#value({ kind: 'functionExists', functionName: name, dbName: given.dbName })
  }

  isCached(tableName: string): boolean {
    return this.#value({ kind: 'isCached', ...onTable(tableName) })
  }

  /** Keeps a table's rows from the first query that reads them. */
  cacheTable(tableName: string, storageLevel?: StorageLevel | { readonly storageLevel?: StorageLevel }): void {
    this.#ask({ kind: 'cacheTable', ...onTable(tableName), storageLevel: storageLevelOf('cacheTable', storageLevel) })
  }

  uncacheTable(tableName: string): void {
    this.#ask({ kind: 'uncacheTable', ...onTable(tableName) })
  }

  /** Drops every cached table and frame. */
  clearCache(): void {
    this.#ask({ kind: 'clearCache' })
  }

  /** Makes the frames and caches that read a table see its present files. */
  refreshTable(tableName: string): void {
    this.#ask({ kind: 'refreshTable', ...onTable(tableName) })
  }

  recoverPartitions(tableName: string): void {
    this.#ask({ kind: 'recoverPartitions', ...onTable(tableName) })
  }

  /** Drops the cached rows that came from files under a path. */
  refreshByPath(path: string): void {
    this.#ask({ kind: 'refreshByPath', path: expectString('path', path) })
  }

  #ask(request: CatalogRequest): readonly (readonly unknown[])[] {
    return this.#session.backend.catalog(request)
  }

  #value<T extends string | boolean>(request: CatalogRequest): T {
    return this.#ask(request)[0][0] as T
  }
}
