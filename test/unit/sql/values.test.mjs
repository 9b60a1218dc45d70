import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { CalendarInterval, Decimal, F, Row, SparkSession, Time, Timedelta, YearMonthInterval } from 'flintframe'
import { date, timestamp, timestampNtz } from 'flintframe'
import { dateFromDays, timestampFromMicros, timestampNtzFromMicros } from '../../../dist/data/js/js-dates.js'
import { toLong } from '../../../dist/data/values/long.js'

const arrow = createRequire(import.meta.url)('apache-arrow')

const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toLong)
const micros = fc.bigInt(-(10n ** 18n), 10n ** 18n).map(toLong)
const decimal = (digits) => fc.bigInt(1n - 10n ** digits, 10n ** digits - 1n).map((n) => Decimal(`${n}e-2`))
const text = fc.string({ unit: 'grapheme' })
const COLUMNS = {
  boolean: fc.boolean(),
  tinyint: fc.integer({ min: -128, max: 127 }),
  int: fc.integer(),
  bigint: long,
  float: fc.float(),
  double: fc.double(),
  'decimal(18,2)': decimal(18n),
  'decimal(38,2)': decimal(38n),
  string: fc.oneof(text, fc.string()),
  binary: fc.uint8Array(),
  date: fc.integer({ min: -1e7, max: 1e7 }).map(dateFromDays),
  timestamp: micros.map(timestampFromMicros),
  timestamp_ntz: micros.map(timestampNtzFromMicros),
  time: fc.nat(86_399_999).map((millis) => new Time(millis * 1e6)),
  'interval day to second': long.map((n) => new Timedelta(n)),
  'interval year to month': fc.integer().map((n) => new YearMonthInterval(n)),
  interval: fc.tuple(fc.integer(), fc.integer(), fc.integer()).map((parts) => new CalendarInterval(...parts)),
  'array<bigint>': fc.array(fc.option(long)),
  'map<string,array<double>>': fc.array(fc.tuple(text, fc.option(fc.array(fc.double())))).map((e) => new Map(e)),
  'struct<a:string,b:boolean>': fc.record({ a: fc.option(text), b: fc.boolean() }).map(({ a, b }) => Row({ a, b })),
}
const SCHEMA = Object.keys(COLUMNS)
  .map((type, i) => `c${i} ${type}`)
  .join(', ')
const ROWS = fc.array(fc.tuple(...Object.values(COLUMNS).map((values) => fc.option(values))), { maxLength: 12 })

describe('JavaScript values', () => {
  let spark
  const valuesOf = (df) => df.collect().map((row) => [...row])

  beforeEach(() => {
    spark = SparkSession.builder.getOrCreate().newSession()
  })

  it('come back from a DataFrame, and from its Arrow table, as they went in', () => {
    const property = fc.property(ROWS, (rows) => {
      const df = spark.createDataFrame(rows, SCHEMA)
      assert.deepEqual(valuesOf(df), rows)
      const copy = spark.createDataFrame(arrow.tableFromIPC(arrow.tableToIPC(df.toArrow())))
      assert.deepEqual(valuesOf(copy), rows)
      assert.deepEqual(copy.schema, df.schema)
    })
    fc.assert(property, { seed: 1, numRuns: 25 })
  })

  it('are read from sliced, dictionary-coded and unsigned Arrow columns', () => {
    const table = new arrow.Table({
      word: arrow.vectorFromArray(['a', 'b', null, 'a']),
      size: arrow.makeVector(Uint8Array.of(0, 1, 2, 255)),
      when: arrow.vectorFromArray([0, null, 1000, 86_400_000], new arrow.TimestampMillisecond('UTC')),
      list: arrow.vectorFromArray(
        [[1], [2, 3], null, [4]],
        new arrow.List(new arrow.Field('item', new arrow.Int32(), true)),
      ),
    })
    const df = spark.createDataFrame(table.slice(1))
    assert.equal(String(df), 'DataFrame[word: string, size: smallint, when: timestamp, list: array<int>]')
    assert.deepEqual(valuesOf(df), [
      ['b', 1, null, [2, 3]],
      [null, 2, new Date(1000), null],
      ['a', 255, new Date(86_400_000), [4]],
    ])
    assert.equal(String(spark.createDataFrame(table.select(['size']), 'n string').first()), "Row(n='0')")
  })

  it('keep their day and clock in any host zone', () => {
    const original = process.env.TZ
    try {
      for (const zone of ['Pacific/Kiritimati', 'America/Los_Angeles']) {
        process.env.TZ = zone
        const days = [date(2024, 2, 29), new Date('2024-02-29'), new Date(2024, 1, 29, 23)]
        const rows = days.map((day) => [
          day,
          timestampNtz(2024, 3, 10, 2, 30, 0, 1),
          timestamp('2024-02-29 01:00+01:00'),
        ])
        const df = spark.createDataFrame(rows, 'd date, n timestamp_ntz, t timestamp')
        const texts = df.selectExpr('string(d)', 'string(n)', 'unix_seconds(t)').distinct()
        assert.deepEqual(valuesOf(texts), [['2024-02-29', '2024-03-10 02:30:00.000001', Date.UTC(2024, 1, 29) / 1000]])
      }
    } finally {
      if (original === undefined) delete process.env.TZ
      else process.env.TZ = original
    }
  })

  it('infer a double from any fraction, and a struct from an object', () => {
    const df = spark.createDataFrame([
      [1, [1], { z: 1, a: 2n }, 1e20],
      [1.5, [0.5], null, 1],
    ])
    assert.equal(String(df), 'DataFrame[_1: double, _2: array<double>, _3: struct<z:bigint,a:bigint>, _4: double]')
  })

  it('give every long as a bigint on request', () => {
    spark.conf.set('flintframe.longAsBigInt', true)
    assert.deepEqual(valuesOf(spark.range(1).select('id', F.array('id'), F.lit(1))), [[0n, [0n], 1]])
    assert.equal(spark.range(2).count(), 2)
  })

  it('take bytes from another realm', () => {
    const bytes = runInNewContext('Uint8Array.of(1, 255)')
    assert.equal(
      String(
        spark
          .createDataFrame([[bytes]])
          .withColumn('b', F.lit(bytes))
          .first(),
      ),
      String.raw`Row(_1=b'\x01\xff', b=b'\x01\xff')`,
    )
  })

  it('are copied, so that changing one changes no frame', () => {
    const bytes = Uint8Array.of(1)
    const df = spark.createDataFrame([[bytes]])
    bytes[0] = 2
    df.first()[0][0] = 3
    assert.deepEqual(df.first()[0], Uint8Array.of(1))
  })
})
