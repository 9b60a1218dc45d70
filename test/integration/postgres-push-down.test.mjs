import assert from 'node:assert/strict'
import { SparkSession } from 'flintframe'
import pg from 'pg'
import { EXTRA_CONSTANTS, WALL_CLOCK_TIMES, checkPushedFilters, tableOf, texts } from './pushed-filters.mjs'
import { startPostgres } from './servers.mjs'

const LOGIN = { user: 'tester', password: 'throwaway' }
const WORDS = texts('a', 'A', 'a ', 'B', 'b', 'é', 'É', '€', 'ÿ', '')
const FLOATS = texts('0.1', '-0', '0', 'NaN', 'Infinity', '-Infinity', '16777216', '1e-40')
const THIRDS = [
  '1 / 3.0::numeric(40, 30)',
  '0.1000000000000000000004',
  '0.0999999999999999999996',
  '0.1',
  '-5e-19',
  '1',
]
const ENDS = texts('infinity', '-infinity', '9999-12-31', '12000-01-01', '0001-01-02', '0044-03-15 BC')
const UUIDS = texts('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '00000000-0000-0000-0000-00000000000f')

const PUSHED = {
  flag: ['bool', true, false],
  small: ['int2', -32768, 1, 2],
  whole: ['int4', 1, 2, 2147483647],
  big: ['int8', 0, '9007199254740993', '9223372036854775807'],
  single: ['float4', ...FLOATS],
  dbl: ['float8', ...FLOATS],
  price: ['numeric(9, 2)', 0.1, 1, -9999999.99],
  bare: ['numeric', ...THIRDS],
  wide: ['numeric(60, 30)', ...THIRDS],
  word: ['text COLLATE "und-x-icu"', ...WORDS, "'😀'", "'\uffff'"],
  caseless: ['varchar(9) COLLATE caseless', ...WORDS],
  token: ['uuid', ...UUIDS],
  bytes: ['bytea', ...texts('a', 'B', 'é', '')],
  day: ['date', ...ENDS, "'2021-03-14'", "'2021-03-15'"],
  wall: ['timestamp', ...WALL_CLOCK_TIMES, ...ENDS],
  instant: ['timestamptz', ...WALL_CLOCK_TIMES, ...ENDS, "'2021-11-07 09:15Z'", "'2021-11-07 08:30Z'"],
}
const KEPT = {
  padded: ['char(3)', ...WORDS],
  folded: ['citext', ...WORDS],
  mood: ['mood', ...texts('sad', 'calm')],
  namesake: ['public.text', ...texts('z', 'a')],
  pair: ['pair', "'(,)'", "'(1,)'", "'(1,2)'"],
  cash: ['money', 9, 10, -1],
  clock: ['time', ...texts('12:00:00.0004', '12:00:00', '24:00:00')],
  span: ['interval', ...texts('1 day', '24 hours')],
  body: ['jsonb', ...texts('1.0', '1', 'null')],
}
const SET_UP = `CREATE EXTENSION citext; CREATE TYPE mood AS ENUM ('sad', 'calm'); CREATE TYPE public.text AS ENUM ('z', 'a');
  CREATE TYPE pair AS (x int, y int);
  CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
  ${tableOf('kinds', { ...PUSHED, ...KEPT })}`

describe('filters pushed to PostgreSQL', function () {
  this.timeout(600_000)
  let server, spark

  async function run(database, ...statements) {
    const client = new pg.Client({ host: '127.0.0.1', port: server.port, database, ...LOGIN })
    await client.connect()
    for (const statement of statements) await client.query(statement)
    await client.end()
  }

  function check(database, options) {
    const url = `jdbc:postgresql://127.0.0.1:${server.port}/${database}`
    const read = (more) =>
      spark.read
        .format('jdbc')
        .options({ url, ...LOGIN, ...options, ...more })
        .load()
    return checkPushedFilters(spark, read, EXTRA_CONSTANTS)
  }

  before(async () => {
    server = await startPostgres(LOGIN.user, LOGIN.password, ['host all all 127.0.0.1/32 trust'])
    await run('postgres', SET_UP, "CREATE DATABASE western ENCODING 'WIN1252' TEMPLATE template0")
    await run('western', "SET client_encoding = 'UTF8'", tableOf('words', { word: ['text', ...WORDS] }))
    spark = SparkSession.builder.master('local[1]').getOrCreate()
    spark.conf.set('spark.sql.session.timeZone', 'America/Los_Angeles')
  })

  after(() => {
    spark?.stop()
    server?.stop()
  })

  it('keep the rows that they keep when not pushed, for every kind of column', () => {
    const narrowed = check('postgres', { dbtable: 'kinds', sslmode: 'disable' })
    assert.deepEqual(
      Object.keys(PUSHED).filter((name) => !narrowed.includes(name)),
      [],
    )
  })

  it('do so for timestamps without a zone', () => {
    assert.deepEqual(check('postgres', { query: 'SELECT id, wall FROM kinds', preferTimestampNTZ: true }), ['wall'])
  })

  it('do so under customSchema', () => {
    const customSchema =
      'whole string, bare decimal(5, 1), dbl float, wall date, price int, word string collate utf8_lcase'
    check('postgres', { query: 'SELECT id, whole, bare, dbl, wall, price, word FROM kinds', customSchema })
  })

  it('do so in a database that is not UTF-8', () => {
    assert.deepEqual(check('western', { dbtable: 'words' }), ['word'])
  })
})
