import { ByteSink } from '../../data/bytes/byte-sink'
import { encodeMessage } from '../../data/bytes/protobuf'
import { writeVarint, zigzag } from '../../data/bytes/varints'
import { innerTypes, isNested, type DataType } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { isValid, nonNullReaderOf, type BytesVector, type FixedVector, type Vector } from '../../data/vectors/vector'
import { plainBytes, sliceVector, takeVector } from '../../data/vectors/vector-kernels'
import { DictionaryBuilder } from '../parquet/dictionary-builder'
import { rawBytes } from '../parquet/raw-values'
import { ColumnStatistics } from './column-statistics'
import { ENCODING, Encoding, Stream } from './orc-metadata'
import { kindOf } from './orc-schema'
import { encodeTimestamps, hostZone } from './orc-timestamps'
import { BitSink, encodeBytes, encodeIntegers } from './rle-encode'

export interface FinishedColumn {
  readonly streams: readonly (readonly [kind: number, bytes: Uint8Array])[]
  readonly encoding: Uint8Array
  readonly statistics: ColumnStatistics
}

/** The kinds whose streams hold no run of integers, and so have no second version. */
const WITHOUT_INTEGERS = /^(boolean|byte|float|double|struct)$/

/** Encodes one stripe of a column, and of the columns inside it. */
export class ColumnWriter {
  readonly #children: readonly ColumnWriter[]
  readonly #statistics: ColumnStatistics
  readonly #present = new BitSink()
  readonly #flags = new BitSink()
  readonly #sinks = new Map<number, ByteSink>()
  #dictionary: DictionaryBuilder | undefined

  /** Strings get a dictionary if at most the share `dictionaryThreshold` of their first batch is distinct. */
  constructor(
    private readonly type: DataType,
    private readonly dictionaryThreshold: number,
  ) {
    this.#children = innerTypes(type).map((inner) => new ColumnWriter(inner, dictionaryThreshold))
    this.#statistics = new ColumnStatistics(type)
  }

