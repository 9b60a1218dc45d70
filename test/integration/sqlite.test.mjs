import assert from 'node:assert/strict'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'
import { openSqlite } from '../../dist/formats/jdbc/sqlite/sqlite-driver.js'
import { itRunsExamples } from '../docs/run-examples.mjs'
import { accessTo, itKeepsTheContract, rowsOf } from './database-contract.mjs'
import { EXTRA_CONSTANTS, WALL_CLOCK_TIMES, checkPushedFilters, tableOf, texts } from './pushed-filters.mjs'

const WORDS = [...texts('a', 'A', 'a ', 'B', 'é', '😀', '\uffff', '', '1'), 1, 10, "x'61'"]
const PUSHED = {
  whole: ['integer', 1, 2, "'3'"],
  big: ['int', 0, '9007199254740993', '9223372036854775807'],
  huge: ['bigint', 0, 1, 1.4, 0.6, 7, '9223372036854775807'],
  dbl: ['real', 0.1, 0, -0.5, '9e999', '1e-300'],
  price: ['decimal(9, 2)', 0.1, 0.104, 0.096, 1, -5],
  word: ['text', ...WORDS],
  caseless: ['varchar(9) COLLATE NOCASE', ...WORDS],
}
const KEPT = {
  flag: ['boolean', 0, 1, 2, "'true'"],
  single: ['float', 0.1, 0.10000000001],
  bare: ['numeric', 0.1, '1e-19', 0],
  exact: ['decimal_text(30, 2)', ...texts('9.00', '10.00')],
  padded: ['char(3)', ...WORDS],
  day: ['date', "'2021-03-14'", 1615708800000, 2459288.0],
  wall: ['datetime', ...WALL_CLOCK_TIMES, "'2021-03-14T10:00:00Z'", 1615716000000],
  untyped: ['', ...WORDS],
}

describe('JDBC on SQLite', function () {
  this.timeout(600_000)
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-sqlite-'))
  const path = join(folder, 'shop.db')
  const database = { options: { url: `jdbc:sqlite:${path}` }, run }
  const { read, write } = accessTo(database)

  function run(sql) {
    const file = openSqlite(path, false)
    file.exec(sql)
    file.close()
  }

  before(() => {
    database.spark = SparkSession.builder.master('local[2]').getOrCreate()
    database.spark.conf.set('spark.sql.session.timeZone', 'America/Los_Angeles')
  })

  after(() => {
    database.spark?.stop()
    rmSync(folder, { recursive: true, force: true })
  })

  itKeepsTheContract(database)
  itRunsExamples('sqlite', () => ({}))

  it('keeps the rows that a filter keeps when it is not pushed', () => {
    run(tableOf('kinds', { ...PUSHED, ...KEPT }))
    const narrowed = checkPushedFilters(
      database.spark,
      (more) => read({ dbtable: 'kinds', ...more }),
      EXTRA_CONSTANTS,
      40,
    )
    assert.deepEqual(
      Object.keys(PUSHED).filter((name) => !narrowed.includes(name)),
      [],
    )
  })

  it('reads what the JDBC driver would cut short or refuse', () => {
    run(
      `CREATE TABLE loose (day date, at datetime, body json); INSERT INTO loose VALUES ('2024-02-29', '2024-02-29T10:30Z', '{}')`,
    )
    const frame = read({ query: "SELECT day, at, body, upper('a') AS word, x'41' AS bytes FROM loose" })
    assert.deepEqual(
      frame.dtypes.map(([, type]) => type),
      ['date', 'timestamp', 'string', 'string', 'binary'],
    )
    assert.deepEqual(rowsOf(frame), [['2024-02-29', '2024-02-29 02:30:00', '{}', 'A', 'A']])
  })

  it('refuses a value that its column cannot hold, and says how to read it', () => {
    run("CREATE TABLE strays (big integer, word int, part int); INSERT INTO strays VALUES (5e9, 'x', 1.5)")
    for (const name of ['big', 'word', 'part']) {
      assert.throws(
        () => read({ dbtable: 'strays' }).select(name).collect(),
        new RegExp(`column ${name}.*customSchema`),
      )
    }
    const customSchema = 'big long, word string, part double'
    assert.deepEqual([...read({ dbtable: 'strays', customSchema }).first()], [5e9, 'x', 1.5])
  })

  it("writes times that SQLite's own functions take, in the hour that the clocks repeat too", () => {
    write(database.spark.sql('SELECT timestamp_seconds(1636273800 + id * 3600) AS at FROM range(2)'), 'times')
    assert.deepEqual(rowsOf(read({ query: 'SELECT datetime(at) AS at FROM times' })), [
      ['2021-11-07 08:30:00'],
      ['2021-11-07 09:30:00'],
    ])
  })

  it('makes no file by reading, and waits only so long for a lock', () => {
    const absent = join(folder, 'absent.db')
    assert.throws(() => read({ url: `jdbc:sqlite:${absent}`, dbtable: 't' }), /absent.db: there is no such file/)
    assert.ok(!existsSync(absent))
    assert.throws(() => read({ url: 'jdbc:sqlite::memory:', dbtable: 't' }), /must name a file/)
    const other = openSqlite(path, false)
    other.exec('BEGIN IMMEDIATE')
    assert.throws(() => write(database.spark.range(1), 'blocked', 'error', { busy_timeout: 50 }), /locked/)
    other.close()
  })
})
