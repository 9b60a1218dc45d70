import assert from 'node:assert/strict'
import fc from 'fast-check'
import { Decimal, Row, functions as F, types as T } from 'flintframe'
import * as kit from 'flintframe/testing'
import { useSession } from '../planner/session.mjs'

const failsWith =
  (condition, pattern = /./) =>
  (error) =>
    error.getCondition() === condition && pattern.test(error.message)

describe('the testing kit', () => {
  const current = useSession()
  const frame = (rows, schema = 'k string, v double') => current.spark.createDataFrame(rows, schema)

  describe('assertDataFrameEqual', () => {
    it('ignores the order of rows unless asked, and counts repeats', () => {
      const [a, b] = [
        ['a', 1],
        ['b', 2],
      ]
      kit.assertDataFrameEqual(frame([a, b]), frame([b, a]))
      assert.throws(() => kit.assertDataFrameEqual(frame([a, b]), frame([b, a]), true), failsWith('DIFFERENT_ROWS'))
      assert.throws(() => kit.assertDataFrameEqual(frame([a, a, b]), [a, b, b]), failsWith('DIFFERENT_ROWS'))
    })

    it('takes expected rows as Rows, arrays or objects', () => {
      kit.assertDataFrameEqual(
        frame([
          ['a', 1],
          ['b', NaN],
          [null, null],
        ]),
        [Row({ k: 'a', v: 1 }), ['b', NaN], { v: null, k: null }],
      )
    })

    it('compares fractions within the tolerance, and integers exactly', () => {
      kit.assertDataFrameEqual(frame([['a', 1000.001]]), [['a', 1000]])
      kit.assertDataFrameEqual(frame([[[Decimal('1.50')]]], 'v array<decimal(3,2)>'), [[[Decimal('1.5')]]], {
        rtol: 0,
        atol: 0,
      })
      assert.throws(() => kit.assertDataFrameEqual(frame([['a', 1000.001]]), [['a', 1000]], { rtol: 1e-9 }))
      assert.throws(() => kit.assertDataFrameEqual(frame([[1000001]], 'n bigint'), [[1000000]]))
    })

    it('shows the rows that differ, and can hand them over', () => {
      const compare = (options) => () =>
        kit.assertDataFrameEqual(
          frame([
            ['a', 1],
            ['b', 2],
          ]),
          frame([
            ['a', 1],
            ['b', 3],
          ]),
          options,
        )
      assert.throws(
        compare(),
        failsWith('DIFFERENT_ROWS', / {2}Row\(k='a', v=1.0\)\n- Row\(k='b', v=2.0\)\n\+ Row\(k='b', v=3.0\)$/),
      )
      assert.throws(compare({ showOnlyDiff: true }), (error) => !error.message.includes("'a'"))
      assert.throws(
        compare({ includeDiffRows: true, checkRowOrder: true }),
        ({ data }) => data.length === 1 && data[0][1].v === 3,
      )
    })

    it('can ignore the order, names and types of columns', () => {
      const ours = frame([['a', 1]], 'k string, v int')
      for (const [theirs, option] of [
        [ours.select('v', 'k'), 'ignoreColumnOrder'],
        [ours.toDF('x', 'y'), 'ignoreColumnName'],
        [ours.withColumn('v', F.col('v').cast('string')), 'ignoreColumnType'],
      ]) {
        assert.throws(() => kit.assertDataFrameEqual(ours, theirs), failsWith('DIFFERENT_SCHEMA'))
        kit.assertDataFrameEqual(ours, theirs, { [option]: true })
      }
    })

    it('refuses what is not rows, and an unknown option', () => {
      assert.throws(() => kit.assertDataFrameEqual(frame([]), 'rows'), failsWith('INVALID_TYPE_DF_EQUALITY_ARG'))
      assert.throws(() => kit.assertDataFrameEqual(frame([]), [], { checkRowOrdr: true }), /checkRowOrdr/)
    })
  })

  it('compares schemas, by default without nullability', () => {
    const [strict, loose] = ['a int not null', 'a int'].map(T.DataType.fromDDL)
    kit.assertSchemaEqual(strict, loose)
    assert.throws(
      () => kit.assertSchemaEqual(strict, loose, { ignoreNullable: false }),
      failsWith('DIFFERENT_SCHEMA', /- StructField\('a', IntegerType\(\), False\)/),
    )
  })

  it('compares partitions', () => {
    const numbers = current.spark.sparkContext.parallelize([1, 2, 3], 2)
    kit.assertPartitionsEqual(numbers, [[1], [3, 2]])
    assert.throws(
      () => kit.assertPartitionsEqual(numbers, [[1, 2], [3]]),
      failsWith('DIFFERENT_PARTITIONS', /Partition 0/),
    )
    assert.throws(
      () => kit.assertPartitionsEqual(numbers, [[1, 2, 3]]),
      failsWith('DIFFERENT_PARTITIONS', /counts differ/),
    )
  })

  it('counts shuffles, and not broadcasts', () => {
    kit.assertShuffleCount(frame([]).repartition('k').groupBy('k').count(), 1)
    kit.assertShuffleCount(frame([]).join(F.broadcast(frame([])), 'k'), 0)
    assert.throws(
      () => kit.assertShuffleCount(frame([]).join(frame([]), 'k'), 0),
      failsWith('DIFFERENT_SHUFFLE_COUNT', /has 2[^]*Exchange/),
    )
  })

  it('generates tables of every type that survive a round trip', () => {
    const roundTrip = fc.property(kit.tables({ maxDepth: 2 }), ({ rows, schema }) => {
      kit.assertDataFrameEqual(frame(rows, schema), rows, { checkRowOrder: true, rtol: 0, atol: 0 })
    })
    fc.assert(roundTrip, { seed: 1 })
  })

  it('holds a pipeline to be independent of partitioning, and shrinks one that is not', () => {
    const check = (pipeline) =>
      fc.check(kit.partitionInvariance(current.spark, pipeline, { schema: 'k string, v int' }), { seed: 1 })
    assert.equal(check((df) => df.groupBy('k').agg(F.max('v'))).failed, false)
    const { counterexample } = check((df) => df.groupBy('k').agg(F.first('v')))
    assert.ok(counterexample[0].count() <= 3)
    assert.match(fc.stringify(counterexample), /struct<k:string,v:int>\n {2}Row\(/)
  })

  it('finds where two sessions disagree', () => {
    const other = current.spark.newSession()
    const check = () =>
      fc.check(
        kit.sessionsAgree(current.spark, other, (df) => df.distinct(), { orderable: true }),
        { seed: 1, numRuns: 20 },
      )
    assert.equal(check().failed, false)
    other.conf.set('spark.sql.shuffle.partitions', 3)
    assert.match(check().errorInstance.message, /partition counts differ/)
  })
})
