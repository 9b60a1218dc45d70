// Has PySpark's own Connect client answer every case in test/connect/known-differences.json, and rewrites that file.
// To propose a case, add its program there with `null` as the answer. One that gives the classic answer is removed.
//   node scripts/record-connect-differences.mjs
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { format } from 'prettier'
import { readCases } from '../test/compat/case-files.mjs'
import { FILE, KNOWN_DIFFERENCES } from '../test/connect/known-differences.mjs'
import { mochaGlobalSetup as startServer, mochaGlobalTeardown as stopServer } from '../test/connect/shared-server.mjs'
import { SPARK_ENVIRONMENT, connectClientPython } from './python.mjs'

const RECORDER = fileURLToPath(new URL('../test/connect/record_differences.py', import.meta.url))

function listedCases() {
  return Object.entries(KNOWN_DIFFERENCES).flatMap(([reason, files]) =>
    Object.entries(files).flatMap(([file, programs]) =>
      Object.keys(programs).map((program) => {
        const found = [...readCases(file)].filter(({ testCase }) => testCase.js === program)
        if (found.length !== 1) throw new Error(`${file} has ${found.length} cases of this program:\n${program}`)
        return { reason, ...found[0] }
      }),
    ),
  )
}

async function answersTo(cases) {
  const python = connectClientPython()
  await startServer()
  try {
    const options = { input: JSON.stringify(cases), env: SPARK_ENVIRONMENT, stdio: ['pipe', 'pipe', 'inherit'] }
    return JSON.parse(execFileSync(python, [RECORDER, process.env.FLINTFRAME_TEST_SERVER], options))
  } finally {
    await stopServer()
  }
}

const cases = listedCases()
const answers = await answersTo(cases)
const confirmed = {}
cases.forEach(({ reason, file, line, testCase }, i) => {
  if (isDeepStrictEqual(answers[i], testCase.expect)) console.log(`${file}:${line} gives the classic answer. Removed.`)
  else ((confirmed[reason] ??= {})[file] ??= {})[testCase.js] = answers[i]
})
writeFileSync(FILE, await format(JSON.stringify(confirmed), { parser: 'json', printWidth: 120 }))
