import assert from 'node:assert/strict'
import { execFile, spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { F, SparkSession } from 'flintframe'
import { withWarnings } from '../formats/harness.mjs'

const ROOT = fileURLToPath(new URL('../../..', import.meta.url))

describe('the warehouse', () => {
  let folder, warehouse, spark

  beforeEach(() => {
    SparkSession.getActiveSession()?.stop()
    folder = mkdtempSync(join(tmpdir(), 'flintframe-catalog-'))
    warehouse = join(folder, 'warehouse')
    spark = SparkSession.builder.master('local[2]').config('spark.sql.warehouse.dir', warehouse).getOrCreate()
  })
  afterEach(() => {
    spark.stop()
    rmSync(folder, { recursive: true })
  })

  const rows = (sql) =>
    spark
      .sql(sql)
      .collect()
      .map((row) => [...row])

  function nodeRunning(code) {
    const start = `const spark = require('flintframe').SparkSession.builder.config('spark.sql.warehouse.dir', process.argv[1]).getOrCreate()`
    return [process.execPath, ['-e', `${start}\n${code}`, warehouse], { cwd: ROOT, encoding: 'utf8' }]
  }

  const inAnotherProcess = (code) => spawnSync(...nodeRunning(code))

  /** Overwrites `t` with other columns in a process that dies at its nth update of the table's definition. */
  function killOverwrite(update) {
    const { signal } = inAnotherProcess(`
      const fs = require('node:fs'), rename = fs.renameSync
      let updates = 0
      fs.renameSync = (from, to) => {
        if (to.endsWith('t.json') && ++updates === ${update}) process.kill(process.pid, 'SIGKILL')
        rename(from, to)
      }
      spark.sql("SELECT 'new' AS word").write.mode('overwrite').saveAsTable('t')`)
    assert.equal(signal, 'SIGKILL')
  }

  it('is not created by queries and temporary views', () => {
    spark.range(1).createTempView('v')
    assert.deepEqual(
      spark.catalog.listTables().map(({ name }) => name),
      ['v'],
    )
    assert.throws(() => spark.table('absent'), { condition: 'TABLE_OR_VIEW_NOT_FOUND' })
    assert.deepEqual(readdirSync(folder), [])
  })

  it('shows databases, tables and views to other processes', () => {
    spark.sql('CREATE DATABASE shop')
    spark.range(4).withColumn('p', F.col('id').mod(2)).write.partitionBy('p').bucketBy(3, 'id').saveAsTable('shop.t')
    spark.sql('CREATE VIEW shop.odd AS SELECT id FROM shop.t WHERE p = 1')
    const { stdout, stderr } = inAnotherProcess(`
      spark.sql('INSERT INTO shop.t VALUES (5, 1)')
      console.log(spark.table('shop.odd').count(), spark.table('shop.t').groupBy('id').count().rdd.getNumPartitions())`)
    assert.equal(stdout, '3 3\n', stderr)
    assert.deepEqual(rows('SELECT id FROM shop.odd ORDER BY id'), [[1], [3], [5]])
  })

  it('keeps the old table when an overwrite is killed before its data is committed', () => {
    spark.range(1).write.saveAsTable('t')
    killOverwrite(1)
    assert.deepEqual(rows('SELECT * FROM t'), [[0]])
  })

  it('has the new table when an overwrite is killed just after', () => {
    spark.range(1).write.saveAsTable('t')
    killOverwrite(2)
    spark.sql("INSERT INTO t VALUES ('more')")
    assert.deepEqual(rows('SELECT word FROM t ORDER BY word'), [['more'], ['new']])
  })

  /** Runs a statement in a process that dies just before it moves or removes the path that ends in `ending`. */
  function killedAt(ending, statement) {
    const { signal } = inAnotherProcess(`
      const fs = require('node:fs')
      for (const name of ['renameSync', 'rmSync']) {
        const call = fs[name]
        fs[name] = (...args) => (args[0].endsWith('${ending}') ? process.kill(process.pid, 'SIGKILL') : call(...args))
      }
      spark.sql('${statement}')`)
    assert.equal(signal, 'SIGKILL')
  }

  it('lists one name after a rename that is killed on either side of its move', () => {
    spark.range(2).write.saveAsTable('a')
    for (const [ending, name] of [
      ['/a', 'a'],
      ['/a.json', 'b'],
    ]) {
      killedAt(ending, 'ALTER TABLE a RENAME TO b')
      assert.deepEqual(rows('SHOW TABLES'), [['default', name, false]])
      assert.equal(spark.table(name).count(), 2)
    }
    spark.range(1).write.saveAsTable('a')
    assert.deepEqual(
      ['a', 'b'].map((name) => spark.table(name).count()),
      [1, 2],
    )
  })

  it('frees the name of a table whose drop is killed', () => {
    spark.range(2).write.saveAsTable('t')
    killedAt('.parquet', 'DROP TABLE t')
    assert.deepEqual(rows('SHOW TABLES'), [])
    spark.range(1).write.saveAsTable('t')
    assert.deepEqual(rows('SELECT * FROM t'), [[0]])
  })

  it('decides an overwrite that the first release left unfinished, by its _SUCCESS file', () => {
    spark.range(1).write.saveAsTable('t')
    const file = join(warehouse, '.catalog/default/t.json')
    const { current } = JSON.parse(readFileSync(file, 'utf8'))
    const comments = [statSync(join(warehouse, 't/_SUCCESS')).mtimeMs, 1].map((commitBefore) => {
      const next = { definition: { ...current, comment: 'new' }, commitBefore }
      writeFileSync(file, JSON.stringify({ version: 1, current: { ...current, comment: 'old' }, next }))
      return spark.catalog.getTable('t').description
    })
    assert.deepEqual(comments, ['old', 'new'])
  })

  it('lists and drops around a damaged definition, and keeps its files', () => {
    spark.sql('CREATE DATABASE d')
    for (const name of ['good', 'bad', 'd.t']) spark.range(2).write.saveAsTable(name)
    writeFileSync(join(warehouse, '.catalog/default/bad.json'), '{"version": 1, "curr')
    writeFileSync(join(warehouse, '.catalog/d.json'), '')
    const { warnings } = withWarnings(() => {
      assert.deepEqual(
        rows('SHOW TABLES').map(([, name]) => name),
        ['bad', 'good'],
      )
      assert.deepEqual(rows('SHOW VIEWS'), [])
      assert.deepEqual(
        spark.catalog.listTables().map(({ name }) => name),
        ['bad', 'good'],
      )
      assert.deepEqual(
        spark.catalog.listDatabases().map(({ name }) => name),
        ['d', 'default'],
      )
      spark.sql('DROP TABLE bad')
      spark.sql('DROP DATABASE d CASCADE')
    })
    assert.match(warnings.join(), /bad\.json: it is damaged.*files are kept, in .*bad\.dropped-/)
    const kept = readdirSync(warehouse).filter((name) => name.includes('.dropped-'))
    assert.deepEqual(
      kept.map((name) => spark.read.parquet(join(warehouse, name, name[0] === 'd' ? 't' : '')).count()),
      [2, 2],
    )
    spark.sql('CREATE DATABASE d')
    for (const name of ['bad', 'd.t']) spark.range(1).write.saveAsTable(name)
    assert.deepEqual(rows('SELECT * FROM bad UNION ALL SELECT * FROM d.t'), [[0], [0]])
  })

  it('keeps the old table, or makes none, when a write fails', () => {
    const failing = spark.range(2).selectExpr('1 / id AS ratio').write.mode('overwrite')
    spark.range(1).write.saveAsTable('t')
    for (const name of ['t', 'u']) assert.throws(() => failing.saveAsTable(name), { condition: 'DIVIDE_BY_ZERO' })
    assert.deepEqual(rows('SELECT * FROM t'), [[0]])
    assert.deepEqual(readdirSync(join(warehouse, '.catalog/default')), ['t.json'])
  })

  it('overwrites a table from a query that reads it', () => {
    spark.range(2).write.saveAsTable('t')
    spark.sql('INSERT OVERWRITE t SELECT id + 1 FROM t')
    spark.table('t').withColumn('twice', F.col('id').multiply(2)).write.mode('overwrite').saveAsTable('t')
    assert.deepEqual(rows('SELECT * FROM t ORDER BY id'), [
      [1, 2],
      [2, 4],
    ])
  })

  it('refuses names that are not plain folder names', () => {
    const condition = 'INVALID_SCHEMA_OR_RELATION_NAME'
    spark.range(1).write.saveAsTable('t')
    for (const name of ['`../out`', '`.catalog`', '`a b`']) {
      assert.throws(() => spark.range(1).write.saveAsTable(name), { condition })
      assert.throws(() => spark.sql(`CREATE DATABASE ${name}`), { condition })
      assert.throws(() => spark.sql(`CREATE VIEW ${name} AS SELECT 1 a`), { condition })
      assert.throws(() => spark.sql(`ALTER TABLE t RENAME TO ${name}`), { condition })
      assert.equal(spark.catalog.tableExists(name), false)
    }
    assert.deepEqual(readdirSync(folder), ['warehouse'])
  })

  it('leaves alone the files that no managed table owns', () => {
    mkdirSync(join(warehouse, 't'), { recursive: true })
    writeFileSync(join(warehouse, 't/notes.txt'), 'mine')
    assert.throws(() => spark.range(1).write.mode('overwrite').saveAsTable('t'), {
      condition: 'LOCATION_ALREADY_EXISTS',
    })
    spark.sql(`CREATE DATABASE d LOCATION '${join(warehouse, 't')}'`)
    spark.range(1).write.saveAsTable('d.managed')
    spark.range(1).write.option('path', join(folder, 'external')).saveAsTable('d.external')
    spark.catalog.dropDatabase('d', { cascade: true })
    assert.deepEqual(readdirSync(join(warehouse, 't')), ['notes.txt'])
    assert.ok(existsSync(join(folder, 'external/_SUCCESS')))
  })

  // Never write the fixture again: it stands for what users have on their disks.
  it('opens a warehouse of format version 1', () => {
    cpSync(new URL('fixtures/warehouse-v1', import.meta.url), warehouse, { recursive: true })
    assert.equal(spark.catalog.getDatabase('shop').description, 'a shop')
    assert.equal(spark.catalog.getTable('shop.sales').description, 'what was sold')
    assert.deepEqual(rows('SHOW TBLPROPERTIES shop.sales'), [['owner.team', 'north']])
    assert.deepEqual(rows('SELECT * FROM notes'), [['ab ', 'x;y']])
    spark.sql("INSERT INTO shop.sales VALUES (3, 9.5, array('c'), 2025)")
    assert.deepEqual(rows('SELECT id, string(amount) FROM shop.recent ORDER BY id'), [
      [2, '20.00'],
      [3, '9.50'],
    ])
    assert.deepEqual(rows('SELECT tags FROM shop.sales WHERE id = 1'), [[['a', 'b']]])
    assert.equal(spark.table('shop.sales').groupBy('id').count().rdd.getNumPartitions(), 2)
  })

  it('loses nothing when processes create, fill and alter one table at once', async () => {
    const code = (n) => `
      for (let i = 0; i < 5; i++) {
        spark.range(1).write.mode('append').saveAsTable('t' + i)
        spark.sql('CREATE TABLE IF NOT EXISTS wide (id INT) USING parquet')
        spark.sql('ALTER TABLE wide ADD COLUMNS (c${n}_' + i + ' INT)')
      }`
    await Promise.all([0, 1, 2].map((n) => promisify(execFile)(...nodeRunning(code(n)))))
    assert.deepEqual(
      [0, 1, 2, 3, 4].map((i) => spark.table(`t${i}`).count()),
      [3, 3, 3, 3, 3],
    )
    assert.equal(spark.table('wide').columns.length, 16)
    assert.deepEqual(readdirSync(join(warehouse, '.catalog/.locks')), [])
  })

  it('gives up on a lock that is held, which keeps neither readers nor other tables waiting', () => {
    spark.sql('CREATE DATABASE d')
    spark.range(1).write.saveAsTable('d.t')
    writeFileSync(join(warehouse, '.catalog/.locks/d.t@0-1-0'), '')
    spark.conf.set('flintframe.catalog.lockTimeoutSeconds', 0)
    for (const sql of ['INSERT INTO d.t VALUES (1)', 'DROP TABLE d.t', 'DROP DATABASE d CASCADE']) {
      assert.throws(() => spark.sql(sql), {
        condition: 'CATALOG_LOCK_TIMEOUT',
        message: /changing d\.t.*delete .*@0-1-0/,
      })
    }
    spark.table('d.t').write.saveAsTable('d.t2')
    assert.deepEqual(rows('SELECT * FROM d.t2'), [[0]])
  })

  it('names a definition that is damaged or of another version', () => {
    spark.range(1).write.saveAsTable('t')
    const file = join(warehouse, '.catalog/default/t.json')
    const text = readFileSync(file, 'utf8')
    writeFileSync(file, text.replace('"version": 1', '"version": 2'))
    assert.throws(() => spark.table('t'), {
      condition: 'CATALOG_IO_ERROR',
      message: /t\.json.*version 2.*upgrade flintframe/,
    })
    for (const change of [
      () => spark.range(1).write.mode('overwrite').saveAsTable('t'),
      () => spark.sql('DROP TABLE t'),
    ]) {
      assert.throws(change, { condition: 'CATALOG_IO_ERROR' })
    }
    assert.match(readFileSync(file, 'utf8'), /"version": 2/)
    writeFileSync(file, text.slice(0, 40))
    assert.throws(() => spark.table('t'), { condition: 'CATALOG_IO_ERROR', message: /t\.json/ })
  })

  it('takes the text given to spark.catalog as text, and hides credentials', () => {
    const description = "it's \\ '); DROP TABLE t; --"
    spark.catalog.createTable('t', { schema: 'a int', description })
    spark.catalog.createDatabase('d', { properties: { password: 'hunter2', note: description } })
    assert.equal(spark.catalog.getTable('t').description, description)
    const [, properties] = rows('DESCRIBE DATABASE EXTENDED d').at(-1)
    assert.ok(properties.includes(description) && !properties.includes('hunter2'))
  })

  it('gives a statement that creates the same table again', () => {
    spark.sql(`CREATE TABLE t (\`a b\` ARRAY<STRING> COMMENT 'it\\'s', c CHAR(2), p INT) USING parquet
      PARTITIONED BY (p) CLUSTERED BY (c) INTO 2 BUCKETS TBLPROPERTIES ('k' = 'v')`)
    const [statement, schema] = [spark.catalog.getCreateTableString('t'), spark.table('t').schema.json()]
    spark.catalog.dropTable('t')
    spark.sql(statement)
    assert.deepEqual([spark.catalog.getCreateTableString('t'), spark.table('t').schema.json()], [statement, schema])
  })

  it('shows a function to other processes, and to spark.catalog', () => {
    spark.sql("CREATE FUNCTION twice(n INT DEFAULT 4) COMMENT 'doubles' RETURN n * 2")
    const { stdout } = spawnSync(...nodeRunning("console.log(spark.sql('SELECT twice()').first()[0])"))
    assert.equal(stdout, '8\n')
    const { namespace, description, isTemporary } = spark.catalog.getFunction('default.twice')
    assert.deepEqual([namespace, description, isTemporary], [['default'], 'doubles', false])
    assert.deepEqual(
      spark.catalog.listFunctions('default', 'twi*').map(({ name }) => name),
      ['twice'],
    )
    assert.ok(spark.catalog.functionExists('twice') && !spark.catalog.functionExists('other.twice'))
    assert.deepEqual([...spark.range(3, 4).select(F.call_function('default.twice', 'id')).first()], [6])
    assert.throws(() => spark.sql('CREATE FUNCTION `../f`() RETURN 1'), {
      condition: 'INVALID_SCHEMA_OR_RELATION_NAME',
    })
  })

  it("drops a function whose record is damaged, and leaves a newer release's alone", () => {
    spark.sql('CREATE FUNCTION f() RETURN 1')
    const record = join(warehouse, '.catalog/default/.functions/f.json')
    writeFileSync(record, '{"version": 2}')
    assert.throws(() => spark.sql('DROP FUNCTION f'), /newer release/)
    writeFileSync(record, '{"vers')
    assert.throws(() => spark.sql('SELECT f()'), /f\.json: it is damaged/)
    spark.sql('DROP FUNCTION f')
    assert.ok(!existsSync(record))
  })

  it('refuses a DEFAULT for rows that exist, which no handler of a script hides', () => {
    spark.sql('CREATE TABLE t USING parquet AS SELECT 1 a')
    const alter = 'ALTER TABLE t ADD COLUMN b INT DEFAULT 2'
    for (const text of [alter, `BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT 1; ${alter}; END`])
      assert.throws(() => spark.sql(text), { condition: 'NOT_IMPLEMENTED', message: /DEFAULT/ })
    assert.deepEqual(rows('TABLE t'), [[1]])
  })

  it('binds the named parameters of a script, and refuses positional ones before it runs', () => {
    const script = (marker) =>
      `BEGIN CREATE DATABASE d; FOR SELECT ${marker} AS n DO SELECT n + ${marker}; END FOR; END`
    assert.throws(() => spark.sql(script('?'), [1, 2]), { condition: 'NOT_IMPLEMENTED' })
    assert.equal(spark.sql(script(':k'), { k: 4 }).first()[0], 8)
  })

  it('keeps a changed database and the figures of a partition, until its rows change', () => {
    spark.sql('CREATE DATABASE d')
    spark.sql("COMMENT ON DATABASE d IS 'spares'")
    spark.sql(`ALTER DATABASE d SET LOCATION '${join(folder, 'moved')}'`)
    spark.sql("CREATE TABLE d.t USING json PARTITIONED BY (k) AS SELECT id, 'a[1]*' k FROM range(3)")
    assert.equal(spark.catalog.getDatabase('d').description, 'spares')
    assert.ok(existsSync(join(folder, 'moved/t')))
    const figures = () =>
      JSON.parse(rows("DESCRIBE EXTENDED d.t PARTITION (k = 'a[1]*') AS JSON")[0][0]).partition_statistics
    spark.sql('ANALYZE TABLE d.t PARTITION (k) COMPUTE STATISTICS')
    assert.deepEqual(figures(), { size_in_bytes: 3 * '{"id":0}\n'.length, num_rows: 3 })
    spark.sql("INSERT INTO d.t VALUES (3, 'a[1]*')")
    assert.equal(figures(), undefined)
  })

  it('lists functions, and explains a command without running it', () => {
    spark.udf.register('twice', (n) => n * 2, 'int')
    assert.deepEqual(
      spark.catalog.listFunctions({ pattern: 'twice|abs' }).map(({ name }) => name),
      ['abs', 'twice'],
    )
    assert.ok(spark.catalog.listFunctions().every(({ description }) => description))
    assert.match(rows('EXPLAIN CREATE TABLE t USING parquet AS SELECT * FROM range(3)')[0][0], /CreateTable.*Range/s)
    assert.equal(spark.catalog.tableExists('t'), false)
  })
})
