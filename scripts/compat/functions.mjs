// Scores flintframe on the SQL examples of every function in the installed Spark, by schema and by values.
//   node scripts/compat/functions.mjs            the score, and the functions that miss
//   node scripts/compat/functions.mjs NAME…      how those functions' examples differ
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { assertSameOutcome } from '../../test/compat/case-files.mjs'
import { outcomeOf } from '../../test/compat/outcome.mjs'
import { CACHE_FOLDER, sparkPython } from '../python.mjs'

/** These read the clock or the host, so Spark gave the same value twice only because it was asked twice in a row. */
const READS_CLOCK =
  /\b(current_(date|time|timestamp|user)|curdate|now|localtime(stamp)?|(session_)?user|unix_timestamp\(\))/i

function sparksAnswers() {
  const file = join(CACHE_FOLDER, 'function-examples-4.3.0.json')
  if (!existsSync(file)) {
    mkdirSync(CACHE_FOLDER, { recursive: true })
    const script = fileURLToPath(new URL('function_examples.py', import.meta.url))
    execFileSync(sparkPython(), [script, file], { cwd: tmpdir(), stdio: ['ignore', 2, 2] })
  }
  return JSON.parse(readFileSync(file, 'utf8'))
}

/** Why the example misses, or `undefined` when it passes. */
function differenceOf(spark, example) {
  let actual
  try {
    actual = outcomeOf(spark.newSession(), example)
    const bySchema = actual.rows && (example.varies || READS_CLOCK.test(example.sql.at(-1)))
    assertSameOutcome(bySchema ? { ...actual, rows: example.expect.rows } : actual, example)
    return undefined
  } catch (error) {
    if (error.code !== 'ERR_ASSERTION') return error.message.split('\n')[0]
    return `Spark ${JSON.stringify(example.expect)}\n    ours  ${JSON.stringify({ ...actual, cause: undefined })}`
  }
}

export function scoreFunctions(only = []) {
  const { functions, cases } = sparksAnswers()
  const spark = SparkSession.builder.master('local[4]').config('spark.sql.session.timeZone', 'UTC').getOrCreate()
  const chosen = cases.filter((example) => only.length === 0 || only.includes(example.function))
  const misses = chosen.map((example) => ({ ...example, why: differenceOf(spark, example) })).filter(({ why }) => why)
  spark.stop()
  const tested = new Set(cases.map((example) => example.function))
  const missed = new Set(misses.map((example) => example.function))
  // A function with no query among its examples cannot be shown to pass, so it counts as a miss.
  const missedFunctions = functions.filter((name) => missed.has(name) || !tested.has(name))
  return { examples: chosen.length, misses, functions: functions.length, missedFunctions }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const only = process.argv.slice(2)
  const { examples, misses, functions, missedFunctions } = scoreFunctions(only)
  if (only.length > 0) for (const { sql, why } of misses) console.log(`${sql.join('; ')}\n    ${why}`)
  else
    console.log(
      `Missed: ${missedFunctions.join(' ')}\n${functions - missedFunctions.length} of ${functions} functions pass`,
    )
  console.log(`${examples - misses.length} of ${examples} examples pass`)
}
