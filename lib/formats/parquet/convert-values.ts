/** From Parquet's stored values to vectors of the type that a query asks for, widening where Spark does. */
import type { DataType, DecimalType } from '../../data/types/data-types'
import { rescale } from '../../data/values/decimal-math'
import {
  addLongs,
  floorDivide,
  multiplyLongs,
  readInt64,
  toLong,
  writeInt128,
  writeInt64,
  type Long,
} from '../../data/values/long'
import { microsOfNanos, nanoOfMicro, nanosOfMicros } from '../../data/values/nanos'
import { allocateFixed, storageOf, type FixedArray, type FixedStorage, type Vector } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { MICROS_PER_DAY, daysOfMicros, microsOfDays } from '../../semantics/time/calendar'
import { FIRST_GREGORIAN_DAY, type Rebase } from './julian-rebase'
import { Physical } from './parquet-metadata'
import type { RawValues } from './raw-values'
import type { SchemaNode } from './schema-tree'

export type Converter = (raw: RawValues) => Vector
type IntegerReader = (raw: RawValues, index: number) => Long

/** INT96 counts days from the start of the Julian period. */
export const JULIAN_DAY_OF_EPOCH = 2_440_588

/** `undefined` if the column cannot be read as `type`. */
export function converterOf(node: SchemaNode, type: DataType, rebase: Rebase | undefined): Converter | undefined {
  if (type.kind === 'null' || node.logical.UNKNOWN)
    return ({ length }) => vectorOf(type, new Array<null>(length).fill(null))
  if (type.kind === 'decimal') return decimalConverter(node, type)
  switch (node.element.type) {
    case Physical.BOOLEAN:
      return type.kind === 'boolean' ? copying(type) : undefined
    case Physical.INT32:
      return int32Converter(node, type, rebase)
    case Physical.INT64:
      return int64Converter(node, type, rebase)
    case Physical.INT96:
      return type.kind === 'timestamp' || type.kind === 'timestamp_ntz'
        ? timestamps(type, readInt96, rebase)
        : undefined
    case Physical.FLOAT:
      if (type.kind === 'double') return (raw) => fixed(type, raw, new Float64Array(floatsOf(raw)))
      return type.kind === 'float' ? (raw) => fixed(type, raw, floatsOf(raw)) : undefined
    case Physical.DOUBLE:
      if (type.kind !== 'double') return undefined
      return (raw) => fixed(type, raw, new Float64Array(raw.words.buffer, raw.words.byteOffset, raw.length))
    default:
      if (storageOf(type) !== 'bytes') return undefined
      return ({ length, offsets, bytes }) => ({ kind: 'bytes', type, length, validity: null, offsets, bytes })
  }
}

function int32Converter(node: SchemaNode, type: DataType, rebase: Rebase | undefined): Converter | undefined {
  const { logical } = node
  if (logical.DECIMAL?.scale) return undefined
  const day: IntegerReader = ({ words }, i) => (rebase && words[i] < FIRST_GREGORIAN_DAY ? rebase(words[i]) : words[i])
  switch (type.kind) {
    case 'int':
    case 'year_month_interval':
      return sharing(type)
    case 'byte':
    case 'short':
      return copying(type)
    case 'long':
    case 'double':
      return mapping(type, integerReaderOf(node)!)
    case 'date':
      return rebase ? mapping(type, day) : sharing(type)
    case 'timestamp_ntz':
      return logical.DATE && mapping(type, (raw, i) => microsOfDays(day(raw, i) as number))
    default:
      return undefined
  }
}

function int64Converter({ logical }: SchemaNode, type: DataType, rebase: Rebase | undefined): Converter | undefined {
  const times1000: IntegerReader = (raw, i) => multiplyLongs(readLong(raw, i), 1000)
  switch (type.kind) {
    case 'long':
    case 'day_time_interval':
      return logical.DECIMAL?.scale ? undefined : sharing(type)
    case 'nano_timestamp': {
      const cut = (nanos: Long): Long => nanosOfMicros(microsOfNanos(nanos), nanoOfMicro(nanos), type.precision)
      return (
        logical.TIMESTAMP?.unit?.NANOS &&
        mapping(type, type.precision === 9 ? readLong : (raw, i) => cut(readLong(raw, i)))
      )
    }
    case 'time':
      return logical.TIME && (logical.TIME.unit?.NANOS ? sharing(type) : mapping(type, times1000))
    case 'timestamp':
    case 'timestamp_ntz': {
      const unit = logical.TIMESTAMP?.unit
      const calendar = type.kind === 'timestamp' ? rebase : undefined
      if (unit?.NANOS) return mapping(type, (raw, i) => floorDivide(readLong(raw, i), 1000))
      if (unit?.MILLIS) return timestamps(type, times1000, calendar)
      return unit && (calendar ? timestamps(type, readLong, calendar) : sharing(type))
    }
    default:
      return undefined
  }
}

