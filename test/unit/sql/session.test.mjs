import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { tableFromArrays } from 'apache-arrow'
import { F, IntegerType, Row, SaveMode, SparkSession, StructField, StructType } from 'flintframe'
import { col, typeof as typeOf } from 'flintframe/functions'
import { LongType } from 'flintframe/types'

describe('SparkSession', () => {
  beforeEach(() => SparkSession.getActiveSession()?.stop())
  after(() => SparkSession.getActiveSession()?.stop())

  it('is reused by the builder, which applies its settings', () => {
    const spark = SparkSession.builder.master('local[3]').getOrCreate()
    assert.equal(SparkSession.builder.config({ 'spark.sql.shuffle.partitions': 5 }).getOrCreate(), spark)
    assert.equal(spark.conf.get('spark.sql.shuffle.partitions'), '5')
    assert.equal(spark.newSession().conf.get('spark.sql.shuffle.partitions'), '200')
    assert.notEqual(SparkSession.builder.create(), spark)
  })

  it('fills settings into SQL text, but never a credential, the environment or a value', () => {
    const spark = SparkSession.builder.config({ day: 'Monday', 'my.password': 'hidden' }).getOrCreate()
    const text = "SELECT '${day}', '${my.password}', '${env:HOME}', :value"
    const row = spark.sql(text, { value: '${day}' }).first()
    assert.deepEqual([...row], ['Monday', '${my.password}', '${env:HOME}', '${day}'])
    assert.equal(spark.sql('SELECT {value}', { value: '${day}' }).first()[0], '${day}')
    spark.conf.set('spark.sql.variable.substitute', false)
    assert.equal(spark.sql("SELECT '${day}'").first()[0], '${day}')
  })

  it("takes a setting that it lacks only at Spark's default", () => {
    const { conf } = SparkSession.builder.getOrCreate()
    conf.set('spark.sql.storeAssignmentPolicy', 'ANSI')
    assert.throws(() => conf.set('spark.sql.storeAssignmentPolicy', 'LEGACY'), { condition: 'NOT_IMPLEMENTED' })
  })

  it('hands a cogroup its key and both sides, of which one may be empty', () => {
    const spark = SparkSession.builder.getOrCreate()
    const [left, right] = [spark.range(4), spark.range(1, 2).withColumn('name', F.lit('a'))]
    const describe = (key, a, b) =>
      tableFromArrays({ seen: [`${key} ${a.numRows}×${a.numCols} ${b.numRows}×${b.numCols}`] })
    const pairs = left.groupBy(F.expr('id % 2')).cogroup(right.groupBy('id')).applyInArrow(describe, 'seen string')
    assert.deepEqual(
      pairs
        .collect()
        .map((row) => row.seen)
        .sort(),
      ['0 2×1 0×2', '1 2×1 1×2'],
    )
  })

  it('points to the builder when it is made with new', () => {
    assert.throws(() => new SparkSession(), /SparkSession\.builder/)
  })

  it('lets a function of one column be mapped over names', () => {
    const df = SparkSession.builder.getOrCreate().createDataFrame([['x', 'y']], ['a', 'b'])
    assert.deepEqual([...df.select(df.columns.map(F.upper)).first()], ['X', 'Y'])
    assert.throws(() => F.upper('a', 0, ['b']), { condition: 'TOO_MANY_ARGUMENTS' })
    assert.throws(() => df.select(df.a), /df\.col\('name'\)/)
  })

  it('refuses work once stopped, and can be started again', () => {
    const spark = SparkSession.builder.getOrCreate()
    const df = spark.newSession().range(1)
    spark.stop()
    assert.throws(() => df.count(), { condition: 'SESSION_STOPPED' })
    assert.throws(() => SparkSession.active(), { condition: 'NO_ACTIVE_OR_DEFAULT_SESSION' })
    assert.equal(SparkSession.builder.getOrCreate().range(2).count(), 2)
  })

  it('does not start with a bad setting', () => {
    const builder = SparkSession.builder.config('spark.sql.shuffle.partitions', 'many')
    assert.throws(() => builder.getOrCreate(), { condition: 'INVALID_CONF_VALUE.TYPE_MISMATCH' })
    assert.equal(SparkSession.getActiveSession(), null)
  })
})

