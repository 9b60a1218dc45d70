// The recorded cases of test/compat, through Spark Connect. CASES=sql/ runs the files whose path holds that text.
// Of the cases that are a single SQL statement one in four is run, to keep the time down. ONE_IN=1 runs them all.
import { readFileSync } from 'node:fs'
import { assertSameOutcome, readCases, titleOf } from '../compat/case-files.mjs'
import { outcomeOf } from '../compat/outcome.mjs'
import { remoteSession } from './shared-server.mjs'
import { RETRIES, hasVaryingOrder } from './spark-varies.mjs'

const SETTINGS = {
  'flintframe.connect.classicSlices': true,
  // Writes no checksum files, which the cases that list a folder do not expect.
  'fs.file.impl': 'org.apache.hadoop.fs.RawLocalFileSystem',
  'fs.file.impl.disable.cache': true,
}
const { CASES, ONE_IN = 4 } = process.env
const REFUSAL = /cannot run through Spark Connect/

/** By reason and then by file, the programs on which Spark Connect itself differs from classic Spark. */
const KNOWN_DIFFERENCES = JSON.parse(readFileSync(new URL('known-differences.json', import.meta.url), 'utf8'))

function isKnownDifference({ file, testCase }) {
  return Object.values(KNOWN_DIFFERENCES).some((files) => files[file]?.includes(testCase.js))
}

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
    if (isOnlySql(entry) && entry.line % ONE_IN !== 0) continue
    it(titleOf(entry), function () {
      if (isKnownDifference(entry) || hasVaryingOrder(entry.testCase.js)) this.skip()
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
