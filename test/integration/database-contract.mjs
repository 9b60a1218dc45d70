// What holds for every database. `database` has `spark`, the `options` that reach it, and `run(sql)` for its own client.
import assert from 'node:assert/strict'

export function accessTo(database) {
  return {
    read: (options) =>
      database.spark.read
        .format('jdbc')
        .options({ ...database.options, ...options })
        .load(),
    write: (frame, dbtable, mode = 'error', options = {}) =>
      frame.write
        .format('jdbc')
        .options({ ...database.options, dbtable, ...options })
        .mode(mode)
        .save(),
  }
}

export const rowsOf = (frame) =>
  frame
    .selectExpr(frame.columns.map((name) => `string(${name})`))
    .collect()
    .map((row) => [...row])

export function itKeepsTheContract(database) {
  const { read, write } = accessTo(database)
  const range = (...args) => database.spark.range(...args)
  const idsIn = (dbtable) =>
    read({ dbtable })
      .sort('id')
      .collect()
      .map(({ id }) => id)

  it('reads back what it writes', () => {
    const frame = database.spark
      .sql(`SELECT id, id = 1 flag, nullif(int(id), 1) whole, -9223372036854775807 - id % 2 big,
      0.1F single, 1 / 3 dbl, -1.50 price, 12345678901234567890.123456789012345678 wide, concat('é😀\\'"\\\\?', chr(0)) text,
      x'00ff' bytes, date'2024-02-29' day, timestamp'2020-07-01 01:02:03.000004' instant FROM range(3)`)
    write(frame, 'every_type')
    const back = read({ dbtable: 'every_type' })
    assert.deepEqual([back.dtypes, rowsOf(back.sort('id'))], [frame.dtypes, rowsOf(frame)])
    assert.equal(back.filter('bytes = x"00ff"').count(), 3)
  })

  it('reads ranges and predicates on the pool, and stops early', () => {
    write(range(0, 40000, 1, 3), 'numbers')
    const ranged = read({
      dbtable: 'numbers',
      partitionColumn: 'id',
      lowerBound: 100,
      upperBound: 200,
      numPartitions: 4,
    })
    assert.deepEqual(
      ranged.rdd
        .glom()
        .map((rows) => rows.length)
        .collect(),
      [125, 25, 25, 39825],
    )
    assert.equal(ranged.selectExpr('sum(id) AS n').first().n, 799_980_000)
    const { url, ...properties } = database.options
    const predicates = ['id <= 10 -- a comment', "id > 39998 AND '?' = '?'"]
    assert.equal(database.spark.read.jdbc(url, 'numbers', { predicates, properties }).filter('id > 5').count(), 6)
    assert.equal(read({ dbtable: 'numbers', fetchsize: 100 }).take(3).length, 3)
    write(range(1), 'numbers', 'overwrite')
  })

  it('pads a CHAR, and finds it with or without its padding', async () => {
    await database.run("CREATE TABLE codes (code char(3)); INSERT INTO codes VALUES ('😀')")
    assert.deepEqual(rowsOf(read({ dbtable: 'codes' }).filter("code = '😀' AND code = '😀  '")), [['😀  ']])
  })

  it('follows each save mode', () => {
    write(range(2), 'modes')
    assert.throws(() => write(range(5), 'modes'), /already exists/)
    write(range(5), 'modes', 'ignore')
    write(range(2, 5).toDF('ID'), 'modes', 'append', { batchsize: 2 })
    assert.deepEqual(idsIn('modes'), [0, 1, 2, 3, 4])
    write(read({ dbtable: 'modes' }).filter('id > 2'), 'modes', 'overwrite')
    assert.deepEqual(idsIn('modes'), [3, 4])
    write(range(1), 'modes', 'overwrite', { truncate: true })
    assert.deepEqual(idsIn('modes'), [0])
  })

  it('leaves a table as it was when a task or the database fails', async () => {
    await database.run('CREATE TABLE safe (id int CHECK (id < 2500)); INSERT INTO safe VALUES (-1)')
    assert.throws(
      () => write(range(0, 10, 1, 4).selectExpr('10 div (9 - id) AS id'), 'safe', 'overwrite'),
      /DIVIDE_BY_ZERO/,
    )
    for (const mode of ['append', 'overwrite']) {
      assert.throws(() => write(range(3000), 'safe', mode, { truncate: true }), /constraint/i)
    }
    assert.throws(
      () => write(range(1), 'safe', 'overwrite', { createTableOptions: 'no such option' }),
      /Cannot write safe/,
    )
    assert.throws(() => write(range(1).selectExpr("double('nan') AS id"), 'safe', 'overwrite'), /cannot store NaN/)
    assert.deepEqual(idsIn('safe'), [-1])
  })

  it('never empties the tables that refer to the one that it overwrites', async () => {
    await database.run(`CREATE TABLE parent (id int PRIMARY KEY); INSERT INTO parent VALUES (7);
      CREATE TABLE child (id int, FOREIGN KEY (id) REFERENCES parent (id) ON DELETE CASCADE); INSERT INTO child VALUES (7)`)
    for (const truncate of [true, false]) {
      const overwrite = () => write(range(7, 9), 'parent', 'overwrite', { truncate })
      if (database.guardsForeignKeys) assert.throws(overwrite, /foreign key of the table child/)
      else overwrite()
      assert.deepEqual(idsIn('child'), [7])
    }
  })

  it('keeps names and values as text', () => {
    const text = '"`); DROP TABLE modes; --\'\\?'
    write(database.spark.createDataFrame([[text, 1]], [text, '__proto__']), 'odd')
    const frame = read({ dbtable: 'odd' })
    assert.deepEqual(
      [frame.columns, [...frame.first()]],
      [
        [text, '__proto__'],
        [text, 1],
      ],
    )
    assert.throws(() => write(range(1), 'x (a int); DROP TABLE odd; --'), /must name a table/)
    assert.throws(() => read({ dbtable: 'odd; DROP TABLE odd; SELECT 1' }), /Cannot read/)
    assert.throws(() => read({ dbtable: 'absent' }), /JDBC_EXTERNAL_ENGINE_SYNTAX_ERROR.*absent/)
    assert.equal(read({ dbtable: 'odd' }).count(), 1)
  })
}
