// The recorded cases are tiny, so by themselves they reach neither the pool nor the disk. This runs them under settings
// that force one of those, and hands over each case's metrics, to show that it was reached.
import assert from 'node:assert/strict'
import { assertAsRecorded, readCases, titleOf } from '../compat/case-files.mjs'
import { useCaseSession } from '../compat/case-session.mjs'
import { outcomeOf } from '../compat/outcome.mjs'

/**
 * `checkStage` is given every stage that a case ran. `reached` says whether a task took the forced path, and `least`
 * in what share of each folder's cases one must have.
 */
export function itRunsForcedCases({
  settings,
  confOf = () => ({}),
  compare = assertAsRecorded,
  checkStage,
  reached,
  least,
}) {
  const current = useCaseSession(settings)
  const folders = new Map()
  let lastJob = -1

  function newStages() {
    const jobs = current.root.sparkContext.jobs.filter(({ id }) => id > lastJob)
    lastJob = jobs.at(-1)?.id ?? lastJob
    return jobs.flatMap(({ stages }) => stages)
  }

  for (const entry of readCases(process.env.CASES)) {
    it(titleOf(entry), () => {
      const spark = current.root.newSession()
      for (const [key, value] of Object.entries(confOf(entry))) spark.conf.set(key, value)
      const outcome = outcomeOf(spark, entry.testCase, entry.prelude)
      const stages = newStages()
      const [folder] = entry.file.split(/[\\/]/)
      if (!folders.has(folder)) folders.set(folder, [])
      folders.get(folder).push(stages.some(({ tasks }) => tasks.some(reached)))
      compare(outcome, entry.testCase)
      stages.forEach(checkStage)
    })
  }

  if (process.env.CASES) return
  for (const [folder, share] of Object.entries(least)) {
    it(`takes the forced path in ${100 * share}% of the cases of ${folder}/`, () => {
      const cases = folders.get(folder)
      const count = cases.filter(Boolean).length
      assert.ok(count >= share * cases.length, `Only ${count} of ${cases.length} did.`)
    })
  }
}