function decimalConverter(node: SchemaNode, type: DecimalType): Converter | undefined {
  const { logical, element } = node
  const read = integerReaderOf(node)
  const isPlainInteger = element.type! <= Physical.INT64 && (logical.INTEGER || Object.keys(logical).length === 0)
  const digits = element.type === Physical.INT32 ? 10 : 20
  const stored = logical.DECIMAL ?? (isPlainInteger ? { precision: digits, scale: 0 } : undefined)
  if (!read || !stored || type.scale < stored.scale) return undefined
  if (type.precision - type.scale < stored.precision - stored.scale) return undefined
  if (type.scale > stored.scale) return mapping(type, (raw, i) => rescale(read(raw, i), stored.scale, type.scale))
  return read === readLong && storageOf(type) === 'int64' ? sharing(type) : mapping(type, read)
}

function integerReaderOf({ element, logical }: SchemaNode): IntegerReader | undefined {
  const unsigned = logical.INTEGER?.isSigned === false
  switch (element.type) {
    case Physical.INT32:
      return unsigned ? ({ words }, i) => words[i] >>> 0 : ({ words }, i) => words[i]
    case Physical.INT64:
      return unsigned ? (raw, i) => toLong(BigInt.asUintN(64, BigInt(readLong(raw, i)))) : readLong
    case Physical.BYTE_ARRAY:
    case Physical.FIXED_LEN_BYTE_ARRAY:
      return readBigEndian
    default:
      return undefined
  }
}

function readLong({ words }: RawValues, index: number): Long {
  return readInt64(words, index)
}

function readBigEndian({ bytes, offsets }: RawValues, index: number): Long {
  const end = offsets[index + 1]
  let at = offsets[index]
  let value = at < end ? (bytes[at++] << 24) >> 24 : 0
  while (at < end && Math.abs(value) < 2 ** 44) value = value * 256 + bytes[at++]
  if (at === end) return value
  let big = BigInt(value)
  while (at < end) big = BigInt.asIntN(128, (big << 8n) | BigInt(bytes[at++]))
  return toLong(big)
}

/** The nanoseconds of the day, then the day. They are never added as nanoseconds, which overflow after 2262. */
function readInt96({ words }: RawValues, index: number): Long {
  const nanos = words[3 * index + 1] * 2 ** 32 + (words[3 * index] >>> 0)
  return microsOfDays(words[3 * index + 2] - JULIAN_DAY_OF_EPOCH, Math.trunc(nanos / 1000) || 0)
}

function timestamps(type: DataType, read: IntegerReader, rebase: Rebase | undefined): Converter {
  if (!rebase) return mapping(type, read)
  return mapping(type, (raw, i) => {
    const micros = read(raw, i)
    const day = daysOfMicros(micros)
    return day < FIRST_GREGORIAN_DAY ? addLongs(micros, (rebase(day) - day) * MICROS_PER_DAY) : micros
  })
}

function floatsOf({ words }: RawValues): Float32Array {
  return new Float32Array(words.buffer, words.byteOffset, words.length)
}

function fixed(type: DataType, { length }: RawValues, values: FixedArray): Vector {
  return { kind: 'fixed', type, length, validity: null, values }
}

/** The stored words are the vector's. */
function sharing(type: DataType): Converter {
  return (raw) => fixed(type, raw, raw.words)
}

/** Each stored word is narrowed. */
function copying(type: DataType): Converter {
  return (raw) => {
    const values = allocateFixed(storageOf(type) as FixedStorage, raw.length)
    values.set(raw.words)
    return fixed(type, raw, values)
  }
}

function mapping(type: DataType, read: IntegerReader): Converter {
  const storage = storageOf(type) as FixedStorage
  return (raw) => {
    const values = allocateFixed(storage, raw.length)
    if (storage === 'int64') for (let i = 0; i < raw.length; i++) writeInt64(values as Int32Array, i, read(raw, i))
    else if (storage === 'int128')
      for (let i = 0; i < raw.length; i++) writeInt128(values as Int32Array, i, read(raw, i))
    else for (let i = 0; i < raw.length; i++) values[i] = read(raw, i) as number
    return fixed(type, raw, values)
  }
}
