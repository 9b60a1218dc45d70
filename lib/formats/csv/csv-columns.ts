/** From the spans of a run of records to vectors. */
import { COPY_SLACK, allocateBytes, allocateWords, copyWords, viewOf } from '../../data/bytes/byte-sink'
import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { writeInt128, writeInt64, type Long } from '../../data/values/long'
import {
  allValid,
  allocateFixed,
  setNull,
  storageOf,
  type FixedArray,
  type FixedStorage,
  type Vector,
} from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import { doubtsOf } from '../../records/odd-values'
import { textParser } from '../../records/parse-field'
import { patternOption } from '../../records/temporal-options'
import { plainDate, plainFraction, plainInteger } from '../values/parse-bytes'
import type { CsvOptions } from './csv-options'
import { ABSENT, type Tokenizer } from './csv-tokenizer'

/** A field that does not fit the type is null. It is passed to `onOdd`, as is one that fits but is probably misread. */
export type ColumnBuilder = (
  run: Tokenizer,
  slot: number,
  onOdd: (record: number, text: string, isNull: boolean) => void,
) => Vector

/** Which of the parsers that need no string suits a column. */
export type Spelling = 'integer' | 'fraction' | 'date' | 'other'

/** Makes the fields that equal `nullValue` absent. */
export function markNulls({ bytes, spans, stride, count }: Tokenizer, slot: number, csv: CsvOptions): void {
  const marker = Bytes.from(csv.nullValue)
  const emptyIsNull = (csv.emptyValue ?? '') === csv.nullValue
  for (let at = 2 * slot, end = count * stride; at < end; at += stride) {
    const start = spans[at]
    const length = spans[at + 1] - start
    if (start === ABSENT || (length === 0 ? !emptyIsNull : length !== marker.length)) continue
    let same = 0
    while (same < length && bytes[start + same] === marker[same]) same++
    if (same === length) spans[at] = ABSENT
  }
}

/** Reads a field of every record into `numbers`: NaN where it is absent, or not spelled in the common way. */
export function readNumbers(
  run: Tokenizer,
  slot: number,
  spelling: Spelling,
  scale: number,
  numbers: Float64Array,
): void {
  const { bytes, spans, stride, count } = run
  if (spelling === 'other') numbers.fill(NaN, 0, count)
  else if (spelling === 'integer') readIntegers(bytes, spans, 2 * slot, stride, count, numbers)
  else if (spelling === 'date') readDates(bytes, spans, 2 * slot, stride, count, numbers)
  else readFractions(bytes, spans, 2 * slot, stride, count, numbers, scale)
}

// Each has a loop of its own, so that its parser is inlined.
function readIntegers(
  bytes: Uint8Array,
  spans: Int32Array,
  at: number,
  stride: number,
  count: number,
  numbers: Float64Array,
): void {
  for (let row = 0; row < count; row++, at += stride)
    numbers[row] = spans[at] < 0 ? NaN : plainInteger(bytes, spans[at], spans[at + 1])
}

function readDates(
  bytes: Uint8Array,
  spans: Int32Array,
  at: number,
  stride: number,
  count: number,
  numbers: Float64Array,
): void {
  for (let row = 0; row < count; row++, at += stride)
    numbers[row] = spans[at] < 0 ? NaN : plainDate(bytes, spans[at], spans[at + 1])
}

function readFractions(
  bytes: Uint8Array,
  spans: Int32Array,
  at: number,
  stride: number,
  count: number,
  numbers: Float64Array,
  scale: number,
): void {
  for (let row = 0; row < count; row++, at += stride) {
    numbers[row] = spans[at] < 0 ? NaN : plainFraction(bytes, spans[at], spans[at + 1], scale)
  }
}

/** `undefined` if the field is absent. */
export function fieldText(
  { bytes, spans, stride }: Tokenizer,
  record: number,
  slot: number,
  csv: CsvOptions,
): string | undefined {
  const at = record * stride + 2 * slot
  if (spans[at] === ABSENT) return undefined
  return spans[at] === spans[at + 1] ? (csv.emptyValue ?? '') : bytes.toString('utf8', spans[at], spans[at + 1])
}

const INTEGER_LIMITS: Partial<Record<DataType['kind'], number>> = {
  byte: 2 ** 7,
  short: 2 ** 15,
  int: 2 ** 31,
  long: Infinity,
}

