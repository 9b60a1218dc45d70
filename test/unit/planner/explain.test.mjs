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

  it('has the extended, cost and formatted modes', () => {
    const sorted = frame().orderBy('v')
    assert.equal(planText(sorted, 'extended').match(/^== .* Plan ==$/gm).length, 4)
    assert.match(planText(current.spark.range(20), 'cost'), /Statistics\(sizeInBytes=160.0 B\)/)
    assert.match(planText(sorted, 'formatted'), /\(2\) Exchange\nOutput \[2\]: \[k, v\]\nArguments: rangepartitioning/)
  })
})
