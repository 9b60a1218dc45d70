import type { StructType } from '../data/types/data-types'
import type { Batch } from '../data/vectors/vector'
import type { RddSource } from './sources'
import type {
  UnresolvedCall,
  UnresolvedExpr,
  UnresolvedLiteral,
  UnresolvedSortOrder,
  UserFunction,
} from './unresolved-expression'

/**
 * A query as the DataFrame API or the SQL parser wrote it. Both back ends start from this, and the kinds follow Spark
 * Connect's relations. A node's identity matters: analysis is cached by it, and a column's `origin` points at it.
 */
export type UnresolvedPlan = PlanNode & {
  /** A DataFrame's plan has one: on a cluster, it is how a column points at its frame and a subquery at its plan. */
  readonly planId?: number
}

type PlanNode =
  | LocalData
  | RddData
  | ServerRelation
  | RangePlan
  | Read
  | Parse
  | TableName
  | Sql
  | Values
  | OneRow
  | TableFunction
  | Select
  | WithColumns
  | RenameColumns
  | DropColumns
  | ToDF
  | ToSchema
  | Where
  | Having
  | GroupBy
  | PivotValues
  | OrderBy
  | UnresolvedJoin
  | SetOperation
  | Deduplicate
  | UnresolvedLimit
  | UnresolvedOffset
  | Tail
  | UnresolvedSample
  | UnresolvedRepartition
  | Coalesce
  | SubqueryAlias
  | Hint
  | Unpivot
  | LateralView
  | With
  | Observe
  | MapBatches
  | CoGroupMap
  | NAFill
  | NADrop
  | NAReplace
  | StatSummary
  | StatDescribe
  | StatCrosstab
  | StatCov
  | StatCorr
  | StatApproxQuantile
  | StatFreqItems
  | StatSampleBy
  | Transpose
  | Zip
  | NearestByJoin
  | AttachDistributedSequence

export type JoinType = 'inner' | 'cross' | 'left_outer' | 'right_outer' | 'full_outer' | 'left_semi' | 'left_anti'
/** Reader and writer options, with lower-case keys. */
export type Options = Readonly<Record<string, string>>

interface Unary {
  readonly child: UnresolvedPlan
}

/**
 * `createDataFrame`. PySpark sends a list through an RDD, which fixes the `slices` (rows per partition) and hides
 * the size from the planner. Without `slices` this is a local relation, as Arrow input gives.
 */
export interface LocalData {
  readonly kind: 'LocalData'
  readonly schema: StructType
  readonly batch: Batch
  readonly slices?: readonly number[]
}
export interface RddData {
  readonly kind: 'RddData'
  readonly schema: StructType
  readonly source: RddSource
}
/** What a Spark Connect server gave for a statement or a checkpoint. Only the back end that got it can read it. */
export interface ServerRelation {
  readonly kind: 'ServerRelation'
  /** A server's name for a checkpoint. */
  readonly relationId?: string
}
export interface RangePlan {
  readonly kind: 'Range'
  readonly start: bigint
  readonly end: bigint
  readonly step: bigint
  readonly numPartitions?: number
}
export interface Read {
  readonly kind: 'Read'
  readonly format: string
  readonly paths: readonly string[]
  readonly options: Options
  readonly schema?: StructType
  readonly predicates?: readonly string[]
}
/** `read.json(df)` and its kin: each row of the child's one column is the text of a record. */
export interface Parse extends Unary {
  readonly kind: 'Parse'
  readonly format: 'csv' | 'json' | 'xml'
  readonly options: Options
  readonly schema?: StructType
}
/** A view, a table or a common table expression. */
export interface TableName {
  readonly kind: 'TableName'
  readonly parts: readonly string[]
}
/** `spark.sql`: each back end parses the text for itself. Positional arguments are keyed by their index. */
export interface Sql {
  readonly kind: 'Sql'
  readonly text: string
  readonly args: ReadonlyMap<string | number, UnresolvedExpr>
  /** The frames that the text names, which no other statement sees. */
  readonly views?: readonly SubqueryAlias[]
}
export interface Values {
  readonly kind: 'Values'
  readonly rows: readonly (readonly UnresolvedExpr[])[]
}
/** What a SELECT with no FROM reads. */
export interface OneRow {
  readonly kind: 'OneRow'
}
export interface TableFunction {
  readonly kind: 'TableFunction'
  readonly name: string
  readonly args: readonly UnresolvedExpr[]
  readonly namedArgs?: readonly (readonly [string, UnresolvedExpr])[]
}

