import { encodeMessage, type FieldValue } from '../../data/bytes/protobuf'
import { zigzag } from '../../data/bytes/varints'
import { isFloating, type DataType } from '../../data/types/data-types'
import { formatDecimal } from '../../data/values/decimal-math'
import { floorDivide, type Long } from '../../data/values/long'
import { nonNullReaderOf, type BytesVector, type Vector } from '../../data/vectors/vector'
import { Bytes } from '../../host/index'
import { compareBytes } from '../../semantics/ordering/comparators'
import { toLocal } from '../../semantics/time/zones'
import { BOUNDS, STATISTICS, TOTALS } from './orc-metadata'
import { hostZone } from './orc-timestamps'

/** A longer string is cut, and is then only a bound. */
const MAX_BOUND_BYTES = 1024
const MAX_CODE_POINT = 0x10ffff

/**
 * What is known of one column's values, in a stripe or in a file. Every flat type gets the statistics of its kind:
 * Spark's aggregate pushdown throws without them.
 */
export class ColumnStatistics {
  values = 0
  hasNull = false
  /** Of floats, the sum; of booleans, how many are true; of binaries, their bytes. */
  #total = 0
  #hasNaN = false
  #numbers: [least: Long, greatest: Long] = [Infinity, -Infinity]
  #texts: [least: Uint8Array, greatest: Uint8Array] | undefined

  constructor(private readonly type: DataType) {}

  /** Widens the bounds to take in a vector without nulls. */
  observe(vector: Vector): void {
    const { kind } = this.type
    if (vector.kind === 'bytes' && kind === 'string') this.#observeTexts(vector)
    if (vector.kind === 'bytes' && kind === 'binary') this.#total += vector.offsets[vector.length] - vector.offsets[0]
    if (vector.kind !== 'fixed') return
    if (kind === 'boolean' || isFloating(this.type)) return this.#observeSummed(vector.values, vector.length)
    const read = nonNullReaderOf(vector) as (row: number) => Long
    for (let row = 0; row < vector.length; row++) this.#include(read(row))
  }

  merge(other: ColumnStatistics): void {
    this.values += other.values
    this.hasNull ||= other.hasNull
    this.#total += other.#total
    this.#hasNaN ||= other.#hasNaN
    const [least, greatest] = other.#numbers
    if (isFloating(this.type)) this.#includeFloats(least as number, greatest as number)
    else if (least <= greatest) other.#numbers.forEach((bound) => this.#include(bound))
    other.#texts?.forEach((text) => this.#includeText(text))
  }

  encode(): Uint8Array {
    const counts = { [STATISTICS.values]: this.values, [STATISTICS.hasNull]: Number(this.hasNull) }
    return encodeMessage({ ...counts, ...this.#encodeBounds() })
  }

  #include(value: Long): void {
    const bounds = this.#numbers
    if (value < bounds[0]) bounds[0] = value
    if (value > bounds[1]) bounds[1] = value
  }

  #observeSummed(values: ArrayLike<number>, length: number): void {
    let [least, greatest, total] = [Infinity, -Infinity, 0]
    for (let row = 0; row < length; row++) {
      const value = values[row]
      total += value
      // `Math.min` and `Math.max` put -0 below 0, as the readers that compare bounds do.
      if (value <= least) least = Math.min(least, value)
      if (value >= greatest) greatest = Math.max(greatest, value)
      else if (Number.isNaN(value)) this.#hasNaN = true
    }
    this.#total += total
    this.#includeFloats(least, greatest)
  }

