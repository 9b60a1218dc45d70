import type { StructType } from '../data/types/data-types'
import type { StorageFlags } from './command'
import type { Properties } from './statement'

interface Listing {
  readonly dbName?: string
  /** `*` matches anything, and `|` separates alternatives. */
  readonly pattern?: string
}
interface OnTable {
  readonly tableName: string
}
interface OnDatabase {
  readonly dbName: string
}
/** With a `dbName`, the name beside it is taken as it is, rather than split at its dots. */
interface InDatabase {
  readonly dbName?: string
}
type Nothing = Record<never, never>

/**
 * What `spark.catalog` can ask, under the names of Spark Connect's catalog relations. Names are text, as the user wrote
 * them. The answer is rows, whose columns are those of PySpark's records, in order; a plain answer is one row of one.
 */
export interface CatalogArguments {
  currentCatalog: Nothing
  setCurrentCatalog: { readonly catalogName: string }
  listCatalogs: Pick<Listing, 'pattern'>
  currentDatabase: Nothing
  setCurrentDatabase: OnDatabase
  listDatabases: Pick<Listing, 'pattern'>
  getDatabase: OnDatabase
  databaseExists: OnDatabase
  createDatabase: OnDatabase & { readonly ifNotExists: boolean; readonly properties: Properties }
  dropDatabase: OnDatabase & { readonly ifExists: boolean; readonly cascade: boolean }
  listTables: Listing
  listViews: Listing
  getTable: OnTable
  tableExists: OnTable & InDatabase
  listColumns: OnTable & InDatabase
  listPartitions: OnTable
  getTableProperties: OnTable
  getCreateTableString: OnTable & { readonly asSerde: boolean }
  createTable: OnTable & {
    readonly source?: string
    readonly description?: string
    readonly schema?: StructType
    /** With the `path`, if there is one. */
    readonly options: Properties
  }
  dropTable: OnTable & { readonly ifExists: boolean; readonly purge: boolean }
  dropView: { readonly viewName: string; readonly ifExists: boolean }
  dropTempView: { readonly viewName: string }
  dropGlobalTempView: { readonly viewName: string }
  truncateTable: OnTable
  analyzeTable: OnTable & { readonly noScan: boolean }
  listFunctions: Listing
  getFunction: { readonly functionName: string }
  functionExists: { readonly functionName: string } & InDatabase
  isCached: OnTable
  cacheTable: OnTable & { readonly storageLevel: StorageFlags }
  uncacheTable: OnTable
  clearCache: Nothing
  refreshTable: OnTable
  recoverPartitions: OnTable
  refreshByPath: { readonly path: string }
}

export type CatalogRequest = {
  [Kind in keyof CatalogArguments]: { readonly kind: Kind } & CatalogArguments[Kind]
}[keyof CatalogArguments]
