import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { SparkSession } from 'flintframe'
import { port } from 'flintframe/port'
import { execute, translateSource } from '../../../dist/port/compile.js'
import { typeErrorsOf } from './type-check.mjs'

const GIVEN = `
import datetime
from decimal import Decimal
from operator import add
from pyspark.sql import Row, functions as F
df = spark.createDataFrame([("Ada", 36)], ["name", "age"])
words = sc.parallelize(["a", "b"])
n = 5
xs = [1, 2, 3]
ages = {"Ada": 36}
`

const page = readFileSync(new URL('../../../docs/porting.md', import.meta.url), 'utf8')
const table = page.slice(page.indexOf('## Side by side'), page.indexOf('## `flintframe/python`'))
const rows = Array.from(table.matchAll(/^\| `(.*?)` \| `(.*)` \|$/gm), (row) =>
  row.slice(1).map((cell) => cell.replaceAll('\\|', '|')),
)

describe('the table in docs/porting.md', () => {
  after(() => SparkSession.getActiveSession()?.stop())

  for (const [python, typescript] of rows) {
    it(python, () => {
      const { code, problems } = port(GIVEN + python)
      assert.deepEqual(problems, [])
      assert.equal(code.trimEnd().split('\n').at(-1), typescript)
      const { log } = console
      console.log = () => {}
      try {
        execute(translateSource(GIVEN + python, 'javascript'), 'row.js')
      } finally {
        console.log = log
      }
    })
  }

  it('passes tsc --strict', () => {
    assert.ok(rows.length > 20)
    assert.deepEqual(typeErrorsOf({ table: port(GIVEN + rows.map(([python]) => python).join('\n')).code }), [])
  })
})