export interface Select extends Unary {
  readonly kind: 'Select'
  readonly columns: readonly UnresolvedExpr[]
  readonly fromSql?: boolean
  /** The pipe operator EXTEND, which takes no aggregates. Of nothing but `*`, it only hides the dropped columns. */
  readonly fromPipe?: boolean
}
export interface WithColumns extends Unary {
  readonly kind: 'WithColumns'
  /** The pipe operator SET: a name that is not a column is an error. */
  readonly replaceOnly?: boolean
  readonly columns: readonly {
    readonly name: string
    readonly value: UnresolvedExpr
    readonly metadata?: Readonly<Record<string, unknown>>
  }[]
}
export interface RenameColumns extends Unary {
  readonly kind: 'RenameColumns'
  readonly renames: readonly (readonly [from: string, to: string])[]
}
export interface DropColumns extends Unary {
  readonly kind: 'DropColumns'
  readonly names: readonly string[]
  readonly columns: readonly UnresolvedExpr[]
}
export interface ToDF extends Unary {
  readonly kind: 'ToDF'
  readonly names: readonly string[]
}
export interface ToSchema extends Unary {
  readonly kind: 'ToSchema'
  readonly schema: StructType
}
export interface Where extends Unary {
  readonly kind: 'Where'
  readonly condition: UnresolvedExpr
}
/** SQL's HAVING over a `GroupBy`, or with `qualify` its QUALIFY over a whole select. */
export interface Having extends Unary {
  readonly kind: 'Having'
  readonly condition: UnresolvedExpr
  readonly qualify?: boolean
}
export interface GroupBy extends Unary {
  readonly kind: 'GroupBy'
  /** `all` is GROUP BY ALL. `implicit` is SQL's PIVOT, which groups by the columns that it does not mention. */
  readonly grouping: 'plain' | 'rollup' | 'cube' | 'sets' | 'all' | 'implicit'
  readonly keys: readonly UnresolvedExpr[]
  readonly sets?: readonly (readonly UnresolvedExpr[])[]
  readonly columns: readonly UnresolvedExpr[]
  /** From SQL, `columns` is the whole select list and a key may be an alias. Otherwise the keys precede `columns`. */
  readonly fromSql?: boolean
  /** The pipe operator AGGREGATE: each column needs an aggregate, and a position is one of the input's. */
  readonly fromPipe?: boolean
  readonly pivot?: { readonly column: UnresolvedExpr; readonly values: readonly UnresolvedExpr[] | PivotValues }
}
/** The values of a pivot that lists none. It is a node, so that they are found once for all its aggregates. */
export interface PivotValues extends Unary {
  readonly kind: 'PivotValues'
  readonly column: UnresolvedExpr
}
/** `global` is false for `sortWithinPartitions` and SORT BY. An integer literal is a position. */
export interface OrderBy extends Unary {
  readonly kind: 'OrderBy'
  readonly order: readonly UnresolvedSortOrder[]
  readonly global: boolean
}
export interface UnresolvedJoin {
  readonly kind: 'Join'
  readonly left: UnresolvedPlan
  readonly right: UnresolvedPlan
  readonly joinType: JoinType
  readonly condition?: UnresolvedExpr
  readonly using?: readonly string[] | 'natural'
  /** The right side may refer to the left's columns. */
  readonly lateral?: boolean
  /** ASOF JOIN's comparison: a left row joins only the nearest right row that passes it. */
  readonly match?: UnresolvedCall
}
export interface SetOperation {
  readonly kind: 'SetOperation'
  readonly operation: 'union' | 'intersect' | 'except'
  readonly left: UnresolvedPlan
  readonly right: UnresolvedPlan
  readonly all: boolean
  readonly byName?: boolean
  readonly allowMissingColumns?: boolean
}
/** Without `names`, on all columns: `distinct`. */
export interface Deduplicate extends Unary {
  readonly kind: 'Deduplicate'
  readonly names?: readonly string[]
  readonly fromSql?: boolean
}
export interface UnresolvedLimit extends Unary {
  readonly kind: 'Limit'
  readonly count: UnresolvedExpr
}
export interface UnresolvedOffset extends Unary {
  readonly kind: 'Offset'
  readonly count: UnresolvedExpr
}
export interface Tail extends Unary {
  readonly kind: 'Tail'
  readonly count: number
}
export interface Sampling {
  readonly lowerBound: number
  readonly upperBound: number
  readonly withReplacement: boolean
  readonly seed: bigint
}
/** `randomSplit` asks for `deterministicOrder`: each partition is first sorted by every orderable column. */
export interface UnresolvedSample extends Unary, Sampling {
  readonly kind: 'Sample'
  readonly deterministicOrder?: boolean
}
/** Round robin without keys, by range when the keys are `SortOrder`s, else by hash. */
export interface UnresolvedRepartition extends Unary {
  readonly kind: 'Repartition'
  readonly numPartitions?: number
  readonly keys: readonly UnresolvedExpr[]
}
export interface Coalesce extends Unary {
  readonly kind: 'Coalesce'
  readonly numPartitions: number
}
export interface SubqueryAlias extends Unary {
  readonly kind: 'SubqueryAlias'
  readonly alias: string
  readonly columnNames?: readonly string[]
}
export interface Hint extends Unary {
  readonly kind: 'Hint'
  readonly name: string
  readonly parameters: readonly UnresolvedExpr[]
}
export interface Unpivot extends Unary {
  readonly kind: 'Unpivot'
  /** When absent, the columns that `values` does not mention; and the other way round. */
  readonly ids?: readonly UnresolvedExpr[]
  readonly values?: readonly { readonly columns: readonly UnresolvedExpr[]; readonly label?: string }[]
  readonly variableColumn: string
  readonly valueColumns: readonly string[]
  readonly excludeNulls?: boolean
}
export interface LateralView extends Unary {
  readonly kind: 'LateralView'
  readonly generator: UnresolvedExpr
  readonly outer: boolean
  readonly alias?: string
  readonly columnNames: readonly string[]
}
export interface With extends Unary {
  readonly kind: 'With'
  readonly recursive?: boolean
  /** `maxLevel` is MAX RECURSION LEVEL. */
  readonly definitions: readonly { readonly name: string; readonly plan: UnresolvedPlan; readonly maxLevel?: number }[]
}
export interface Observe extends Unary {
  readonly kind: 'Observe'
  readonly name: string
  readonly metrics: readonly UnresolvedExpr[]
}
/** `mapInArrow`, or with `keys` `applyInArrow`. The function's return type is the struct of the output columns. */
export interface MapBatches extends Unary {
  readonly kind: 'MapBatches'
  readonly udf: UserFunction
  readonly keys?: readonly UnresolvedExpr[]
}
/** `cogroup(…).applyInArrow`. */
export interface CoGroupMap {
  readonly kind: 'CoGroupMap'
  readonly left: UnresolvedPlan
  readonly right: UnresolvedPlan
  readonly leftKeys: readonly UnresolvedExpr[]
  readonly rightKeys: readonly UnresolvedExpr[]
  readonly udf: UserFunction
}

