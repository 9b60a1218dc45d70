// Scores flintframe on the examples in PySpark's docstrings: each docstring is ported, run and compared as doctest would.
//   node scripts/compat/docstrings.mjs           the score, and the docstrings that miss
//   node scripts/compat/docstrings.mjs --why     the same, with a line on each miss
//   node scripts/compat/docstrings.mjs NAME…     how those differ: `abs`, `DataFrame.join`, or `RDD` for a whole class
//   node scripts/compat/docstrings.mjs --code NAME…    the same, with the JavaScript that ran
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { SparkSession } from 'flintframe'
import { execute, translateSession } from '../../dist/port/compile.js'
import { CACHE_FOLDER, sparkPython } from '../python.mjs'
import { mismatchOf } from './docstrings-check.mjs'

/** Spark's default where ours differs, and the TIME type, which the examples use without switching it on. */
const SETTINGS = { 'spark.sql.adaptive.enabled': true, 'spark.sql.timeType.enabled': true }

function extracted() {
  const script = fileURLToPath(new URL('docstrings.py', import.meta.url))
  const version = createHash('sha1').update(readFileSync(script)).digest('hex').slice(0, 8)
  const file = join(CACHE_FOLDER, `docstrings-4.3.0-${version}.json`)
  if (!existsSync(file)) {
    mkdirSync(CACHE_FOLDER, { recursive: true })
    execFileSync(sparkPython(), [script, file], { stdio: ['ignore', 2, 2] })
  }
  return JSON.parse(readFileSync(file, 'utf8'))
}

function capturing(run) {
  const [write, writeError] = [process.stdout.write, process.stderr.write]
  let output = ''
  process.stdout.write = (text) => Boolean((output += text))
  process.stderr.write = () => true
  try {
    run()
    return { output }
  } catch (error) {
    return { output, error }
  } finally {
    process.stdout.write = write
    process.stderr.write = writeError
  }
}

/** Runs in an empty folder, on a session with Spark's own defaults, so that no docstring depends on another. */
function inFreshSession(run) {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'flintframe-docstring-'))]
  process.chdir(folder)
  const spark = SparkSession.builder.master('local[4]').config(SETTINGS).getOrCreate()
  try {
    spark.sparkContext.setCheckpointDir(folder)
    run()
  } finally {
    SparkSession.getActiveSession()?.stop()
    spark.stop()
    process.chdir(home)
    rmSync(folder, { recursive: true, force: true })
  }
}

function runDocstring({ examples }, globals) {
  const chosen = examples.filter(({ flags }) => !flags.includes('SKIP'))
  const sources = chosen.map(({ source }) => source)
  const words = new Set(sources.join('\n').match(/\w+/g))
  const imports = Object.entries(globals).flatMap(([name, statement]) => (words.has(name) ? [statement] : []))
  const failures = []
  const runInput = (index, run) => {
    const outcome = capturing(run)
    const got = mismatchOf(chosen[index], outcome)
    if (got !== undefined) failures.push({ ...chosen[index], got, isError: Boolean(outcome.error) })
  }
  let program
  try {
    program = translateSession(imports.join('\n'), sources)
    inFreshSession(() => execute(program, 'docstring.js', { runInput }))
  } catch (error) {
    failures.push({ source: '', want: '', got: error.stack })
  }
  return { failures, problems: program?.problems ?? [], code: program?.text, isSkipped: chosen.length === 0 }
}

/** A docstring passes when all of it is ported and every example that doctest would run gives what it shows. */
export function scoreDocstrings(only = []) {
  process.env.TZ = 'UTC'
  const { modules, docstrings } = extracted()
  const isChosen = ({ name }) =>
    only.length === 0 || only.some((each) => each === name || name.split('.').includes(each))
  return docstrings.filter(isChosen).map((docstring) => {
    const result = runDocstring(docstring, modules[docstring.module])
    return { name: docstring.name, passes: result.failures.length + result.problems.length === 0, ...result }
  })
}

export function reasonOf({ problems, failures: [first] }) {
  if (problems.length > 0) return `not ported: ${problems.map(({ message }) => message).join('; ')}`
  if (first.raises && first.isError) return `our wording: ${first.got.split('\n')[0]}`
  return /^[\w.]+(Error|Exception): /.test(first.got)
    ? first.got.split('\n')[0].replace(/^[a-z.]+\./, '')
    : 'other output'
}

function explain({ name, problems, failures, code }, showsCode) {
  console.log(`=== ${name}${showsCode ? `\n${code}` : ''}`)
  for (const { message } of problems) console.log(`not ported: ${message}`)
  for (const { source, want, got } of failures) console.log(`>>> ${source}--- PySpark\n${want}--- ours\n${got}`)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const options = { why: { type: 'boolean' }, code: { type: 'boolean' } }
  const { values, positionals } = parseArgs({ options, allowPositionals: true })
  const results = scoreDocstrings(positionals)
  const misses = results.filter(({ passes }) => !passes)
  if (values.why) for (const miss of misses) console.log(`${miss.name}: ${reasonOf(miss).slice(0, 160)}`)
  else if (positionals.length > 0) for (const result of values.code ? results : misses) explain(result, values.code)
  else console.log(`Missed: ${misses.map(({ name }) => name).join(' ')}`)
  console.log(`${results.length - misses.length} of ${results.length} docstrings pass`)
}
