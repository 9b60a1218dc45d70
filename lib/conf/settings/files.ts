import { byteSize, defineSetting } from '../setting'

export const MAX_PARTITION_BYTES = defineSetting({
  key: 'spark.sql.files.maxPartitionBytes',
  type: byteSize({ min: 1 }),
  default: '134217728b',
  doc: 'The most bytes of input files that one partition reads.',
})
