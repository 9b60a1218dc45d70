import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import * as fc from 'fast-check'
import { Observation, SparkSession, StorageLevel, functions as F } from 'flintframe'
import { sessionsAgree } from 'flintframe/testing'
import { remoteSession } from './shared-server.mjs'

describe('a remote session', () => {
  let spark

  beforeEach(() => (spark = remoteSession()))
  afterEach(() => spark.stop())

  it('gives the JavaScript values that a local one gives, for generated tables', () => {
    const local = SparkSession.builder.master('local[4]').create()
    fc.assert(
      sessionsAgree(local, spark, (df) => df, { maxDepth: 2 }),
      { seed: 9, numRuns: 25, endOnFailure: true },
    )
    local.stop()
  })

  it('uploads large rows in chunks', () => {
    spark.conf.set('spark.sql.session.localRelationChunkSizeRows', 50_000)
    spark.conf.set('spark.sql.session.localRelationChunkSizeBytes', 1_000_000)
    const rows = Array.from({ length: 120_000 }, (_, i) => [i, i % 7 ? `row ${i} é` : null])
    const df = spark.createDataFrame(rows, 'id bigint not null, text string')
    assert.equal(df.schema.fields[0].nullable, false)
    assert.deepEqual(
      df.collect().map((row) => [...row]),
      rows,
    )
    spark.conf.set('spark.sql.session.localRelationSizeLimit', 2_000_000)
    assert.throws(() => spark.createDataFrame(rows, df.schema), { condition: 'LOCAL_RELATION_SIZE_LIMIT_EXCEEDED' })
  })

  it('calls functions that only the JVM has', () => {
    const hex = F.java_method(F.lit('java.lang.Integer'), F.lit('toHexString'), F.lit(255))
    assert.equal(spark.range(1).select(hex).first()[0], 'ff')
  })

  it('knows every function of F by the name that we send', () => {
    const known = new Set(
      spark
        .sql('SHOW FUNCTIONS')
        .collect()
        .map((row) => row[0]),
    )
    const column = F.col('a')
    const callOf = (f) => {
      for (let count = 0; count <= 7; count++) {
        try {
          return f(...Array(count).fill(column)).expr
        } catch {
          // It takes other arguments.
        }
      }
    }
    const calls = Object.values(F)
      .map(callOf)
      .filter((expr) => expr?.kind === 'Call')
    assert.ok(calls.length > 400)
    // SHOW FUNCTIONS leaves out those that only the DataFrame API can call.
    const isUnknown = (name) => {
      try {
        return !spark.range(1).select(F.call_function(name, 'id'))
      } catch (error) {
        return error.condition === 'UNRESOLVED_ROUTINE'
      }
    }
    assert.deepEqual(
      calls.map(({ name }) => name).filter((name) => !known.has(name.toLowerCase()) && isUnknown(name)),
      [],
    )
  })

  it('caches, checkpoints, explains and observes', () => {
    const df = spark.createDataFrame([[1], [2]], 'n int').persist(StorageLevel.DISK_ONLY)
    assert.deepEqual(df.storageLevel, StorageLevel.DISK_ONLY)
    assert.match(spark.backend.explain(df.plan, 'simple'), /InMemoryTableScan/)
    assert.deepEqual(df.unpersist().storageLevel, StorageLevel.NONE)
    const kept = df.localCheckpoint()
    assert.equal(kept.filter(kept.col('n').gt(1)).count(), 1)
    const observation = new Observation()
    df.observe(observation, F.sum('n').alias('sum'), F.collect_list('n').alias('all')).collect()
    assert.deepEqual({ ...observation.get, all: observation.get.all.sort() }, { sum: 3, all: [1, 2] })
  })

  it('shows times in the zone that SQL has set', () => {
    spark.sql("SET TIME ZONE 'Asia/Tokyo'")
    assert.equal(spark.settings['spark.sql.session.timeZone'], 'Asia/Tokyo')
  })

  it('keeps a value that looks like a variable as text', () => {
    const text = "${spark.master} \\${env:HOME} '$' {a}"
    assert.equal(spark.sql('SELECT {text}', { text }).first()[0], text)
    spark.conf.set('test.database', 'default')
    assert.deepEqual(spark.catalog.listDatabases('${test.database}'), [])
    assert.throws(() => spark.catalog.createDatabase('`${spark.master}`'), { condition: 'VALUE_NOT_ALLOWED' })
  })

  it('says so when a view has changed under a frame', () => {
    spark.conf.set('spark.connect.session.planCache.enabled', false)
    spark.range(1).createOrReplaceTempView('v')
    const df = spark.table('v')
    spark.sql("SELECT 'text' AS id").createOrReplaceTempView('v')
    assert.throws(() => df.collect(), { condition: 'CONNECT_SCHEMA_CHANGED' })
  })

  it('stops an aborted query on the server', async () => {
    const controller = new AbortController()
    const endless = spark
      .range(0, 2n ** 62n, 1, 4)
      .filter('hash(id) = id')
      .countAsync({ signal: controller.signal })
    await sleep(3000)
    controller.abort()
    await assert.rejects(endless, { name: 'AbortError' })
    // The query held all four of the server's task slots.
    assert.equal(spark.range(10).count(), 10)
  })

  it('joins a session by its id', () => {
    const url = `${process.env.FLINTFRAME_TEST_SERVER}/;session_id=${randomUUID()}`
    const first = remoteSession({}, url)
    first.range(3).createTempView('shared')
    const second = remoteSession({}, `${url};user_agent=second`)
    assert.equal(second.table('shared').count(), 3)
    for (const session of [first, second]) session.stop()
  })
})
