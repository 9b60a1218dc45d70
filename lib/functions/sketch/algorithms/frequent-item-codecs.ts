import type { DataType, TypeKind } from '../../../data/types/data-types'
import type { Value } from '../../../data/values/engine-values'
import { type Long, toLong } from '../../../data/values/long'
import { Bytes } from '../../../host/index'
import { textHashCode } from '../../../semantics/hashing/java-hash'
import { sortKeyOf } from '../../../semantics/ordering/collation-keys'
import { javaHashCodeOf } from '../../aggregate/jvm-order'
import { check, type NumberFormat, type Reader, type Writer } from './sketch-bytes'

interface Storage {
  write(writer: Writer, items: readonly Value[]): void
  read(reader: Reader, count: number): Value[]
}

/** How the items of one type are told apart and stored: as the JVM's boxed values are. */
export interface ItemCodec extends Storage {
  hashCode(item: Value): number
  equals(a: Value, b: Value): boolean
}

const NUMBER_TAGS: Partial<Record<NumberFormat, number>> = { Int8: 2, Int16: 3, Float: 6, Int32: 9 }
const FORMATS: Partial<Record<TypeKind, NumberFormat>> = {
  byte: 'Int8',
  short: 'Int16',
  int: 'Int32',
  date: 'Int32',
  float: 'Float',
  double: 'Double',
}

function oneByOne<T extends Value>(write: (writer: Writer, item: T) => void, read: (reader: Reader) => T): Storage {
  return {
    write: (writer, items) => items.forEach((item) => write(writer, item as T)),
    read: (reader, count) => reader.repeat(count, () => read(reader)),
  }
}

function numbers(format: NumberFormat): Storage {
  const tag = NUMBER_TAGS[format]
  return oneByOne<Long>(
    (writer, item) => writer.bytes(tag ? [tag] : []).value(format, item),
    (reader) => {
      check(!tag || reader.number('Int8') === tag, 'its items are of another type')
      return reader.value(format)
    },
  )
}

function lengthPrefixed<T extends Value>(encode: (item: T) => Bytes, decode: (bytes: Bytes) => T): Storage {
  return oneByOne<T>(
    (writer, item) => {
      const bytes = encode(item)
      writer.value('Int32', bytes.length).bytes(bytes)
    },
    (reader) => decode(reader.bytes(reader.number('Int32'))),
  )
}

const TEXTS = lengthPrefixed<string>((text) => Bytes.from(text), String)

/** Big-endian two's complement, in the fewest bytes. */
const BIG_INTEGERS = lengthPrefixed<Long>(
  (item) => {
    const value = BigInt(item)
    const length = ((value < 0n ? ~value : value).toString(2).length >> 3) + 1
    const digits = BigInt.asUintN(8 * length, value).toString(16)
    return Bytes.from(digits.padStart(2 * length, '0'), 'hex')
  },
  (bytes) => toLong(BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`))),
)

/** A bit each. There are only two, so one byte holds them. */
const BOOLEANS: Storage = {
  write: (writer, [first, second]) => writer.bytes([(first ? 1 : 0) | (second ? 2 : 0)]),
  read(reader, count) {
    const bits = reader.number('Int8')
    return [(bits & 1) !== 0, (bits & 2) !== 0].slice(0, count)
  },
}

function storageOf(type: DataType): Storage {
  if (type.kind === 'boolean') return BOOLEANS
  if (type.kind !== 'decimal') return numbers(FORMATS[type.kind] ?? 'Int64')
  return type.precision > 18 ? BIG_INTEGERS : numbers(type.precision > 9 ? 'Int64' : 'Int32')
}

export function itemCodecOf(type: DataType): ItemCodec {
  if (type.kind !== 'string') return { ...storageOf(type), hashCode: javaHashCodeOf(type)!, equals: Object.is }
  const keyOf = (type.collation ? sortKeyOf(type.collation, 'A sketch') : String) as (item: Value) => string
  return { ...TEXTS, hashCode: (item) => textHashCode(keyOf(item)), equals: (a, b) => keyOf(a) === keyOf(b) }
}
