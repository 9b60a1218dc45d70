// Makes a recorded case of every example that a function in lib/functions declares, and has Spark answer the new ones.
//   node scripts/record-declared-examples.mjs
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { readCases } from '../test/compat/case-files.mjs'
import { CASE_FILE, SETTINGS, declaredExamples } from '../test/compat/declared-examples.mjs'
import { SPARK_ENVIRONMENT, sparkPython } from './python.mjs'

const inCompat = (path) => fileURLToPath(new URL(`../test/compat/${path}`, import.meta.url))
const file = inCompat(`cases/${CASE_FILE}`)
const recorded = new Map([...readCases(CASE_FILE)].map(({ testCase }) => [testCase.sql, testCase]))
const cases = [...new Set(declaredExamples().map(({ sql }) => sql))].map((sql) => recorded.get(sql) ?? { sql })

writeFileSync(file, [{ prelude: true, conf: SETTINGS }, ...cases].map((entry) => `${JSON.stringify(entry)}\n`).join(''))
// The recorder also gives the file its usual spelling of numbers and text.
execFileSync(sparkPython(), [inCompat('record.py'), file], { env: SPARK_ENVIRONMENT, stdio: 'inherit' })
