import assert from 'node:assert/strict'
import { functions as F } from 'flintframe'
import { planText, useSession } from './session.mjs'

describe('explain', () => {
  const current = useSession()
  const frame = () => current.spark.createDataFrame([['a', 1]], ['k', 'v'])

  it("prints the physical plan in Spark's vocabulary", () => {
    assert.deepEqual(
      planText(frame().groupBy('k').agg(F.sum('v')))
        .trimEnd()
        .split('\n'),
      [
        '== Physical Plan ==',
        'HashAggregate(keys=[k], functions=[sum(v)])',
        '+- Exchange hashpartitioning(k, 200), ENSURE_REQUIREMENTS',
        '   +- HashAggregate(keys=[k], functions=[partial_sum(v)])',
        '      +- Scan ExistingRDD [k, v]',
      ],
    )
  })

  it('says why a shuffle was added, and which setting gave its count', () => {
    const text = planText(frame().groupBy('k').count(), 'partitions')
    assert.match(text, /Shuffle added: HashAggregate needs rows with equal \(k\) together/)
    assert.match(text, /The count is spark.sql.shuffle.partitions/)
  })

  it('says why a shuffle was skipped', () => {
    const text = planText(frame().repartition(12, 'k').groupBy('k').count(), 'partitions')
    assert.match(text, /HashAggregate: 12 partitions\n.*Shuffle skipped: the input is already partitioned by \(k\)/)
  })

  it("says when a join overrules the program's count", () => {
    const joined = (left, right) =>
      frame().repartition(left, 'k').join(frame().repartition(right, 'k').hint('merge'), 'k')
    const overruled = (...counts) => planText(joined(...counts), 'partitions').match(/The join replaced.*/g)
    assert.deepEqual(overruled(100, 200), [
      "The join replaced the program's count of 100 with spark.sql.shuffle.partitions.",
    ])
    assert.deepEqual(overruled(300, 250), ["The join replaced the program's count of 250 with that of its other side."])
    assert.equal(overruled(300, 300), null)
  })

  it('says which counts are not yet certain', () => {
    assert.match(planText(frame().orderBy('v'), 'partitions'), /^Sort: up to 200 partitions$/m)
    current.spark.conf.set('spark.sql.adaptive.enabled', true)
    const grouped = frame().groupBy('k').count()
    assert.match(planText(grouped, 'partitions'), /Adaptive execution may merge/)
    grouped.collect()
    assert.deepEqual(planText(grouped, 'partitions').match(/Adaptive.*/g), [
      'Adaptive execution read 200 shuffle partitions as 1 (coalesced).',
    ])
  })

  it('has the extended, cost and formatted modes', () => {
    const sorted = frame().orderBy('v')
    assert.equal(planText(sorted, 'extended').match(/^== .* Plan ==$/gm).length, 4)
    assert.match(planText(current.spark.range(20), 'cost'), /Statistics\(sizeInBytes=160.0 B\)/)
    assert.match(planText(sorted, 'formatted'), /\(2\) Exchange\nOutput \[2\]: \[k, v\]\nArguments: rangepartitioning/)
  })
})
