import { boolean, defineSetting, integer } from '../setting'

export const SORT_BEFORE_REPARTITION = defineSetting({
  key: 'spark.sql.execution.sortBeforeRepartition',
  type: boolean,
  default: 'true',
  doc: 'Sort each partition before `repartition(n)` deals it out, so that placement does not depend on row order.',
})

export const RANGE_SAMPLE_SIZE = defineSetting({
  key: 'spark.sql.execution.rangeExchange.sampleSizePerPartition',
  type: integer(1),
  default: '100',
  doc: 'How many keys are sampled for each partition of a range exchange, to choose its bounds.',
})

export const LIMIT_INITIAL_PARTITIONS = defineSetting({
  key: 'spark.sql.limit.initialNumPartitions',
  type: integer(1),
  default: '1',
  doc: 'How many partitions `take` and `show` try first.',
})

export const LIMIT_SCALE_UP_FACTOR = defineSetting({
  key: 'spark.sql.limit.scaleUpFactor',
  type: integer(),
  default: '4',
  doc: 'At most how many times more partitions `take` and `show` try in each further round.',
})
