import type { Batch } from '../data/vectors/vector'
import type { AggregateCall, Attribute, Call, Expr, Named, SortOrder, WindowCall } from './expression'
import type { ShuffleRead } from './physical'
import type { ExternalSource, RddSource } from './sources'
import type { UserFunction } from './unresolved-expression'
import type { JoinType, Sampling } from './unresolved-plan'

/**
 * A resolved query. Names, aliases, stars, CTEs, set operations, pivots and grouping sets are gone: the analyzer has
 * written them with these few operators. Every node carries its `output`, so asking for it never walks the tree.
 */
export type LogicalPlan =
  | LocalRelation
  | RddRelation
  | Range
  | Relation
  | InMemoryRelation
  | CheckpointRelation
  | Project
  | Filter
  | Aggregate
  | Expand
  | Generate
  | Window
  | Sort
  | Join
  | Union
  | UnionLoop
  | UnionLoopRef
  | Limit
  | LastRows
  | Sample
  | Repartition
  | CoalescePartitions
  | JoinHint
  | CollectMetrics
  | MapInBatches
  | NumberRows

interface Node {
  readonly output: readonly Attribute[]
}
interface Unary extends Node {
  readonly child: LogicalPlan
}

/** With `slices` (rows per partition) it stands for Spark's `LogicalRDD`: its size is unknown to the planner. */
export interface LocalRelation extends Node {
  readonly kind: 'LocalRelation'
  readonly batch: Batch
  readonly slices?: readonly number[]
}
export interface RddRelation extends Node {
  readonly kind: 'RddRelation'
  readonly source: RddSource
}
export interface Range extends Node {
  readonly kind: 'Range'
  readonly start: bigint
  readonly end: bigint
  readonly step: bigint
  readonly numPartitions: number
}
/** `output` matches the source's schema, field for field. */
export interface Relation extends Node {
  readonly kind: 'Relation'
  readonly source: ExternalSource
  /** Once a query names it, it is in `output` too, after the source's own columns. */
  readonly fileMetadata?: Attribute
}

/** A cached frame. `scan` reads its blocks, and `sizeInBytes` is what the broadcast rule sees. */
export interface InMemoryRelation extends Node {
  readonly kind: 'InMemoryRelation'
  readonly scan: ShuffleRead
  readonly sizeInBytes: number
}

/** Rows that were computed once, or will be by the first query that reads them. How they were made is not in the plan. */
export interface CheckpointRelation extends Node {
  readonly kind: 'CheckpointRelation'
  /** Copies of the node share this object, and the rows are kept for as long as it lives. */
  readonly checkpoint: { readonly id: number }
  /** The estimate for the plan that it replaced. */
  readonly sizeInBytes: number
}

export interface Project extends Unary {
  readonly kind: 'Project'
  readonly columns: readonly Named[]
}
export interface Filter extends Unary {
  readonly kind: 'Filter'
  readonly condition: Expr
}
/** Outputs the keys, then the aggregates. Arithmetic on them is a `Project` above. */
export interface Aggregate extends Unary {
  readonly kind: 'Aggregate'
  readonly keys: readonly Named[]
  readonly aggregates: readonly Named<AggregateCall>[]
}
/** Each input row gives one output row per projection. */
export interface Expand extends Unary {
  readonly kind: 'Expand'
  readonly projections: readonly (readonly Expr[])[]
}
/** Outputs some of the child's columns, then the `generated` ones. */
export interface Generate extends Unary {
  readonly kind: 'Generate'
  readonly generator: Call
  readonly outer: boolean
  readonly generated: readonly Attribute[]
}
/** Outputs the child's columns, then the functions, which all share one `partitionBy` and `orderBy`. */
export interface Window extends Unary {
  readonly kind: 'Window'
  readonly functions: readonly Named<WindowCall>[]
}
export interface Sort extends Unary {
  readonly kind: 'Sort'
  readonly order: readonly SortOrder[]
  readonly global: boolean
}

