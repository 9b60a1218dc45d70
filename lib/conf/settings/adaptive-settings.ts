import { boolean, byteSize, decimal, defineOptionalSetting, defineSetting, integer } from '../setting'

export const ADAPTIVE_ENABLED = defineSetting({
  key: 'spark.sql.adaptive.enabled',
  type: boolean,
  default: 'false',
  doc: 'Re-plan the rest of a query from the sizes of its finished shuffles.',
})

export const ADVISORY_PARTITION_SIZE = defineSetting({
  key: 'spark.sql.adaptive.advisoryPartitionSizeInBytes',
  type: byteSize({ min: 1 }),
  default: '67108864b',
  doc: 'The size that coalescing and skew splitting aim for.',
})

export const COALESCE_ENABLED = defineSetting({
  key: 'spark.sql.adaptive.coalescePartitions.enabled',
  type: boolean,
  default: 'true',
  doc: 'Read neighbouring small shuffle partitions as one.',
})

export const PARALLELISM_FIRST = defineSetting({
  key: 'spark.sql.adaptive.coalescePartitions.parallelismFirst',
  type: boolean,
  default: 'true',
  doc: 'Coalesce to less than the advisory size where that keeps a partition for every core.',
})

export const MIN_PARTITION_SIZE = defineSetting({
  key: 'spark.sql.adaptive.coalescePartitions.minPartitionSize',
  type: byteSize({ min: 1 }),
  default: '1048576b',
  doc: 'The smallest size of a coalesced partition.',
})

export const MIN_PARTITION_NUM = defineOptionalSetting({
  key: 'spark.sql.adaptive.coalescePartitions.minPartitionNum',
  type: integer(1),
  doc: 'How many partitions coalescing tries to leave. It overrides `parallelismFirst`.',
})

export const INITIAL_PARTITION_NUM = defineOptionalSetting({
  key: 'spark.sql.adaptive.coalescePartitions.initialPartitionNum',
  type: integer(1),
  doc: 'How many partitions a shuffle writes before coalescing. `spark.sql.shuffle.partitions` by default.',
})

export const SKEW_JOIN_ENABLED = defineSetting({
  key: 'spark.sql.adaptive.skewJoin.enabled',
  type: boolean,
  default: 'true',
  doc: "Split a shuffled join's skewed partitions.",
})

export const SKEWED_PARTITION_FACTOR = defineSetting({
  key: 'spark.sql.adaptive.skewJoin.skewedPartitionFactor',
  type: decimal(0),
  default: '5.0',
  doc: 'A skewed partition is more than this many times the median one.',
})

export const SKEWED_PARTITION_THRESHOLD = defineSetting({
  key: 'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes',
  type: byteSize(),
  default: '268435456b',
  doc: 'A skewed partition is also larger than this.',
})

export const ADAPTIVE_BROADCAST_THRESHOLD = defineOptionalSetting({
  key: 'spark.sql.adaptive.autoBroadcastJoinThreshold',
  type: byteSize(),
  doc: 'The largest shuffled side that turns its join into a broadcast. `spark.sql.autoBroadcastJoinThreshold` by default.',
})

export const LOCAL_SHUFFLE_READER = defineSetting({
  key: 'spark.sql.adaptive.localShuffleReader.enabled',
  type: boolean,
  default: 'true',
  doc: "After the switch to a broadcast, read the other side's shuffle by the task that wrote it.",
})