  get byteLength(): number {
    const own = [...this.#sinks.values(), this.#present, this.#flags].reduce((sum, { length }) => sum + length, 0)
    return this.#children.reduce((sum, child) => sum + child.byteLength, own + (this.#dictionary?.byteLength ?? 0))
  }

  write(vector: Vector): void {
    const rows = new Int32Array(vector.length)
    let count = 0
    for (let row = 0; row < vector.length; row++) {
      const valid = isValid(vector.validity, row)
      this.#present.add(valid)
      if (valid) rows[count++] = row
    }
    this.#statistics.hasNull ||= count < vector.length
    if (count === 0) return
    this.#writeValues(count < vector.length ? takeVector(vector, rows.subarray(0, count), false) : vector)
    this.#statistics.values += count
  }

  /** This column and then those inside it, in the order of their ids. */
  finish(): FinishedColumn[] {
    const dictionary = this.#dictionary
    if (dictionary) {
      const { offsets, bytes, length } = dictionary.entries(dictionary.size)
      this.#writeTexts({ kind: 'bytes', type: this.type, length, validity: null, offsets, bytes }, Stream.dictionary)
    }
    const streams = streamKindsOf(this.type, dictionary !== undefined).map((kind): [number, Uint8Array] => [
      kind,
      this.type.kind === 'boolean' ? this.#flags.finish() : this.#sink(kind).view(),
    ])
    if (this.#statistics.hasNull) streams.unshift([Stream.present, this.#present.finish()])
    const encoding = encodeMessage(
      dictionary
        ? { [ENCODING.kind]: Encoding.dictionaryV2, [ENCODING.dictionarySize]: dictionary.size }
        : { [ENCODING.kind]: WITHOUT_INTEGERS.test(this.type.kind) ? Encoding.direct : Encoding.directV2 },
    )
    return [{ streams, encoding, statistics: this.#statistics }, ...this.#children.flatMap((child) => child.finish())]
  }

  #sink(kind: number): ByteSink {
    if (!this.#sinks.has(kind)) this.#sinks.set(kind, new ByteSink())
    return this.#sinks.get(kind)!
  }

  /** `vector` has no nulls. */
  #writeValues(vector: Vector): void {
    if (vector.kind === 'fixed') return this.#writeFixed(vector)
    if (vector.kind === 'bytes' || vector.kind === 'dictionary') return this.#writeStrings(plainBytes(vector))
    const [start, end] =
      vector.kind === 'list' ? [vector.offsets[0], vector.offsets[vector.length]] : [0, vector.length]
    if (vector.kind === 'list') this.#writeLengths(vector.offsets, vector.length)
    this.#children.forEach((child, i) => child.write(sliceVector(vector.children[i], start, end)))
  }

  #writeFixed(vector: FixedVector): void {
    const { type } = this
    const { values, length } = vector
    const data = this.#sink(Stream.data)
    const rawValues = (): Uint8Array =>
      new Uint8Array(values.buffer, values.byteOffset, length * values.BYTES_PER_ELEMENT)
    this.#statistics.observe(vector)
    if (type.kind === 'boolean') {
      for (let row = 0; row < length; row++) this.#flags.add(values[row] !== 0)
    } else if (type.kind === 'byte') {
      encodeBytes(data, rawValues())
    } else if (type.kind === 'float' || type.kind === 'double') {
      data.append(rawValues())
    } else if (type.kind === 'decimal') {
      const read = nonNullReaderOf(vector)
      for (let row = 0; row < length; row++) writeVarint(data, zigzag(read(row) as Long))
      encodeIntegers(
        this.#sink(Stream.secondary),
        widened(new Int32Array(length).fill(type.scale), length),
        length,
        true,
      )
    } else if (type.kind === 'timestamp') {
      const [seconds, nanos] = encodeTimestamps(values as Int32Array, length, hostZone())
      encodeIntegers(data, seconds, length, true)
      encodeIntegers(this.#sink(Stream.secondary), nanos, length, false)
    } else {
      encodeIntegers(data, kindOf(type) === 'long' ? (values as Int32Array) : widened(values, length), length, true)
    }
  }

  #writeStrings(vector: BytesVector): void {
    const isFirst = this.#statistics.values === 0
    if (isFirst && this.type.kind === 'string') this.#dictionary = new DictionaryBuilder(0)
    const codes = this.#dictionary?.codesOf(rawBytes(vector.offsets.subarray(0, vector.length + 1), vector.bytes))
    if (isFirst && (this.#dictionary?.size ?? 0) > this.dictionaryThreshold * vector.length)
      this.#dictionary = undefined
    if (this.#dictionary) encodeIntegers(this.#sink(Stream.data), widened(codes!, vector.length), vector.length, false)
    else this.#writeTexts(vector, Stream.data)
  }

  #writeTexts(vector: BytesVector, kind: number): void {
    this.#statistics.observe(vector)
    this.#sink(kind).append(vector.bytes, vector.offsets[0], vector.offsets[vector.length])
    this.#writeLengths(vector.offsets, vector.length)
  }

  #writeLengths(offsets: Int32Array, count: number): void {
    const words = new Int32Array(2 * count)
    for (let i = 0; i < count; i++) words[2 * i] = offsets[i + 1] - offsets[i]
    encodeIntegers(this.#sink(Stream.length), words, count, false)
  }
}

/** Readers expect all of these, even where they are empty. */
function streamKindsOf(type: DataType, hasDictionary: boolean): number[] {
  if (isNested(type)) return type.kind === 'struct' ? [] : [Stream.length]
  if (hasDictionary) return [Stream.data, Stream.length, Stream.dictionary]
  if (type.kind === 'string' || type.kind === 'binary') return [Stream.data, Stream.length]
  return type.kind === 'decimal' || type.kind === 'timestamp' ? [Stream.data, Stream.secondary] : [Stream.data]
}

function widened(values: ArrayLike<number>, count: number): Int32Array {
  const words = new Int32Array(2 * count)
  for (let i = 0; i < count; i++) {
    words[2 * i] = values[i]
    words[2 * i + 1] = values[i] >> 31
  }
  return words
}
