import * as arrow from 'apache-arrow'
import { structType, type DataType, type StructType } from '../types/data-types'
import type { Value } from '../values/engine-values'
import { floorDivide, multiplyLongs, readInt128, readInt64, type Long } from '../values/long'
import { allValid, childTypes, isValid, setNull, storageOf, valuesOf, wordsPerRow } from '../vectors/vector'
import type { Batch, FixedArray, FixedVector, ListVector, StructVector, Vector } from '../vectors/vector'
import { vectorOf } from '../vectors/vector-from-values'
import { plainBytes, sliceVector } from '../vectors/vector-kernels'
import { arrowField, sparkField } from './arrow-types'

/** The table shares the batches' memory wherever the layouts agree. */
export function toArrowTable(schema: StructType, batches: readonly Batch[]): arrow.Table {
  const arrowSchema = new arrow.Schema(schema.fields.map(arrowField))
  const type = new arrow.Struct(arrowSchema.fields)
  const records = batches
    .filter(({ length }) => length > 0)
    .map(({ length, columns }) => {
      const children = columns.map((column, i) => toData(column, arrowSchema.fields[i].type))
      return new arrow.RecordBatch(arrowSchema, arrow.makeData({ type, length, children }))
    })
  return new arrow.Table(arrowSchema, records)
}

/** Copies the values out, since the table's owner may change them. */
export function fromArrowTable(table: arrow.Table): { schema: StructType; batches: Batch[] } {
  const schema = structType(table.schema.fields.map(sparkField))
  const batches = table.batches.filter(({ numRows }) => numRows > 0).map((record) => fromRecordBatch(schema, record))
  return { schema, batches }
}

export function fromRecordBatch({ fields }: StructType, { numRows, data }: arrow.RecordBatch): Batch {
  return { length: numRows, columns: fields.map(({ type }, i) => fromData(data.children[i], type)) }
}

function toData(vector: Vector, type: arrow.DataType): arrow.Data {
  const { length, validity } = vector
  const build = (offsets?: Int32Array, values?: ArrayBufferView, children: arrow.Data[] = []): arrow.Data =>
    new arrow.Data(type, 0, length, validity ? -1 : 0, [offsets, values, validity ?? undefined] as never, children)
  if (vector.type.kind === 'null') return arrow.makeData({ type: new arrow.Null(), length })
  if (vector.type.kind === 'calendar_interval') return build(undefined, monthDayNanos(vector as StructVector))
  switch (vector.kind) {
    case 'fixed':
      return build(undefined, fixedValues(vector, type))
    case 'bytes':
    case 'dictionary': {
      const { offsets, bytes } = plainBytes(vector)
      return build(offsets.subarray(0, length + 1), bytes)
    }
    case 'struct':
      return build(undefined, undefined, childData(vector.children, type))
    case 'list':
      return build(rebasedOffsets(vector), undefined, [listChild(vector, type.children[0].type)])
  }
}

function childData(children: readonly Vector[], type: arrow.DataType): arrow.Data[] {
  return children.map((child, i) => toData(child, type.children[i].type))
}

function rebasedOffsets({ offsets, length }: ListVector): Int32Array {
  const used = offsets.subarray(0, length + 1)
  return offsets[0] === 0 ? used : used.map((offset) => offset - offsets[0])
}

function listChild({ type, offsets, length, children }: ListVector, childType: arrow.DataType): arrow.Data {
  const used = children.map((child) => sliceVector(child, offsets[0], offsets[length]))
  if (type.kind === 'array') return toData(used[0], childType)
  return arrow.makeData({
    type: childType as arrow.Struct,
    length: used[0].length,
    children: childData(used, childType),
  })
}

function fixedValues(vector: FixedVector, type: arrow.DataType): ArrayBufferView {
  const storage = storageOf(vector.type)
  const values = vector.values.subarray(0, vector.length * wordsPerRow(storage))
  if (storage === 'bool') {
    const bits = allValid(values.length)
    values.forEach((value, row) => value === 0 && setNull(bits, row))
    return bits
  }
  const needsWidening = vector.type.kind === 'decimal' && storage === 'int64'
  const words = needsWidening
    ? (vectorOf({ ...vector.type, precision: 38 }, valuesOf(vector)) as FixedVector).values
    : values
  const aligned = words.byteOffset % 8 === 0 ? words : words.slice()
  const View = type.ArrayType as Int32ArrayConstructor
  return new View(aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.byteLength / View.BYTES_PER_ELEMENT)
}

function monthDayNanos({ length, children }: StructVector): Int32Array {
  const [months, days, micros] = children.map(valuesOf)
  const words = new Int32Array(4 * length)
  const longs = new BigInt64Array(words.buffer)
  for (let row = 0; row < length; row++) {
    words.set([Number(months[row]), Number(days[row])], 4 * row)
    longs[2 * row + 1] = BigInt((micros[row] as Long | null) ?? 0) * 1000n
  }
  return words
}

