import assert from 'node:assert/strict'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Row, SparkConf, SparkContext, SparkFiles, SparkSession, TaskContext, date } from 'flintframe'
import { POOL, freshSession, reasonsOf, stopSession } from './support.mjs'

const add = (a, b) => a + b

describe('RDD', () => {
  let spark, sc, folder
  before(() => {
    spark = freshSession(POOL, 'local[2,3]')
    sc = spark.sparkContext
    folder = mkdtempSync(join(tmpdir(), 'flintframe-rdd-'))
  })
  after(() => {
    stopSession()
    rmSync(folder, { recursive: true })
  })

  it('compares keys by value, never as text', () => {
    const keys = [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
      new Date(5),
      new Date(5),
      date(1970, 1, 1),
      [1],
      Row({ a: 1 }),
      1,
      '1',
      1n,
    ]
    assert.equal(sc.parallelize(keys).distinct().count(), 6)
    assert.equal(sc.parallelize(keys).countByValue().get({ a: 1, b: 2 }), 2)
  })

  it('works on a copy of the collection and of the zero value', () => {
    const [items, zero] = [[{ n: 1 }, { n: 2 }], []]
    const rdd = sc.parallelize(items).map((item) => ++item.n)
    items[0].n = 50
    const append = (list, more) => (list.push(...[more].flat()), list)
    assert.deepEqual([rdd.aggregate(zero, append, append), rdd.collect(), zero], [[2, 3], [2, 3], []])
  })

  it('computes no more than take needs', () => {
    const endless = sc.parallelize([0, 1]).flatMap(function* (start) {
      if (start === 1) throw new Error('not needed')
      for (let n = 0; ; n++) yield n
    })
    assert.deepEqual(endless.take(3), [0, 1, 2])
  })

  it('counts a retried task once', () => {
    const seen = sc.accumulator([], { zero: () => [], addInPlace: (a, b) => a.concat(b) })
    sc.range(4).foreach((x) => {
      seen.add([x])
      if (x === 3 && TaskContext.get().attemptNumber() === 0) throw new Error('once')
    })
    assert.deepEqual([seen.value, sc.jobs.at(-1).stages[0].retries, reasonsOf(sc)], [[0, 1, 2, 3], 1, []])
  })

  it('keeps what was cached or checkpointed, until it is unpersisted', () => {
    sc.setCheckpointDir(folder)
    const [cached, saved, local] = [0, 1, 2].map(() => sc.range(4).map(() => Math.random()))
    cached.cache()
    saved.checkpoint()
    local.localCheckpoint()
    for (const rdd of [cached, saved, local]) assert.deepEqual(rdd.collect(), rdd.collect())
    assert.notDeepEqual(cached.collect(), cached.unpersist().collect())
    assert.match(saved.toDebugString(), /^\(2\) checkpoint\[\d+\] \[\]$/)
  })

  it('draws the lineage with a step at each shuffle', () => {
    const text = sc
      .range(4)
      .keyBy(String)
      .partitionBy(3)
      .keys()
      .toDebugString()
      .replace(/\[\d+\] \[\]/g, '')
    assert.equal(text, '(3) keys\n |  partitionBy\n +-(2) keyBy\n    |  range')
  })

  it('estimates distinct counts within the error asked for', () => {
    assert.equal(
      sc
        .range(100)
        .map((x) => x % 7)
        .countApproxDistinct(),
      7,
    )
    assert.ok(Math.abs(sc.range(50_000).countApproxDistinct(0.01) - 50_000) < 1500)
  })

  it('gives tasks the files that were added', () => {
    writeFileSync(join(folder, 'factor.txt'), '7')
    sc.addFile(join(folder, 'factor.txt'))
    assert.deepEqual(
      sc
        .range(2)
        .map((x) => x * readFileSync(SparkFiles.get('factor.txt')))
        .collect(),
      [0, 7],
    )
    assert.deepEqual(reasonsOf(sc), [])
  })

  it('leaves nothing behind when a save fails', () => {
    const target = join(folder, 'failed')
    assert.throws(
      () =>
        sc
          .range(4)
          .map((x) => (x < 3 ? x : x.y.z))
          .saveAsTextFile(target),
      TypeError,
    )
    assert.equal(existsSync(target), false)
  })

  it('has actions that do not block, and that wait for async functions', async () => {
    const [total, seen] = [sc.accumulator(0), []]
    await spark.range(4).foreachAsync((row) => total.add(row.id))
    await spark
      .range(3)
      .orderBy('id')
      .foreachAsync(async (row) => seen.push(await row.id))
    assert.deepEqual(
      [total.value, seen, await sc.range(5).countAsync(), await sc.range(5).takeAsync(1)],
      [6, [0, 1, 2], 5, [0]],
    )
    await assert.rejects(sc.range(5).collectAsync({ signal: AbortSignal.abort() }), { name: 'AbortError' })
  })

  it("learns a frame's partition count without running it", () => {
    const jobs = sc.jobs.length
    assert.equal(spark.range(9).repartition('id').rdd.getNumPartitions(), 200)
    assert.equal(sc.jobs.length, jobs)
  })

  it('infers a double from a column that starts with whole numbers', () => {
    assert.deepEqual(sc.parallelize([[1], [2.5]]).toDF().dtypes, [['_1', 'double']])
  })

  const MISTAKES = [
    ['NOT_EXPECTED_TYPE', () => sc.range(3).map('x')],
    ['NOT_EXPECTED_TYPE', () => sc.range(3).map(async (x) => x)],
    ['NOT_EXPECTED_TYPE', () => sc.range(3).reduceByKey(add).collect()],
    [
      'NOT_EXPECTED_TYPE',
      () =>
        sc
          .range(3)
          .flatMap((x) => x)
          .collect(),
    ],
    ['UNEXPECTED_KEYWORD_ARGUMENT', () => sc.parallelize([1], { slices: 2 })],
    ['VALUE_NOT_ALLOWED', () => sc.parallelize([1], 0)],
    ['VALUE_NOT_ALLOWED', () => sc.parallelize([]).reduce(add)],
    ['VALUE_NOT_ALLOWED', () => sc.range(4).zip(sc.range(5)).collect()],
    ['UNORDERABLE_TYPES', () => sc.parallelize([1, 'a']).max()],
    ['PATH_NOT_FOUND', () => sc.textFile(join(folder, 'missing-*'))],
    ['PATH_ALREADY_EXISTS', () => sc.range(1).saveAsTextFile(folder)],
    ['RDD_TRANSFORM_ONLY_VALID_ON_DRIVER', () => sc.range(2).foreach(() => sc.range(2).count())],
    ['VALUE_NOT_ACCESSIBLE', (total = sc.accumulator(0)) => sc.range(2).foreach(() => total.value)],
    ['CONTEXT_ALREADY_ACTIVE', () => new SparkContext('local')],
    ['NOT_IMPLEMENTED', () => sc.sequenceFile('x')],
  ]
  for (const [condition, mistake] of MISTAKES) it(`refuses ${mistake}`, () => assert.throws(mistake, { condition }))
})

