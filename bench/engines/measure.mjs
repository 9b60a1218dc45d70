import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export const workload = JSON.parse(readFileSync(process.argv[2], 'utf8'))

/** A query file may also create and drop a view. Its answer is its last SELECT's. */
export function statementsOf(sql) {
  return sql
    .replace(/--.*/g, '')
    .split(';')
    .filter((text) => text.trim() !== '')
}

/** Runs each step once to warm up, then `repeats` times, and reports the median. `run` gives rows as arrays. */
export async function measure(run) {
  const steps = []
  for (const step of workload.steps) {
    const times = []
    let rows, cores
    for (let i = 0; i <= (step.repeats ?? workload.repeats); i++) {
      const scratch = mkdtempSync(join(tmpdir(), 'flintframe-bench-'))
      const [start, cpu] = [performance.now(), process.cpuUsage()]
      rows = await run(step, join(scratch, 'out'))
      times.push((performance.now() - start) / 1000)
      const { user, system } = process.cpuUsage(cpu)
      cores = (user + system) / 1e6 / times.at(-1)
      rmSync(scratch, { recursive: true })
    }
    const warm = times.slice(1).sort((a, b) => a - b)
    const text = (value) => (value instanceof Date ? value.toISOString().slice(0, 10) : String(value))
    steps.push({
      name: step.name,
      seconds: warm[(warm.length - 1) >> 1],
      cores,
      rows: rows.map((row) => row.map(text)),
    })
  }
  writeFileSync(process.argv[3], JSON.stringify({ steps, peakBytes: process.resourceUsage().maxRSS * 1024 }))
}
