import assert from 'node:assert/strict'
import { simpleString, STRING } from '../../../dist/data/types/data-types.js'
import { parseAttributeName } from '../../../dist/plan/names.js'
import {
  parseDataType,
  parseMultipartName,
  parseSchema,
  parseStatement,
} from '../../../dist/planner/parser/sql-parser.js'

const parse = (text, args) => parseStatement(text, {}, args)

/** Each statement, and some of the properties that it must have. */
const STATEMENTS = {
  "SET a.b = it's 1 ;": { kind: 'Set', key: 'a.b', value: "it's 1" },
  'SET `odd key`=`a;b`': { key: 'odd key', value: 'a;b' },
  'SET a.b=': { key: 'a.b', value: '' },
  'SET a.b': { key: 'a.b', value: undefined },
  'SET -v': { verbose: true },
  "SET TIME ZONE INTERVAL '-5:30' HOUR TO MINUTE": { key: 'spark.sql.session.timeZone', value: '-05:30' },
  'RESET a.b': { kind: 'Reset', key: 'a.b' },
  'EXPLAIN FORMATTED SELECT 1': { kind: 'Explain', mode: 'formatted' },
  'USE DATABASE d': { kind: 'Use', database: ['d'] },
  'USE database': { database: ['database'] },
  'DESC TABLE EXTENDED d.t c': { kind: 'DescribeTable', extended: true, table: ['d', 't'], column: ['c'] },
  'DESCRIBE query': { kind: 'DescribeTable', table: ['query'] },
  'DESCRIBE SELECT 1': { kind: 'DescribeQuery' },
  'DESCRIBE FUNCTION EXTENDED >=': { kind: 'DescribeFunction', extended: true, name: ['>='] },
  "SHOW TABLES IN d LIKE 'a*'": { kind: 'ShowTables', database: ['d'], pattern: 'a*' },
  "SHOW USER FUNCTIONS 'f*'": { kind: 'ShowFunctions', scope: 'user', pattern: 'f*' },
  "SHOW TBLPROPERTIES t ('k')": { kind: 'ShowTableProperties', key: 'k' },
  "CREATE SCHEMA IF NOT EXISTS d LOCATION '/x' COMMENT 'c'": { ifNotExists: true, location: '/x', comment: 'c' },
  'CREATE OR REPLACE GLOBAL TEMP VIEW v (a) AS SELECT  1;': { scope: 'global', replace: true, text: 'SELECT  1' },
  "CREATE TEMP VIEW v USING csv OPTIONS (Path '/x', Header true)": {
    plan: { kind: 'Read', format: 'csv', paths: ['/x'], options: { header: 'true' }, schema: undefined },
  },
  'CREATE TABLE t (a INT) USING parquet CLUSTERED BY (a) SORTED BY (a ASC) INTO 4 BUCKETS PARTITIONED BY (p STRING)': {
    format: 'parquet',
    partitionBy: ['p'],
    bucketBy: { numBuckets: 4, columns: ['a'] },
    sortBy: ['a'],
    columns: parseSchema('a INT, p STRING').fields,
  },
  "CREATE TABLE t TBLPROPERTIES ('__proto__' 'x') (SELECT 1)": { properties: { ['__proto__']: 'x' } },
  "INSERT OVERWRITE TABLE t PARTITION (a = -1, b = DATE '2024-01-01', c = NULL, d) (x) VALUES (1)": {
    overwrite: true,
    columns: ['x'],
    partition: [
      { column: 'a', value: '-1' },
      { column: 'b', value: '2024-01-01' },
      { column: 'c', value: null },
      { column: 'd' },
    ],
  },
  'WITH a AS (SELECT 1) INSERT INTO t BY NAME (TABLE a)': { kind: 'Insert', byName: true, columns: undefined },
  'DROP DATABASE IF EXISTS d CASCADE': { kind: 'DropDatabase', ifExists: true, cascade: true },
  'ALTER TABLE t RENAME TO u': { kind: 'RenameTable', from: ['t'], to: ['u'] },
  'MSCK REPAIR TABLE t SYNC PARTITIONS': { kind: 'RepairTable', add: true, drop: true },
  'ANALYZE TABLE t COMPUTE STATISTICS FOR COLUMNS a, b': { columns: ['a', 'b'] },
  'CACHE LAZY TABLE t': { kind: 'CacheTable', lazy: true, query: undefined },
  'FROM json.`/a/b`': { plan: { kind: 'Read', format: 'json', paths: ['/a/b'], options: {} } },
}

describe('SQL statements', () => {
  for (const [text, expected] of Object.entries(STATEMENTS)) {
    it(text, () => {
      const statement = parse(text)
      for (const [key, value] of Object.entries(expected)) assert.deepEqual(statement[key], value)
    })
  }

  it('refuses by name what Spark has and flintframe lacks', () => {
    const refusals = {
      'LOAD DATA INPATH "x" INTO TABLE t': /LOAD/,
      'CREATE FUNCTION f AS "a.B"': /Java class/,
      'ALTER TABLE t SET LOCATION "x"': /ALTER TABLE … SET LOCATION/,
      'CREATE TABLE t (a INT GENERATED ALWAYS AS (1))': /GENERATED/,
      'SELECT * FROM t VERSION AS OF 1': /Time travel/,
    }
    for (const [text, message] of Object.entries(refusals)) {
      assert.throws(() => parse(text), { condition: 'NOT_IMPLEMENTED', message })
    }
  })

  it('reads a parameter of IDENTIFIER only as a name', () => {
    const table = (value) => parse('TABLE IDENTIFIER(:t)', new Map([['t', { kind: 'Literal', value, type: STRING }]]))
    assert.deepEqual(table('d.`a b`').plan, { kind: 'TableName', parts: ['d', 'a b'] })
    assert.throws(() => table('t UNION TABLE u'), { condition: 'PARSE_SYNTAX_ERROR' })
  })

  it('points at the line and column of a syntax error', () => {
    const message = /found '\)' \(line 2, column 12\)\n\nWHERE a IN \)\n {11}\^$/
    assert.throws(() => parse('SELECT a FROM t\nWHERE a IN )'), { name: 'ParseException', message })
  })
})

describe('types and names', () => {
  it('reads a type, or a struct written as its fields', () => {
    const read = (text) => simpleString(parseDataType(text))
    assert.equal(read('map<string,array<decimal>>'), 'map<string,array<decimal(10,0)>>')
    assert.equal(read('interval day to hour'), 'interval day to hour')
    assert.equal(read('interval int, `a b`: long'), 'struct<interval:int,a b:bigint>')
    assert.deepEqual(parseSchema('struct<a: int not null>'), parseSchema('a INT NOT NULL'))
  })

  it('splits names at the dots outside backquotes', () => {
    assert.deepEqual(parseMultipartName('a . `b.``c`'), ['a', 'b.`c'])
    assert.deepEqual(parseAttributeName('a b.`c.d`'), ['a b', 'c.d'])
    for (const name of ['a.', '.a', 'a..b', '`a', 'a`b`']) {
      assert.throws(() => parseAttributeName(name), { condition: 'INVALID_ATTRIBUTE_NAME_SYNTAX' })
    }
  })
})
