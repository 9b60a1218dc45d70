import type { Settings } from '../conf/setting'
import type { DataType, StructType } from '../data/types/data-types'
import type { BucketSpec } from '../plan/sources'
import type { Properties, QualifiedName, SchemaMode } from '../plan/statement'
import type { Options } from '../plan/unresolved-plan'

export const CATALOG_NAME = 'spark_catalog'
export const DEFAULT_DATABASE = 'default'
export const GLOBAL_TEMP = 'global_temp'

/** In lower case, as the catalog keeps names. */
export interface TableId {
  readonly database: string
  readonly name: string
}

export interface DatabaseDefinition {
  readonly comment?: string
  /** Absent for one in the warehouse. */
  readonly location?: string
  readonly properties: Properties
}

interface Described {
  /** A table's partition columns come last. */
  readonly schema: StructType
  readonly comment?: string
  readonly properties: Properties
  /** Milliseconds since 1970. */
  readonly created: number
}

export interface Statistics {
  readonly bytes: number
  readonly rows?: number
}

export interface TableDefinition extends Described {
  readonly kind: 'table'
  readonly format: string
  /** The format as it was written, where that differs. */
  readonly provider?: string
  readonly options: Options
  readonly partitionColumns: readonly string[]
  readonly bucketSpec?: BucketSpec
  /** Dropping a managed table deletes its files, which are in its database's folder. */
  readonly managed: boolean
  /** Of an external table that is made of files. */
  readonly location?: string
  /** From ANALYZE TABLE. */
  readonly statistics?: Statistics
  /** By the partition's path from the table's folder. */
  readonly partitionStatistics?: Readonly<Record<string, Statistics>>
  /** For a partitioned table that was made with rows: what the names of those files hold. */
  readonly firstWrite?: string
}

/** Where a view or a function was made, which decides what its text means. */
export interface Origin {
  /** The schemas in which its names are looked up. */
  readonly path: readonly QualifiedName[]
  /** Those that shape its result. Without them it follows the reader's. */
  readonly settings?: Settings
  /** A view's DEFAULT COLLATION. */
  readonly collation?: string
  /** It belongs to a session, and so may name what that holds. */
  readonly isTemporary?: boolean
  /** Of those, only the ones that it named when it was made, in lower case. */
  readonly temporaries?: readonly string[]
}

export interface FunctionDefinition {
  /** A parameter's metadata holds its `comment`, and the text of its `default`. */
  readonly parameters: StructType
  readonly isTable: boolean
  /** For a table function, the struct of its columns. */
  readonly returns: DataType
  /** An expression or a query, as it was written. */
  readonly body: string
  readonly comment?: string
  readonly deterministic: boolean
  readonly readsData: boolean
  /** As in Spark, it has a path only if SET PATH was allowed. Otherwise its names mean what they do to its caller. */
  readonly origin: Partial<Origin>
  /** Milliseconds since 1970. */
  readonly created: number
}

export interface ViewDefinition extends Described {
  readonly kind: 'view'
  readonly text: string
  /** The database that was current when it was made, in which its names are looked up. */
  readonly database: string
  /** The names that the query gave the schema's columns. */
  readonly queryColumns: readonly string[]
  /** Without it, its path is the built-in functions and `database`. */
  readonly origin?: Origin
  /** COMPENSATION if absent. */
  readonly schemaMode?: SchemaMode
}

export type Definition = TableDefinition | ViewDefinition

export function fullName({ database, name }: TableId): string[] {
  return [CATALOG_NAME, database, name]
}

/** Spark keeps a table's clustering in this property, as a JSON list of each column's name parts. */
export const CLUSTERING_PROPERTY = 'clusteringColumns'

export function clusteringOf({ properties }: Definition): string[] {
  const names = properties[CLUSTERING_PROPERTY]?.match(/"(?:[^"\\]|\\["\\])*"/g) ?? []
  return names.map((name) => name.slice(1, -1).replace(/\\(.)/g, '$1'))
}
