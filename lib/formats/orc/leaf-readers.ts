import { unzigzag } from '../../data/bytes/varints'
import type { DataType, DecimalType } from '../../data/types/data-types'
import { fitDecimal } from '../../data/values/decimal-math'
import {
  storageOf,
  allocateFixed,
  type BytesVector,
  type FixedArray,
  type FixedStorage,
} from '../../data/vectors/vector'
import type { Vector } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { UTC, findZone } from '../../semantics/time/zones'
import { CorruptData } from '../../storage/read-errors'
import { FIRST_GREGORIAN_DAY, fromJulian } from '../parquet/julian-rebase'
import { Stream } from './orc-metadata'
import type { OrcColumn } from './orc-schema'
import { hostZone, timestampDecoder } from './orc-timestamps'
import { booleanDecoder, byteDecoder } from './rle-decode'
import type { Stripe } from './stripe'

/** Gives a column's next `count` values. */
export type ColumnReader = (count: number) => Vector

/** The most elements of lists in a batch, or entries in a dictionary. */
export const MAX_VALUES = 2 ** 27
const MAX_BYTES = 2 ** 31 - 1
const MAX_SCALE = 76

/** Reads the values that are not null. `type` is the column's own, apart from a string's collation. */
export function leafReader(stripe: Stripe, column: OrcColumn, type: DataType): ColumnReader {
  if (type.kind === 'decimal') return decimalReader(stripe, column, type)
  if (storageOf(type) === 'bytes') return textReader(stripe, column, type)
  const next = fixedReader(stripe, column, type)
  return (length) => ({ kind: 'fixed', type, length, validity: null, values: next(length) })
}

function fixedReader(stripe: Stripe, column: OrcColumn, type: DataType): (count: number) => FixedArray {
  switch (column.kind) {
    case 'boolean':
      return booleanDecoder(stripe.open(column, Stream.data))
    case 'byte': {
      const next = byteDecoder(stripe.open(column, Stream.data))
      return (count) => new Int8Array(next(count).buffer)
    }
    case 'float':
    case 'double': {
      const input = stripe.open(column, Stream.data)
      const Values = column.kind === 'float' ? Float32Array : Float64Array
      return (count) => new Values(new Uint8Array(input.take(count * Values.BYTES_PER_ELEMENT)).buffer)
    }
    case 'timestamp':
    case 'instant':
      return timestampReader(stripe, column)
    case 'long':
      return stripe.integers(column, Stream.data, true)
    default: {
      const next = stripe.integers(column, Stream.data, true)
      const rebases = column.kind === 'date' && stripe.tail.isJulian
      return (count) => {
        const words = next(count)
        const values = allocateFixed(storageOf(type) as FixedStorage, count)
        for (let i = 0; i < count; i++) {
          values[i] = rebases && words[2 * i] < FIRST_GREGORIAN_DAY ? fromJulian(words[2 * i]) : words[2 * i]
        }
        return values
      }
    }
  }
}

function timestampReader(stripe: Stripe, column: OrcColumn): (count: number) => Int32Array {
  const { writerZone, tail } = stripe
  const wanted = column.kind === 'instant' ? UTC : hostZone()
  const written = column.kind === 'instant' || writerZone === undefined ? wanted : findZone(writerZone)
  if (!written) throw new CorruptData(`it was written in the unknown time zone ${writerZone}`)
  const decode = timestampDecoder(written, wanted, tail.isJulian)
  const seconds = stripe.integers(column, Stream.data, true)
  const nanos = stripe.integers(column, Stream.secondary, false)
  return (count) => decode(seconds(count), nanos(count))
}

/** Each value has a scale of its own. As in Spark, one that does not fit the column's type is null. */
function decimalReader(stripe: Stripe, column: OrcColumn, type: DecimalType): ColumnReader {
  const input = stripe.open(column, Stream.data)
  const nextScales = stripe.integers(column, Stream.secondary, true)
  return (count) => {
    const scales = nextScales(count)
    const values = Array.from({ length: count }, (_, i) => {
      const scale = scales[2 * i]
      if (Math.abs(scale) > MAX_SCALE) throw new CorruptData(`a decimal has the scale ${scale}`)
      return fitDecimal({ unscaled: unzigzag(input.varint()), scale }, type.precision, type.scale) ?? null
    })
    return vectorOf(type, values)
  }
}

function textReader(stripe: Stripe, column: OrcColumn, type: DataType): ColumnReader {
  const size = stripe.dictionarySize(column)
  const nextLengths = stripe.integers(column, Stream.length, false)
  const input = stripe.open(column, size === undefined ? Stream.data : Stream.dictionary)
  const nextTexts = (length: number): BytesVector => {
    const offsets = offsetsOf(nextLengths(length), MAX_BYTES)
    return { kind: 'bytes', type, length, validity: null, offsets, bytes: new Uint8Array(input.take(offsets[length])) }
  }
  if (size === undefined) return nextTexts
  if (size > MAX_VALUES) throw new CorruptData(`a dictionary has more than ${MAX_VALUES} entries`)
  const dictionary = nextTexts(size)
  const nextCodes = stripe.integers(column, Stream.data, false)
  return (length) => {
    if (length === 0) return vectorOf(type, [])
    const words = nextCodes(length)
    const codes = new Int32Array(length)
    for (let i = 0; i < length; i++) {
      codes[i] = words[2 * i]
      if (codes[i] >>> 0 >= size) throw new CorruptData('a value points past the end of its dictionary')
    }
    return { kind: 'dictionary', type, length, validity: null, codes, dictionary }
  }
}

export function offsetsOf(lengths: Int32Array, limit: number): Int32Array {
  const offsets = new Int32Array(lengths.length / 2 + 1)
  for (let i = 0, total = 0; i < offsets.length - 1; i++) {
    total += lengths[2 * i] >>> 0
    if (total > limit || lengths[2 * i + 1] !== 0)
      throw new CorruptData(`the lengths in a batch add up to over ${limit}`)
    offsets[i + 1] = total
  }
  return offsets
}
