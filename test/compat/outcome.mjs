// Runs one case on flintframe, and gives its outcome in the form that record.py gives PySpark's.
import fs, { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { format } from 'node:util'
import * as flintframe from 'flintframe'

const { DataFrame, PySparkException, Row, functions: F, types: T } = flintframe
const vega = fileURLToPath(new URL('../../node_modules/vega-datasets/data', import.meta.url))
const EXPORTS = Object.fromEntries(Object.entries(flintframe).filter(([name]) => /^(?!default$)\w+$/.test(name)))

/** `spark` is a fresh session. The outcome of a failure carries the error itself as `cause`. */
export function outcomeOf(spark, testCase, prelude) {
  const parts = [prelude, testCase].filter(Boolean)
  const tmp = mkdtempSync(join(tmpdir(), 'flintframe-case-'))
  const capture = capturePrinting()
  let outcome
  try {
    for (const part of parts) for (const [key, value] of Object.entries(part.conf ?? {})) spark.conf.set(key, value)
    const result = runProgram(spark, parts, tmp)
    outcome = result instanceof DataFrame ? frameOutcome(result, testCase.partitions) : { value: plain(result) }
  } catch (cause) {
    if (!(cause instanceof PySparkException)) throw cause
    outcome = { error: { class: cause.name, condition: cause.getCondition() }, cause }
  } finally {
    capture.stop()
    rmSync(tmp, { recursive: true, force: true })
  }
  return capture.text ? { printed: capture.text, ...outcome } : outcome
}

function runProgram(spark, parts, tmp) {
  const asCall = (statement) => `spark.sql(${JSON.stringify(statement.replaceAll('${tmp}', tmp))})`
  const lines = parts.flatMap((part) => [...[part.sql ?? []].flat().map(asCall), ...(part.js?.split('\n') ?? [])])
  const source = `${lines.slice(0, -1).join('\n')}\n;return (${lines.at(-1)})`
  const scope = { ...EXPORTS, spark, F, T, tmp, vega, fs }
  if (/\bsc\b/.test(source)) scope.sc = spark.sparkContext
  return new Function(...Object.keys(scope), `{${source}}`)(...Object.values(scope))
}

function capturePrinting() {
  const { log } = console
  const { write } = process.stdout
  const capture = { text: '', stop: () => ((console.log = log), (process.stdout.write = write)) }
  console.log = (...args) => (capture.text += `${format(...args)}\n`)
  process.stdout.write = (text) => ((capture.text += text), true)
  return capture
}

function describeType(type) {
  const marked = (inner, nullable) => describeType(inner) + (nullable ? '' : '!')
  if (type instanceof T.StructType)
    return `struct<${type.fields.map((f) => `${f.name}:${marked(f.dataType, f.nullable)}`)}>`
  if (type instanceof T.ArrayType) return `array<${marked(type.elementType, type.containsNull)}>`
  if (type instanceof T.MapType)
    return `map<${describeType(type.keyType)},${marked(type.valueType, type.valueContainsNull)}>`
  return type.simpleString()
}

function frameOutcome(frame, byPartition) {
  const { fields } = frame.schema
  const names = fields.map((_, i) => `c${i}`)
  const asText = (name, i) => (fields[i].dataType instanceof T.BinaryType ? F.hex(name) : F.col(name).cast('string'))
  const text = frame.toDF(...names).select(names.map(asText))
  const schema = describeType(frame.schema)
  const arrays = (rows) => rows.map((row) => [...row])
  if (!byPartition) return { schema, rows: arrays(text.collect()) }
  const partitions = text.rdd.glom().collect().map(arrays)
  const filled = Object.fromEntries([...partitions.entries()].filter(([, rows]) => rows.length > 0))
  return { schema, numPartitions: partitions.length, partitions: filled }
}

function plain(value) {
  if (value === null || value === undefined) return null
  if (typeof value === 'boolean' || typeof value === 'string') return value
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : { long: String(value) }
  if (typeof value === 'number' || value instanceof Number)
    return Number.isFinite(+value) ? +value : { double: String(value) }
  if (value instanceof Uint8Array) return { binary: Buffer.from(value).toString('hex') }
  if (value instanceof Date) return { date: value.toISOString().slice(0, 23) }
  if (value instanceof Row && value.__fields__)
    return { row: [...value].map((item, i) => [value.__fields__[i], plain(item)]) }
  if (value instanceof Map) return { map: [...value].map(plain) }
  if ([Object.prototype, null].includes(Object.getPrototypeOf(value))) return { map: Object.entries(value).map(plain) }
  if (Symbol.iterator in value && !(value instanceof T.DataType)) return Array.from(value, plain)
  return { text: String(value) }
}
