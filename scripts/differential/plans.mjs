// Runs generated DataFrame programs on PySpark and on flintframe, and lists those whose rows or partitions differ.
//   node scripts/differential/plans.mjs FILE [COUNT [FIRST_SEED]]
// FILE keeps the programs with Spark's answers, in the format of test/compat. If it exists, Spark is not asked again.
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { assertSameOutcome } from '../../test/compat/case-files.mjs'
import { outcomeOf } from '../../test/compat/outcome.mjs'
import { sparkPython } from '../python.mjs'
import { generatedPlan } from './programs.mjs'

const [file, count = 200, firstSeed = 1] = process.argv.slice(2)
if (!existsSync(file)) {
  writeFileSync(
    file,
    Array.from({ length: +count }, (_, i) => `${JSON.stringify(generatedPlan(+firstSeed + i))}\n`).join(''),
  )
  const recorder = fileURLToPath(new URL('../../test/compat/record.py', import.meta.url))
  execFileSync(sparkPython(), [recorder, file], { stdio: 'inherit' })
}

const spark = SparkSession.builder.master('local[4]').getOrCreate()
const cases = readFileSync(file, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))
const differences = cases.flatMap((testCase, index) => {
  for (const [kind, anyOrder] of [
    ['rows or partitions', true],
    ['order within a partition', false],
  ]) {
    try {
      assertSameOutcome(outcomeOf(spark.newSession(), testCase), { ...testCase, anyOrder })
    } catch (error) {
      return [`${index + 1}: ${error.code === 'ERR_ASSERTION' ? kind : error.message}\n   ${testCase.js}`]
    }
  }
  return []
})
console.log([...differences, `${cases.length - differences.length} of ${cases.length} programs agree`].join('\n'))
process.exitCode = differences.length > 0 ? 1 : 0
