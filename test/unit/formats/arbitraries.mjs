import fc from 'fast-check'
import { toLong } from '../../../dist/data/values/long.js'
import * as T from '../../../dist/data/types/data-types.js'

export const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 20240601, numRuns })

const longs = (min, max) => fc.oneof(fc.bigInt({ min, max }), fc.bigInt({ min: -3n, max: 3n })).map(toLong)
/** From the year 1 to the year 9999. */
const MICROS = longs(-62135596800000000n, 253402300799999999n)

const decimals = [
  [5, 2],
  [9, 0],
  [18, 4],
  [19, 0],
  [38, 10],
].map(([precision, scale]) => T.decimalType(precision, scale))
export const FLAT_TYPES = [
  T.BOOLEAN,
  T.BYTE,
  T.SHORT,
  T.INT,
  T.LONG,
  T.FLOAT,
  T.DOUBLE,
  T.STRING,
  T.DATE,
  T.TIMESTAMP,
  T.TIMESTAMP_NTZ,
  T.YEAR_MONTH_INTERVAL,
  T.DAY_TIME_INTERVAL,
  ...decimals,
]

export const structOf = (types) => T.structType(types.map((type, i) => T.field(`c${i}`, type)))

export const anyType = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...FLAT_TYPES, T.BINARY, T.TIME, T.NULL, T.VARIANT),
    fc.tuple(tie('type'), fc.boolean()).map(([type, nullable]) => T.arrayType(type, nullable)),
    fc.tuple(fc.constantFrom(T.INT, T.STRING), tie('type')).map(([key, value]) => T.mapType(key, value)),
    fc.array(tie('type'), { minLength: 1, maxLength: 3 }).map(structOf),
  ),
})).type

export function valueOf(type, nullable = true) {
  if (type.kind === 'null') return fc.constant(null)
  return nullable ? fc.option(presentValueOf(type), { freq: 4 }) : presentValueOf(type)
}

function presentValueOf(type) {
  const few = { maxLength: 3 }
  switch (type.kind) {
    case 'boolean':
      return fc.boolean()
    case 'byte':
      return fc.integer({ min: -128, max: 127 })
    case 'short':
      return fc.integer({ min: -32768, max: 32767 })
    case 'int':
    case 'year_month_interval':
      return fc.oneof(fc.integer(), fc.nat(2))
    case 'date':
      return fc.integer({ min: -719162, max: 2932896 })
    case 'long':
    case 'day_time_interval':
      return longs(-(2n ** 63n), 2n ** 63n - 1n)
    case 'timestamp':
    case 'timestamp_ntz':
      return MICROS
    case 'time':
      return fc.nat(86_399_999).map((micros) => micros * 1000)
    case 'decimal':
      return longs(1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n)
    case 'float':
      return fc.float()
    case 'double':
      return fc.oneof(fc.double(), fc.constantFrom(0, -0, 1.5, NaN))
    case 'string':
      return fc.oneof(
        fc.string({ unit: fc.constantFrom(...'ab,"\\\n\r #é😀'), maxLength: 20 }),
        fc.constantFrom('x', 'y'),
      )
    case 'binary':
      return fc.uint8Array()
    case 'variant':
      return fc.tuple(fc.uint8Array(), fc.uint8Array())
    case 'array':
      return fc.array(valueOf(type.element, type.containsNull), few)
    case 'map':
      return fc
        .array(fc.tuple(valueOf(type.key, false), valueOf(type.value)), few)
        .map((entries) => [entries.map(([key]) => key), entries.map(([, value]) => value)])
    case 'struct':
      return fc.tuple(...type.fields.map((field) => valueOf(field.type)))
  }
}

/** A schema of the given types, and batches of its rows. */
export function tableOf(types, minColumns = 1) {
  return fc
    .array(types, { minLength: minColumns, maxLength: 4 })
    .map(structOf)
    .chain((schema) => {
      const rows = fc.array(presentValueOf(schema), { maxLength: 40, size: 'max' })
      return fc.record({ schema: fc.constant(schema), batches: fc.array(rows, { maxLength: 3 }) })
    })
}

/** A function that damages a file: it changes some bytes, and may cut the end off. */
export const mutation = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
    fc.option(fc.nat(), { freq: 2 }),
    fc.nat(3),
  )
  .map(([changes, cut, odds]) => (original) => {
    const bytes = Buffer.from(original)
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte
    return cut !== null && odds === 0 ? bytes.subarray(0, cut % bytes.length) : bytes
  })

/** Typed arrays and buffers of equal content compare equal. */
export function plain(value) {
  if (value instanceof Uint8Array) return { bytes: [...value] }
  return Array.isArray(value) ? value.map(plain) : value
}
