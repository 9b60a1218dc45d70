import assert from 'node:assert/strict'
import { SparkSession } from 'flintframe'
import { FAMILIES } from '../../../dist/functions/families.js'

/** The one value of a query, as `show` prints it. */
function shownValue(spark, sql) {
  const { log } = console
  const { write } = process.stdout
  let printed = ''
  console.log = (text) => (printed += `${text}\n`)
  process.stdout.write = (text) => ((printed += text), true)
  try {
    spark.sql(sql).toDF('v').show(1, { truncate: false, vertical: true })
  } finally {
    console.log = log
    process.stdout.write = write
  }
  return printed.split('\n')[1].slice(' v   | '.length).trimEnd()
}

describe('the examples in the function reference', () => {
  let spark

  before(() => {
    spark = SparkSession.builder.master('local[4]').getOrCreate().newSession()
    spark.conf.set('spark.sql.session.timeZone', 'UTC')
    spark.conf.set('spark.sql.timeType.enabled', true)
  })

  after(() => spark.stop())

  for (const { name, examples } of Object.values(FAMILIES).flat().flatMap(Object.values)) {
    for (const [sql, shown] of Object.entries(examples)) {
      it(`${name}: ${sql}`, () => assert.equal(shownValue(spark, `SELECT ${sql}`), shown.trimEnd()))
    }
  }
})
