// ORC files go both ways between flintframe and real Spark and pyarrow.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { SPARK_ENVIRONMENT, sparkPython } from '../../scripts/python.mjs'
import { FLAT, NESTED, queryOf } from './every-type.mjs'

// ORC's timestamps are wall-clock times of the host.
process.env.TZ = 'UTC'
const PEER = fileURLToPath(new URL('orc_peer.py', import.meta.url))

/** Shaped to make the other writers use each kind of integer run. */
const RUNS = {
  patched: 'if(id % 97 = 0, xxhash64(id) div 1024, 0) * if(xxhash64(id) < 0, -1, 1) + hash(id) % 50',
  falling: '-id * id * 1000003',
  repeated: 'id div 5',
  scattered: 'string(xxhash64(id))',
  recent: 'timestamp_micros(id * 987654321987 - 1000000000000123)',
  epoch: 'timestamp_micros(id * 777 - 2500000)',
  nothing: 'string(null)',
}
const COLUMNS = { ...FLAT, ...NESTED, ...RUNS }
const SQL = queryOf(COLUMNS, 6000, 1)
const CASES = {
  ...Object.fromEntries(
    ['none', 'zlib', 'snappy', 'zstd', 'lz4'].map((name) => [name, { options: { compression: name } }]),
  ),
  stripes: { options: { 'orc.stripe.size': '1000', 'orc.compress.size': '4096' } },
  partitioned: { options: {}, partitionBy: ['whole'] },
  'version 0.11': { options: { 'orc.write.format': '0.11' }, theirsOnly: true },
}
/** pyarrow keeps nanoseconds, which do not reach far, and takes Spark's Julian days for Gregorian ones. */
const ARROW_COLUMNS = ['id', ...Object.keys(COLUMNS).filter((name) => !/^(instant|day|epoch)$/.test(name))]
const ARROW_STYLES = {
  plain: {},
  old: { file_version: '0.11', compression: 'zlib', dictionary_key_size_threshold: 1 },
}
// prettier-ignore
const FILTERS = [
  'id > 5500', 'falling < -3e13', "scattered < '-2'", 'd9 >= 1300', 'dbl > 1e9', 'single <= 1', "day < date'0100-01-01'",
  "recent > timestamp'2120-01-01'", 'nothing IS NULL',
]
const BUCKETED = 'SELECT id, string(id % 37) AS key FROM range(0, 200, 1, 2)'

function describeFrame(frame) {
  const sums = frame.selectExpr(frame.columns.map((name) => `string(bit_xor(xxhash64(id, string(${name}))))`)).first()
  return Object.fromEntries(
    frame.schema.fields.map(({ name, dataType }, i) => [name, `${dataType.simpleString()} ${sums[i]}`]),
  )
}

describe('ORC exchanged with Spark and pyarrow', function () {
  this.timeout(900_000)
  let spark, folder, peer
  const read = (...parts) => spark.read.orc(join(folder, ...parts))

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'flintframe-orc-'))
    spark = SparkSession.builder
      .master('local[2]')
      .config('spark.sql.session.timeZone', 'UTC')
      .config('spark.sql.warehouse.dir', join(folder, 'warehouse'))
      .getOrCreate()
    for (const [name, { options, partitionBy = [], theirsOnly }] of Object.entries(CASES)) {
      if (!theirsOnly)
        spark
          .sql(SQL)
          .write.options(options)
          .partitionBy(partitionBy)
          .orc(join(folder, 'ours', name))
    }
    const writer = spark
      .sql(BUCKETED)
      .write.format('orc')
      .option('path', join(folder, 'ours', 'bucketed'))
    writer.bucketBy(3, 'key').sortBy('key', 'id').saveAsTable('bucketed')
    const plan = {
      sql: SQL,
      cases: CASES,
      arrowColumns: ARROW_COLUMNS,
      arrowStyles: ARROW_STYLES,
      filters: FILTERS,
      bucketed: BUCKETED,
    }
    writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan))
    execFileSync(sparkPython(), [PEER, folder], { cwd: folder, env: SPARK_ENVIRONMENT, stdio: 'pipe' })
    peer = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))
  })

  after(() => {
    spark?.stop()
    rmSync(folder, { recursive: true, force: true })
  })

  for (const [name, { theirsOnly }] of Object.entries(CASES)) {
    it(`reads what Spark wrote: ${name}`, () =>
      assert.deepEqual(describeFrame(read('theirs', name)), peer.theirs[name]))
    if (theirsOnly) continue
    it(`writes what Spark reads as it reads its own: ${name}`, () =>
      assert.deepEqual(peer.ours[name], peer.theirs[name]))
  }

  it("writes what pyarrow reads as it reads Spark's", () => assert.deepEqual(peer.arrowDifferences, []))

  // Spark cannot read pyarrow's fractions of a second before 1970, so that column is held to the file it came from.
  for (const name of Object.keys(ARROW_STYLES)) {
    it(`reads what pyarrow wrote: ${name}`, () =>
      assert.deepEqual(describeFrame(read('arrow', name)), { ...peer.arrow[name], recent: peer.theirs.zstd.recent }))
  }

  it("skips no row wrongly, by either engine's statistics", () => {
    assert.ok(peer.filtered.theirs.every((count) => count > 0))
    assert.deepEqual(peer.filtered.ours, peer.filtered.theirs)
    for (const side of ['ours', 'theirs']) {
      assert.deepEqual(
        FILTERS.map((filter) => read(side, 'stripes').filter(filter).count()),
        peer.filtered.theirs,
      )
    }
  })

  it("gives buckets Spark's files, with Spark's rows in Spark's order", () => {
    const [ours, theirs] = ['ours', 'theirs'].map((side) => {
      const files = readdirSync(join(folder, side, 'bucketed')).filter((file) => file.endsWith('.orc'))
      const idsIn = (file) =>
        read(side, 'bucketed', file)
          .collect()
          .map(({ id }) => id)
      return Object.fromEntries(files.map((file) => [file.replace(/[\da-f]{8}-[\da-f-]{27}/, 'ID'), idsIn(file)]))
    })
    assert.equal(Object.keys(theirs).length, 6)
    assert.deepEqual(ours, theirs)
  })
})
