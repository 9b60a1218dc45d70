// Drives lib/formats by itself, on the calling thread, with rows of engine values.
import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
const { beginWrite, openScan, planScan, resolveSource } = require('../../../dist/formats/index.js')
const { PySparkException } = require('../../../dist/data/errors/exceptions.js')
const { loadCode } = require('../../../dist/host/index.js')
const { rowsOf } = require('../../../dist/data/vectors/vector.js')
const { batchOf } = require('../../../dist/data/vectors/vector-from-values.js')
const { newAttribute } = require('../../../dist/plan/expression.js')

const UTC = { 'spark.sql.session.timeZone': 'UTC' }

function contextOf(settings, partition = 0, metrics = {}) {
  const count = (name, amount) => (metrics[name] = (metrics[name] ?? 0) + amount)
  return {
    settings,
    partition,
    count,
    checkCancelled() {},
    warn: require('../../../dist/data/errors/warnings.js').warnOnce,
  }
}

function runner(settings) {
  return {
    defaultParallelism: 2,
    run(job) {
      const { code, payload, tasks } = job.next().value
      const task = loadCode(code)(payload, contextOf(settings))
      return job.next({ results: tasks.map(({ input, partition }) => task(input, contextOf(settings, partition))) })
        .value
    },
  }
}

const lowerKeys = (options) =>
  Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toLowerCase(), String(value)]))

/** `where` is given the columns by name, and returns filters. */
export function read(format, path, { schema, options = {}, conf, table, buckets, columns, where = () => [] } = {}) {
  const settings = { ...UTC, ...conf }
  const request = { kind: 'Read', format, paths: [path], options: lowerKeys(options), schema }
  const source = resolveSource(request, settings, runner(settings), table)
  const all = source.schema.fields.map(newAttribute)
  const output = all.filter(({ name }) => !columns || columns.includes(name))
  const filters = where(Object.fromEntries(all.map((attribute) => [attribute.name, attribute])))
  const scan = planScan(source, { all, output, filters, buckets }, settings, 2)
  const open = openScan(scan.format, structuredClone(scan.request), contextOf(settings))
  const metrics = {}
  const partitions = scan.partitions.map((input, i) =>
    [...open(input, contextOf(settings, i, metrics), {})].flatMap(rowsOf),
  )
  return { source, scan, metrics, partitions, rows: partitions.flat(), names: output.map(({ name }) => name) }
}

/** One task writes all of `batches`, each a list of rows. */
export function write(format, path, schema, batches, { options = {}, conf, ...command } = {}) {
  const settings = { ...UTC, ...conf }
  const full = { kind: 'Write', target: { path }, format, mode: 'overwrite', partitionBy: [], sortBy: [], ...command }
  const pending = beginWrite({ ...full, options: lowerKeys(options) }, schema, settings)
  const { code, payload } = pending.sink
  const types = schema.fields.map(({ type }) => type)
  const task = loadCode(code)(structuredClone(payload), contextOf(settings))
  pending.commit([
    task(
      batches.map((rows) => batchOf(types, rows)),
      contextOf(settings),
    ),
  ])
}

/** A folder for the enclosing suite. Each call of the result gives a new path in it, with `content` if there is any. */
export function useScratch() {
  let folder
  let count = 0
  before(() => (folder = mkdtempSync(join(tmpdir(), 'flintframe-formats-'))))
  after(() => rmSync(folder, { recursive: true, force: true }))
  return (name, content) => {
    const path = join(folder, String(count++), name)
    mkdirSync(dirname(path))
    if (content !== undefined) writeFileSync(path, content)
    return path
  }
}

export function dataFileIn(folder) {
  return join(
    folder,
    readdirSync(folder).find((name) => name.startsWith('part-')),
  )
}

export function withWarnings(action) {
  const { warn } = console
  const warnings = []
  console.warn = (message) => warnings.push(message)
  try {
    return { ...action(), warnings }
  } finally {
    console.warn = warn
  }
}

export function assertFails(action, condition, message) {
  assert.throws(action, (error) => {
    assert.ok(error instanceof PySparkException, error)
    assert.equal(error.condition, condition, error.message)
    assert.match(error.message, message)
    return true
  })
}

/** A damaged file may still be a valid one. What it may not do is fail without a class, or blame flintframe. */
export function assertReadsOrFailsWithClass(action) {
  try {
    withWarnings(action)
  } catch (error) {
    if (!(error instanceof PySparkException) || error.condition === 'INTERNAL_ERROR') throw error
  }
}
