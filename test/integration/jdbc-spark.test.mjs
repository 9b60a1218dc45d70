// flintframe and real Spark, through PostgreSQL's own JDBC driver, work on one database and must agree.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { SparkSession } from 'flintframe'
import pg from 'pg'
import { ZONE, askSpark, conditionsOf, describeRead } from './jdbc-peer.mjs'
import { startPostgres } from './servers.mjs'

const DRIVER = 'org.postgresql:postgresql:42.7.4'
const LOGIN = { user: 'tester', password: 'throwaway' }

// prettier-ignore
const VALUES = [
  'true', '-7::int2', '2147483647', '-9223372036854775807', '7::oid', '0.1::float4', '0.1::float8', "'-0'::float8",
  "'NaN'::float4", "'-Infinity'::float8", '1e300::float8', '1.5', '-0.125::numeric(9,3)', '1.5::numeric(50,30)',
  '1.5::numeric(50,5)', '1.5::money', "'é'::char(3)", "'a'::varchar(3)", "'a'::varchar", "'a'::name", "'😀'''",
  "'\\x41ff'::bytea", "B'1'::bit(1)", "B'101'::bit(3)", "B'101'::varbit", "'12:00:01.123456'::time",
  "'12:00+02'::timetz", "'2020-07-01 01:02:03.000004'::timestamp", "'1969-12-31 23:59:59.5+05:30'::timestamptz",
  "'infinity'::timestamptz", "'2024-02-29'::date", "'0044-03-15 BC'::date", "'1 day 2 hours'::interval",
  `'{"a": 1}'::jsonb`, 'point(1,2)', "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid", "'10.0.0.0/8'::cidr",
  "'calm'::mood", 'array[1,null]', `array['a b', 'NULL', null, '', '"\\{,}']`, "array['a']::char(3)[]",
  'array[1.5]::numeric(5,2)[]', "array['2020-01-01'::date]", "array['2020-01-01'::timestamptz]", "array['\\x41'::bytea]",
  "'{}'::int8[]", "'[0:1]={t,f}'::bool[]", "array[box '(1,1),(0,0)', null, box '(3,3),(2,2)']",
  'array[point(1.5, -2e20)]', "array[circle '<(1,2),3>']", "array[path '[(0,0),(1,1)]']", "array[line '{1,2,3}']",
]
const SET_UP = `CREATE TYPE mood AS ENUM ('calm');
  CREATE TABLE kinds AS SELECT ${VALUES.map((sql, i) => `${sql} AS c${i}`).join()};
  ALTER TABLE kinds ADD grid int[][]; UPDATE kinds SET grid = '{{1,2},{3,null}}'; INSERT INTO kinds DEFAULT VALUES;
  CREATE TABLE ranges (id bigint, day date, instant timestamptz, wall timestamp)`

const READS = {
  'every type': { dbtable: 'kinds' },
  preferTimestampNTZ: { query: 'SELECT c27, c28 FROM kinds', preferTimestampNTZ: 'true' },
  customSchema: { query: 'SELECT c1, c2, c12, c11 FROM kinds', customSchema: 'C1 long, c2 string, c12 double' },
  prepareQuery: { prepareQuery: 'WITH t AS (SELECT 1 AS "Mixed Case")', query: 'SELECT * FROM t' },
}

const range = (partitionColumn, ...rest) => {
  const [lowerBound, upperBound, numPartitions] = rest.map(String)
  return { dbtable: 'ranges', partitionColumn, lowerBound, upperBound, numPartitions }
}
const bound = fc.oneof(fc.bigInt(-50n, 50n), fc.bigInt(0n, 10n ** 7n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n))
const SPLITS = [
  range('id', 1, 40000, 4),
  range('ID', 0, 3, 10),
  range('id', 5, 5, 3),
  range('id', 5, 6, 3),
  range('id', -(2n ** 63n), 2n ** 63n - 1n, 5),
  range('day', '2020-01-01', '2020-12-31', 5),
  range('instant', '2020-01-01', '2020-12-02 00:00:00.5', 7),
  { ...range('wall', '2020-01-01', '2020-12-02', 3), preferTimestampNTZ: 'true' },
  ...fc
    .sample(fc.tuple(bound, bound, fc.integer({ min: 2, max: 13 })), { seed: 1, numRuns: 100 })
    .map(([a, b, count]) => range('id', a < b ? a : b, a < b ? b : a, count)),
]

const WRITES = {
  types: {
    sql: `SELECT id, id = 1 flag, 1Y tiny, 2S small, nullif(int(id), 1) whole, 0.1F single, double('nan') dbl, -1.50 exact,
      'é\\'"\\\\' \`a "b"\`, x'00ff' bytes, date'2024-02-29' day, timestamp'2020-07-01 01:02:03.000004' instant,
      timestamp_ntz'1969-12-31 23:59:59.5' wall, array(id, null) list, array('a,"', 'NULL', null) texts,
      array(array(1.5), array(2.5)) grid, array(date'2020-01-01') days FROM range(3)`,
    options: {},
  },
  chosen: {
    sql: "SELECT 'a' a, 'b' b, 1 c",
    options: { createTableColumnTypes: 'a VARCHAR(9), B CHAR(2), c DECIMAL(5,1)', tableComment: 'a note' },
  },
}

describe('JDBC against Spark', function () {
  this.timeout(900_000)
  let server, client, spark, connection, peer

  before(async () => {
    server = await startPostgres(LOGIN.user, LOGIN.password)
    client = new pg.Client({ host: '127.0.0.1', port: server.port, database: 'postgres', ...LOGIN })
    await client.connect()
    await client.query(SET_UP)
    connection = { url: `jdbc:postgresql://127.0.0.1:${server.port}/postgres`, ...LOGIN }
    peer = askSpark([DRIVER], { connection, reads: READS, splits: SPLITS, writes: WRITES })
    spark = SparkSession.builder.master('local[2]').config('spark.sql.session.timeZone', ZONE).getOrCreate()
  })

  after(async () => {
    spark?.stop()
    await client?.end()
    server?.stop()
  })

  for (const [name, options] of Object.entries(READS)) {
    it(`reads as Spark does: ${name}`, () => {
      assert.deepEqual(describeRead(spark, { ...connection, ...options }), peer.reads[name])
    })
  }

  it('cuts ranges where Spark does', () => {
    SPLITS.forEach((split, i) => {
      assert.deepEqual(conditionsOf({ ...connection, ...split }), peer.splits[i], JSON.stringify(split))
    })
  })

  async function tableOf(name) {
    const columns = `SELECT attname, format_type(atttypid, atttypmod), attnotnull, attndims, obj_description(attrelid)
      FROM pg_attribute WHERE attrelid = '${name}'::regclass AND attnum > 0 ORDER BY attnum`
    const results = await client.query(`${columns}; SELECT t::text FROM ${name} t ORDER BY 1`)
    return results.map(({ rows }) => rows)
  }

  for (const [name, { sql, options }] of Object.entries(WRITES)) {
    it(`makes the table that Spark makes: ${name}`, async () => {
      spark.sql(sql).write.format('jdbc').options(connection).options(options).option('dbtable', `ours_${name}`).save()
      assert.deepEqual(await tableOf(`ours_${name}`), await tableOf(`theirs_${name}`))
    })
  }
})
