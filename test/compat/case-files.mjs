import assert from 'node:assert/strict'
import { readFileSync, readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const FOLDER = fileURLToPath(new URL('cases/', import.meta.url))
const NO_ANSWER = 'This case has no recorded answer: run record.py.'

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

/** The class that stands here for each of Python's own, and for a JVM class that PySpark has no name for. */
const CLASSES = {
  AssertionError: 'PySparkAssertionError',
  AttributeError: 'PySparkAttributeError',
  IndexError: 'PySparkIndexError',
  KeyError: 'PySparkKeyError',
  TypeError: 'PySparkTypeError',
  ValueError: 'PySparkValueError',
  CatalogNotFoundException: 'SparkException',
  SparkClassNotFoundException: 'SparkException',
  SqlScriptingException: 'SparkException',
}

/** Holds a case to Spark's answer, or, if it is marked `differs`, to another one. */
export function assertAsRecorded(outcome, testCase) {
  if (!testCase.differs) return assertSameOutcome(outcome, testCase)
  assert.ok(testCase.expect, NO_ANSWER)
  if (isOurFault(outcome)) throw outcome.cause
  // With `anyOrder`, the order is all that may differ.
  if (testCase.anyOrder) assertSameOutcome(outcome, testCase)
  assert.notDeepEqual(
    ...comparablePair(outcome, testCase.expect),
    "This case gives Spark's answer. Remove its `differs`, and correct docs/differences.md.",
  )
}

export function assertSameOutcome(outcome, { expect, anyOrder }) {
  assert.ok(expect, NO_ANSWER)
  if (outcome.cause && (!expect.error || isOurFault(outcome))) throw outcome.cause
  const pair = comparablePair(outcome, expect)
  assert.deepEqual(...(anyOrder ? pair.map(inSortedOrder) : pair))
}

function isOurFault({ error }) {
  return error?.condition === 'INTERNAL_ERROR'
}

/** Our errors always have a condition, so where Spark's has none the classes alone are compared. */
function comparablePair(outcome, expect) {
  const actual = { ...outcome }
  delete actual.cause
  if (!actual.error || !expect.error) return [actual, expect]
  const { class: name, condition } = expect.error
  return [
    { ...actual, error: { ...actual.error, condition: condition === null ? null : actual.error.condition } },
    { ...expect, error: { class: CLASSES[name] ?? name, condition } },
  ]
}

function inSortedOrder(outcome) {
  const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort()
  const { rows, partitions, value } = outcome
  if (rows) return { ...outcome, rows: sorted(rows) }
  if (partitions)
    return { ...outcome, partitions: Object.entries(partitions).map(([index, held]) => [index, sorted(held)]) }
  return Array.isArray(value) ? { ...outcome, value: sorted(value) } : outcome
}
