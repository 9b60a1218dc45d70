// Scores flintframe on the SQL examples of every function in the installed Spark, by schema and by values.
//   node scripts/compat/functions.mjs            the score, and the functions that miss
//   node scripts/compat/functions.mjs NAME…      how those functions' examples differ
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { assertSameOutcome } from '../../test/compat/case-files.mjs'
import { outcomeOf } from '../../test/compat/outcome.mjs'
import { CACHE_FOLDER, sparkPython } from '../python.mjs'
import { isInRange, varies } from './varying-examples.mjs'

function sparksAnswers() {
  const file = join(CACHE_FOLDER, 'function-answers-4.3.0.json')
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
    const started = Date.now()
    actual = outcomeOf(spark.newSession(), example)
    const valueOf = (sql) => spark.sql(sql).first()[0]
    if (actual.rows && varies(example)) assert.ok(isInRange(example, actual, { started, ended: Date.now(), valueOf }))
    else assertSameOutcome(actual, example)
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
  return { examples: chosen, misses, functions: functions.length, missedFunctions }
}

/** Examples that must equal Spark's are counted apart from those that can only be held to a type and a range. */
export function exampleSummary({ examples, misses }) {
  const [fixed, varying] = [false, true].map((wanted) => {
    const [all, missed] = [examples, misses].map((list) => list.filter((example) => varies(example) === wanted).length)
    return `${all - missed} of ${all}`
  })
  return `${fixed} examples give Spark's answer, and ${varying} that vary have its type and range`
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const only = process.argv.slice(2)
  const { examples, misses, functions, missedFunctions } = scoreFunctions(only)
  if (only.length > 0) for (const { sql, why } of misses) console.log(`${sql.join('; ')}\n    ${why}`)
  else
    console.log(
      `Missed: ${missedFunctions.join(' ')}\n${functions - missedFunctions.length} of ${functions} functions pass`,
    )
  console.log(exampleSummary({ examples, misses }))
}
