// A result as the lines that Spark's harness writes.
import { createRequire } from 'node:module'

// An `import` would leave these empty in `require.cache` while the package loads, and its code cache would take them.
const require = createRequire(import.meta.url)
const { rowsOf } = require('../../dist/data/vectors/vector.js')
const { simpleString } = require('../../dist/data/types/data-types.js')
const { prettyText } = require('../../dist/semantics/casts/cast-to-text.js')

const HIDDEN = '[not included in comparison]'

export function resultOf(spark, sql, warehouse) {
  const { plan } = spark.sql(sql)
  const schema = spark.backend.schemaOf(plan)
  const rows = spark.backend.collect(plan).flatMap(rowsOf)
  const lines = linesOf(sql, schema, rows, spark.backend.settings.getAll())
  return { schema: simpleString(schema), lines: lines.map((line) => masked(line, warehouse)) }
}

function linesOf(sql, { fields }, rows, settings) {
  const names = fields.map(({ name }) => name).join()
  const statement = sql.replace(/^(\s*--.*\n)*\s*/, '')
  if (/^desc/i.test(statement) && names === 'col_name,data_type,comment')
    return rows.map((row) => row.map((cell) => (cell ?? '').padEnd(20)).join('\t'))
  if (/^show\s+(tables|views)\b/i.test(statement)) return rows.map((row) => row[1])
  const texts = fields.map(({ type }) => textOf(type, false, settings))
  return rows.map((row) => row.map((value, i) => texts[i](value)).join('\t'))
}

function textOf(type, isNested, settings) {
  const text = nonNullTextOf(type, isNested, settings)
  return (value) => (value === null ? (isNested ? 'null' : 'NULL') : text(value))
}

function nonNullTextOf(type, isNested, settings) {
  const inner = (part) => textOf(part, true, settings)
  switch (type.kind) {
    case 'string':
      return (text) => (isNested ? `"${text}"` : text)
    case 'binary':
      if (settings['spark.sql.binaryOutputStyle']) return prettyText(type, settings)
      return (bytes) => Buffer.from(bytes).toString()
    case 'array':
      return (items) => `[${items.map(inner(type.element))}]`
    case 'map':
      return ([keys, values]) =>
        `{${keys.map((key, i) => `${inner(type.key)(key)}:${inner(type.value)(values[i])}`).sort()}}`
    case 'struct':
      return (values) => `{${type.fields.map((field, i) => `"${field.name}":${inner(field.type)(values[i])}`)}}`
    case 'year_month_interval':
      return (months) => `${months < 0 ? '-' : ''}${Math.trunc(Math.abs(months) / 12)}-${Math.abs(months) % 12}`
    case 'day_time_interval':
      // The suite's rows pass through an encoder, which drops what is finer than the type's last field.
      return (micros) => durationText(BigInt(micros) - (BigInt(micros) % LAST_FIELD_MICROS[type.end]))
    default:
      return prettyText(type, settings)
  }
}

const LAST_FIELD_MICROS = { day: 86_400_000_000n, hour: 3_600_000_000n, minute: 60_000_000n, second: 1n }

function durationText(micros) {
  if (micros < 0n) return `-${durationText(-micros)}`
  const seconds = micros / 1_000_000n
  const clock = [(seconds / 3600n) % 24n, (seconds / 60n) % 60n, seconds % 60n].map((n) => `${n}`.padStart(2, '0'))
  return `${seconds / 86_400n} ${clock.join(':')}.${`${micros % 1_000_000n}`.padStart(6, '0')}000`
}

/** Hides what the harness hides: ids, the warehouse's path, times and owners. */
function masked(line, warehouse) {
  const folder = warehouse.replace(/[^\w/]/g, '\\$&')
  return line
    .replace(/#\d+/g, '#x')
    .replace(/plan_id=\d+/g, 'plan_id=x')
    .replace(new RegExp(`Location.*${folder}/`, 'g'), `Location ${HIDDEN}/{warehouse_dir}/`)
    .replace(new RegExp(`file:[^\\s,]*${folder}`, 'g'), `file:${HIDDEN}/{warehouse_dir}`)
    .replace(/(Created By|Created Time|Last Access).*/g, `$1 ${HIDDEN}`)
    .replace(/Owner[\t ]+.*/g, `Owner\t${HIDDEN}`)
    .replace(/Partition Statistics\t\d+/g, `Partition Statistics\t${HIDDEN}`)
    .replace(/@\w*,/g, '@xxxxxxxx,')
    .replace(/\*\(\d+\) /g, '*')
    .replace(new RegExp(`"location":.*?${folder}/`, 'g'), `"location": "${HIDDEN}/{warehouse_dir}/`)
    .replace(/"(created_by|created_time|last_access|owner)":".*?"/g, `"$1 ${HIDDEN}":"None"`)
    .replace(/"(transient_lastDdlTime|partition_statistics)":"\d+"/g, `"$1 ${HIDDEN}":"None"`)
    .replace(/transient_lastDdlTime=\d+/g, `transient_lastDdlTime=${HIDDEN}`)
}
