import assert from 'node:assert/strict'
import fc from 'fast-check'
import { AnalysisException, F, SparkSession, Window } from 'flintframe'
import { referencesOf } from '../../../dist/plan/expression-tree.js'
import { childrenOf, expressionsOf, somePlan } from '../../../dist/plan/plan-tree.js'

/** Each takes a frame with the columns `a` and `b`, and an earlier one, and gives a frame with the same columns. */
const STEPS = {
  swap: (df) => df.select(F.col('b').alias('a'), F.col('a').alias('b')),
  replace: (df) => df.withColumn('a', df.col('a').plus(1)),
  filterOnDropped: (df) => df.select('a').filter(df.col('b').geq(0)).withColumn('b', F.col('a')),
  sortOnAggregate: (df) => df.groupBy('a').agg(F.max('b').alias('b')).orderBy(F.count('*')),
  rollup: (df) => df.rollup('a').agg(F.count('b').alias('b')),
  window: (df) =>
    df.withColumn(
      'b',
      F.sum('b')
        .over(Window.partitionBy(F.col('a').mod(2)))
        .cast('long'),
    ),
  dropDuplicates: (df) => df.dropDuplicates(['a']),
  union: (df, other) => df.union(other),
  exceptAll: (df, other) => df.exceptAll(other),
  intersect: (df, other) => df.intersect(other),
  hiddenKeys: (df, other) => df.alias('l').join(other.alias('r'), 'a', 'full').select('r.a', 'l.b'),
  selfJoin: (df) => df.join(df, df.col('a').eq(df.col('a')), 'left_semi'),
  lateralAlias: (df) => df.selectExpr('a + 1 AS c', 'c + b AS d').toDF('a', 'b'),
}

function checkNode(plan) {
  const ids = plan.output.map(({ id }) => id)
  assert.equal(new Set(ids).size, ids.length, `${plan.kind} outputs an id twice`)
  const inputs = childrenOf(plan).flatMap(({ output }) => output.map(({ id }) => id))
  if (plan.kind === 'Join') assert.equal(new Set(inputs).size, inputs.length, 'the sides of a join share an id')
  for (const { id, name } of referencesOf(expressionsOf(plan)).values()) {
    assert.ok(inputs.includes(id), `${plan.kind} reads ${name}, which its input lacks`)
  }
}

describe('the analyzer', () => {
  let spark

  before(() => {
    SparkSession.getActiveSession()?.stop()
    spark = SparkSession.builder.master('local[2]').config('spark.sql.shuffle.partitions', 2).getOrCreate()
  })
  after(() => spark.stop())

  const repeat = (times, df, step) => Array.from({ length: times }).reduce((current, _, i) => step(current, i), df)

  it('gives plans whose operators read only what their inputs give', () => {
    const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat()), { maxLength: 6 })
    const holds = (chain) => {
      const frames = [spark.range(4).selectExpr('id % 3 AS a', 'id AS b')]
      for (const [name, pick] of chain) frames.push(STEPS[name](frames.at(-1), frames[pick % frames.length]))
      const df = frames.at(-1)
      somePlan(spark.backend.analyze(df.plan), (node) => void checkNode(node))
      assert.equal(df.collect().length, df.count())
    }
    fc.assert(fc.property(steps, holds), { seed: 1, numRuns: 150 })
  })

  it('analyzes only the new node at each call', () => {
    const df = spark.range(3).withColumn('a', F.rand())
    assert.equal(spark.backend.analyze(df.filter('a < 2').plan).child, spark.backend.analyze(df.plan))
  })

  it('takes 1,000 withColumns, and joins them to themselves', () => {
    const df = repeat(1000, spark.range(1), (frame) => frame.withColumn('id', frame.col('id').plus(1)))
    assert.equal(df.join(df, 'id').first().id, 1000)
  })

  it('takes 1,000 unions as one operator', () => {
    const df = repeat(999, spark.range(0, 1, 1, 1), (frame, i) => frame.union(spark.range(i, i + 1, 1, 1)))
    assert.equal(spark.backend.analyze(df.plan).children.length, 1000)
    assert.equal(df.count(), 1000)
  })

  it('suggests the nearest names, qualified when that tells them apart', () => {
    const df = spark.sql('SELECT 1 AS price, 2 AS id')
    const proposalOf = (action) => {
      try {
        action()
      } catch (error) {
        assert.ok(error instanceof AnalysisException)
        return error.getMessageParameters().proposal
      }
    }
    assert.equal(
      proposalOf(() => df.select('prices')),
      '`price`, `id`',
    )
    assert.match(
      proposalOf(() => df.alias('l').crossJoin(df.alias('r')).select('r.prize')),
      /^`r`\.`price`, `l`\.`price`/,
    )
  })

  it('runs the few queries that Spark fails to resolve', () => {
    const rows = (sql) =>
      spark
        .sql(`WITH t AS (SELECT id, id % 2 AS k FROM range(5)) ${sql}`)
        .collect()
        .map((row) => [...row])
    assert.deepEqual(rows('SELECT k FROM t GROUP BY k QUALIFY rank() OVER (ORDER BY max(id)) = 1'), [[1]])
    assert.deepEqual(rows('SELECT (SELECT max(id) FROM t u WHERE u.k = t.k) FROM t GROUP BY k ORDER BY 1'), [[3], [4]])
  })
})
