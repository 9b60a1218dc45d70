import assert from 'node:assert/strict'
import { readFileSync, readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const FOLDER = fileURLToPath(new URL('cases/', import.meta.url))

/** Every case whose file's path holds `filter`, with the prelude that applies to it. */
export function* readCases(filter = '') {
  const files = readdirSync(FOLDER, { recursive: true }).filter(
    (file) => file.endsWith('.jsonl') && file.includes(filter),
  )
  for (const file of files.sort()) {
    let prelude
    for (const [index, line] of readFileSync(FOLDER + file, 'utf8')
      .split('\n')
      .entries()) {
      if (line.trim() === '') continue
      const entry = JSON.parse(line)
      if (entry.prelude) prelude = entry
      else yield { file, line: index + 1, testCase: entry, prelude }
    }
  }
}

export function titleOf({ file, line, testCase }) {
  return `${file}:${line} ${String(testCase.js ?? testCase.sql)
    .split('\n')
    .at(-1)
    .slice(0, 200)}`
}

export function assertSameOutcome({ cause, ...actual }, { expect, anyOrder }) {
  assert.ok(expect, 'This case has no recorded answer: run record.py.')
  if (cause && (!expect.error || actual.error.condition === 'INTERNAL_ERROR')) throw cause
  if (cause) {
    // Spark's internal conditions have no lasting names, and a raw JVM error has no class of PySpark's.
    if (!expect.error.condition || expect.error.condition.startsWith('_LEGACY'))
      actual.error.condition = expect.error.condition
    actual.error = Object.fromEntries(Object.keys(expect.error).map((key) => [key, actual.error[key]]))
  }
  const comparable = anyOrder ? inSortedOrder : (outcome) => outcome
  assert.deepEqual(comparable(actual), comparable(expect))
}

function inSortedOrder(outcome) {
  const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort()
  const { rows, partitions, value } = outcome
  if (rows) return { ...outcome, rows: sorted(rows) }
  if (partitions)
    return { ...outcome, partitions: Object.entries(partitions).map(([index, held]) => [index, sorted(held)]) }
  return Array.isArray(value) ? { ...outcome, value: sorted(value) } : outcome
}
