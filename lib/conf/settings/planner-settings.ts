import { boolean, byteSize, defineOptionalSetting, defineSetting, integer, text } from '../setting'

export const SHUFFLE_PARTITIONS = defineSetting({
  key: 'spark.sql.shuffle.partitions',
  type: integer(1),
  default: '200',
  doc: 'How many partitions a DataFrame shuffle makes.',
})

export const AUTO_BROADCAST_JOIN_THRESHOLD = defineSetting({
  key: 'spark.sql.autoBroadcastJoinThreshold',
  type: byteSize(),
  default: '10485760b',
  doc: 'The largest side of a join that is broadcast; -1 turns broadcasting off.',
})

export const PREFER_SORT_MERGE_JOIN = defineSetting({
  key: 'spark.sql.join.preferSortMergeJoin',
  type: boolean,
  default: 'true',
  doc: 'When off, a side much smaller than the other is joined through a hash table per partition.',
})

export const FORCE_SHUFFLED_HASH_JOIN = defineSetting({
  key: 'spark.sql.join.forceApplyShuffledHashJoin',
  type: boolean,
  default: 'false',
  doc: 'Join through a hash table per partition whatever the sizes. Spark heeds this only in its own tests.',
})

export const NULL_AWARE_ANTI_JOIN = defineSetting({
  key: 'spark.sql.optimizeNullAwareAntiJoin',
  type: boolean,
  default: 'true',
  doc: 'Run `NOT IN (subquery)` on one column as a hash join, rather than a nested loop.',
})

export const LEAF_PARALLELISM = defineOptionalSetting({
  key: 'spark.sql.leafNodeDefaultParallelism',
  type: integer(1),
  doc: 'How many partitions `range`, `VALUES` and file scans aim for. The default parallelism by default.',
})

export const EXCLUDED_RULES = defineOptionalSetting({
  key: 'spark.sql.optimizer.excludedRules',
  type: text,
  doc: 'Optimizer rules to skip, by name and separated by commas; `*` skips all that can be skipped.',
})

export const PLAN_CHANGE_VALIDATION = defineOptionalSetting({
  key: 'spark.sql.planChangeValidation',
  type: boolean,
  doc: 'Checks the plan after every optimizer rule, to find a faulty one. By default only when the environment has `SPARK_TESTING`.',
})

export const CROSS_JOIN_ENABLED = defineSetting({
  key: 'spark.sql.crossJoin.enabled',
  type: boolean,
  default: 'true',
  doc: 'When off, a join with no condition must be written as a cross join.',
})

export const BUCKETING_ENABLED = defineSetting({
  key: 'spark.sql.sources.bucketing.enabled',
  type: boolean,
  default: 'true',
  doc: "Use a table's buckets to skip a shuffle.",
})

export const COALESCE_BUCKETS_IN_JOIN = defineSetting({
  key: 'spark.sql.bucketing.coalesceBucketsInJoin.enabled',
  type: boolean,
  default: 'false',
  doc: "Join two tables without a shuffle when one has a multiple of the other's buckets.",
})

export const COALESCE_BUCKETS_MAX_RATIO = defineSetting({
  key: 'spark.sql.bucketing.coalesceBucketsInJoin.maxBucketRatio',
  type: integer(1),
  default: '4',
  doc: 'The largest such multiple.',
})

export const REPLAN_JOINS_FROM_BYTES = defineSetting({
  key: 'flintframe.planner.replanJoinsFromBytes',
  type: byteSize(),
  default: '8m',
  doc: 'From this much input, joins beneath a total sort or a global aggregate are planned by cost; -1 never does.',
})
