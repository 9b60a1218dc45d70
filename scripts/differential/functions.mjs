// Runs every scalar and aggregate function on generated columns in PySpark and in flintframe, and lists what differs.
//   node scripts/differential/functions.mjs FOLDER [SEED [FAMILY…]]
// FOLDER keeps a file of cases for each family, in the format of test/compat. Spark is asked only for answers it lacks.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SparkSession } from 'flintframe'
import { FAMILIES } from '../../dist/functions/families.js'
import { assertSameOutcome } from '../../test/compat/case-files.mjs'
import { outcomeOf } from '../../test/compat/outcome.mjs'
import { sparkPython } from '../python.mjs'
import { generatedCalls, isComparable } from './calls.mjs'

const [folder, seed = 1, ...only] = process.argv.slice(2)
const spark = SparkSession.builder.master('local[4]').config('spark.sql.session.timeZone', 'UTC').getOrCreate()

function caseFile(family) {
  const file = join(folder, `${family.toLowerCase().replaceAll(' ', '-')}.jsonl`)
  if (!existsSync(file)) {
    const definitions = FAMILIES[family].flatMap(Object.values).filter(isComparable)
    const cases = definitions.flatMap((definition) => generatedCalls(definition, spark.newSession(), +seed))
    writeFileSync(file, cases.map((testCase) => `${JSON.stringify(testCase)}\n`).join(''))
  }
  return file
}

function casesIn(file) {
  const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean)
  return lines.map((line, index) => ({ ...JSON.parse(line), place: `${file}:${index + 1}` }))
}

/** The first rows that differ, or else both outcomes. */
function describeDifference({ expect, sql }, { cause, ...actual }) {
  if (!expect.rows || expect.schema !== actual.schema) {
    const brief = ({ schema, error }) => schema ?? JSON.stringify(error)
    return `Spark ${brief(expect)}, ours ${brief(actual)} ${cause?.message ?? ''}\n    ${sql}`
  }
  const inputs = sql.split(' FROM VALUES ')[1].split(/(?<=\)), (?=\()/)
  const lines = expect.rows.flatMap(([wanted], i) => {
    const [got] = actual.rows[i]
    const input = expect.rows.length === inputs.length ? inputs[i] : inputs.join(', ')
    return got === wanted ? [] : [`${input}: Spark ${JSON.stringify(wanted)}, ours ${JSON.stringify(got)}`]
  })
  return [expect.schema, ...lines.slice(0, 3)].join('\n    ')
}

function differencesOf(testCase) {
  const heading = `${testCase.place} ANSI ${testCase.conf?.['spark.sql.ansi.enabled'] === 'false' ? 'off' : 'on'}`
  let actual
  try {
    actual = outcomeOf(spark.newSession(), testCase)
    assertSameOutcome(actual, testCase)
    return []
  } catch (error) {
    return [`${heading}: ${actual ? describeDifference(testCase, actual) : `${error}\n    ${testCase.sql}`}`]
  }
}

mkdirSync(folder, { recursive: true })
const files = (only.length > 0 ? only : Object.keys(FAMILIES)).map(caseFile)
const unanswered = files.filter((file) => casesIn(file).some(({ expect }) => !expect))
if (unanswered.length > 0) {
  const recorder = fileURLToPath(new URL('../../test/compat/record.py', import.meta.url))
  execFileSync(sparkPython(), [recorder, ...unanswered], { stdio: ['ignore', 'ignore', 'inherit'] })
}

const cases = files.flatMap(casesIn)
const differences = cases.flatMap(differencesOf)
const functions = new Set(cases.map(({ sql }) => sql.split('`')[1]))
const summary = `${cases.length - differences.length} of ${cases.length} cases agree, on ${functions.size} functions`
console.log([...differences, summary].join('\n'))
process.exitCode = differences.length > 0 ? 1 : 0
