import assert from 'node:assert/strict'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { parse } from 'csv-parse/sync'
import { isFinished, statementsOf } from '../../../dist/cli/sql/script.js'
import { useCommand } from './support.mjs'

const HOSTILE = "a'; DROP VIEW t; `x` [1] {b,c} $(id) --.csv"

describe('flintframe sql', () => {
  const { run, start, prompt } = useCommand({
    'sales.csv': 'item,amount\ntea,3\n"a ""b"", c",4\n',
    'other/Sales.csv': 'item\njam\n',
    'Other/sales.csv.gz': gzipSync('item\nrye\n'),
    'tabs.tsv': 'a\tb\n1\tx,y\n',
    'document.json': '[\n  {"a": 1},\n  {"a": 2}\n]',
    'lines.ndjson': '{"a":3}\n{"a":4}\n',
    'parts/day=1/_SUCCESS': '',
    'parts/day=1/p.csv': 'n\n1\n',
    'parts/day=2/p.csv': 'n\n2\n',
    'n[1].csv': 'n\n7\n',
    'n1.csv': 'n\n8\n',
    unnamed: '5;6\n',
    [HOSTILE]: 'n\n9\n',
    'script.sql': '-- one; two\nSELECT 1 AS a;\n\nSELECT nope;\nSELECT 3',
  })
  async function printed(...args) {
    const { stdout, stderr, status } = await run(['sql', ...args])
    assert.deepEqual([stderr, status], ['', 0])
    return stdout
  }
  const csv = (...args) => printed('-o', 'csv', ...args)

  it('prints a table, and says when there are more rows', async () => {
    const table = await printed('-n', '1', "SELECT repeat('x', 22) AS a FROM range(2)")
    const rule = `+${'-'.repeat(22)}+\n`
    assert.equal(table, `${rule}|${'a'.padEnd(22)}|\n${rule}|${'x'.repeat(22)}|\n${rule}only showing top 1 row\n`)
  })

  it('runs a BEGIN … END block as one statement, among others', async () => {
    const block = 'BEGIN inside: BEGIN IF true THEN SELECT CASE WHEN true THEN 2 END AS begin; END IF; END inside; END;'
    assert.equal(await csv(`SELECT 1 a; ${block} SELECT 3 c`), 'a\n1\nbegin\n2\nc\n3\n')
    assert.deepEqual([block.slice(0, -4), block].map(isFinished), [false, true])
  })

  it('prints a plan as lines', async () => {
    assert.match(await printed('EXPLAIN SELECT * FROM range(2)'), /^== Physical Plan ==\nRange/)
  })

  it('reads files by their extension, and folders and globs by their files', async () => {
    const tables = ['tabs.tsv', 'document.json', 'lines.ndjson', 'parts', 'both=n*.csv'].flatMap((path) => ['-t', path])
    const sql = `FROM tabs; SELECT sum(a) s FROM (FROM document UNION ALL FROM lines); SELECT sum(day * n) d FROM parts;
      SELECT sum(n) n FROM both; FROM 'Other/sales.csv.gz'`
    assert.equal(await csv(...tables, sql), 'a,b\n1,"x,y"\ns\n10\nd\n5\nn\n15\nitem\nrye\n')
  })

  it("takes the format and the reader's options, and a table from standard input", async () => {
    const options = ['--input', 'csv', '--option', 'header=false', '--option', 'sep=;', '-t', 'unnamed', '-t', '-']
    const { stdout } = await run(['sql', '-o', 'csv', ...options, 'FROM unnamed UNION ALL FROM stdin'], '7;8\n')
    assert.equal(stdout, '_c0,_c1\n5,6\n7,8\n')
  })

  it('takes a quoted path only where SQL has no use for a string', async () => {
    const sql = `SELECT trim(BOTH 't' FROM 'tat') AS t, 'sales.csv' IS DISTINCT FROM 'n1.csv' AS d, v, b.item, c.n
      FROM 'sales.csv' a JOIN "other/Sales.csv" b, 'n1.csv' c, (FROM VALUES 'n1.csv', 'x' AS t(v)) WHERE amount = 3 AND v > 'w'`
    assert.equal(await csv(sql), 't,d,v,item,n\na,true,x,jam,8\n')
  })

  it('keeps file names and parameters as text', async () => {
    const sql = `FROM t; FROM '${HOSTILE.replaceAll("'", "''")}'; FROM 'n[1].csv'; SELECT :p AS p, '{p}' AS q`
    const output = await csv('-t', `t=${HOSTILE}`, '-t', HOSTILE, '-p', "p=';=--", sql)
    assert.equal(output, "n\n9\nn\n9\nn\n7\np,q\n';=--,{p}\n")
  })

  it('loses nothing in CSV or JSON', async () => {
    const sql = String.raw`SELECT ' a"\\,\n' AS ${'`s,"`'}, '' AS e, NULL AS z, 9007199254740993 AS l, X'00FF' AS b,
      TIMESTAMP'2024-01-02 03:04:05.000006' AS t, array(named_struct('k', NULL)) AS a`
    const time = '2024-01-02T03:04:05.000006Z'
    const table = await csv(sql)
    assert.deepEqual(parse(table), [
      ['s,"', 'e', 'z', 'l', 'b', 't', 'a'],
      [' a"\\,\n', '', '', '9007199254740993', 'AP8=', time, '[{"k":null}]'],
    ])
    assert.ok(table.includes(',"",,'))
    const record = String.raw`{"s,\"":" a\"\\,\n","e":"","z":null,"l":9007199254740993,"b":"AP8=","t":"${time}","a":[{"k":null}]}`
    assert.equal(await printed('-o', 'jsonl', sql), `${record}\n`)
  })

  it('prints every partition in order, and a well-formed empty result', async () => {
    const rows = JSON.parse(await printed('-o', 'json', 'FROM range(0, 20000, 1, 7)'))
    assert.deepEqual(
      rows,
      Array.from({ length: 20_000 }, (_, id) => ({ id })),
    )
    assert.equal(await printed('-o', 'json', 'FROM range(0)'), '[]\n')
    assert.equal(await csv('FROM range(0); SELECT NULL AS a FROM range(2)'), 'id\na\n\n\n')
  })

  it('takes settings from the command line and from SET', async () => {
    const count =
      'SELECT count(DISTINCT p) AS n FROM (SELECT spark_partition_id() p FROM (FROM range(99) DISTRIBUTE BY id))'
    const sql = `${count}; SET spark.sql.shuffle.partitions=2; ${count}; SELECT max(spark_partition_id) m FROM (SELECT spark_partition_id() spark_partition_id FROM range(99))`
    assert.equal(await csv('--master', 'local[5]', '-c', 'spark.sql.shuffle.partitions=3', sql), 'n\n3\nn\n2\nm\n4\n')
  })

  it("stops a script at its first failure, and names that statement's line", async () => {
    const { stdout, stderr, status } = await run(['sql', '-o', 'csv', '-f', 'script.sql'])
    assert.deepEqual([stdout, status], ['a\n1\n', 1])
    assert.match(stderr, /^flintframe sql: script.sql:4: \[UNRESOLVED_COLUMN/)
  })

  it('reads a script from standard input, and prints nothing of a query that fails', async () => {
    const { stdout, stderr, status } = await run(['sql', '-o', 'csv'], '\ufeffSELECT 1 / id FROM range(2);')
    assert.deepEqual([stdout, status], ['', 1])
    assert.match(stderr, /DIVIDE_BY_ZERO/)
  })

  it('ends quietly when its reader has seen enough', async () => {
    const child = start(['sql', '-o', 'csv', 'FROM range(500000)'])
    child.stdout.once('data', () => child.stdout.destroy())
    assert.deepEqual(await Promise.all([text(child.stderr), once(child, 'exit')]), ['', [0, null]])
  })

  for (const [args, status, message] of [
    [['-o', 'xml', 'SELECT 1'], 2, /--output is one of/],
    [['-n', 'few', 'SELECT 1'], 2, /whole number/],
    [['SELECT', '1'], 2, /one pair of quotes/],
    [['-f', 'script.sql', 'SELECT 1'], 2, /not both/],
    [['-c', 'k', 'SELECT 1'], 2, /key=value/],
    [['; /* nothing */'], 2, /no statement/],
    [['-t', '-'], 2, /standard input/],
    [['-t', 'unnamed', 'SELECT 1'], 2, /Give --input/],
    [['-t', 'sales.csv', '-t', 'other/Sales.csv', 'SELECT 1'], 2, /two tables are named Sales/],
    [['-f', 'absent.sql'], 1, /no such file/],
    [["FROM 'absent.csv'"], 1, /PATH_NOT_FOUND/],
  ]) {
    it(`refuses ${args.join(' ')}`, async () => {
      const outcome = await run(['sql', ...args])
      assert.deepEqual([outcome.stdout, outcome.status], ['', status])
      assert.match(outcome.stderr, message)
    })
  }

  it('prompts, completes, outlasts an error, and remembers', async () => {
    const first = prompt(['sql', '-t', 'sales.csv', '-o', 'csv'])
    await first.type('', /sql> /)
    await first.type('SELECT nope;\r', /UNRESOLVED_COLUMN/)
    await first.type('SELECT sum(amo', /amo/)
    await first.type('\t', /unt/)
    await first.type(') * 100\r', /-> /)
    await first.type('FROM sales;\r', /700/)
    await first.type('SELECT 40 + 2;\r', /42/)
    assert.equal(await first.leave(), 0)
    const second = prompt(['sql'])
    await second.type('', /sql> /)
    await second.type('\x1b[A\r', /\|42 /)
    await second.leave()
  })
})

describe('a SQL script', () => {
  it('is cut at semicolons outside strings, names and comments', () => {
    const script = "a ';\\';' `;` \";\" -- ;\n;; /* ; /* ; */ ; */\n b /*+ h */;\nBEGIN c; d; END"
    assert.deepEqual(statementsOf(script), [
      { text: "a ';\\';' `;` \";\" -- ;\n", line: 1 },
      { text: 'b /*+ h */', line: 3 },
      { text: 'BEGIN c; d; END', line: 4 },
    ])
  })

  it('is finished by a last semicolon, unless a string or a comment is open', () => {
    const typed = ['', 'a; -- b', 'a', "a ';", 'a /* ;', 'a; b']
    assert.deepEqual(typed.map(isFinished), [true, true, false, false, false, false])
  })
})
