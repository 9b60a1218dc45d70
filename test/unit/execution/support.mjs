import fc from 'fast-check'
import { SparkSession } from 'flintframe'
import { cheapToTake, sliceVector, takeVector } from '../../../dist/data/vectors/vector-kernels.js'
import { toLong } from '../../../dist/data/values/long.js'
import { vectorOf } from '../../../dist/data/vectors/vector-from-values.js'
import { parseDataType } from '../../../dist/planner/parser/sql-parser.js'

export const typeOf = parseDataType

// prettier-ignore
export const TYPES = [
  'boolean', 'tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'decimal(9,2)', 'decimal(18,0)', 'decimal(38,6)',
  'string', 'binary', 'date', 'timestamp', 'array<int>', 'struct<a:string,b:double>',
].map((name) => typeOf(name))

export function check(property, numRuns = 150) {
  fc.assert(property, { seed: 20_240_611, numRuns })
}

/** Small values, which repeat, and values around the edges of 32 bits, of a double's integers and of the range. */
function integers(min, max) {
  const edges = [2n ** 31n, 2n ** 32n, 2n ** 52n, 2n ** 53n, max].flatMap((edge) => [
    edge - 1n,
    edge,
    -edge,
    -edge - 1n,
  ])
  const inRange = edges.filter((edge) => edge >= min && edge <= max)
  return fc.oneof(fc.bigInt(-3n, 3n), fc.bigInt(min, max), fc.constantFrom(...inRange)).map(toLong)
}

const signed = (bits) => integers(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n)
const SPECIAL_NUMBERS = fc.constantFrom(NaN, -0, 0, 1, -1, 2.5, Infinity, -Infinity)
export const TEXT = fc.string({ unit: fc.constantFrom('a', 'a', 'b', '\0', '%', 'é', '～', '😀'), maxLength: 9 })

function nonNullValues(type) {
  switch (type.kind) {
    case 'boolean':
      return fc.boolean()
    case 'byte':
      return signed(8n)
    case 'short':
      return signed(16n)
    case 'int':
    case 'date':
      return signed(32n)
    case 'float':
      return fc.oneof(SPECIAL_NUMBERS, fc.float())
    case 'double':
      return fc.oneof(SPECIAL_NUMBERS, fc.double())
    case 'decimal':
      return integers(1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n)
    case 'string':
      return TEXT
    case 'binary':
      return fc.uint8Array({ maxLength: 5 })
    case 'array':
      return fc.array(valuesOfType(type.element), { maxLength: 3 })
    case 'struct':
      return fc.tuple(...type.fields.map((field) => valuesOfType(field.type)))
    case 'map':
      return fc.array(valuesOfType(type.value), { maxLength: 3 }).map((values) => [values.map((_, i) => i), values])
    default:
      return signed(64n)
  }
}

export function valuesOfType(type) {
  return fc.option(nonNullValues(type), { freq: 6 })
}

/** The same values in the forms that operators meet: plain, cut from a longer vector, and with a small dictionary. */
const FORMS = [
  vectorOf,
  (type, values) => sliceVector(vectorOf(type, [...values, ...values]), values.length, 2 * values.length),
  (type, values) => {
    if (type.kind !== 'string') return cheapToTake(vectorOf(type, values))
    const distinct = [...new Set(values)]
    const codes = Int32Array.from(values, (value) => distinct.indexOf(value))
    return takeVector(cheapToTake(vectorOf(type, distinct)), codes)
  },
]

/** A column as `{ type, values, vector }`. Its values are drawn from a few, so that they repeat. */
export function columns(type, length) {
  const picks = fc.array(fc.nat(), { minLength: length, maxLength: length })
  const pool = fc.array(valuesOfType(type), { minLength: 1, maxLength: 30, size: 'max' })
  return fc.tuple(pool, picks, fc.constantFrom(...FORMS)).map(([choices, positions, form]) => {
    const values = positions.map((position) => choices[position % choices.length])
    return { type, values, vector: form(type, values) }
  })
}

/** Up to `maxColumns` columns of one length. */
export function tables(maxColumns, maxRows, types = TYPES) {
  return fc
    .tuple(fc.array(fc.constantFrom(...types), { minLength: 1, maxLength: maxColumns }), fc.nat(maxRows))
    .chain(([chosen, length]) => fc.tuple(...chosen.map((type) => columns(type, length))))
}

/** What `run` gave, or the condition of its error. */
export function outcomeOf(run) {
  try {
    return run()
  } catch (error) {
    if (!error.condition) throw error
    return { condition: error.condition }
  }
}

export function withSession(settings, use) {
  const builder = SparkSession.builder.master('local[3]')
  for (const [key, value] of Object.entries(settings)) builder.config(key, value)
  const spark = builder.getOrCreate()
  try {
    return use(spark)
  } finally {
    spark.stop()
  }
}

/** Each partition's rows as arrays, with the empty partitions left out. */
export function partitionsOf(frame) {
  const partitions = new Map()
  for (const [partition, ...row] of frame.selectExpr('spark_partition_id()', '*').collect()) {
    if (!partitions.has(partition)) partitions.set(partition, [])
    partitions.get(partition).push(row)
  }
  return partitions
}
