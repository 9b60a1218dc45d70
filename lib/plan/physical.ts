import type { Batch } from '../data/vectors/vector'
import type { AggregateCall, Attribute, Call, Expr, Named, SortOrder, WindowCall } from './expression'
import type { CollectMetrics, ResolvedJoinType, UnionLoop } from './logical'
import type { RddSource } from './sources'
import type { UserFunction } from './unresolved-expression'
import type { Sampling } from './unresolved-plan'

/** How a query runs, in Spark's vocabulary. Execution cuts it into stages at the exchanges. */
export type PhysicalPlan =
  | LocalTableScan
  | RddScan
  | RangeExec
  | SourceScan
  | ShuffleRead
  | CheckpointScan
  | UnionLoopExec
  | CollectMetricsExec
  | ProjectExec
  | FilterExec
  | HashAggregate
  | ExpandExec
  | GenerateExec
  | WindowExec
  | SortExec
  | SampleExec
  | HashJoin
  | SortMergeJoin
  | NestedLoopJoin
  | UnionExec
  | CoalesceExec
  | LimitExec
  | TailExec
  | TopN
  | MapInBatchesExec
  | NumberRowsExec
  | Exchange
  | BroadcastExchange

interface Node {
  readonly output: readonly Attribute[]
  readonly numPartitions: number
}
interface Unary extends Node {
  readonly child: PhysicalPlan
}

/** One key under all its names: expressions that are equal in every row, by their `exprKey`s. */
export interface Key {
  readonly names: ReadonlyMap<string, Expr>
  readonly ascending?: boolean
  readonly nullsFirst?: boolean
}
/** What an operator provides: how its rows are spread over its partitions, and their order within each. */
export interface Provided {
  readonly partitioning: 'unknown' | 'single' | 'hash' | 'range'
  readonly keys: readonly Key[]
  readonly ordering: readonly Key[]
}
/** What stored rows provide, in terms of the `columns` under which they were written. */
export interface Layout extends Provided {
  readonly columns: readonly Attribute[]
}

/** `slices` gives the rows of each partition. */
export interface LocalTableScan extends Node {
  readonly kind: 'LocalTableScan'
  readonly batch: Batch
  readonly slices: readonly number[]
  /** The rows came from a list, which PySpark sends through an RDD. */
  readonly fromRdd?: boolean
}
export interface RddScan extends Node {
  readonly kind: 'RddScan'
  readonly source: RddSource
}
export interface RangeExec extends Node {
  readonly kind: 'Range'
  readonly start: bigint
  readonly end: bigint
  readonly step: bigint
}
/** Files or a database. Pushed filters only let it skip data: a `Filter` above still checks the rows. */
export interface SourceScan extends Node {
  readonly kind: 'SourceScan'
  readonly format: string
  /** Plain data for the format's reader: what all partitions share, and what each one reads. */
  readonly request: unknown
  readonly partitions: readonly unknown[]
  readonly estimatedBytes: number
  /** How many files a filter on the partition columns ruled out. */
  readonly filesSkipped?: number
  /** Set when partition `i` holds the rows whose hash of these columns gives `i`. */
  readonly bucketedBy?: readonly Attribute[]
  /** What `explain` prints: Location, PartitionFilters, PushedFilters, ReadSchema. */
  readonly description: Readonly<Record<string, string>>
}
/** Some written partitions, read as one. `writers` narrows a skewed partition to a half-open range of map tasks. */
export interface ShuffleSlice {
  readonly start: number
  readonly end: number
  readonly writers?: readonly [number, number]
}
/** Blocks that are already written: a finished exchange, or a cached frame. */
export interface ShuffleRead extends Node {
  readonly kind: 'ShuffleRead'
  readonly blocks: {
    readonly id: number
    readonly bytes: readonly number[]
    readonly rows: readonly number[]
    readonly numWriters: number
  }
  /** One per partition. When absent, the partitions are read as they were written. */
  readonly slices?: readonly ShuffleSlice[]
  /** The plan that wrote the blocks. */
  readonly writer: PhysicalPlan
  /** Set for a cached frame. */
  readonly cached?: Layout
}
/** The rows of a checkpoint: in blocks if it is a local one, else in a file for each partition. */
export interface CheckpointScan extends Node {
  readonly kind: 'CheckpointScan'
  readonly stored:
    | { readonly blocks: ShuffleRead['blocks'] }
    | { readonly folder: string; readonly bytes: readonly number[]; readonly rows: readonly number[] }
  readonly layout: Layout
}
/** Each step is planned from the rows of the one before, so the loop stays logical, and `numPartitions` is a guess. */
export interface UnionLoopExec extends Node {
  readonly kind: 'UnionLoop'
  readonly loop: UnionLoop
}
/** Passes its rows on, and emits the `states` of its aggregates for each partition. */
export interface CollectMetricsExec extends Unary, Pick<CollectMetrics, 'metrics' | 'aggregates'> {
  readonly kind: 'CollectMetrics'
  /** Tells apart the places at which one query reads the same observed frame. */
  readonly place: number
  readonly states: readonly Attribute[]
}

export interface ProjectExec extends Unary {
  readonly kind: 'Project'
  readonly columns: readonly Named[]
}
export interface FilterExec extends Unary {
  readonly kind: 'Filter'
  readonly condition: Expr
}
/**
 * Groups come out in the order in which they were first seen. `partial` and `merge` output the keys and then each
 * aggregate's state columns; `merge` and `final` read that layout. `complete` goes from rows to results, and is the
 * only mode in which an aggregate may be `distinct`.
 */