/** The plain spellings hold only while no option gives them another meaning. */
export function spellingOf({ kind }: DataType, { all }: CsvOptions): Spelling {
  if (kind in INTEGER_LIMITS) return 'integer'
  if (kind === 'date') return (patternOption(kind, all) ?? 'yyyy-MM-dd') === 'yyyy-MM-dd' ? 'date' : 'other'
  if (kind === 'decimal') return all.text('locale') === undefined ? 'fraction' : 'other'
  const renamed = ['nanValue', 'positiveInf', 'negativeInf'].some((name) => /\d/.test(all.text(name) ?? ''))
  return (kind === 'double' || kind === 'float') && !renamed ? 'fraction' : 'other'
}

/** The least magnitude that does not fit. `-limit` itself is left to the slower parser. */
export function limitOf(type: DataType): number {
  return type.kind === 'decimal' ? 10 ** type.precision : (INTEGER_LIMITS[type.kind] ?? Infinity)
}

export function columnBuilder(type: DataType, csv: CsvOptions): ColumnBuilder {
  const storage = storageOf(type)
  if (storage === 'bytes') return (run, slot) => bytesColumn(type, run, slot, csv)
  const parse = textParser(type, csv.all)
  const spelling = spellingOf(type, csv)
  const limit = limitOf(type)
  const isDoubtful = doubtsOf(type, parse)
  return (run, slot, onOdd) => {
    const { count: length } = run
    const numbers = new Float64Array(length)
    markNulls(run, slot, csv)
    readNumbers(run, slot, spelling, type.kind === 'decimal' ? type.scale : -1, numbers)
    let validity: Uint8Array | null = null
    const large = new Map<number, bigint>()
    for (
      let row = nextUnusual(numbers, 0, length, limit);
      row < length;
      row = nextUnusual(numbers, row + 1, length, limit)
    ) {
      const text = fieldText(run, row, slot, csv)
      const value: Value | undefined = text === undefined ? null : parse(text)
      if (text !== undefined && (value === undefined || isDoubtful?.(text))) onOdd(row, text, value === undefined)
      if (value === undefined || value === null) setNull((validity ??= allValid(length)), row)
      if (typeof value === 'bigint') large.set(row, value)
      numbers[row] = Number(value ?? 0)
    }
    return { kind: 'fixed', type, length, validity, values: store(storage as FixedStorage, numbers, large) }
  }
}

/** The first row from `row` on whose number is NaN or not below `limit`; `length` if there is none. */
export function nextUnusual(numbers: Float64Array, row: number, length: number, limit: number): number {
  while (row < length && Math.abs(numbers[row]) < limit) row++
  return row
}

function store(storage: FixedStorage, numbers: Float64Array, large: ReadonlyMap<number, Long>): FixedArray {
  if (storage === 'float64') return numbers
  const values = allocateFixed(storage, numbers.length)
  if (storage !== 'int64' && storage !== 'int128') {
    values.set(numbers)
    return values
  }
  const write = storage === 'int64' ? writeInt64 : writeInt128
  for (let row = 0; row < numbers.length; row++) write(values as Int32Array, row, numbers[row])
  for (const [row, value] of large) write(values as Int32Array, row, value)
  return values
}

function bytesColumn(type: DataType, run: Tokenizer, slot: number, csv: CsvOptions): Vector {
  markNulls(run, slot, csv)
  const { spans, stride, count: length } = run
  const empty = Bytes.from(csv.emptyValue ?? '')
  const offsets = allocateWords(length + 1)
  let validity: Uint8Array | null = null
  let size = (offsets[0] = 0)
  for (let row = 0, at = 2 * slot; row < length; row++, at += stride) {
    if (spans[at] === ABSENT) setNull((validity ??= allValid(length)), row)
    else size += spans[at + 1] - spans[at] || empty.length
    offsets[row + 1] = size
  }
  const bytes = allocateBytes(size + COPY_SLACK)
  const source = viewOf(run.bytes)
  const target = viewOf(bytes)
  for (let row = 0, at = 2 * slot; row < length; row++, at += stride) {
    const count = offsets[row + 1] - offsets[row]
    if (count > 0 && spans[at] === spans[at + 1]) bytes.set(empty, offsets[row])
    else copyWords(source, spans[at], target, offsets[row], count)
  }
  return { kind: 'bytes', type, length, validity, offsets, bytes: bytes.subarray(0, size) }
}
