import type { StructType } from '../data/types/data-types'
import type { BucketSpec } from '../plan/sources'
import type { Properties } from '../plan/statement'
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

export interface TableDefinition extends Described {
  readonly kind: 'table'
  readonly format: string
  readonly options: Options
  readonly partitionColumns: readonly string[]
  readonly bucketSpec?: BucketSpec
  /** Dropping a managed table deletes its files, which are in its database's folder. */
  readonly managed: boolean
  /** Of an external table that is made of files. */
  readonly location?: string
  /** From ANALYZE TABLE. */
  readonly statistics?: { readonly bytes: number; readonly rows?: number }
}

export interface ViewDefinition extends Described {
  readonly kind: 'view'
  readonly text: string
  /** The database that was current when it was made, in which its names are looked up. */
  readonly database: string
  /** The names that the query gave the schema's columns. */
  readonly queryColumns: readonly string[]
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