export interface HashAggregate extends Unary {
  readonly kind: 'HashAggregate'
  readonly mode: 'partial' | 'merge' | 'final' | 'complete'
  readonly keys: readonly Named[]
  readonly aggregates: readonly AggregateCall[]
  /**
   * Where Spark's own tables give another order. Its fast table takes no null key, so those groups follow the rest; its
   * table of objects falls back to sorting; and `sorted` input makes it a SortAggregate.
   */
  readonly groupOrder?: 'nullKeysLast' | 'sortedWhenMany' | 'sorted'
  /** In `partial` mode, this many leading aggregates merge states, which are the child's last columns. */
  readonly merged?: number
}
export interface ExpandExec extends Unary {
  readonly kind: 'Expand'
  readonly projections: readonly (readonly Expr[])[]
}
export interface GenerateExec extends Unary {
  readonly kind: 'Generate'
  readonly generator: Call
  readonly outer: boolean
  readonly generated: readonly Attribute[]
}
/** Its input is sorted by the functions' `partitionBy`, then `orderBy`. */
export interface WindowExec extends Unary {
  readonly kind: 'Window'
  readonly functions: readonly Named<WindowCall>[]
}
/** A stable sort of each partition. `global` says that a range exchange lies beneath. */
export interface SortExec extends Unary {
  readonly kind: 'Sort'
  readonly order: readonly SortOrder[]
  readonly global: boolean
}
export interface SampleExec extends Unary, Sampling {
  readonly kind: 'Sample'
  /** Partitions are numbered anew for each input of the union beneath. */
  readonly seedsByUnionInput?: boolean
}

/** A join's `output` may be any subset of its sides' columns, and is all that it materializes. */
interface JoinNode extends Node {
  readonly left: PhysicalPlan
  readonly right: PhysicalPlan
  readonly joinType: ResolvedJoinType
  readonly condition?: Expr
}
interface EquiJoinNode extends JoinNode {
  readonly leftKeys: readonly Expr[]
  readonly rightKeys: readonly Expr[]
  /** By key: whether null matches null, as with `<=>`. */
  readonly nullSafe: readonly boolean[]
  /** Both sides are estimated to be small enough to join as single partitions. */
  readonly smallInputs?: boolean
}
/** Spark's BroadcastHashJoin when the build side is a `BroadcastExchange`, else its ShuffledHashJoin. */
export interface HashJoin extends EquiJoinNode {
  readonly kind: 'HashJoin'
  readonly buildSide: 'left' | 'right'
  /** The anti join of `NOT IN`. */
  readonly nullAware?: boolean
}
/** Both sides arrive sorted by their keys, ascending with nulls first. */
export interface SortMergeJoin extends EquiJoinNode {
  readonly kind: 'SortMergeJoin'
  /** The user asked for it, so adaptive execution leaves it. */
  readonly hinted?: boolean
}
/** Spark's BroadcastNestedLoopJoin, or with no build side its CartesianProduct. */
export interface NestedLoopJoin extends JoinNode {
  readonly kind: 'NestedLoopJoin'
  readonly buildSide?: 'left' | 'right'
}

/** Lists its children's partitions one after another, or when `zipped` joins those of the same index. */
export interface UnionExec extends Node {
  readonly kind: 'Union'
  readonly children: readonly PhysicalPlan[]
  readonly zipped?: boolean
}
export interface CoalesceExec extends Unary {
  readonly kind: 'Coalesce'
  /** What the user asked for. A child with fewer partitions keeps its own. */
  readonly requested?: number
}
/** Within each partition. At the root of a query, `collect` takes it across partitions, running only those it needs. */
export interface LimitExec extends Unary {
  readonly kind: 'Limit'
  readonly scope: 'local' | 'global' | 'collect'
  readonly offset: number
  readonly count: number
}
/** The last rows of each partition. */
export interface TailExec extends Unary {
  readonly kind: 'Tail'
  readonly count: number
}
/** The first `count` rows of each partition in `order`. Spark's TakeOrderedAndProject is two, around an exchange. */
export interface TopN extends Unary {
  readonly kind: 'TopN'
  /** It merges the partitions' results for the caller, and so keeps ties in their order. */
  readonly merges?: boolean
  readonly order: readonly SortOrder[]
  readonly count: number
}
export interface NumberRowsExec extends Unary {
  readonly kind: 'NumberRows'
  /** The number of each partition's first row, once the child's rows have been stored and so counted. */
  readonly starts?: readonly number[]
}
/** With `keys`, its input is sorted by them. */
export interface MapInBatchesExec extends Unary {
  readonly kind: 'MapInBatches'
  readonly udf: UserFunction
  readonly keys?: readonly Attribute[]
}

export type ShufflePartitioning =
  | { readonly kind: 'single' }
  | { readonly kind: 'roundRobin' }
  | { readonly kind: 'hash'; readonly keys: readonly Expr[] }
  | { readonly kind: 'id'; readonly id: Expr }
  /** Few distinct keys give fewer partitions than planned, which is known only once the input is sampled. */
  | { readonly kind: 'range'; readonly order: readonly SortOrder[] }

export interface Exchange extends Unary {
  readonly kind: 'Exchange'
  readonly partitioning: ShufflePartitioning
  readonly origin:
    | 'ENSURE_REQUIREMENTS'
    | 'REPARTITION_BY_COL'
    | 'REPARTITION_BY_NUM'
    | 'REBALANCE_PARTITIONS_BY_NONE'
    | 'REBALANCE_PARTITIONS_BY_COL'
  /** The count that a repartition had before a join changed it. */
  readonly askedFor?: number
}
export interface BroadcastExchange extends Unary {
  readonly kind: 'BroadcastExchange'
}
