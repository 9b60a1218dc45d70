// flintframe and real Spark, through Connector/J and sqlite-jdbc, work on the same databases and must agree.
import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SparkSession } from 'flintframe'
import mysql from 'mysql2/promise'
import { openSqlite } from '../../dist/formats/jdbc/sqlite/sqlite-driver.js'
import { ZONE, askSpark, conditionsOf, describeRead } from './jdbc-peer.mjs'
import { tableOf } from './pushed-filters.mjs'
import { startMariadb } from './servers.mjs'

const DRIVERS = ['com.mysql:mysql-connector-j:9.1.0', 'org.xerial:sqlite-jdbc:3.47.1.0']
const LOGIN = { user: 'tester', password: 'throwaway' }
const MOMENT = "'2020-07-01 01:02:03.000004'"

// prettier-ignore
const MYSQL_COLUMNS = [
  ['tinyint', -5], ['tinyint(1)', 2, -2, -1, 0], ['tinyint(1) unsigned', 1], ['tinyint unsigned', 200], ['smallint', -5],
  ['smallint unsigned', 60000], ['mediumint', 5], ['mediumint unsigned', 5], ['int', 5], ['int unsigned', 4e9],
  ['int(5) zerofill', 7], ['bigint', '-9223372036854775808'], ['bigint unsigned', '18446744073709551615'],
  ['float', 1.2345678, 1e30], ['float unsigned', 0.1], ['double', 0.1, -1e300], ['double(6, 2)', 0.1], ['decimal(9, 2)', -1.5],
  ['decimal(9, 2) unsigned', 1.5], ['decimal(10, 0)', 1], ['decimal(3, 3)', 0.5], ['decimal(65, 30)', 1.0005],
  ['decimal(50, 5)', 1.5], ['bit(1)', 1, 0], ['bit(12)', 2049, 0], ['char(3)', "'é'"], ['varchar(5)', "'😀 '", "''"],
  ['varchar(5) COLLATE utf8mb4_bin', "'a'"], ['varchar(5) CHARACTER SET latin1', "'é'"], ['tinytext', "'a'"], ['text', "'a'"],
  ['longtext', "'a'"], ['binary(2)', "'a'"], ['varbinary(3)', "'a'", "''"], ['blob', "'é'"],
  ['date', "'2024-02-29'", "'1000-01-01'"], ['datetime(6)', MOMENT], ['timestamp(6) NULL', MOMENT],
  ['time(6)', "'12:00:01.123456'"], ['year', 2024], ["enum('b', 'ab')", "'b'"], ["set('a', 'b')", "'a,b'"], ['json', "'{}'"],
  ['uuid', "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'"], ['inet6', "'::1'"],
]
// prettier-ignore
const SQLITE_COLUMNS = [
  ['integer', 5], ['int', 5e9], ['tinyint', 5], ['smallint', 5], ['int2', 5], ['mediumint', 5], ['bigint', 5e9], ['int8', 5],
  ['unsigned big int', 5], ['boolean', 1, 0, 2], ['real', 0.1], ['double', 0.1], ['double precision', 1e300], ['float', 0.1],
  ['numeric', 1.5], ['numeric(9, 2)', 1.5], ['decimal', 1.5], ['decimal(9,2)', 1.005, 2], ['decimal(9)', 1], ['text', "'é'", 5],
  ['varchar(5)', "'a'"], ['varchar', "'a'"], ['char(3)', "'a'"], ['nvarchar(5)', "'a'"], ['clob', "'a'"], ['blob', "x'41'"],
  ['date', 1709164800000, "'2024-02-29 00:00:00.000'"], ['timestamp', "'2024-02-29 01:02:03.250'", 1709164800000],
  ['', 5, 1.5], ['bit(1)', 1],
]
const kindsOf = (columns) => tableOf('kinds', Object.fromEntries(columns.map((column, i) => [`c${i}`, column])))

