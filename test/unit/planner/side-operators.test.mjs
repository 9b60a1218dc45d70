import assert from 'node:assert/strict'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { functions as F, Observation, SparkSession, TaskContext } from 'flintframe'
import { planText } from './session.mjs'

// What PySpark cannot record: its observations stay empty after these actions, and it has no pool to force.
for (const [where, inlineBytes] of [
  ['the calling thread', '1g'],
  ['the pool', '0'],
]) {
  describe(`observe and checkpoint on ${where}`, () => {
    let spark, folder, calls
    const counted = (rows = 10) => {
      const seen = calls
      return spark.range(rows).select(F.udf((x) => (seen.add(1), x), 'long')('id').alias('id'))
    }
    const observed = (frame) => {
      const observation = new Observation()
      return [frame.observe(observation, F.count('*').alias('n'), F.sum('id').alias('sum')), observation]
    }
    const failsOnce = (frame) =>
      frame.select(
        F.udf((x) => {
          if (x === 9 && TaskContext.get().attemptNumber() === 0) throw new Error('once')
          return x
        }, 'long')('id').alias('id'),
      )

    before(() => {
      SparkSession.getActiveSession()?.stop()
      spark = SparkSession.builder
        .master('local[2,2]')
        .config('flintframe.scheduler.inlineBytes', inlineBytes)
        .config('spark.driver.maxResultSize', '100k')
        .config('spark.sql.shuffle.partitions', 3)
        .getOrCreate()
      folder = mkdtempSync(join(tmpdir(), 'side-operators-'))
    })
    beforeEach(() => (calls = spark.sparkContext.accumulator(0)))
    after(() => (spark.stop(), rmSync(folder, { recursive: true })))

    const actions = {
      foreach: (frame) => frame.foreach(() => {}),
      'foreach after a sort': (frame) => frame.orderBy(F.desc('id')).foreach(() => {}),
      foreachPartitionAsync: (frame) => frame.foreachPartitionAsync((rows) => [...rows]),
      toLocalIterator: (frame) => [...frame.toLocalIterator()],
      collectAsync: (frame) => frame.collectAsync(),
      saveAsync: (frame) => frame.write.mode('overwrite').saveAsync(join(folder, 'async')),
      'an RDD action': (frame) =>
        frame.rdd
          .map((row) => [row.id % 2, 1])
          .groupByKey()
          .count(),
      'a lazy checkpoint': (frame) => frame.localCheckpoint(false).count(),
    }
    for (const [name, action] of Object.entries(actions)) {
      it(`observes ${name} in one pass`, async () => {
        const [frame, observation] = observed(counted())
        planText(frame)
        assert.throws(() => observation.get, /NO_ACTION_BEFORE_GET/)
        await action(frame)
        assert.deepEqual([observation.get, calls.value], [{ n: 10, sum: 45 }, 10])
      })
    }

    it('counts a retried task once', () => {
      const [frame, observation] = observed(spark.range(10))
      failsOnce(frame).collect()
      assert.equal(spark.sparkContext.runtime.runner.jobs.at(-1).stages[0].retries, 1)
      assert.deepEqual(observation.get, { n: 10, sum: 45 })
    })

    it('observes the very rows that it writes, even over its own input', () => {
      const path = join(folder, 'own')
      spark.range(50).write.parquet(path)
      const random = F.udf(() => Math.floor(Math.random() * 1e9), 'long').asNondeterministic()
      const [frame, observation] = observed(spark.read.parquet(path).select(random('id').alias('id')))
      frame.write.mode('overwrite').parquet(path)
      assert.deepEqual(observation.get, { n: 50, sum: spark.read.parquet(path).agg(F.sum('id')).first()[0] })
    })

    it('keeps more rows than a result may hold, in blocks or in files', () => {
      const large = spark.range(100_000)
      assert.throws(() => large.collect(), /MAX_RESULT_SIZE_EXCEEDED/)
      spark.sparkContext.setCheckpointDir(folder)
      for (const kept of [large.localCheckpoint(), large.checkpoint()])
        assert.equal(kept.agg(F.sum('id')).first()[0], 4_999_950_000)
    })

    it('writes one whole file for each partition, and says when one is gone', () => {
      spark.sparkContext.setCheckpointDir(folder)
      const directory = spark.sparkContext.getCheckpointDir().slice('file:'.length)
      assert.throws(() => spark.range(9).selectExpr('1 / (id - 8)').checkpoint(), /DIVIDE_BY_ZERO/)
      const kept = failsOnce(spark.range(10)).checkpoint(false)
      assert.deepEqual(readdirSync(directory), [])
      assert.equal(kept.count(), 10)
      const files = join(directory, readdirSync(directory)[0])
      assert.deepEqual(readdirSync(files), ['part-00000', 'part-00001'])
      rmSync(join(files, 'part-00001'))
      assert.throws(() => kept.collect(), /CHECKPOINT_FILE_LOST/)
    })

    it('cuts the history, so that a loop of self-joins stays the size of one round', () => {
      let frame = counted(4)
      for (let round = 0; round < 20; round++) frame = frame.join(frame, 'id').localCheckpoint(false)
      assert.equal(planText(frame), '== Physical Plan ==\nScan ExistingRDD [id]\n\n')
      assert.equal(calls.value, 0)
      assert.equal(spark.newSession().range(9).join(frame, 'id').count(), 4)
    })
  })
}
