import type { DataType, Field, StructType } from '../data/types/data-types'
import type { ExplainMode } from './backend'
import type { Block } from './script'
import type { UnresolvedExpr } from './unresolved-expression'
import type { Options, UnresolvedPlan } from './unresolved-plan'

/** One parsed SQL statement. */
export type Statement =
  | QueryStatement
  | ExplainStatement
  | SetStatement
  | ResetStatement
  | UseStatement
  | DescribeStatement
  | ShowStatement
  | CreateDatabase
  | DropDatabase
  | CreateViewStatement
  | CreateTable
  | InsertStatement
  | MultiInsert
  | DropRelation
  | TruncateTable
  | RenameRelation
  | AddColumns
  | AlterColumn
  | AlterDatabase
  | AnalyzeTable
  | CacheTable
  | UncacheTable
  | TableMaintenance
  | ClearCache
  | DeclareVariables
  | SetVariables
  | DropVariable
  | DropFunction
  | SetPath
  | ScriptStatement
  | ChangeRows
  | ExecuteImmediate
  | CreateFunction
  | CreateTableLike
  | AlterMetadata
  | AlterPartitions
  | InsertDirectory

/** The parts of a dotted name. */
export type QualifiedName = readonly string[]
/** `PARTITION (a = 1, b)`: a value as text, `null` for NULL, and none for a dynamic partition. */
export type PartitionSpec = readonly { readonly column: string; readonly value?: string | null }[]
/** Unlike `Options`, these keep the case of their keys. */
export type Properties = Readonly<Record<string, string>>

interface OnTable {
  readonly table: QualifiedName
}

export interface QueryStatement {
  readonly kind: 'Query'
  readonly plan: UnresolvedPlan
}
export interface ScriptStatement {
  readonly kind: 'Script'
  readonly block: Block
}
export interface ExplainStatement {
  readonly kind: 'Explain'
  readonly mode: ExplainMode
  readonly statement: Statement
}
/** Without a value it shows one setting; without a key all that are set, or with `verbose` all that exist. */
export interface SetStatement {
  readonly kind: 'Set'
  readonly key?: string
  readonly value?: string
  readonly verbose?: boolean
}
export interface ResetStatement {
  readonly kind: 'Reset'
  readonly key?: string
}
/** A schema, or one of the words that stand for some. */
export type PathElement = QualifiedName | 'PATH' | 'DEFAULT_PATH' | 'SYSTEM_PATH' | 'CURRENT_SCHEMA'
export interface SetPath {
  readonly kind: 'SetPath'
  readonly elements: readonly PathElement[]
}
export interface UseStatement {
  readonly kind: 'Use'
  readonly database: QualifiedName
}

export type DescribeStatement =
  | (OnTable & {
      readonly kind: 'DescribeTable'
      readonly extended: boolean
      readonly partition?: PartitionSpec
      readonly column?: QualifiedName
      readonly json?: boolean
    })
  | { readonly kind: 'DescribeQuery'; readonly plan: UnresolvedPlan }
  | { readonly kind: 'DescribeFunction'; readonly name: QualifiedName; readonly extended: boolean }
  | { readonly kind: 'DescribeDatabase'; readonly database: QualifiedName; readonly extended: boolean }

/** In a `pattern`, `*` matches anything and `|` separates alternatives. */
interface Listing {
  readonly database?: QualifiedName
  readonly pattern?: string
}
export type ShowStatement =
  | (Listing & { readonly kind: 'ShowTables' | 'ShowViews' | 'ShowDatabases' | 'ShowCatalogs' })
  | (Listing & { readonly kind: 'ShowFunctions'; readonly scope: 'all' | 'user' | 'system' })
  | (OnTable & { readonly kind: 'ShowColumns'; readonly database?: QualifiedName })
  | (OnTable & { readonly kind: 'ShowPartitions'; readonly partition?: PartitionSpec })
  | (OnTable & { readonly kind: 'ShowCreateTable'; readonly asSerde?: boolean })
  | (Listing & { readonly kind: 'ShowTableDetails'; readonly partition?: PartitionSpec })
  | (OnTable & { readonly kind: 'ShowTableProperties'; readonly key?: string })
  | { readonly kind: 'ShowCurrentDatabase' }