/** A column's name as `F.col` reads it: `a`, `t.a` or `s.field`. */
type ColumnText = string

/** One `value` fills the `cols` (by default all) whose type suits it. Of `values`, each is cast to its column's type. */
export interface NAFill extends Unary {
  readonly kind: 'NAFill'
  readonly fill:
    | { readonly value: UnresolvedLiteral; readonly cols?: readonly ColumnText[] }
    | { readonly values: readonly (readonly [ColumnText, UnresolvedLiteral])[] }
}
/** Keeps the rows that have `minNonNulls` of the `cols`. Each is by default all of them. */
export interface NADrop extends Unary {
  readonly kind: 'NADrop'
  readonly cols?: readonly ColumnText[]
  readonly minNonNulls?: number
}
/** The values are all doubles, all strings or all booleans, but that a new one may be null. */
export interface NAReplace extends Unary {
  readonly kind: 'NAReplace'
  readonly cols?: readonly ColumnText[]
  readonly replacements: readonly (readonly [from: UnresolvedLiteral, to: UnresolvedLiteral])[]
}
/** No `statistics` means the usual eight. */
export interface StatSummary extends Unary {
  readonly kind: 'StatSummary'
  readonly statistics: readonly string[]
}
/** No `cols` means all. */
export interface StatDescribe extends Unary {
  readonly kind: 'StatDescribe'
  readonly cols: readonly ColumnText[]
}
interface ColumnPair extends Unary {
  readonly col1: ColumnText
  readonly col2: ColumnText
}
export interface StatCrosstab extends ColumnPair {
  readonly kind: 'StatCrosstab'
}
/** One row of one double. */
export interface StatCov extends ColumnPair {
  readonly kind: 'StatCov'
}
/** One row of one double. */
export interface StatCorr extends ColumnPair {
  readonly kind: 'StatCorr'
}
/** One row of one array, which holds an array of quantiles for each column. */
export interface StatApproxQuantile extends Unary {
  readonly kind: 'StatApproxQuantile'
  readonly cols: readonly ColumnText[]
  readonly probabilities: readonly number[]
  readonly relativeError: number
}
export interface StatFreqItems extends Unary {
  readonly kind: 'StatFreqItems'
  readonly cols: readonly ColumnText[]
  readonly support: number
}
export interface StatSampleBy extends Unary {
  readonly kind: 'StatSampleBy'
  readonly col: UnresolvedExpr
  readonly fractions: readonly (readonly [stratum: UnresolvedExpr, fraction: number])[]
  readonly seed: bigint
}
/** The `index` is by default the first column. */
export interface Transpose extends Unary {
  readonly kind: 'Transpose'
  readonly index?: UnresolvedExpr
}
/** The columns of two projections of one plan, side by side. */
export interface Zip {
  readonly kind: 'Zip'
  readonly left: UnresolvedPlan
  readonly right: UnresolvedPlan
}
export interface NearestByJoin {
  readonly kind: 'NearestByJoin'
  readonly left: UnresolvedPlan
  readonly right: UnresolvedPlan
  readonly ranking: UnresolvedExpr
  readonly numResults: number
  readonly joinType: 'inner' | 'left_outer'
  readonly mode: 'approx' | 'exact'
  readonly direction: 'distance' | 'similarity'
}
/** `zipWithIndex`. Spark Connect has an expression for it rather than a relation, so this is the operator's name. */
export interface AttachDistributedSequence extends Unary {
  readonly kind: 'AttachDistributedSequence'
  readonly name: string
}
