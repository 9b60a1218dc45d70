import assert from 'node:assert/strict'
import fc from 'fast-check'
import { F, SparkSession } from 'flintframe'
import { nthSmallest } from '../../../dist/execution/shuffle/range-partitions.js'
import { check, partitionsOf, TEXT } from './support.mjs'

const SCHEMA = 'id int, k int, s string'
const INLINE_BYTES = 'flintframe.scheduler.inlineBytes'
const SHUFFLE_PARTITIONS = 'spark.sql.shuffle.partitions'

const ROWS = fc
  .array(fc.tuple(fc.option(fc.integer({ min: -4, max: 9 })), fc.option(TEXT)), { maxLength: 60, size: 'max' })
  .map((rows) => rows.map((row, id) => [id, ...row]))
const COUNT = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constant(70))
const KEYS = fc.constantFrom(['k'], ['s'], ['s', 'k'])
const STEPS = fc.array(fc.tuple(fc.constantFrom('roundRobin', 'hash', 'range', 'coalesce', 'sort'), COUNT, KEYS), {
  maxLength: 4,
})

function applyStep(frame, [kind, count, keys]) {
  if (kind === 'roundRobin') return frame.repartition(count)
  if (kind === 'hash') return frame.repartition(count, ...keys)
  if (kind === 'range') return frame.repartitionByRange(count, ...keys)
  return kind === 'coalesce' ? frame.coalesce(count) : frame.sortWithinPartitions(...keys)
}

describe('partitioning', () => {
  let spark
  before(() => (spark = SparkSession.builder.master('local[3]').getOrCreate()))
  afterEach(() => [INLINE_BYTES, SHUFFLE_PARTITIONS].forEach((key) => spark.conf.unset(key)))
  after(() => spark.stop())

  const frameOf = (rows, steps = []) => steps.reduce(applyStep, spark.createDataFrame(rows, SCHEMA))

  it('keeps the rows through any chain of repartitionings', () => {
    check(
      fc.property(ROWS, STEPS, (rows, steps) => {
        // The projection stops the optimizer from merging one step into the next.
        const apart = (frame, step) => applyStep(frame, step).withColumn('p', F.spark_partition_id())
        const result = steps.reduce(apart, frameOf(rows)).collect()
        assert.deepEqual(
          result.map(({ id, k, s }) => [id, k, s]).sort(([a], [b]) => a - b),
          rows,
        )
      }),
      60,
    )
  })

  it('puts equal keys in one partition', () => {
    check(
      fc.property(ROWS, STEPS, fc.constantFrom('hash', 'range'), COUNT, (rows, steps, kind, count) => {
        const partitions = partitionsOf(frameOf(rows, [...steps, [kind, count, ['s']]]))
        const keys = [...partitions.values()].flatMap((partition) => [...new Set(partition.map(([, , s]) => s))])
        assert.equal(keys.length, new Set(rows.map(([, , s]) => s)).size)
        assert.ok([...partitions.keys()].every((partition) => partition < count))
      }),
      60,
    )
  })

  it('orders ranges', () => {
    check(
      fc.property(ROWS, COUNT, (rows, count) => {
        const partitions = [...partitionsOf(frameOf(rows).repartitionByRange(count, F.desc('k'))).values()]
        const keys = partitions.map((partition) => partition.map(([, k]) => k ?? -Infinity))
        keys.slice(1).forEach((later, i) => assert.ok(Math.max(...later) < Math.min(...keys[i])))
      }),
      60,
    )
  })

  it('balances ranges that are chosen from a sample', () => {
    const frame = spark.range(0, 200_000, 1, 3).selectExpr('id * id % 1000003 AS k').repartitionByRange(5, 'k')
    const sizes = frame
      .groupBy(F.spark_partition_id())
      .count()
      .collect()
      .map(([, size]) => size)
    assert.equal(sizes.length, 5)
    assert.ok(
      sizes.every((size) => size > 30_000 && size < 50_000),
      String(sizes),
    )
  })

  it('selects the threshold of a sample as sorting would', () => {
    const holds = (values) => values.toSorted((a, b) => a - b).every((value, n) => nthSmallest(values, n) === value)
    check(fc.property(fc.array(fc.nat(30), { maxLength: 40, size: 'max' }), holds))
  })

  it('shuffles into as many partitions as the setting says', () => {
    check(
      fc.property(ROWS, COUNT, (rows, count) => {
        spark.conf.set(SHUFFLE_PARTITIONS, count)
        const grouped = frameOf(rows).groupBy('k').count()
        assert.equal(grouped.rdd.getNumPartitions(), count)
        const placed = grouped.select(F.spark_partition_id(), F.pmod(F.hash('k'), F.lit(count))).collect()
        for (const [actual, expected] of placed) assert.equal(actual, expected)
      }),
      30,
    )
  })

  it('gives the same partitions on the pool as on the calling thread', () => {
    spark.conf.set(SHUFFLE_PARTITIONS, 5)
    check(
      fc.property(ROWS, STEPS, (rows, steps) => {
        const frame = frameOf(rows, steps)
        const joined = frame.join(frame.groupBy('k').agg(F.max('s').alias('m'), F.sum('id').alias('t')), 'k', 'left')
        const [inline, pooled] = ['1p', '-1'].map((bytes) => {
          spark.conf.set(INLINE_BYTES, bytes)
          return [partitionsOf(frame), partitionsOf(joined)]
        })
        assert.deepEqual(pooled, inline)
      }),
      25,
    )
  })

  it('runs no task for a partition that is known to be empty', () => {
    assert.equal(
      frameOf([
        [0, 1, 'a'],
        [1, 2, 'b'],
      ])
        .groupBy('k')
        .count()
        .collect().length,
      2,
    )
    assert.equal(spark.sparkContext.jobs.at(-1).stages.at(-1).tasks.length, 2)
  })

  it('keeps totals and order when a partial aggregate gives up its cold groups', () => {
    spark.conf.set(SHUFFLE_PARTITIONS, 1)
    const totals = spark.range(0, 150_000, 1, 2).groupBy(F.expr('id DIV 3').alias('k')).agg(F.sum('id').alias('total'))
    const rows = totals.collect()
    assert.equal(rows.length, 50_000)
    assert.ok(rows.every(({ k, total }, i) => k === i && total === 9 * i + 3))
  })

  it('runs an exchange once when a query holds it twice', () => {
    const totals = spark.range(0, 50, 1, 2).groupBy(F.expr('id % 7').alias('k')).count()
    assert.equal(totals.union(totals).collect().length, 14)
    assert.equal(spark.sparkContext.jobs.at(-1).stages.length, 2)
  })
})
