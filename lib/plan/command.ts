import type { UnresolvedExpr, UserFunction } from './unresolved-expression'
import type { Options, UnresolvedPlan } from './unresolved-plan'

/** What the DataFrame API asks of a back end beyond rows. SQL's own statements travel as `Sql` plans. */
export type Command = WriteCommand | WriteToCommand | CreateView | Persist | Unpersist | RegisterFunction

export type SaveMode = 'append' | 'overwrite' | 'errorifexists' | 'ignore'

export interface WriteCommand {
  readonly kind: 'Write'
  readonly input: UnresolvedPlan
  /** `options` name the destination of a write with neither a path nor a table, such as JDBC. */
  readonly target:
    { readonly path?: string } | { readonly table: string; readonly method: 'saveAsTable' | 'insertInto' }
  readonly format?: string
  readonly mode?: SaveMode
  readonly options: Options
  readonly partitionBy: readonly string[]
  readonly bucketBy?: { readonly numBuckets: number; readonly columns: readonly string[] }
  readonly sortBy: readonly string[]
  readonly clusterBy?: readonly string[]
  /** The UUID in its files' names. A catalog chooses it, so as to know those files later. */
  readonly writeId?: string
}
/** `df.writeTo`. */
export interface WriteToCommand {
  readonly kind: 'WriteTo'
  readonly input: UnresolvedPlan
  readonly table: string
  readonly mode: 'create' | 'replace' | 'create_or_replace' | 'append' | 'overwrite' | 'overwrite_partitions'
  readonly format?: string
  readonly options: Options
  readonly properties: Options
  /** Columns, and transforms such as `bucket(4, a)`. */
  readonly partitionedBy: readonly UnresolvedExpr[]
  readonly clusterBy?: readonly string[]
  /** The rows that `overwrite` replaces. */
  readonly condition?: UnresolvedExpr
}
export interface CreateView {
  readonly kind: 'CreateView'
  readonly name: string
  readonly input: UnresolvedPlan
  readonly global: boolean
  readonly replace: boolean
}

export interface StorageFlags {
  readonly useDisk: boolean
  readonly useMemory: boolean
  readonly useOffHeap: boolean
  readonly deserialized: boolean
  readonly replication: number
}
export interface Persist {
  readonly kind: 'Persist'
  readonly input: UnresolvedPlan
  readonly level: StorageFlags
}
export interface Unpersist {
  readonly kind: 'Unpersist'
  readonly input: UnresolvedPlan
}
export interface RegisterFunction {
  readonly kind: 'RegisterFunction'
  readonly name: string
  readonly udf: UserFunction
}
