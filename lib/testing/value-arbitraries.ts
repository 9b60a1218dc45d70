import * as fc from 'fast-check'
import { notImplemented } from '../data/errors/exceptions'
import * as types from '../data/types/data-types'
import type { DataType, Field } from '../data/types/data-types'
import type { Value } from '../data/values/engine-values'
import { toLong } from '../data/values/long'
import { keyOf } from '../semantics/ordering/comparators'

const DAY_MICROS = 86_400_000_000n
/** 0001-01-01 and 9999-12-31, the range that Python's dates have. */
const [FIRST_DAY, LAST_DAY] = [-719_162, 2_932_896]
const MAX_COLLECTION_LENGTH = 4

/** Mostly a few small values, so that keys repeat; then the edges; then anything. It shrinks toward the small ones. */
function leaning<T>(small: fc.Arbitrary<T>, edges: readonly T[], any: fc.Arbitrary<T>): fc.Arbitrary<T> {
  const weighted = [
    { arbitrary: small, weight: 3 },
    { arbitrary: fc.constantFrom(...edges), weight: 1 },
    { arbitrary: any, weight: 1 },
  ]
  return fc.oneof({ withCrossShrink: true }, ...weighted)
}

function integers(min: bigint, max: bigint, step = 1n): fc.Arbitrary<Value> {
  const edges = [min, max, -1n, 2n ** 31n, 2n ** 53n + 1n].filter((edge) => edge >= min && edge <= max)
  return leaning(
    fc.bigInt(0n, 4n).map((n) => (n * step <= max ? n * step : n)),
    edges,
    fc.bigInt(min, max),
  ).map(toLong)
}

function signed(bits: bigint): fc.Arbitrary<Value> {
  return integers(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n)
}

function floats(any: fc.Arbitrary<number>, largest: number, smallest: number): fc.Arbitrary<Value> {
  return leaning(
    fc.nat(8).map((n) => n / 2),
    [NaN, -0, Infinity, -Infinity, largest, -largest, smallest],
    any,
  )
}

const EDGE_TEXTS = ['', ' ', 'A', 'é', '日本', '😀', '\uffff', 'null', "it's", 'a,b', '"', '\n', '%', '0']

function nonNullValues(type: DataType): fc.Arbitrary<Value> {
  switch (type.kind) {
    case 'null':
      return fc.constant(null)
    case 'boolean':
      return fc.boolean()
    case 'byte':
      return signed(8n)
    case 'short':
      return signed(16n)
    case 'int':
      return signed(32n)
    case 'long':
      return signed(64n)
    case 'float':
      return floats(fc.float(), Math.fround(3.4028234e38), Math.fround(1e-45))
    case 'double':
      return floats(fc.double(), Number.MAX_VALUE, Number.MIN_VALUE)
    case 'decimal':
      return integers(1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n, 10n ** BigInt(type.scale))
    case 'string':
      return leaning(fc.constantFrom('a', 'b', 'c'), EDGE_TEXTS, fc.string({ unit: 'grapheme', maxLength: 8 }))
    case 'binary':
      return fc.uint8Array({ maxLength: 6 })
    case 'date':
      return integers(BigInt(FIRST_DAY), BigInt(LAST_DAY))
    case 'timestamp':
    case 'timestamp_ntz':
      // A day's margin keeps the year in range in any time zone.
      return integers(BigInt(FIRST_DAY + 1) * DAY_MICROS, BigInt(LAST_DAY) * DAY_MICROS - 1n, DAY_MICROS)
    case 'array':
      return fc.array(engineValues(type.element, type.containsNull), { maxLength: MAX_COLLECTION_LENGTH })
    case 'map': {
      const entry = fc.tuple(nonNullValues(type.key), engineValues(type.value, type.valueContainsNull))
      const key = keyOf(type.key)
      const entries = fc.uniqueArray(entry, {
        maxLength: MAX_COLLECTION_LENGTH,
        selector: ([own]) => key(own),
        comparator: 'SameValueZero',
      })
      return entries.map((pairs) => [pairs.map(([own]) => own), pairs.map(([, value]) => value)])
    }
    case 'struct':
      return fc.tuple(...type.fields.map((field) => engineValues(field.type, field.nullable)))
    default:
      throw notImplemented(`Generating values of type ${types.simpleString(type)}`)
  }
}

/** Values as the engine holds them. */
export function engineValues(type: DataType, nullable: boolean): fc.Arbitrary<Value> {
  return nullable ? fc.option(nonNullValues(type), { freq: 6 }) : nonNullValues(type)
}

const SIMPLE_TYPES = [
  types.INT,
  types.STRING,
  types.LONG,
  types.DOUBLE,
  types.BOOLEAN,
  types.DATE,
  types.TIMESTAMP,
  types.BYTE,
  types.SHORT,
  types.FLOAT,
  types.BINARY,
  types.TIMESTAMP_NTZ,
]
const DECIMAL_TYPES = [
  types.decimalType(10, 2),
  types.decimalType(18, 0),
  types.decimalType(19, 4),
  types.decimalType(38, 18),
  types.decimalType(1, 1),
]

export function engineTypes(maxDepth: number, maps: boolean): fc.Arbitrary<DataType> {
  const atomic = fc.constantFrom<DataType>(...SIMPLE_TYPES, ...DECIMAL_TYPES)
  if (maxDepth <= 0) return atomic
  const inner = engineTypes(maxDepth - 1, maps)
  const nested: fc.Arbitrary<DataType>[] = [
    inner.map((element) => types.arrayType(element)),
    engineFields(inner, 1, 3).map(types.structType),
    ...(maps
      ? [
          fc
            .tuple(fc.constantFrom<DataType>(types.STRING, types.INT), inner)
            .map(([key, value]) => types.mapType(key, value)),
        ]
      : []),
  ]
  return fc.oneof({ withCrossShrink: true }, { arbitrary: atomic, weight: 9 }, ...nested)
}

/** Nullable fields named `c0`, `c1` and so on. */
export function engineFields(
  type: fc.Arbitrary<DataType>,
  minLength: number,
  maxLength: number,
): fc.Arbitrary<Field[]> {
  return fc.array(type, { minLength, maxLength }).map((chosen) => chosen.map((own, i) => types.field(`c${i}`, own)))
}
