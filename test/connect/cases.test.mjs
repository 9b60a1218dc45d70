// The recorded cases of test/compat, through Spark Connect. CASES=sql/ runs the files whose path holds that text.
import { assertSameOutcome, readCases, titleOf } from '../compat/case-files.mjs'
import { outcomeOf } from '../compat/outcome.mjs'
import { knownDifference } from './known-differences.mjs'
import { remoteSession } from './shared-server.mjs'

const REFUSAL = /cannot run through Spark Connect/

describe('answers recorded from classic PySpark, through Spark Connect', () => {
  let root

  before(() => (root = remoteSession({ 'flintframe.connect.classicSlices': true })))
  after(() => root.stop())

  for (const entry of readCases(process.env.CASES)) {
    if (entry.testCase.localOnly || entry.file.startsWith('rdd')) continue
    it(titleOf(entry), function () {
      if (knownDifference(entry)) this.skip()
      const spark = root.newSession()
      try {
        const outcome = outcomeOf(spark, entry.testCase, entry.prelude)
        if (REFUSAL.test(outcome.cause?.message)) this.skip()
        assertSameOutcome(outcome, entry.testCase)
      } finally {
        spark.stop()
      }
    })
  }
})