export interface CreateDatabase {
  readonly kind: 'CreateDatabase'
  readonly database: QualifiedName
  readonly ifNotExists: boolean
  readonly comment?: string
  readonly location?: string
  readonly properties: Properties
}
export interface AlterDatabase {
  readonly kind: 'AlterDatabase'
  readonly database: QualifiedName
  readonly location?: string
  /** The property `comment` is the comment. */
  readonly properties: Properties
}
export interface DropDatabase {
  readonly kind: 'DropDatabase'
  readonly database: QualifiedName
  readonly ifExists: boolean
  readonly cascade: boolean
}
/** What a view does when the columns of its query change. */
export type SchemaMode = 'BINDING' | 'COMPENSATION' | 'TYPE EVOLUTION' | 'EVOLUTION'
/** `CREATE TEMPORARY VIEW v USING csv OPTIONS (…)` has a `Read` for its plan, and no `text`. */
export interface CreateViewStatement {
  readonly kind: 'CreateView'
  /** ALTER VIEW … AS: the view must exist, and keeps its scope, comment and properties. */
  readonly alters?: boolean
  readonly name: QualifiedName
  readonly scope: 'temporary' | 'global' | 'persistent'
  readonly replace: boolean
  readonly ifNotExists: boolean
  readonly columns?: readonly { readonly name: string; readonly comment?: string }[]
  readonly comment?: string
  readonly properties: Properties
  readonly schemaMode?: SchemaMode
  readonly collation?: string
  readonly plan: UnresolvedPlan
  /** The query as it was written. */
  readonly text?: string
}
export interface CreateTable extends OnTable {
  readonly kind: 'CreateTable'
  readonly ifNotExists: boolean
  readonly external: boolean
  /** With the columns that PARTITIONED BY declares by type at the end. A comment is in a field's metadata. */
  readonly columns?: readonly Field[]
  readonly format?: string
  readonly options: Options
  readonly partitionBy: readonly string[]
  readonly bucketBy?: { readonly numBuckets: number; readonly columns: readonly string[] }
  readonly sortBy: readonly string[]
  readonly clusterBy?: readonly string[]
  readonly location?: string
  readonly comment?: string
  readonly properties: Properties
  readonly query?: UnresolvedPlan
}
export interface InsertStatement extends OnTable {
  readonly kind: 'Insert'
  readonly overwrite: boolean
  readonly partition?: PartitionSpec
  readonly ifPartitionNotExists: boolean
  readonly columns?: readonly string[]
  readonly byName: boolean
  readonly query: UnresolvedPlan
}
/** `FROM source INSERT … SELECT … INSERT … SELECT …`. */
export interface MultiInsert {
  readonly kind: 'MultiInsert'
  readonly inserts: readonly (InsertStatement | InsertDirectory)[]
}
/** Only its target is read, since no table of plain files allows it. */
export interface ChangeRows extends OnTable {
  readonly kind: 'ChangeRows'
  readonly verb: 'UPDATE' | 'DELETE' | 'MERGE'
}
export interface DropRelation {
  readonly kind: 'DropTable' | 'DropView'
  readonly name: QualifiedName
  readonly ifExists: boolean
}
export interface TruncateTable extends OnTable {
  readonly kind: 'TruncateTable'
  readonly partition?: PartitionSpec
}
export interface RenameRelation {
  readonly kind: 'RenameTable' | 'RenameView'
  readonly from: QualifiedName
  readonly to: QualifiedName
}
export interface AddColumns extends OnTable {
  readonly kind: 'AddColumns'
  readonly columns: readonly Field[]
}
/** A `default` is an expression's text, and `null` drops it. `unsupported` names a change that no table of files allows. */
export interface AlterColumn extends OnTable {
  readonly kind: 'AlterColumn'
  readonly column: QualifiedName
  readonly change:
    | { readonly comment: string }
    | { readonly default: string | null }
    | { readonly type: DataType }
    | { readonly unsupported: string }
}
export interface AnalyzeTable extends OnTable {
  readonly kind: 'AnalyzeTable'
  readonly partition?: PartitionSpec
  readonly noScan: boolean
  readonly columns?: readonly string[] | 'all'
}
export interface CacheTable extends OnTable {
  readonly kind: 'CacheTable'
  readonly lazy: boolean
  readonly options: Options
  readonly query?: UnresolvedPlan
}
export interface UncacheTable extends OnTable {
  readonly kind: 'UncacheTable'
  readonly ifExists: boolean
}
/** `RepairTable` is MSCK REPAIR TABLE and ALTER TABLE … RECOVER PARTITIONS. */
export type TableMaintenance =
  | (OnTable & { readonly kind: 'RefreshTable' })
  | (OnTable & { readonly kind: 'RepairTable'; readonly add: boolean; readonly drop: boolean })
  | { readonly kind: 'RefreshPath'; readonly path: string }
