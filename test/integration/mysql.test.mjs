import assert from 'node:assert/strict'
import { inspect } from 'node:util'
import { SparkSession } from 'flintframe'
import mysql from 'mysql2/promise'
import { accessTo, itKeepsTheContract, rowsOf } from './database-contract.mjs'
import { EXTRA_CONSTANTS, WALL_CLOCK_TIMES, checkPushedFilters, tableOf, texts } from './pushed-filters.mjs'
import { freePort, startMariadb } from './servers.mjs'

const LOGIN = { user: 'tester', password: 'c0rrect&horse' }
const WORDS = texts('a', 'A', 'a ', 'a\t', 'B', 'é', 'É', '€', '')

const PUSHED = {
  tiny: ['tinyint unsigned', 0, 1, 255],
  big: ['bigint', 0, '9007199254740993', '9223372036854775807'],
  huge: ['bigint unsigned', 0, '18446744073709551615', '18446744073709551614'],
  dbl: ['double', 0.1, 0, '1e300', '1e-300'],
  price: ['decimal(9, 2)', 0.1, 1, -9999999.99],
  wide: ['decimal(60, 30)', '0.100000004', '0.099999996', 0.1, 1, 2],
  word: ['varchar(9)', ...WORDS, "'😀'", "'😁'"],
  western: ['text CHARACTER SET latin1', ...WORDS],
  day: ['date', ...texts('0001-01-01', '9999-12-31', '2021-03-14', '2021-03-15', '0000-00-00')],
  wall: ['datetime(6)', ...WALL_CLOCK_TIMES, "'9999-12-31 23:00:00'", "'0000-00-00'"],
  instant: ['timestamp(6) NULL', ...WALL_CLOCK_TIMES],
}
const KEPT = {
  flag: ['tinyint(1)', 0, 1, 2, -1, -2],
  single: ['float', 0.1, 1.2345678, 1.23457],
  fixed: ['double(6, 2)', 0.1, 0.11],
  padded: ['char(3)', ...WORDS],
  mood: ["enum('sad', 'calm')", ...texts('sad', 'calm')],
  era: ['year', 2021, 1999],
  clock: ['time(6)', ...texts('12:00:00.0004', '12:00:00')],
}

describe('JDBC on MariaDB', function () {
  this.timeout(600_000)
  const database = { guardsForeignKeys: true, run: (sql) => client.query(sql) }
  const { read, write } = accessTo(database)
  let server, client

  before(async () => {
    server = await startMariadb(LOGIN.user, LOGIN.password, { tls: true })
    const { port } = server
    client = await mysql.createConnection({
      host: '127.0.0.1',
      port,
      database: 'shop',
      multipleStatements: true,
      ...LOGIN,
    })
    database.options = { url: `jdbc:mariadb://127.0.0.1:${port}/shop`, ...LOGIN }
    database.spark = SparkSession.builder.master('local[2]').getOrCreate()
    database.spark.conf.set('spark.sql.session.timeZone', 'America/Los_Angeles')
  })

  after(async () => {
    database.spark?.stop()
    await client?.end()
    await server?.stop()
  })

  itKeepsTheContract(database)

  it('keeps the rows that a filter keeps when it is not pushed', async () => {
    await client.query(tableOf('kinds', { ...PUSHED, ...KEPT }))
    await client.query('ALTER TABLE kinds ADD INDEX (word), ADD INDEX (instant), ADD INDEX (wide)')
    const options = { dbtable: 'kinds', sslMode: 'DISABLED', zeroDateTimeBehavior: 'CONVERT_TO_NULL' }
    const narrowed = checkPushedFilters(database.spark, (more) => read({ ...options, ...more }), EXTRA_CONSTANTS)
    assert.deepEqual(narrowed, Object.keys(PUSHED))
  })

  it('leaves no table of its own behind, and gives a view its name back', async () => {
    await client.query('CREATE VIEW seen AS SELECT 1 AS id')
    assert.throws(() => write(database.spark.range(2), 'seen', 'overwrite'), /seen.* is a view/)
    const tooLong = { createTableColumnTypes: 'id VARCHAR(1)' }
    assert.throws(() => write(database.spark.range(11), 'shop.`Big Sales`', 'error', tooLong), /too long/)
    write(database.spark.range(1), 'shop.`Big Sales`', 'error', { tableComment: "o'k \\" })
    const [[comments, own]] = await client.query(`SELECT table_comment AS text FROM information_schema.tables
      WHERE table_name = 'Big Sales'; SHOW TABLES LIKE 'flintframe%'`)
    assert.deepEqual([comments, own, rowsOf(read({ dbtable: 'seen' }))], [[{ text: "o'k \\" }], [], [['1']]])
  })

  it('names what it cannot read', () => {
    assert.throws(() => read({ query: "SELECT DATE '0000-00-00' AS day" }).collect(), /day.*zeroDateTimeBehavior/)
    assert.throws(() => read({ query: "SELECT TIME '100:00:00' AS span" }).collect(), /span.*100:00:00.*customSchema/)
  })

  it('fails, and does not hang, when a query is too slow or its connection is lost', async () => {
    const query = 'SELECT seq FROM seq_1_to_100000000 WHERE md5(seq) = seq + 0.5'
    assert.throws(() => read({ query, queryTimeout: 1 }).collect(), /max_statement_time/)
    await client.query(`SET GLOBAL event_scheduler = ON; CREATE USER victim IDENTIFIED BY 'throwaway';
      GRANT SELECT ON shop.* TO victim; CREATE EVENT cut ON SCHEDULE EVERY 1 SECOND DO KILL USER victim`)
    assert.throws(() => read({ query, user: 'victim', password: 'throwaway' }).collect(), /lost|killed|closed/i)
    await client.query('DROP EVENT cut')
  })

  it('uses TLS as sslMode says', () => {
    const query =
      "SELECT variable_value <> '' AS tls FROM information_schema.session_status WHERE variable_name = 'ssl_cipher'"
    const usesTls = (options) => read({ query, ...options }).first().tls === 1
    const serverSslCert = server.certificate
    assert.deepEqual(
      [
        {},
        { sslMode: 'DISABLED' },
        { useSSL: false },
        { sslMode: 'trust' },
        { sslMode: 'VERIFY_CA', serverSslCert },
      ].map(usesTls),
      [true, false, false, true, true],
    )
    assert.throws(() => usesTls({ sslMode: 'VERIFY_CA' }), /self.signed/)
    assert.throws(() => usesTls({ sslMode: 'VERIFY_IDENTITY', serverSslCert }), /does not match/)
  })

  it('shows no password in an error', async () => {
    for (const [options, message] of [
      [{ password: 'c0rrect-not' }, /Access denied/],
      [{ url: `jdbc:mysql://127.0.0.1:${await freePort()}/db?password=c0rrect` }, /ECONNREFUSED/],
      [{ dbtable: `oops '${LOGIN.password}'` }, /redacted/],
    ]) {
      const isClean = (error) => message.test(error.message) && !/c0rrect/.test(inspect(error, { depth: null }))
      assert.throws(() => read({ dbtable: 'absent', ...options }), isClean)
    }
  })
})
