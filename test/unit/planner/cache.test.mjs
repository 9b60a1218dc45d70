import assert from 'node:assert/strict'
import { functions as F } from 'flintframe'
import { assertDataFrameEqual } from 'flintframe/testing'
import { planText, useSession } from './session.mjs'

describe('a cached frame', () => {
  const current = useSession()

  it('is computed once, for every query that contains it, until it is unpersisted', () => {
    const calls = current.spark.sparkContext.accumulator(0)
    const counted = F.udf((id) => (calls.add(1), id), 'bigint')
    const frame = current.spark.range(10).select(counted('id').alias('id')).cache()
    assert.equal(calls.value, 0)
    assert.equal(frame.join(frame.toDF('other'), F.expr('id = other')).count(), 10)
    assertDataFrameEqual(frame.agg(F.sum('id')), [[45]])
    assert.equal(calls.value, 10)
    frame.unpersist().collect()
    assert.equal(calls.value, 20)
  })

  it('is found by what it computes, and shows in the plan', () => {
    const build = (least) => current.spark.range(10).filter(F.col('id').gt(least))
    build(4).cache()
    assert.match(planText(build(4)), /InMemoryTableScan/)
    assert.doesNotMatch(planText(build(5)), /InMemoryTableScan/)
  })
})
