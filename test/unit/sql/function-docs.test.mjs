import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { F, SparkSession } from 'flintframe'
import { prettyText } from '../../../dist/functions/cast/to-text.js'
import { FAMILIES } from '../../../dist/functions/families.js'
import { rowsOf } from '../../../dist/data/vector.js'

const require = createRequire(import.meta.url)
const DEFINITIONS = Object.values(FAMILIES).flatMap((files) => files.flatMap((file) => Object.values(file)))

describe('the generated functions', () => {
  it('are current', () => {
    execFileSync(process.execPath, [require.resolve('../../../scripts/generate-functions.mjs'), '--docs', '--check'])
  })

  it("cover all of PySpark's", () => {
    const names = Object.keys(require('../../../scripts/function-signatures.json'))
    assert.deepEqual(
      names.filter((name) => typeof F[name] !== 'function'),
      [],
    )
  })
})

describe("the definitions' examples", () => {
  let spark

  /** Each row as `show` would print its cells. */
  function shownRows(sql) {
    const df = spark.sql(`SELECT ${sql}`)
    const formats = df.plainSchema.fields.map(({ type }) => prettyText(type, spark.settings))
    const rows = spark.backend.collect(df.plan).flatMap(rowsOf)
    return rows.map((row) => row.map((value, i) => (value === null ? 'NULL' : formats[i](value))))
  }

  before(() => {
    spark = SparkSession.builder.getOrCreate().newSession()
    spark.conf.set('spark.sql.session.timeZone', 'UTC')
    spark.conf.set('spark.sql.shuffle.partitions', 2)
    spark.conf.set('spark.sql.timeType.enabled', true)
  })

  for (const { name, examples } of DEFINITIONS.filter(({ examples }) => Object.keys(examples).length > 0)) {
    it(name, () => {
      for (const [sql, result] of Object.entries(examples)) {
        assert.equal(
          shownRows(sql)
            .map((cells) => cells.join(' '))
            .join(', '),
          result,
          sql,
        )
      }
    })
  }
})
