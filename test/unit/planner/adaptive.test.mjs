import assert from 'node:assert/strict'
import { functions as F } from 'flintframe'
import { assertDataFrameEqual } from 'flintframe/testing'
import { planText, useSession } from './session.mjs'

describe('adaptive execution', () => {
  const current = useSession({ 'spark.sql.adaptive.enabled': true, 'spark.sql.shuffle.partitions': 10 })
  const set = (settings) =>
    Object.entries(settings).forEach(([key, value]) => current.spark.conf.set(`spark.sql.adaptive.${key}`, value))
  const grouped = () => current.spark.range(20000).groupBy(F.expr('id % 10000')).count()
  const finalPlan = (frame) => (frame.collect(), planText(frame).split('== Initial Plan ==')[0])

  it('shows the final plan once the query has run', () => {
    const frame = grouped()
    assert.match(planText(frame), /isFinalPlan=false/)
    assert.match(finalPlan(frame), /isFinalPlan=true[^]*AQEShuffleRead coalesced/)
    assert.match(planText(frame, 'partitions'), /read 10 shuffle partitions as 1 \(coalesced\)/)
  })

  it('keeps a partition per core, down to the minimum size, unless parallelismFirst is off', () => {
    set({ 'coalescePartitions.minPartitionSize': '1k', 'coalescePartitions.initialPartitionNum': 100 })
    assert.ok([4, 5].includes(grouped().rdd.getNumPartitions()))
    set({ 'coalescePartitions.parallelismFirst': false })
    assert.equal(grouped().rdd.getNumPartitions(), 1)
    set({ advisoryPartitionSizeInBytes: 1 })
    assert.equal(grouped().rdd.getNumPartitions(), 100)
  })

  for (const how of ['inner', 'left', 'semi', 'anti']) {
    it(`splits a skewed partition of a ${how} join, and gives the same rows`, () => {
      const { spark } = current
      spark.conf.set('spark.sql.autoBroadcastJoinThreshold', -1)
      const joined = () =>
        spark.range(20000).selectExpr('IF(id < 19000, 0, id) AS k', 'id').join(spark.range(19500).toDF('k'), 'k', how)
      const expected = joined().collect()
      set({ 'skewJoin.skewedPartitionThresholdInBytes': '10k', advisoryPartitionSizeInBytes: '10k' })
      assert.match(finalPlan(joined()), /AQEShuffleRead (coalesced and )?skewed/)
      assertDataFrameEqual(joined(), expected)
      set({ 'skewJoin.skewedPartitionFactor': 1e6 })
      assert.doesNotMatch(finalPlan(joined()), /skewed/)
    })
  }

  it('does not split a join whose partitioning an aggregate relies on', () => {
    const { spark } = current
    spark.conf.set('spark.sql.autoBroadcastJoinThreshold', -1)
    set({ 'skewJoin.skewedPartitionThresholdInBytes': '10k', advisoryPartitionSizeInBytes: '10k' })
    const counts = spark
      .range(20000)
      .selectExpr('IF(id < 19000, 0, id) AS k')
      .join(spark.range(2).toDF('k'), 'k')
      .groupBy('k')
      .count()
    assertDataFrameEqual(counts, [[0, 19000]])
  })

  it('switches to a broadcast join when a side comes out small', () => {
    const { spark } = current
    spark.conf.set('spark.sql.autoBroadcastJoinThreshold', '10k')
    const joined = spark.range(50000).join(spark.range(50000).filter('id % 10000 = 0'), 'id')
    assert.match(planText(joined), /SortMergeJoin/)
    assert.match(finalPlan(joined), /BroadcastHashJoin/)
    assertDataFrameEqual(joined, [[0], [10000], [20000], [30000], [40000]])
  })
})
