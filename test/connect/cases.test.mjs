// The recorded cases of test/compat, through Spark Connect. CASES=sql/ runs the files whose path holds that text.
// Of the cases that are a single SQL statement one in four is run, to keep the time down. ONE_IN=1 runs them all.
import { assertSameOutcome, readCases, titleOf } from '../compat/case-files.mjs'
import { outcomeOf } from '../compat/outcome.mjs'
import { connectAnswerOf } from './known-differences.mjs'
import { remoteSession } from './shared-server.mjs'
import { RETRIES, hasVaryingOrder, racesToBroadcast } from './spark-varies.mjs'

const SETTINGS = {
  'flintframe.connect.classicSlices': true,
  // Writes no checksum files, which the cases that list a folder do not expect.
  'fs.file.impl': 'org.apache.hadoop.fs.RawLocalFileSystem',
  'fs.file.impl.disable.cache': true,
}
const { CASES, ONE_IN = 4 } = process.env
const REFUSAL = /cannot run through Spark Connect/

/** Such a case reaches the server as text, so it tests little of ours but the reading of its result. */
function isOnlySql({ testCase, prelude }) {
  return typeof testCase.sql === 'string' && !testCase.js && !prelude?.js
}

describe('answers recorded from classic PySpark, through Spark Connect', function () {
  this.retries(RETRIES)
  let root

  before(() => (root = remoteSession(SETTINGS)))
  after(() => root.stop())

  for (const entry of readCases(CASES)) {
    if (entry.testCase.localOnly || entry.testCase.differs || entry.file.startsWith('rdd')) continue
    const connectAnswer = connectAnswerOf(entry)
    if (isOnlySql(entry) && entry.line % ONE_IN !== 0) continue
    it(titleOf(entry), function () {
      if (hasVaryingOrder(entry.testCase.js)) this.skip()
      const spark = root.newSession()
      try {
        // That answer came from PySpark's client, whose createDataFrame has no classic slices.
        if (connectAnswer) spark.conf.set('flintframe.connect.classicSlices', false)
        const outcome = outcomeOf(spark, entry.testCase, entry.prelude)
        if (REFUSAL.test(outcome.cause?.message)) this.skip()
        const { expect, anyOrder } = entry.testCase
        assertSameOutcome(outcome, { expect: connectAnswer ?? expect, anyOrder: anyOrder || racesToBroadcast(entry) })
      } finally {
        spark.stop()
      }
    })
  }
})
