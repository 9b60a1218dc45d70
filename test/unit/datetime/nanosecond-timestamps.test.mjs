// What PySpark cannot do, and so no recorded case shows: these values in JavaScript.
import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession, functions as F, timestamp, timestampNtz, types as T } from '../../../dist/index.js'

describe('nanosecond timestamps in JavaScript', () => {
  const texts = ['2024-02-29 13:30:00.123456789', '1969-12-31 23:59:59.999999999', '2024-02-29 13:30:00.000000001']
  const values = texts.map((text) => [timestamp(`${text}Z`), timestampNtz(text)])
  const arraysOf = (frame) => frame.collect().map((row) => [...row])
  let spark, frame

  before(() => {
    spark = SparkSession.builder.master('local[2]').getOrCreate().newSession()
    spark.conf.set('spark.sql.timestampNanosTypes.enabled', true)
    spark.conf.set('spark.sql.session.timeZone', 'UTC')
    frame = spark.createDataFrame(values, ['l', 'w'])
  })
  after(() => spark.stop())

  it('keeps every digit on the way in and out', () => {
    assert.equal(frame.schema.simpleString(), 'struct<l:timestamp_ltz(9),w:timestamp_ntz(9)>')
    const asText = frame.selectExpr('string(l)', 'string(w)')
    assert.deepEqual(
      arraysOf(asText),
      texts.map((text) => [text, text]),
    )
    assert.deepEqual(arraysOf(frame), values)
    assert.equal(JSON.stringify(values[0]), '["2024-02-29T13:30:00.123456789Z","2024-02-29T13:30:00.123456789"]')
    assert.equal(frame.filter(F.col('l').eq(values[2][0])).count(), 1)
  })

  it('infers the type from any one value that needs it, and cuts to a stated precision', () => {
    const mixed = spark.createDataFrame([[new Date(0)], [values[0][0]]], ['l'])
    assert.deepEqual(arraysOf(mixed), [[new Date(0)], [values[0][0]]])
    const cut = spark.createDataFrame([values[1][1]], T.TimestampNTZNanosType(7))
    assert.deepEqual(arraysOf(cut), [[timestampNtz('1969-12-31 23:59:59.9999999')]])
    assert.equal(String(cut.schema.fields[0].dataType), 'TimestampNTZNanosType(7)')
    assert.throws(() => T.TimestampLTZNanosType(6), /INVALID_TIMESTAMP_PRECISION/)
  })

  it('passes through UDFs and RDDs', () => {
    const same = F.udf((value) => value, 'timestamp_ltz(9)')
    assert.deepEqual(arraysOf(frame.select(same('l'), 'w')), values)
    const near = ['1', '2', '1'].map((digit) => timestamp(`2024-02-29 13:30:00.00000000${digit}Z`))
    assert.equal(spark.sparkContext.parallelize(near, 2).distinct().count(), 2)
  })

  it('is refused by name where it cannot go', () => {
    const folder = mkdtempSync(join(tmpdir(), 'nanos-'))
    try {
      assert.throws(() => frame.write.orc(join(folder, 'orc')), /UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/)
      assert.throws(() => frame.toArrow(), /nanosecond timestamp in an Arrow table/)
      frame.write.parquet(join(folder, 'parquet'))
      const plain = spark.newSession()
      assert.throws(() => plain.read.parquet(join(folder, 'parquet')), /timestampNanosTypes/)
    } finally {
      rmSync(folder, { recursive: true })
    }
  })
})
