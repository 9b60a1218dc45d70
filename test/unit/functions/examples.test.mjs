import assert from 'node:assert/strict'
import { SparkSession } from 'flintframe'
import { readCases } from '../../compat/case-files.mjs'
import { CASE_FILE, SETTINGS, declaredExamples } from '../../compat/declared-examples.mjs'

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
    for (const [key, value] of Object.entries(SETTINGS)) spark.conf.set(key, value)
  })

  after(() => spark.stop())

  for (const { name, sql, shown } of declaredExamples()) {
    it(`${name}: ${sql}`, () => assert.equal(shownValue(spark, sql), shown.trimEnd()))
  }

  it('are all among the cases that Spark has answered', () => {
    const answered = new Set([...readCases(CASE_FILE)].map(({ testCase }) => testCase.sql))
    const missing = declaredExamples().filter(({ sql }) => !answered.has(sql))
    assert.deepEqual(missing, [], 'Run node scripts/record-declared-examples.mjs.')
  })
})
