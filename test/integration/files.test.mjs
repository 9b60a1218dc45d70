// Files go both ways between flintframe and real Spark and pyarrow.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { sparkPython } from '../../scripts/python.mjs'
import { FLAT, NESTED, queryOf } from './every-type.mjs'

const PEER = fileURLToPath(new URL('files_peer.py', import.meta.url))

const EVERY_TYPE = queryOf({ ...FLAT, ...NESTED })
const TIMESTAMPS = 'spark.sql.parquet.outputTimestampType'
const parquet = (rest) => ({ format: 'parquet', sql: EVERY_TYPE, ...rest })
const csv = (options) => ({ format: 'csv', sql: queryOf(FLAT), options })

/** Each engine writes each of these, and the other reads it. */
const EXCHANGES = {
  ...Object.fromEntries(
    ['none', 'snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw'].map((compression) => [
      compression,
      parquet({ options: { compression } }),
    ]),
  ),
  micros: parquet({ conf: { [TIMESTAMPS]: 'TIMESTAMP_MICROS' }, options: { 'parquet.enable.dictionary': 'false' } }),
  millis: parquet({
    conf: { [TIMESTAMPS]: 'TIMESTAMP_MILLIS' },
    options: { 'parquet.page.row.count.limit': '100', 'parquet.block.size': '20000' },
  }),
  partitioned: parquet({ partitionBy: ['flag', 'text'] }),
  csv: csv({ header: 'true' }),
  'csv gzip': csv({ compression: 'gzip', escape: '"', sep: ';' }),
  'csv deflate': csv({ compression: 'deflate', quoteAll: 'true' }),
  'csv utf-16': csv({ encoding: 'utf-16', multiLine: 'true' }),
  json: { format: 'json', sql: EVERY_TYPE },
  'json gzip': { format: 'json', sql: EVERY_TYPE, options: { compression: 'gzip', ignoreNullFields: 'false' } },
  text: { format: 'text', sql: "SELECT concat(id, ' é') AS value FROM range(100)", options: { compression: 'gzip' } },
}
const ANCIENT =
  "SELECT id, date_add(date'0001-03-01', int(id * 397)) AS day, timestamp(day) AS instant FROM range(1600)"
const LEGACY_CALENDAR = Object.fromEntries(
  ['datetime', 'int96'].map((kind) => [`spark.sql.parquet.${kind}RebaseModeInWrite`, 'LEGACY']),
)
const DOCUMENT =
  "to_variant_object(named_struct('a', if(id % 9 = 0, parse_json('[null]'), id::variant), 'A', array(1.5, null), 'o', map(string(id % 2), date'2020-01-02')))"
/** Only Spark can write these. */
const FROM_SPARK = {
  'version 2 pages': parquet({ options: { 'parquet.writer.version': 'v2', 'parquet.enable.dictionary': 'false' } }),
  'legacy lists': parquet({ conf: { 'spark.sql.parquet.writeLegacyFormat': 'true' } }),
  'shredded variants': parquet({ sql: queryOf({ doc: DOCUMENT, docs: `array(${DOCUMENT})`, plain: 'id::variant' }) }),
  'julian days': parquet({ sql: ANCIENT, conf: LEGACY_CALENDAR }),
}
const ARROW_FILES = ['plain', 'brotli', 'v2', 'delta', 'split', 'int96']
const BUCKETED = { sql: 'SELECT id, id % 2 AS part, string(id % 37) AS key FROM range(0, 500, 1, 2)', count: 5 }

describe('files exchanged with Spark and pyarrow', function () {
  this.timeout(900_000)
  let spark, folder, peer

  /** The schema, and the rows as text in a fixed order, as files_peer.py gives them. */
  function describeFrame(frame) {
    const names = frame.columns.toSorted()
    const rows = frame.selectExpr(names.map((name) => `string(${name})`)).collect()
    return {
      schema: frame.select(names).schema.simpleString(),
      rows: rows.map((row) => JSON.stringify([...row])).sort(),
    }
  }

  function assertSame(actual, expected) {
    const sorted = ({ schema, rows }) => ({ schema, rows: rows.map((row) => JSON.stringify(JSON.parse(row))).sort() })
    const [a, b] = [actual, expected].map(sorted)
    assert.equal(a.schema, b.schema)
    b.rows.forEach((row, i) => assert.equal(a.rows[i], row))
    assert.equal(a.rows.length, b.rows.length)
  }

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'flintframe-interop-'))
    spark = SparkSession.builder
      .master('local[2]')
      .config('spark.sql.session.timeZone', 'UTC')
      .config('spark.sql.warehouse.dir', join(folder, 'warehouse'))
      .getOrCreate()
    for (const [name, { format, sql, options = {}, conf = {}, partitionBy = [] }] of Object.entries(EXCHANGES)) {
      const session = spark.newSession()
      for (const [key, value] of Object.entries(conf)) session.conf.set(key, value)
      session
        .sql(sql)
        .write.format(format)
        .options(options)
        .partitionBy(partitionBy)
        .save(join(folder, 'ours', name))
    }
    const bucketed = spark.sql(BUCKETED.sql).write.option('path', join(folder, 'ours', 'bucketed'))
    bucketed.partitionBy('part').bucketBy(BUCKETED.count, 'key').sortBy('key', 'id').saveAsTable('bucketed')
    writeFileSync(
      join(folder, 'plan.json'),
      JSON.stringify({ exchanges: EXCHANGES, fromSpark: FROM_SPARK, bucketed: BUCKETED }),
    )
    execFileSync(sparkPython(), [PEER, folder], { stdio: ['ignore', 'inherit', 'pipe'] })
    peer = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))
  })

  after(() => {
    spark?.stop()
    rmSync(folder, { recursive: true, force: true })
  })

  for (const [name, { format, sql, options = {} }] of Object.entries({ ...EXCHANGES, ...FROM_SPARK })) {
    it(`reads what Spark wrote: ${name}`, () => {
      const reader = spark.read.format(format)
      if (format === 'csv') reader.options(options).schema(spark.sql(sql).schema)
      assertSame(describeFrame(reader.load(join(folder, 'theirs', name))), peer.theirs[name])
    })
  }

  for (const [name, { format }] of Object.entries(EXCHANGES)) {
    it(`writes what Spark reads as it reads its own: ${name}`, () => assertSame(peer.ours[name], peer.theirs[name]))
    if (format === 'parquet')
      it(`writes what pyarrow reads as it reads Spark's: ${name}`, () =>
        assert.equal(peer.arrowDifferences[name], null))
  }

  it('writes statistics by which Spark skips no row wrongly', () => {
    assert.ok(peer.filtered.theirs.every((count) => count > 0))
    assert.deepEqual(peer.filtered.ours, peer.filtered.theirs)
  })

  for (const name of ARROW_FILES) {
    it(`reads what pyarrow wrote: ${name}`, () => {
      assertSame(describeFrame(spark.read.parquet(join(folder, 'arrow', name))), peer.arrow)
    })
  }

  it("gives buckets Spark's files, with Spark's rows in Spark's order", () => {
    const [ours, theirs] = ['ours', 'theirs'].map((side) => {
      const root = join(folder, side, 'bucketed')
      const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.parquet'))
      const idsIn = (file) =>
        spark.read
          .parquet(join(root, file))
          .collect()
          .map(({ id }) => id)
      return Object.fromEntries(files.map((file) => [file.replace(/[\da-f]{8}-[\da-f-]{27}/, 'ID'), idsIn(file)]))
    })
    assert.equal(Object.keys(theirs).length, 2 * 2 * BUCKETED.count)
    assert.deepEqual(ours, theirs)
  })
})