export interface ClearCache {
  readonly kind: 'ClearCache'
}
export interface DeclareVariables {
  readonly kind: 'DeclareVariables'
  readonly replace: boolean
  readonly names: readonly QualifiedName[]
  readonly type?: DataType
  readonly initial?: UnresolvedExpr
}
/** The values are listed, or are the one row of a query. An absent one is the variable's DEFAULT. */
export interface SetVariables {
  readonly kind: 'SetVariables'
  readonly names: readonly QualifiedName[]
  readonly source: { readonly values: readonly (UnresolvedExpr | undefined)[] } | { readonly query: UnresolvedPlan }
}
export interface DropVariable {
  readonly kind: 'DropVariable'
  readonly name: QualifiedName
  readonly ifExists: boolean
}
export interface ExecuteImmediate {
  readonly kind: 'ExecuteImmediate'
  readonly text: UnresolvedExpr
  readonly into?: readonly QualifiedName[]
  readonly using: readonly UnresolvedExpr[]
}
/** What is absent is worked out from the body. */
export interface CreateFunction {
  readonly kind: 'CreateFunction'
  readonly name: QualifiedName
  readonly temporary: boolean
  readonly replace: boolean
  readonly ifNotExists: boolean
  /** A parameter's metadata holds its `comment`, and the text of its `default`. */
  readonly parameters: StructType
  readonly isTable: boolean
  /** For a table function, the struct of its columns. */
  readonly returns?: DataType
  readonly comment?: string
  readonly deterministic?: boolean
  readonly readsData?: boolean
  /** An expression or a query, as it was written. */
  readonly body: string
}
export interface DropFunction {
  readonly kind: 'DropFunction'
  readonly name: QualifiedName
  readonly temporary: boolean
  readonly ifExists: boolean
}
export interface CreateTableLike
  extends OnTable, Pick<CreateTable, 'ifNotExists' | 'format' | 'location' | 'properties'> {
  readonly kind: 'CreateTableLike'
  readonly source: QualifiedName
}
/** Changes what describes a table or a view. A `null` removes a comment or a property. */
export interface AlterMetadata extends OnTable {
  readonly kind: 'AlterMetadata'
  readonly change:
    | { readonly properties: Readonly<Record<string, string | null>> }
    | { readonly comment: string | null }
    | { readonly options: Options }
    | { readonly schemaMode: SchemaMode }
}
export interface AlterPartitions extends OnTable {
  readonly kind: 'AddPartitions' | 'DropPartitions'
  readonly partitions: readonly PartitionSpec[]
  /** IF NOT EXISTS, or IF EXISTS. */
  readonly lenient: boolean
}
export interface InsertDirectory {
  readonly kind: 'InsertDirectory'
  readonly path: string
  readonly format: string
  readonly options: Options
  readonly query: UnresolvedPlan
}