function fromData(data: arrow.Data, type: DataType): Vector {
  return copiedVector(data, type) ?? vectorOf(type, range(0, data.length, readerOfData(data, type)))
}

/** Stands for reading each value, where Arrow's layout is the engine's. A null's slot may hold anything, so none may be. */
function copiedVector(data: arrow.Data, type: DataType): Vector | undefined {
  const { length, typeId, values } = data
  if (data.nullCount > 0 || length === 0) return undefined
  const common = { type, length, validity: null }
  if (type.kind === 'double' && values instanceof Float64Array)
    return { kind: 'fixed', ...common, values: values.slice(0, length) }
  if (
    typeId === arrow.Type.Int &&
    (type.kind === 'int' ? values instanceof Int32Array : values instanceof BigInt64Array)
  ) {
    return { kind: 'fixed', ...common, values: wordsOf(data).slice(0, length * wordsPerRow(storageOf(type))) }
  }
  if (typeId !== arrow.Type.Utf8) return undefined
  const [start, end] = [data.valueOffsets[0], data.valueOffsets[length]] as number[]
  const offsets = (data.valueOffsets as Int32Array).subarray(0, length + 1).map((offset) => offset - start)
  return { kind: 'bytes', ...common, offsets, bytes: new Uint8Array((values as Uint8Array).subarray(start, end)) }
}

type Reader = (row: number) => Value

function range(start: number, end: number, read: Reader): Value[] {
  return Array.from({ length: end - start }, (_, i) => read(start + i))
}

function readerOfData(data: arrow.Data, type: DataType): Reader {
  if (type.kind === 'null') return () => null
  const read = nonNullReader(data, type)
  return data.nullCount === 0 ? read : (row) => (isValid(data.nullBitmap, data.offset + row) ? read(row) : null)
}

/** How many of Arrow's `TimeUnit`s make a second. */
const UNITS_A_SECOND = [1, 1e3, 1e6, 1e9]

function nonNullReader(data: arrow.Data, type: DataType): Reader {
  if (data.dictionary) {
    const entries = data.dictionary.data.flatMap((chunk) => range(0, chunk.length, readerOfData(chunk, type)))
    return (row) => entries[Number(data.values[row])]
  }
  const { unit } = data.type as arrow.DataType & { unit: number }
  switch (type.kind) {
    case 'long':
    case 'int':
    case 'short':
    case 'byte':
    case 'year_month_interval':
      return integerReader(data)
    case 'date':
      return unit === arrow.DateUnit.DAY ? integerReader(data) : scaled(integerReader(data), 86_400_000, 1)
    case 'timestamp':
    case 'timestamp_ntz':
    case 'day_time_interval':
      return scaled(integerReader(data), UNITS_A_SECOND[unit], 1e6)
    case 'time':
      return scaled(integerReader(data), UNITS_A_SECOND[unit], 1e9)
    case 'decimal': {
      const words = wordsOf(data)
      return (row) => readInt128(words, row)
    }
    case 'calendar_interval': {
      const words = wordsOf(data)
      return (row) => [words[4 * row], words[4 * row + 1], floorDivide(readInt64(words, 2 * row + 1), 1000)]
    }
    case 'array':
    case 'map':
      return listReader(data, type)
    case 'struct':
    case 'variant': {
      const fields = childTypes(type).map((child, i) => readerOfData(data.children[i], child))
      return (row) => fields.map((read) => read(row))
    }
    default: {
      const vector = new arrow.Vector([data])
      return (row) => vector.get(row) as Value
    }
  }
}

function listReader(data: arrow.Data, type: DataType): Reader {
  const { listSize } = data.type as { listSize?: number }
  const offsetAt = (row: number): number => (listSize === undefined ? Number(data.valueOffsets[row]) : row * listSize)
  const sources = type.kind === 'map' ? data.children[0].children : data.children
  const readers = childTypes(type).map((child, i) => readerOfData(sources[i], child))
  return (row) => {
    const parts = readers.map((read) => range(offsetAt(row), offsetAt(row + 1), read))
    return type.kind === 'map' ? parts : parts[0]
  }
}

function wordsOf({ values }: arrow.Data): Int32Array {
  const { buffer, byteOffset, byteLength } = values as ArrayBufferView
  return new Int32Array(buffer, byteOffset, byteLength / 4)
}

function integerReader(data: arrow.Data): (row: number) => Long {
  const values = data.values as FixedArray
  if (values.BYTES_PER_ELEMENT * data.stride !== 8) return (row) => values[row]
  const words = wordsOf(data)
  return (row) => readInt64(words, row)
}

function scaled(read: (row: number) => Long, from: number, to: number): Reader {
  return from > to ? (row) => floorDivide(read(row), from / to) : (row) => multiplyLongs(read(row), to / from)
}
