// Runs one engine in a process of its own, so that engines share no memory and no warm-up.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SPARK_ENVIRONMENT, sparkPython } from '../scripts/python.mjs'

function launch(engine, folder, args = [], oneCore = false) {
  const isSpark = engine === 'spark'
  const script = fileURLToPath(new URL(`${folder}/${engine}.${isSpark ? 'py' : 'mjs'}`, import.meta.url))
  const program = isSpark ? sparkPython() : process.execPath
  const env = isSpark ? { ...SPARK_ENVIRONMENT, PYSPARK_PYTHON: program } : SPARK_ENVIRONMENT
  const [command, ...rest] = [...(oneCore ? ['taskset', '--cpu-list', '0'] : []), program, script, ...args]
  return execFileSync(command, rest, { env, cwd: tmpdir(), encoding: 'utf8', stdio: 'pipe' })
}

export function runWorkload(engine, workload, { threads = 2, repeats, oneCore }) {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-bench-'))
  const [input, output] = [join(folder, 'workload.json'), join(folder, 'result.json')]
  try {
    const steps = workload.steps.filter(({ without }) => without !== engine)
    writeFileSync(input, JSON.stringify({ ...workload, steps, threads, repeats }))
    launch(engine, 'engines', [input, output], oneCore)
    return JSON.parse(readFileSync(output, 'utf8'))
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/** Times a whole process that groups 20 rows: the median of three. */
export function runStartup(engine) {
  const runs = [0, 1, 2].map(() => {
    const start = performance.now()
    const printed = launch(engine, 'startup')
    return {
      seconds: (performance.now() - start) / 1000,
      rows: printed
        .trim()
        .split('\n')
        .map((line) => [line]),
    }
  })
  return { steps: [{ name: '20 rows, whole process', ...runs.sort((a, b) => a.seconds - b.seconds)[1] }] }
}
