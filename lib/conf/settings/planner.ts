import { byteSize, defineSetting, integer } from '../setting'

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
