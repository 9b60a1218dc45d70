// What Parquet and ORC files say about themselves, held to real Spark and pyarrow: checksums, and statistics.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { DuckDBInstance } from '@duckdb/node-api'
import { SparkSession } from 'flintframe'
import { SPARK_ENVIRONMENT, sparkPython } from '../../scripts/python.mjs'
import { FLAT, queryOf } from './every-type.mjs'

process.env.TZ = 'UTC'
const PEER = fileURLToPath(new URL('footers_peer.py', import.meta.url))

const CODECS = ['none', 'snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw']
const PAGES = "SELECT id, concat('word', id % 9) AS word, concat('line', id) AS line FROM range(0, 30000, 1, 1)"
/** Text that an uncompressed file has only in a dictionary page, and only in a data page. */
const MARKS = { word: 'word4', line: 'line25000' }

const COLUMNS = {
  ...FLAT,
  yes: 'true',
  no: 'false',
  nanFirst: "if(id = 0, double('nan'), id)",
  nanLate: "float(if(id = 2500, 'nan', string(id)))",
  nanOnly: "double('nan')",
  infinite: "double(if(id % 2 = 0, 'inf', '-inf'))",
  late: 'if(id > 2000, id % 2 = 0, null)',
  noFlag: 'boolean(null)',
  noNumber: 'double(null)',
  lengthy: "concat(repeat('é', 2500), id)",
  bytes: 'binary(string(id))',
}
const SQL = queryOf(COLUMNS, 3000, 1)
// prettier-ignore
const FILTERS = [
  'flag', 'NOT flag', 'yes', 'NOT no', 'late', 'late IS NULL', 'noFlag IS NULL', 'dbl > 1e9', 'dbl = 0', 'dbl < 1',
  "dbl = double('nan')", 'nanFirst > 1e9', 'nanFirst < 5', 'nanLate > 1e9', 'nanOnly > 0', 'infinite < 0', 'tiny < -100',
  "lengthy > 'é'", "lengthy < 'ê'", "bytes = binary('7')", 'd38 < 0', "day > date'9000-01-01'", "text LIKE 'é%'",
  "instant > timestamp'9999-01-01'", "wall < timestamp_ntz'1970-02-01 00:00:00'", "months < interval '0' year",
]

describe('checksums and statistics, with Spark and pyarrow', function () {
  this.timeout(900_000)
  let spark, folder, peer
  const fileIn = (...parts) =>
    join(
      folder,
      ...parts,
      readdirSync(join(folder, ...parts)).find((name) => name.startsWith('part-')),
    )

  function damage(source, column, target) {
    const bytes = readFileSync(source)
    bytes[bytes.indexOf(MARKS[column])] ^= 1
    writeFileSync(join(folder, target), bytes)
    return join(folder, target)
  }

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'flintframe-footers-'))
    spark = SparkSession.builder.master('local[1]').config('spark.sql.session.timeZone', 'UTC').getOrCreate()
    for (const compression of CODECS) spark.sql(PAGES).write.parquet(join(folder, 'ours', compression), { compression })
    for (const column of Object.keys(MARKS)) damage(fileIn('ours', 'none'), column, `${column}.parquet`)
    const small = {
      orc: { 'orc.stripe.size': 1000 },
      parquet: { 'parquet.block.size': 1000, 'parquet.page.row.count.limit': 1000 },
    }
    for (const [format, options] of Object.entries(small))
      spark
        .sql(SQL)
        .write.format(format)
        .options(options)
        .save(join(folder, 'ours', format))
    const plan = { codecs: CODECS, pages: PAGES, damaged: Object.keys(MARKS), sql: SQL, filters: FILTERS }
    writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan))
    execFileSync(sparkPython(), [PEER, folder], { cwd: folder, env: SPARK_ENVIRONMENT, stdio: 'pipe' })
    peer = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))
  })

  after(() => {
    spark?.stop()
    rmSync(folder, { recursive: true, force: true })
  })

  for (const reader of ['spark', 'arrow']) {
    it(`${reader} accepts our checksums in every codec, and finds a flipped bit by them`, () => {
      for (const codec of CODECS) assert.equal(peer.verified[reader][codec], true, codec)
      for (const column of Object.keys(MARKS)) assert.match(peer.verified[reader][column], /CRC checksum/)
    })

    it(`we accept ${reader}'s checksums, and find a flipped bit by them`, () => {
      const rows = spark.sql(PAGES).collect()
      for (const name of readdirSync(join(folder, reader)))
        assert.deepEqual(spark.read.parquet(join(folder, reader, name)).collect(), rows, name)
      for (const column of Object.keys(MARKS)) {
        const frame = spark.read.parquet(damage(fileIn(reader, 'none'), column, 'damaged.parquet'))
        assert.throws(() => frame.collect(), new RegExp(`column ${column}, its data does not match its checksum`))
      }
    })
  }

  it('DuckDB reads past the seal', async () => {
    const connection = await (await DuckDBInstance.create()).connect()
    const result = await connection.runAndReadAll('SELECT count(DISTINCT line) FROM read_parquet(?)', [
      fileIn('ours', 'zstd'),
    ])
    assert.deepEqual(result.getRows(), [[30000n]])
  })

  it("Spark's aggregate pushdown on our ORC gives what a scan gives", () => {
    const { pushed, scanned } = peer.aggregates.orc
    for (const name of ['flag', 'dbl', 'nanOnly', 'day']) assert.ok(name in pushed.ours, name)
    for (const [name, result] of Object.entries(pushed.ours)) assert.equal(result, scanned[name], name)
  })

  // It throws on Spark's own files too, where a row group has a NaN or only nulls.
  it("Spark's aggregate pushdown on our Parquet gives what it gives on its own", () => {
    const { pushed, scanned } = peer.aggregates.parquet
    assert.equal(pushed.ours.flag, scanned.flag)
    assert.deepEqual(pushed.ours, pushed.theirs)
  })

  for (const format of ['orc', 'parquet']) {
    it(`no filter that is pushed into our ${format} loses a row`, () => {
      assert.ok(peer.filtered.scanned.every((count) => count > 0))
      // Looking for 0, Spark skips a Parquet row group whose dictionary has only -0.0. That filter is left out for as
      // long as it loses rows of Spark's own file.
      const { scanned } = peer.filtered
      const { ours, theirs = scanned } = peer.filtered[format]
      const sound = (counts) => counts.filter((_, i) => FILTERS[i] !== 'dbl = 0' || theirs[i] === scanned[i])
      assert.deepEqual(sound(ours), sound(scanned))
      const frame = spark.read.format(format).load(join(folder, 'ours', format))
      assert.deepEqual(
        FILTERS.map((filter) => frame.filter(filter).count()),
        peer.filtered.scanned,
      )
    })
  }
})