describe('the DataFrame API in JavaScript', () => {
  let spark

  before(() => {
    spark = SparkSession.builder.master('local[2]').getOrCreate()
  })
  after(() => spark.stop())

  it('offers the same functions and types through every import', () => {
    const require = createRequire(import.meta.url)
    assert.deepEqual([col, typeOf, require('flintframe/functions').sum], [F.col, F.typeof, F.sum])
    assert.ok(spark.range(1).schema.get('id').dataType instanceof LongType)
    assert.deepEqual(StructType([StructField('a', IntegerType())]), new StructType().add('a', new IntegerType()))
  })

  it('names a misspelt, repeated or missing argument', () => {
    const df = spark.range(1)
    assert.throws(() => df.show({ trunkate: false }), /no argument named trunkate. It takes truncate/)
    assert.throws(() => df.show(1, { n: 2 }), { condition: 'DUPLICATED_ARGUMENT' })
    assert.throws(() => F.round('id', { digits: 1 }), { condition: 'UNEXPECTED_KEYWORD_ARGUMENT' })
    assert.throws(() => F.abs(), { condition: 'ARGUMENT_REQUIRED' })
    assert.throws(() => F.abs('a', 'b'), { condition: 'TOO_MANY_ARGUMENTS' })
    assert.throws(() => F.col('a').eq(undefined), { condition: 'NOT_EXPECTED_TYPE' })
  })

  it("refuses JavaScript's own operators on a column", () => {
    assert.throws(() => F.col('a') > 1, /a\.gt\(b\)/)
    assert.throws(() => F.col('a') + 1, /a\.gt\(b\)/)
  })

  it('says what is out of scope', () => {
    assert.throws(() => spark.readStream, /Streaming is out of scope/)
    assert.throws(() => spark.range(1).toPandas(), /pandas is out of scope/)
    assert.throws(() => F.pandas_udf(), { condition: 'NOT_IMPLEMENTED' })
  })

  it('keeps text in SQL as text', () => {
    for (const value of ["' OR 1=1 --", '\\', "\\' {v} :v ?"]) {
      assert.equal(spark.sql('SELECT {v}', { v: value }).first()[0], value)
      assert.deepEqual([...spark.sql("SELECT :v, '{v}'", { v: value }).first()], [value, '{v}'])
    }
  })

  it('takes __proto__ as a name', () => {
    const df = spark.createDataFrame([JSON.parse('{"__proto__": null, "b": 1}'), JSON.parse('{"__proto__": 2}')])
    assert.deepEqual(
      df
        .fillna(JSON.parse('{"__proto__": 7}'))
        .collect()
        .map((row) => row.__proto__),
      [7, 2],
    )
  })

  it('has non-blocking twins of its actions', async () => {
    const df = spark.range(3)
    const rows = [0, 1, 2].map((id) => Row({ id }))
    assert.deepEqual(await Promise.all([df.collectAsync(), df.countAsync(), df.takeAsync(1)]), [rows, 3, [rows[0]]])
    const seen = []
    for await (const row of df) seen.push(row)
    assert.deepEqual(seen, rows)
    const folder = mkdtempSync(join(tmpdir(), 'flintframe-save-'))
    try {
      await df.write.saveAsync(folder, { mode: SaveMode.Overwrite })
      assert.equal(spark.read.load(folder).count(), 3)
    } finally {
      rmSync(folder, { recursive: true })
    }
  })

  it('cancels them by signal and by tag, and stays usable', async () => {
    const endless = spark.range(1e13).filter('id % 7 = 9')
    const controller = new AbortController()
    const aborted = endless.countAsync({ signal: controller.signal })
    controller.abort()
    await assert.rejects(aborted, { name: 'AbortError' })
    spark.addTag('slow')
    const tagged = endless.countAsync()
    spark.clearTags()
    assert.deepEqual(spark.interruptTag('other'), [])
    assert.equal(spark.interruptTag('slow').length, 1)
    await assert.rejects(tagged, { condition: 'SPARK_JOB_CANCELLED' })
    assert.deepEqual(spark.interruptAll(), [])
    assert.equal(spark.range(2).count(), 2)
  })
})