const WRITES = {
  types: {
    sql: `SELECT id, id = 1 flag, 1Y tiny, 2S small, nullif(int(id), 1) whole, 0.1F single, 1e-300 dbl, -1.50 exact,
      'é😀\\'"\\\\' \`a "b"\`, x'00ff' bytes, date'2024-02-29' day FROM range(3)`,
    options: {},
  },
  chosen: {
    sql: "SELECT 'a' a, 'b' b, 1 c",
    options: { createTableColumnTypes: 'a VARCHAR(9), B CHAR(2), c DECIMAL(5,1)', tableComment: 'a note' },
  },
}

describe('MariaDB and SQLite against Spark', function () {
  this.timeout(900_000)
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-sqlite-'))
  const url = `jdbc:sqlite:${join(folder, 'shop.db')}`
  const reads = {
    'every type of MariaDB': { dbtable: 'kinds' },
    "MariaDB's expressions": { query: "SELECT count(*) n, sum(c8) s, 'a' t, 1.50 d, avg(c15) a FROM kinds" },
    "MariaDB's properties": {
      query: 'SELECT c1, c36 FROM kinds WHERE id = 0',
      tinyInt1isBit: 'false',
      serverTimezone: 'Asia/Tokyo',
    },
    'a customSchema': { query: 'SELECT c0, c8, c17 FROM kinds', customSchema: 'C0 long, c8 string, c17 double' },
    'every type of SQLite': { url, dbtable: 'kinds' },
    "SQLite's expressions": { url, query: 'SELECT count(*) n, sum(c10) s FROM kinds' },
  }
  const splits = [
    { partitionColumn: 'id', lowerBound: '1', upperBound: '40000' },
    { partitionColumn: 'c35', lowerBound: '2020-01-01', upperBound: '2020-12-31' },
    { partitionColumn: 'c36', lowerBound: '2020-01-01', upperBound: '2020-12-02 00:00:00.5' },
    { partitionColumn: 'id', lowerBound: '-7', upperBound: '100', url },
  ].map((split) => ({ dbtable: 'kinds', numPartitions: '5', ...split }))
  let server, client, spark, connection, peer

  before(async () => {
    server = await startMariadb(LOGIN.user, LOGIN.password)
    const { port } = server
    client = await mysql.createConnection({
      host: '127.0.0.1',
      port,
      database: 'shop',
      multipleStatements: true,
      ...LOGIN,
    })
    await client.query(kindsOf(MYSQL_COLUMNS))
    const file = openSqlite(join(folder, 'shop.db'), false)
    file.exec(kindsOf(SQLITE_COLUMNS))
    file.close()
    connection = { url: `jdbc:mysql://127.0.0.1:${port}/shop`, ...LOGIN }
    peer = askSpark(DRIVERS, { connection, reads, splits, writes: WRITES })
    spark = SparkSession.builder.master('local[2]').config('spark.sql.session.timeZone', ZONE).getOrCreate()
  })

  after(async () => {
    spark?.stop()
    await client?.end()
    await server?.stop()
    rmSync(folder, { recursive: true, force: true })
  })

  for (const [name, options] of Object.entries(reads)) {
    it(`reads as Spark does: ${name}`, () => {
      assert.deepEqual(describeRead(spark, { ...connection, ...options }), peer.reads[name])
    })
  }

  it('cuts ranges where Spark does', () => {
    assert.deepEqual(
      splits.map((split) => conditionsOf({ ...connection, ...split })),
      peer.splits,
    )
  })

  async function contentOf(name) {
    const [[[created], rows]] = await client.query(`SHOW CREATE TABLE ${name}; SELECT * FROM ${name} ORDER BY 1`)
    return [created['Create Table'].replace(name, ''), rows]
  }

  for (const [name, { sql, options }] of Object.entries(WRITES)) {
    it(`makes the table that Spark makes: ${name}`, async () => {
      spark.sql(sql).write.format('jdbc').options(connection).options(options).option('dbtable', `ours_${name}`).save()
      assert.deepEqual(await contentOf(`ours_${name}`), await contentOf(`theirs_${name}`))
    })
  }
})
