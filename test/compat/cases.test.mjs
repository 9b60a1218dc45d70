import '../validate-plans.mjs'
import { assertAsRecorded, readCases, titleOf } from './case-files.mjs'
import { useCaseSession } from './case-session.mjs'
import { outcomeOf } from './outcome.mjs'

describe('answers recorded from PySpark', () => {
  const current = useCaseSession()

  for (const entry of readCases(process.env.CASES)) {
    it(titleOf(entry), () => {
      assertAsRecorded(outcomeOf(current.root.newSession(), entry.testCase, entry.prelude), entry.testCase)
    })
  }
})