describe('RDDs past the memory budget', () => {
  const SIZE = 150_000
  let sc
  before(() => (sc = freshSession({ 'spark.executor.memory': '4m' }).sparkContext))
  after(stopSession)
  const spilled = () =>
    sc.jobs
      .at(-1)
      .stages.at(-1)
      .tasks.some((task) => task.spillBytes > 0)

  it('combines each key once', () => {
    const totals = sc
      .range(2 * SIZE)
      .map((x) => [`key ${x % SIZE}`, 1])
      .reduceByKey(add, 1)
    assert.deepEqual(totals.values().countByValue(), new Map([[2, SIZE]]))
    assert.ok(spilled())
  })

  it('keeps the values of a group in order', () => {
    const groups = sc.range(SIZE).groupBy((x) => x % 50_000, 1)
    assert.equal(
      groups.filter(([key, values]) => String(values) === String([key, key + 50_000, key + 100_000])).count(),
      50_000,
    )
    assert.ok(spilled())
  })

  it('sorts stably', () => {
    const sorted = sc
      .range(SIZE)
      .sortBy((x) => x % 1000, false, 1)
      .collect()
    assert.ok(spilled())
    assert.deepEqual(
      sorted,
      [...Array(SIZE).keys()].sort((a, b) => (b % 1000) - (a % 1000)),
    )
  })
})

describe('SparkContext', () => {
  afterEach(stopSession)

  it('starts from a SparkConf, and shares its threads with the session', () => {
    stopSession()
    const sc = new SparkContext({ conf: new SparkConf().setMaster('local[3]').set('spark.default.parallelism', 5) })
    assert.equal(SparkSession.builder.getOrCreate().sparkContext, sc)
    assert.equal(SparkContext.getOrCreate(), sc)
    assert.equal(
      sc
        .parallelize([[1, 1]], 2)
        .groupByKey()
        .getNumPartitions(),
      5,
    )
    sc.stop()
    assert.equal(SparkSession.getActiveSession(), null)
  })

  it('labels jobs', () => {
    const sc = freshSession().sparkContext
    sc.setJobGroup('nightly', 'counts')
    sc.addJobTag('a')
    sc.range(3).count()
    const [id] = sc.statusTracker().getJobIdsForGroup('nightly')
    assert.deepEqual([sc.statusTracker().getJobInfo(id).status, sc.jobs.at(-1).tags], ['SUCCEEDED', ['a']])
  })
})
