import type { Settings } from '../../conf/setting'
import {
  innerTypes,
  isNested,
  sameType,
  simpleString,
  type DataType,
  type StructType,
} from '../../data/types/data-types'
import { valuesOf } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { takeVector } from '../../data/vectors/vector-kernels'
import { canCast, castFunction } from '../../semantics/casts/cast-function'
import { CorruptData } from '../../storage/read-errors'
import { finderByName, nameKeyOf } from '../column-names'
import { constantVector } from '../constant-vector'
import { MAX_VALUES, leafReader, offsetsOf, type ColumnReader } from './leaf-readers'
import { Stream } from './orc-metadata'
import { typeOf, type OrcColumn } from './orc-schema'
import { booleanDecoder } from './rle-decode'
import type { Stripe } from './stripe'

/** Reads `column` as `type`. A column that the file lacks is null. */
export function columnReader(
  stripe: Stripe,
  column: OrcColumn | undefined,
  type: DataType,
  settings: Settings,
): ColumnReader {
  if (!column) return constantVector(type, null)
  const nextValues = presentValuesReader(stripe, column, type, settings)
  if (!stripe.has(column, Stream.present)) return nextValues
  const nextFlags = booleanDecoder(stripe.open(column, Stream.present))
  return (count) => {
    const flags = nextFlags(count)
    const indices = new Int32Array(count)
    let present = 0
    for (let i = 0; i < count; i++) indices[i] = flags[i] === 0 ? -1 : present++
    return present === count ? nextValues(count) : takeVector(nextValues(present), indices, true)
  }
}

/** A null takes no room in a column's streams, nor in those of the columns inside it. */
function presentValuesReader(stripe: Stripe, column: OrcColumn, type: DataType, settings: Settings): ColumnReader {
  const stored = column.leafType
  if (stored && !isNested(type)) {
    if (sameType(stored, type) || (stored.kind === 'string' && type.kind === 'string')) {
      return leafReader(stripe, column, type)
    }
    if (canCast(stored, type, 'legacy')) return converting(leafReader(stripe, column, stored), stored, type, settings)
  } else if (column.kind === type.kind) {
    if (type.kind === 'struct') return structReader(stripe, column, type, settings)
    return listReader(stripe, column, type, settings)
  }
  throw new CorruptData(`its column ${column.name} is ${simpleString(typeOf(column))}, not ${simpleString(type)}`)
}

function converting(next: ColumnReader, from: DataType, to: DataType, settings: Settings): ColumnReader {
  const cast = castFunction(from, to, canCast(from, to, 'try') ? 'try' : 'legacy', settings)
  return (count) =>
    vectorOf(
      to,
      valuesOf(next(count)).map((value) => (value === null ? null : cast(value))),
    )
}

function structReader(stripe: Stripe, column: OrcColumn, type: StructType, settings: Settings): ColumnReader {
  const find = finderByName(column.children, ({ name }) => name, nameKeyOf(settings))
  const readers = type.fields.map((field) => columnReader(stripe, find(field.name), field.type, settings))
  return (length) => ({ kind: 'struct', type, length, validity: null, children: readers.map((next) => next(length)) })
}

function listReader(stripe: Stripe, column: OrcColumn, type: DataType, settings: Settings): ColumnReader {
  const nextLengths = stripe.integers(column, Stream.length, false)
  const readers = innerTypes(type).map((inner, i) => columnReader(stripe, column.children[i], inner, settings))
  return (length) => {
    const offsets = offsetsOf(nextLengths(length), MAX_VALUES)
    const children = readers.map((next) => next(offsets[length]))
    return { kind: 'list', type, length, validity: null, offsets, children }
  }
}
