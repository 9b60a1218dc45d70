import { internalError } from '../../data/errors/exceptions'
import { type DataType, simpleString, type StringType } from '../../data/types/data-types'
import type { MapValue, Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { groupingKeyOf, icu, isIcu } from './collation-keys'

/** Negative, zero or positive. Neither value is null. */
export type Comparator = (a: Value, b: Value) => number
/** Stands for a value in a `Map` or a `Set`. */
export type Key = null | boolean | number | bigint | string

function compareLongs(a: Long, b: Long): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** NaN equals itself and is above everything; -0.0 equals 0.0. */
export function compareDoubles(a: number, b: number): number {
  if (a < b) return -1
  if (a > b) return 1
  return a === b ? 0 : Number(a !== a) - Number(b !== b)
}

/** In the order of their UTF-8 bytes, which puts surrogate pairs after U+E000..U+FFFF, unlike `<`. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0
  const length = Math.min(a.length, b.length)
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i)
    const y = b.charCodeAt(i)
    if (x !== y) return x >= 0xd800 && y >= 0xd800 ? highUnitRank(x) - highUnitRank(y) : x - y
  }
  return a.length - b.length
}

function highUnitRank(unit: number): number {
  return unit < 0xe000 ? unit + 0x2000 : unit - 0x800
}

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length)
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return a[i] - b[i]
  return a.length - b.length
}

export function nullsFirst(compare: Comparator): Comparator {
  return (a, b) => (a === null || b === null ? Number(b === null) - Number(a === null) : compare(a, b))
}

function lexicographic(comparatorAt: (position: number) => Comparator): Comparator {
  return ((a: readonly Value[], b: readonly Value[]) => {
    const length = Math.min(a.length, b.length)
    for (let i = 0; i < length; i++) {
      const order = comparatorAt(i)(a[i], b[i])
      if (order !== 0) return order
    }
    return a.length - b.length
  }) as Comparator
}

function textComparator({ collation }: StringType): (a: string, b: string) => number {
  if (!collation) return compareStrings
  if (isIcu(collation)) return icu().icuComparatorOf(collation)
  const key = groupingKeyOf(collation)
  return (a, b) => compareStrings(key(a), key(b))
}

/** Spark's ascending order. Inside arrays and structs, nulls come first. */
export function comparatorOf(type: DataType): Comparator {
  switch (type.kind) {
    case 'float':
    case 'double':
      return compareDoubles as Comparator
    case 'string':
      return textComparator(type) as Comparator
    case 'binary':
      return compareBytes as Comparator
    case 'array': {
      const compare = nullsFirst(comparatorOf(type.element))
      return lexicographic(() => compare)
    }
    case 'struct': {
      const comparators = type.fields.map((field) => nullsFirst(comparatorOf(field.type)))
      return lexicographic((position) => comparators[position])
    }
    case 'calendar_interval':
      // SQL cannot sort these, but grouping by sorting needs some order.
      return lexicographic(() => compareLongs as Comparator)
    case 'map': {
      // Likewise. The entries of a map that is grouped by are already in the order of their keys.
      const parts = [type.key, type.value].map((part) => nullsFirst(comparatorOf(part)))
      const lists = parts.map((compare) => lexicographic(() => compare))
      return lexicographic((position) => lists[position])
    }
    case 'variant':
      throw internalError(`Values of ${simpleString(type)} have no order.`)
    default:
      return compareLongs as Comparator
  }
}

/** The keys from one such function are `===` exactly when SQL groups the values together. Null's key is null. */
export function keyOf(type: DataType): (value: Value) => Key {
  switch (type.kind) {
    case 'float':
    case 'double':
      return (value) => (value !== value ? 'NaN' : value === 0 ? 0 : (value as Key))
    case 'binary':
    case 'array':
    case 'struct':
    case 'map':
    case 'calendar_interval':
    case 'variant': {
      const encode = encoderOf(type)
      return (value) => (value === null ? null : encode(value))
    }
    default: {
      const key = type.kind === 'string' && type.collation && groupingKeyOf(type.collation)
      return key ? (value) => (value === null ? null : key(value as string)) : (value) => value as Key
    }
  }
}

/** Writes a value as text that no other value of the type shares, even when such texts are joined. */
function encoderOf(type: DataType): (value: Value) => string {
  const encode = nonNullEncoderOf(type) as (value: Value) => string
  return (value) => (value === null ? '~' : encode(value))
}

function nonNullEncoderOf(type: DataType): (value: never) => string {
  switch (type.kind) {
    case 'string': {
      const key = keyOf(type)
      return (value: string) => withLength(key(value) as string)
    }
    case 'binary':
      return encodeBytes
    case 'variant':
      return (buffers: Uint8Array[]) => buffers.map(encodeBytes).join()
    case 'array': {
      const encode = encoderOf(type.element)
      return (items: Value[]) => `[${items.map(encode).join()}]`
    }
    case 'struct': {
      const encoders = type.fields.map((field) => encoderOf(field.type))
      return (fields: Value[]) => `[${encoders.map((encode, i) => encode(fields[i])).join()}]`
    }
    case 'map': {
      const [encodeKey, encodeValue] = [encoderOf(type.key), encoderOf(type.value)]
      return ([keys, values]: MapValue) =>
        `[${keys.map((key, i) => `${encodeKey(key)}=${encodeValue(values[i])}`).sort()}]`
    }
    default:
      return String
  }
}

function encodeBytes(bytes: Uint8Array): string {
  return withLength(Bytes.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1'))
}

function withLength(text: string): string {
  return `${text.length}:${text}`
}
