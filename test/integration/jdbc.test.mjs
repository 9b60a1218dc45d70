import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { inspect } from 'node:util'
import { SparkSession, functions as F } from 'flintframe'
import pg from 'pg'
import { itRunsExamples } from '../docs/run-examples.mjs'
import { freePort, startPostgres } from './servers.mjs'

const LOGIN = { user: 'tester', password: 'c0rrect&horse' }
const SECRET = /c0rrect/
const SET_UP = `CREATE TABLE sales AS SELECT id, (ARRAY['a', 'B', 'o''k', null])[id % 4 + 1] COLLATE "und-x-icu" AS word,
    (id / 10.0)::float4 AS single, (id / 4.0)::numeric(9, 2) AS price, date '2020-01-01' + id % 400 AS day,
    timestamptz '2020-01-01 00:00Z' + id * interval '1 minute' AS instant, 'x'::char(2) AS padded
  FROM generate_series(1, 40000) id`

function printedBy(action) {
  const { log } = console
  const lines = []
  console.log = (line) => lines.push(line)
  try {
    action()
  } finally {
    console.log = log
  }
  return lines.join('\n')
}

describe('JDBC on PostgreSQL', function () {
  this.timeout(120_000)
  let server, client, spark, url, warehouse

  const read = (options) =>
    spark.read
      .format('jdbc')
      .options({ url, ...LOGIN, ...options })
      .load()
  const write = (frame, dbtable, mode, options = {}) => frame.write.jdbc(url, dbtable, mode, { ...LOGIN, ...options })
  const column = async (text) => (await client.query({ text, rowMode: 'array' })).rows.map(([value]) => value)
  const idsIn = (table) => column(`SELECT id::int FROM ${table} ORDER BY 1`)
  const failsWith = (condition, message) => (error) => {
    assert.equal(error.getCondition?.(), condition, error.message)
    assert.match(error.message, message)
    assert.doesNotMatch(inspect(error, { depth: null, showHidden: true }), SECRET)
    return true
  }

  before(async () => {
    server = await startPostgres(LOGIN.user, LOGIN.password)
    client = new pg.Client({ host: '127.0.0.1', port: server.port, database: 'postgres', ...LOGIN })
    await client.connect()
    await client.query(SET_UP)
    url = `jdbc:postgresql://127.0.0.1:${server.port}/postgres`
    warehouse = mkdtempSync(join(tmpdir(), 'flintframe-jdbc-tables-'))
    spark = SparkSession.builder.master('local[2]').config('spark.sql.warehouse.dir', warehouse).getOrCreate()
  })

  after(async () => {
    spark?.stop()
    await client?.end()
    server?.stop()
    rmSync(warehouse, { recursive: true, force: true })
  })

  itRunsExamples('postgres', async () => {
    await client.query('CREATE DATABASE shop')
    const shop = url.replace(/postgres$/, 'shop')
    const sales = spark.range(1, 40001).selectExpr('id', 'id % 200 AS total', "if(id % 2 = 0, 'NO', 'SE') AS country")
    sales.write.jdbc(shop, 'sales', 'error', LOGIN)
    const replace = { 'jdbc:postgresql://localhost:5432/shop': shop, "'ann'": `'${LOGIN.user}'` }
    return { env: { PGPASSWORD: LOGIN.password }, replace }
  })

  it('gives a partition to each range and to each predicate, and leaves no row out', () => {
    const sizesOf = (frame) =>
      frame
        .select('id')
        .rdd.glom()
        .map((rows) => rows.length)
        .collect()
    const ranged = spark.read.jdbc(url, 'sales', 'id', 100, 200, 4, { properties: LOGIN })
    assert.deepEqual(sizesOf(ranged), [124, 25, 25, 39826])
    const predicates = ['id <= 10 OR id = 50 -- a comment', 'id > 39998']
    assert.deepEqual(sizesOf(spark.read.jdbc(url, 'sales', { predicates, properties: LOGIN }).filter('id > 5')), [6, 2])
  })

  // prettier-ignore
  for (const filter of [
    'id > 39990', "word < 'a'", `word = "o'k" AND id < 9`, "word IN ('B', '\\'; DROP TABLE sales; --')", 'word IS NULL',
    'single = 0.1F', 'price <= 1.25 OR NOT id < 39999', "day = date'2020-02-01'", "instant < timestamp'2020-01-02'",
    "word <> 'a'", "NOT (word IN ('a', 'B') OR id > 20)",
  ]) {
    it(`fetches only the rows that pass ${filter}`, () => {
      const expected = read({ dbtable: 'sales', pushDownPredicate: false }).filter(filter).count()
      assert.ok(expected > 0)
      assert.equal(read({ dbtable: 'sales' }).filter(filter).count(), expected)
      const fetched = JSON.stringify(spark.sparkContext.jobs.at(-1)).match(/"rowsFetched":(\d+)/)[1]
      assert.equal(Number(fetched), expected)
    })
  }

  it('keeps to itself the filters that the database would judge otherwise', () => {
    assert.equal(read({ dbtable: 'sales' }).filter("padded = 'x'").count(), 40000)
    assert.equal(read({ dbtable: 'sales' }).filter(F.col('word').eq('a\0')).count(), 0)
    assert.equal(read({ dbtable: 'sales', customSchema: 'id string' }).filter("id > '9998'").count(), 1)
  })

  it('computes only the columns and the rows that are asked for, and closes its connections', async () => {
    const query = 'SELECT id, 1 / (id - 30000) AS late, 1 / (id - id) AS never FROM sales'
    assert.equal(read({ query }).select('id').collect().length, 40000)
    assert.equal(read({ query, fetchsize: 100 }).select('late').take(3).length, 3)
    assert.throws(() => read({ query }).collect(), failsWith('FAILED_JDBC.UNCLASSIFIED', /division by zero/))
    await client.query('SELECT pg_sleep(0.3)')
    assert.deepEqual(await column("SELECT pid FROM pg_stat_activity WHERE application_name = 'flintframe'"), [])
  })

  it('follows each save mode', async () => {
    write(spark.range(2), 'modes')
    assert.throws(() => write(spark.range(5), 'modes'), failsWith('_LEGACY_ERROR_TEMP_1288', /already exists/))
    write(spark.range(5), 'modes', 'ignore')
    write(spark.range(2, 5).toDF('ID'), 'modes', 'append', { batchsize: 2 })
    assert.deepEqual(await idsIn('modes'), [0, 1, 2, 3, 4])
    write(read({ dbtable: 'modes' }).filter('id > 2'), 'modes', 'overwrite')
    assert.deepEqual(await idsIn('modes'), [3, 4])
    await client.query('CREATE INDEX kept ON modes (id)')
    write(spark.range(1), 'modes', 'overwrite', { truncate: true })
    assert.deepEqual(await idsIn('modes'), [0])
    assert.deepEqual(await column("SELECT to_regclass('kept')::text"), ['kept'])
  })

  it('truncates a table and its partitions, but not the tables that inherit from it', async () => {
    await client.query(`CREATE TABLE parent (id bigint PRIMARY KEY); CREATE TABLE heir () INHERITS (parent);
      INSERT INTO parent VALUES (7); INSERT INTO heir VALUES (8);
      CREATE TABLE whole (id bigint) PARTITION BY RANGE (id); CREATE TABLE part PARTITION OF whole DEFAULT;
      INSERT INTO whole VALUES (9)`)
    for (const table of ['parent', 'whole']) write(spark.range(1), table, 'overwrite', { truncate: true })
    assert.deepEqual([await idsIn('ONLY parent'), await idsIn('heir'), await idsIn('part')], [[0], [8], [0]])

    await client.query('CREATE TABLE referrer (id bigint REFERENCES parent); INSERT INTO referrer VALUES (0)')
    assert.throws(() => write(spark.range(2), 'parent', 'overwrite', { truncate: true }), /foreign key/)
    write(spark.range(2), 'parent', 'overwrite', { truncate: true, cascadeTruncate: true })
    assert.deepEqual([await idsIn('ONLY parent'), await idsIn('heir'), await idsIn('referrer')], [[0, 1], [8], []])
  })

  it('reads each row once when ranges are cut in the hour that the clocks repeat', async () => {
    await client.query(`CREATE TABLE night AS SELECT at AS instant, at AT TIME ZONE 'America/New_York' AS wall
      FROM generate_series(timestamptz '2021-11-07 04:00Z', '2021-11-07 07:59Z', '1 minute') at`)
    const session = spark.newSession()
    session.conf.set('spark.sql.session.timeZone', 'America/New_York')
    for (const name of ['instant', 'wall']) {
      const range = [name, '2021-11-07 00:00:00', '2021-11-07 03:00:00', 11]
      assert.equal(session.read.jdbc(url, 'night', ...range, { properties: LOGIN }).count(), 240)
    }
  })

  it('leaves the table as it was when a task or the database fails', async () => {
    await client.query('CREATE TABLE safe (id bigint CHECK (id < 2500)); INSERT INTO safe VALUES (-1)')
    const failing = spark.range(0, 10, 1, 4).selectExpr('10 div (9 - id) AS id')
    assert.throws(() => write(failing, 'safe', 'overwrite'), /DIVIDE_BY_ZERO/)
    for (const mode of ['append', 'overwrite']) {
      const refused = failsWith('FAILED_JDBC.UNCLASSIFIED', /check constraint/)
      assert.throws(() => write(spark.range(3000), 'safe', mode, { truncate: true }), refused)
    }
    assert.throws(() => write(spark.sql("SELECT 'a\\0' AS id"), 'safe', 'overwrite'), /0x00/)
    assert.deepEqual(await idsIn('safe'), [-1])
  })

  it('appends with no right but INSERT, and puts strings in columns of other types', async () => {
    await client.query(`CREATE TABLE inbox (id serial, body jsonb); CREATE USER sender PASSWORD 'throwaway';
      GRANT INSERT ON inbox TO sender; GRANT USAGE ON inbox_id_seq TO sender`)
    write(spark.sql(`SELECT '{"a": 1}' AS body`), 'inbox', 'append', { user: 'sender', password: 'throwaway' })
    assert.deepEqual(await column('SELECT body FROM inbox'), [{ a: 1 }])
  })

  it('keeps names and values as text', async () => {
    const text = `"); DROP TABLE sales; --'\\$1`
    write(spark.createDataFrame([[text, 1]], [text, '__proto__']), 'public."Odd Name"', 'append', {
      tableComment: text,
    })
    const frame = read({ dbtable: '"Odd Name"' })
    assert.deepEqual(
      [frame.columns, [...frame.first()]],
      [
        [text, '__proto__'],
        [text, 1],
      ],
    )
    assert.deepEqual(await column(`SELECT obj_description('"Odd Name"'::regclass)`), [text])
    assert.throws(() => write(spark.range(1), 'x (a int); DROP TABLE sales; --'), /must name a table/)
    assert.throws(() => read({ dbtable: 'sales; DROP TABLE sales; SELECT 1' }), /multiple commands/)
    assert.equal(read({ dbtable: 'sales' }).count(), 40000)
  })

  it('serves as a table in SQL', async () => {
    await client.query('CREATE TABLE notes (id int, note varchar(9))')
    spark.sql(
      `CREATE TABLE notes USING jdbc OPTIONS (url '${url}', dbtable 'notes', user 'tester', password '${LOGIN.password}')`,
    )
    spark.sql("INSERT INTO notes VALUES (1, 'a'), (2, 'b')")
    assert.equal(spark.sql("SELECT id FROM notes WHERE note = 'b'").first().id, 2)
    for (const sql of ['DESCRIBE EXTENDED notes', 'SHOW CREATE TABLE notes', 'EXPLAIN EXTENDED TABLE notes']) {
      assert.doesNotMatch(JSON.stringify(spark.sql(sql).collect()), SECRET)
    }
    spark.sql('DROP TABLE notes')
    assert.deepEqual(await idsIn('notes'), [1, 2])
  })

  it("stores no table's password, so another process brings its own", () => {
    const warehouse = spark.conf.get('spark.sql.warehouse.dir')
    const inUrl = `${url}?password=${encodeURIComponent(LOGIN.password)}&user=tester`
    spark.sql(`CREATE TABLE a USING jdbc OPTIONS (url '${inUrl}', dbtable 'sales')`)
    spark.sql(
      `CREATE TABLE b USING jdbc OPTIONS (url '${url}', dbtable 'sales', user 'tester', PassWord '${LOGIN.password}')`,
    )
    spark.sql('ALTER TABLE b RENAME TO c')
    for (const name of ['a', 'c']) {
      assert.equal(spark.table(name).count(), 40000)
      assert.doesNotMatch(readFileSync(join(warehouse, `.catalog/default/${name}.json`), 'utf8'), SECRET)
    }
    const code = `const { builder } = require('flintframe').SparkSession
      console.log(builder.config('spark.sql.warehouse.dir', process.argv[1]).getOrCreate().table('a').count())`
    const run = (PGPASSWORD) =>
      spawnSync(process.execPath, ['-e', code, warehouse], { encoding: 'utf8', env: { ...process.env, PGPASSWORD } })
    assert.equal(run(LOGIN.password).stdout, '40000\n')
    assert.match(run(undefined).stderr, /asks for a password.*PGPASSWORD/)
  })

  it('shows no password in a plan, the metrics or an error', async () => {
    const inUrl = `${url}?user=tester&password=${encodeURIComponent(LOGIN.password)}`
    for (const frame of [read({ dbtable: 'sales' }), spark.read.jdbc(inUrl, 'sales')]) {
      frame.count()
      const plans = ['extended', 'formatted', 'cost'].map((mode) => printedBy(() => frame.explain(mode)))
      assert.match(plans[0], /JDBCRelation\(sales\)/)
      assert.doesNotMatch(plans.join() + inspect([frame, spark.sparkContext.jobs], { depth: null }), SECRET)
    }
    const closed = `jdbc:postgresql://127.0.0.1:${await freePort()}/db?password=c0rrect`
    for (const [options, condition, message] of [
      [{ password: 'c0rrect-not' }, 'FAILED_JDBC.CONNECTION', /password authentication failed/],
      [{ url: closed }, 'FAILED_JDBC.CONNECTION', /ECONNREFUSED/],
      [{ sslmode: 'require' }, 'FAILED_JDBC.CONNECTION', /SSL/],
      [{ dbtable: 'absent' }, 'JDBC_EXTERNAL_ENGINE_SYNTAX_ERROR.DURING_OUTPUT_SCHEMA_RESOLUTION', /does not exist/],
      [{ dbtable: `(SELECT '${LOGIN.password}'::int) q` }, 'FAILED_JDBC.UNCLASSIFIED', /redacted/],
    ]) {
      assert.throws(() => read({ dbtable: 'sales', ...options }), failsWith(condition, message))
    }
  })
})
