import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { port } from '../port/index'
import { isNotebook } from '../port/syntax/notebook'
import { STANDARD_INPUT, readSource, reportProblems } from './source-text'
import { UsageError } from './usage'

interface Outcome {
  readonly lines: readonly string[]
  readonly errors: string
  readonly status: number | null
}

const CONTEXT_LINES = 3
const ERROR_LINES = 12

/** Spark starts with flintframe's one default that is not its own, which the program may still change. */
const SUBMIT_ARGUMENTS = '--conf spark.sql.adaptive.enabled=false --conf spark.ui.showConsoleProgress=false'

function outcomeOf(command: string, args: readonly string[], env = process.env): Outcome {
  const { stdout, stderr, status, error } = spawnSync(command, args, { env, encoding: 'utf8', maxBuffer: 2 ** 29 })
  if (error) throw new Error(`${command} could not be run: ${error.message}. Name a Python with --python.`)
  return { lines: stdout === '' ? [] : stdout.replace(/\r?\n$/, '').split(/\r?\n/), errors: stderr, status }
}

function runOnSpark(python: string, args: readonly string[]): Outcome {
  const probe = outcomeOf(python, ['-c', 'import pyspark, sys; print(sys.executable)'])
  if (probe.status !== 0) throw new Error(`${python} has no PySpark. Install it, or name another Python with --python.`)
  const submit = `${SUBMIT_ARGUMENTS} ${process.env.PYSPARK_SUBMIT_ARGS ?? 'pyspark-shell'}`
  const defaults = { PYSPARK_PYTHON: probe.lines.at(-1), PYTHONHASHSEED: '0', PYTHONIOENCODING: 'utf-8' }
  return outcomeOf(python, args, { ...defaults, ...process.env, PYSPARK_SUBMIT_ARGS: submit })
}

function differenceOf(spark: Outcome, ours: Outcome): string | undefined {
  const longer = spark.lines.length > ours.lines.length ? spark : ours
  const at = longer.lines.findIndex((_, i) => spark.lines[i] !== ours.lines[i])
  if (at < 0) return spark.status === ours.status ? undefined : 'The output is the same, but the exit status is not.'
  const before = spark.lines.slice(Math.max(at - CONTEXT_LINES, 0), at).map((line) => `            ${line}`)
  const [theirs, own] = [spark, ours].map(({ lines }) => lines[at] ?? '(the output has ended)')
  return [`The output differs at line ${at + 1}:`, ...before, `PySpark     ${theirs}`, `flintframe  ${own}`].join('\n')
}

function reportFailure(engine: string, { status, errors }: Outcome): void {
  if (status !== 0)
    console.log(
      `\n${engine} ended with status ${status}:\n${errors.trimEnd().split('\n').slice(-ERROR_LINES).join('\n')}`,
    )
}

/** The program really runs twice, with all that it writes. */
export function runVerify(given: string[]): number {
  const namesPython = given[0] === '--python'
  const python = namesPython ? given[1] : (process.env.FLINTFRAME_PYTHON ?? process.env.PYSPARK_PYTHON ?? 'python3')
  const args = given.slice(namesPython ? 2 : 0)
  const [path] = args
  if (path === undefined || path.startsWith(STANDARD_INPUT))
    throw new UsageError('name the file of the program to verify.')
  const source = readSource(path)
  if (isNotebook(source)) throw new UsageError('Python cannot run a notebook: export it as a script first.')
  const { problems } = port(source)
  reportProblems(path, problems)
  if (problems.length > 0) return 1
  const spark = runOnSpark(python, args)
  const ours = outcomeOf(process.execPath, [join(__dirname, 'main.js'), 'run', ...args])
  const difference = differenceOf(spark, ours)
  console.log(
    difference ?? `The output is the same: ${ours.lines.length} ${ours.lines.length === 1 ? 'line' : 'lines'}.`,
  )
  reportFailure('PySpark', spark)
  reportFailure('flintframe', ours)
  return difference === undefined && ours.status === 0 ? 0 : 1
}