  #includeFloats(least: number, greatest: number): void {
    this.#numbers = [Math.min(least, this.#numbers[0] as number), Math.max(greatest, this.#numbers[1] as number)]
  }

  #observeTexts({ offsets, bytes, length }: BytesVector): void {
    if (length === 0) return
    const compare = (a: number, b: number): number => {
      for (let i = offsets[a], j = offsets[b]; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) {
        if (bytes[i] !== bytes[j]) return bytes[i] - bytes[j]
      }
      return offsets[a + 1] - offsets[a] - (offsets[b + 1] - offsets[b])
    }
    let [least, greatest] = [0, 0]
    for (let row = 1; row < length; row++) {
      if (compare(row, least) < 0) least = row
      else if (compare(row, greatest) > 0) greatest = row
    }
    for (const row of [least, greatest]) {
      const start = offsets[row]
      this.#includeText(new Uint8Array(bytes.subarray(start, Math.min(offsets[row + 1], start + MAX_BOUND_BYTES + 1))))
    }
  }

  #includeText(text: Uint8Array): void {
    const bounds = (this.#texts ??= [text, text])
    if (compareBytes(text, bounds[0]) < 0) bounds[0] = text
    if (compareBytes(text, bounds[1]) > 0) bounds[1] = text
  }

  #encodeBounds(): Record<number, Uint8Array> {
    const { type } = this
    if (type.kind === 'boolean') return { [STATISTICS.booleans]: encodeMessage({ [TOTALS.trues]: this.#total }) }
    if (type.kind === 'binary')
      return { [STATISTICS.binaries]: encodeMessage({ [TOTALS.binaryBytes]: zigzag(this.#total) }) }
    if (this.#texts) return { [STATISTICS.strings]: encodeTexts(...this.#texts) }
    const bounds = this.#numbers
    const hasBounds = bounds[0] <= bounds[1]
    if (!hasBounds && !this.#hasNaN) return {}
    const message = ([least, greatest, sum]: readonly FieldValue[]): Uint8Array =>
      encodeMessage({ [BOUNDS.least]: least, [BOUNDS.greatest]: greatest, [TOTALS.sum]: sum })
    if (isFloating(type)) {
      // SQL puts NaN above everything. A sum that is not finite tells ORC's readers to skip nothing by these bounds.
      const figures = [hasBounds ? bounds[0] : NaN, this.#hasNaN ? NaN : bounds[1], this.#total]
      return { [STATISTICS.doubles]: message(figures.map((one) => Float64Array.of(one as number))) }
    }
    if (type.kind === 'decimal')
      return { [STATISTICS.decimals]: message(bounds.map((one) => formatDecimal(one, type.scale))) }
    if (type.kind !== 'timestamp') {
      return { [type.kind === 'date' ? STATISTICS.dates : STATISTICS.integers]: message(bounds.map(zigzag)) }
    }
    const [least, greatest] = bounds.map((micros) => zigzag(floorDivide(toLocal(micros, hostZone()), 1000)))
    return { [STATISTICS.timestamps]: encodeMessage({ [BOUNDS.leastLocal]: least, [BOUNDS.greatestLocal]: greatest }) }
  }
}

function encodeTexts(least: Uint8Array, greatest: Uint8Array): Uint8Array {
  const lower = least.length > MAX_BOUND_BYTES ? { [TOTALS.below]: prefixOf(least) } : { [BOUNDS.least]: least }
  if (greatest.length <= MAX_BOUND_BYTES) return encodeMessage({ ...lower, [BOUNDS.greatest]: greatest })
  // Raising the last character that can be raised gives a string above all that start as this one does.
  const points = Array.from(Bytes.from(prefixOf(greatest)).toString(), (character) => character.codePointAt(0)!)
  while (points.at(-1) === MAX_CODE_POINT) points.pop()
  const last = points.pop()
  const above = last === undefined ? last : String.fromCodePoint(...points, last === 0xd7ff ? 0xe000 : last + 1)
  const isAbove = above !== undefined && compareBytes(Bytes.from(above), greatest) > 0
  return encodeMessage(isAbove ? { ...lower, [TOTALS.above]: above } : {})
}

/** The whole characters among the first bytes. */
function prefixOf(text: Uint8Array): Uint8Array {
  let end = MAX_BOUND_BYTES
  while (end > 0 && (text[end] & 0xc0) === 0x80) end--
  return text.subarray(0, end)
}
