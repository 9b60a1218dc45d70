import { defineOptionalSetting, integer } from '../setting'

export const DEFAULT_PARALLELISM = defineOptionalSetting({
  key: 'spark.default.parallelism',
  type: integer(1),
  static: true,
  doc: 'How many partitions `parallelize` and RDD shuffles make. The N of `local[N]` by default.',
})
