import assert from 'node:assert/strict'
import fc from 'fast-check'
import { functions as F } from 'flintframe'
import { assertDataFrameEqual } from 'flintframe/testing'
import { generatedPlan } from '../../../scripts/differential/programs.mjs'
import { optimizedText, planText, useSession } from './session.mjs'

describe('the optimizer', () => {
  const current = useSession({ 'spark.sql.shuffle.partitions': 5 })
  const optimized = (sql) => optimizedText(current.spark.sql(sql)).split('\n')

  beforeEach(() => {
    for (const name of 'abc')
      current.spark
        .createDataFrame([[1, 2, 3]], `${name}k int not null, ${name}x int, ${name}y int`)
        .createTempView(name)
  })

  it('folds constants, but leaves one that throws to the rows that reach it', () => {
    assert.equal(optimized('SELECT ax + (2 * 3) AS v FROM a')[0], 'Project [(ax + 6) AS v]')
    assertDataFrameEqual(current.spark.sql('SELECT IF(ak = 1, 0, 1 DIV 0) FROM a'), [[0]])
  })

  it('pushes a filter through a join and an aggregate, and prunes columns', () => {
    assert.deepEqual(
      optimized('SELECT ax FROM a JOIN (SELECT bk, max(bx) m FROM b GROUP BY bk) ON ak = bk WHERE bk > 1'),
      [
        'Project [ax]',
        '+- Join Inner, (ak = bk)',
        '   :- Project [ak, ax]',
        '   :  +- Filter (ak > 1)',
        '   :     +- LogicalRDD [ak, ax, ay]',
        '   +- Aggregate [bk], [bk]',
        '      +- Project [bk]',
        '         +- Filter (bk > 1)',
        '            +- LogicalRDD [bk, bx, by]',
      ],
    )
  })

  it('makes an outer join inner when a filter drops its padding, and only then', () => {
    assert.match(optimized('SELECT * FROM a LEFT JOIN b ON ak = bk WHERE bx > 1').join(), /Join Inner/)
    assert.match(optimized('SELECT * FROM a LEFT JOIN b ON ak = bk WHERE bx IS NULL').join(), /Join LeftOuter/)
  })

  it('orders joins so that none is a cross product', () => {
    assert.doesNotMatch(
      planText(current.spark.sql('SELECT * FROM a, b, c WHERE ak = ck AND bk = ck')),
      /Cartesian|NestedLoop/,
    )
  })

  it('finds a join key that every branch of an OR has', () => {
    assert.match(
      planText(current.spark.sql('SELECT * FROM a, b WHERE (ak = bk AND ax = 1) OR (ak = bk AND bx = 2)')),
      /SortMergeJoin \[ak\], \[bk\]/,
    )
  })

  it('takes the first rows of a sort without sorting everything', () => {
    assert.doesNotMatch(planText(current.spark.table('a').orderBy('ax').limit(3)), /rangepartitioning/)
  })

  it('keeps a guard before the condition that it protects', () => {
    const frame = current.spark.range(3).filter('id <> 0').selectExpr('6 DIV id AS q').filter('q > 3')
    assertDataFrameEqual(frame, [[6]])
  })

  it('does not double an expression at each step of a chain', () => {
    let frame = current.spark.range(1, 2).selectExpr('CAST(id AS DOUBLE) AS x')
    for (let i = 0; i < 200; i++) frame = frame.withColumn('x', F.expr('x + x')).filter('x > 0')
    assert.equal(frame.first().x, 2 ** 200)
  })

  it('runs a chain of 1,000 withColumns', () => {
    let wide = current.spark.range(2)
    let deep = wide
    for (let i = 0; i < 1000; i++) {
      wide = wide.withColumn(`c${i}`, F.col('id').plus(i))
      deep = deep.withColumn('id', F.col('id').plus(1))
    }
    assert.equal(wide.collect()[1].c999, 1000)
    assertDataFrameEqual(deep, [[1000], [1001]])
  })

  it('runs a chain of 1,000 unions', () => {
    let frame = current.spark.range(1)
    for (let i = 1; i < 1000; i++) frame = frame.union(current.spark.range(i, i + 1))
    assertDataFrameEqual(frame.agg(F.sum('id')), [[499500]])
  })

  for (const [name, key, value] of [
    ['with every optional rule off', 'spark.sql.optimizer.excludedRules', '*'],
    ['with adaptive execution on', 'spark.sql.adaptive.enabled', 'true'],
    ['with joins planned by cost', 'flintframe.planner.replanJoinsFromBytes', '0'],
  ]) {
    it(`gives the same rows ${name}`, () => {
      // These steps depend on the partitioning or the order, which the setting may change.
      const isRepeatable = ({ js }) => !/limit|sample|first|dropDuplicates|spark_partition_id|row_number|lag/.test(js)
      const programs = fc.nat().map(generatedPlan).filter(isRepeatable)
      const changed = current.spark.newSession()
      changed.conf.set('spark.sql.shuffle.partitions', 5)
      changed.conf.set(key, value)
      const property = fc.property(programs, ({ js }) => {
        const run = (spark) => new Function('spark', 'F', `return ${js}`)(spark, F).orderBy('k', 's', 'v')
        assertDataFrameEqual(run(changed), run(current.spark), { checkRowOrder: true })
      })
      fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 150) })
    })
  }
})