/** An `existence` join gives each left row and, as its last column, whether it has a match. */
export type ResolvedJoinType = JoinType | 'existence'
export interface Join extends Node {
  readonly kind: 'Join'
  readonly left: LogicalPlan
  readonly right: LogicalPlan
  readonly joinType: ResolvedJoinType
  readonly condition?: Expr
  /** The right side holds `OuterReference`s to the left. */
  readonly lateral?: boolean
  /** It stands for an `EXISTS` or `IN`. Spark makes these joins last, after it has inferred its null filters. */
  readonly fromSubquery?: boolean
  /** The optimizer moves `JoinHint`s here. */
  readonly leftHint?: JoinStrategy
  readonly rightHint?: JoinStrategy
}
/** By position. The children already have the output's types. */
export interface Union extends Node {
  readonly kind: 'Union'
  readonly children: readonly LogicalPlan[]
}
/** A recursive query: the rows of `anchor`, then those of `step` over the rows before, until it gives none. */
export interface UnionLoop extends Node {
  readonly kind: 'UnionLoop'
  readonly id: number
  readonly name: string
  readonly anchor: LogicalPlan
  readonly step: LogicalPlan
  /** MAX RECURSION LEVEL, in place of the setting. */
  readonly maxLevel?: number
  /** It may stop once it has this many rows. The optimizer sets it. */
  readonly limit?: number
}
/** Inside the `step` of the loop with this `id`: the rows of the step before. */
export interface UnionLoopRef extends Node {
  readonly kind: 'UnionLoopRef'
  readonly id: number
  readonly name: string
}
/** Skips `offset` rows, then keeps `count` (which may be Infinity). */
export interface Limit extends Unary {
  readonly kind: 'Limit'
  /** Applies to each partition on its own. Only the optimizer makes these. */
  readonly local?: boolean
  readonly offset: number
  readonly count: number
}
export interface LastRows extends Unary {
  readonly kind: 'LastRows'
  readonly count: number
}
export interface Sample extends Unary, Sampling {
  readonly kind: 'Sample'
}
export interface Repartition extends Unary {
  readonly kind: 'Repartition'
  /** When absent, `spark.sql.shuffle.partitions` at planning time. */
  readonly numPartitions?: number
  readonly by:
    | { readonly kind: 'roundRobin' }
    | { readonly kind: 'hash'; readonly keys: readonly Expr[] }
    | { readonly kind: 'range'; readonly order: readonly SortOrder[] }
    | { readonly kind: 'id'; readonly id: Expr }
  /** From the REBALANCE hint. */
  readonly rebalance?: boolean
}
export interface CoalescePartitions extends Unary {
  readonly kind: 'CoalescePartitions'
  readonly numPartitions: number
}
export type JoinStrategy = 'broadcast' | 'merge' | 'shuffle_hash' | 'shuffle_replicate_nl'
export interface JoinHint extends Unary {
  readonly kind: 'JoinHint'
  readonly strategy: JoinStrategy
}
/** One call of `observe`. Its metrics are `results`, which read the columns of the node's `aggregates`. */
export interface ObservedMetrics {
  readonly id: number
  readonly name: string
  readonly results: readonly Named[]
}
/** Passes its rows on, and aggregates them on the side. */
export interface CollectMetrics extends Unary {
  readonly kind: 'CollectMetrics'
  /** Copies of the node share this object. */
  readonly metrics: ObservedMetrics
  readonly aggregates: readonly Named<AggregateCall>[]
}
export interface MapInBatches extends Unary {
  readonly kind: 'MapInBatches'
  readonly udf: UserFunction
  readonly keys?: readonly Attribute[]
}
/** Outputs the child's columns, then each row's number from 0, counted through the partitions in order. */
export interface NumberRows extends Unary {
  readonly kind: 'NumberRows'
}
