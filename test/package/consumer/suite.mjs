// A user's tests. Every runner gets this same text, with `it` as a global.
import fc from 'fast-check'
import { AnalysisException, F, PySparkAssertionError, Row, SparkException, SparkSession, TaskContext } from 'flintframe'
import { assertDataFrameEqual, assertPartitionsEqual, assertSchemaEqual, partitionInvariance } from 'flintframe/testing'
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import workers from 'node:worker_threads'

const spark = SparkSession.builder
  .master('local[2]')
  .config('spark.sql.shuffle.partitions', 3)
  .config('flintframe.scheduler.inlineBytes', -1)
  .getOrCreate()
const sc = spark.sparkContext

function assertRanOnPool() {
  for (const stage of sc.jobs.at(-1).stages) assert.equal(stage.callingThreadReason, undefined)
}

it('compares frames', () => {
  const totals = spark.range(6).groupBy(F.expr('id % 2 AS k')).agg(F.sum('id').alias('total'))
  assertDataFrameEqual(totals, [Row({ k: 0, total: 6 }), { k: 1, total: 9 }])
  assertSchemaEqual(totals.schema, spark.createDataFrame([], 'k long, total long').schema)
  assert.throws(() => assertDataFrameEqual(totals, [[0, 6]]), PySparkAssertionError)
  assert.throws(() => totals.select('nothing'), AnalysisException)
})

it('carries every kind of value through a shuffle and a file', () => {
  const rows = [[1, 0.5, 'é', new Date(0), Buffer.from('a'), [1, null], new Map([['a', 1]]), { x: 2n ** 60n }]]
  const frame = spark.createDataFrame(rows, ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'])
  const path = `out/${process.pid}`
  frame.repartition(2, 'a', 'b', 'e').write.parquet(path, { compression: 'zstd' })
  assertDataFrameEqual(spark.read.parquet(path).orderBy('b'), frame)
  assertDataFrameEqual(spark.createDataFrame(frame.toArrow()), frame.collect())
  assertDataFrameEqual(frame.rdd.map((row) => row).toDF(frame.schema), frame)
})

it('runs a closure on the pool', () => {
  const rates = new Map([[0, 10]])
  const limits = { since: new Date(5), names: ['a'], pattern: /a/ }
  const scale = (n) => n * (rates.get(n % 2) ?? Math.max(1, limits.since.getTime()))
  const scaled = sc.range(0, 4, 1, 2).map((n) => scale(n) + TaskContext.get().partitionId())
  assertPartitionsEqual(scaled, [
    [0, 5],
    [21, 16],
  ])
  assertRanOnPool()
  assert.ok(
    !sc
      .range(4)
      .map(() => workers.threadId)
      .collect()
      .includes(workers.threadId),
  )
  assert.equal(spark.range(4).select(F.udf(scale, 'long')('id').alias('n')).agg(F.sum('n')).first()[0], 40)
  assertRanOnPool()
})

it("gives results of the test's own classes", () => {
  const made = sc.range(2).map((n) => ({ list: [n], map: new Map([[n, new Date(n)]]), bytes: Uint8Array.of(n) }))
  assert.deepEqual(made.collect()[1], { list: [1], map: new Map([[1, new Date(1)]]), bytes: Uint8Array.of(1) })
  assert.deepEqual(sc.range(0, 2, 1, 2).glom().collect(), [[0], [1]])
  assert.deepEqual(
    sc
      .range(4)
      .keyBy((n) => n % 2)
      .countByKey(),
    new Map([
      [0, 2],
      [1, 2],
    ]),
  )
  assert.deepEqual(spark.sql("SELECT array(1) a, map('k', array(2)) m").first().asDict(), {
    a: [1],
    m: new Map([['k', [2]]]),
  })
})

it("reports a task's error", async () => {
  const failing = sc.range(2).map(() => readFileSync('missing'))
  assert.throws(() => failing.collect(), /ENOENT/)
  assert.throws(
    () => sc.range(2).foreach(() => JSON.parse('{')),
    (error) => error instanceof SparkException || error instanceof SyntaxError,
  )
  await assert.rejects(spark.range(2).selectExpr('1 / id').collectAsync(), { condition: 'DIVIDE_BY_ZERO' })
})

it('checks a property', () => {
  const counted = (frame) => frame.groupBy('k').count()
  fc.assert(partitionInvariance(spark, counted, { schema: 'k string, at timestamp' }), { seed: 1, numRuns: 5 })
})
