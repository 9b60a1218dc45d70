import { encodeMessage } from '../../data/bytes/protobuf'
import { zigzag } from '../../data/bytes/varints'
import { isFloating, type DataType } from '../../data/types/data-types'
import { formatDecimal } from '../../data/values/decimal-math'
import { floorDivide, type Long } from '../../data/values/long'
import { nonNullReaderOf, type BytesVector, type Vector } from '../../data/vectors/vector'
import { compareBytes } from '../../semantics/ordering/comparators'
import { toLocal } from '../../semantics/time/zones'
import { BOUNDS, STATISTICS } from './orc-metadata'
import { hostZone } from './orc-timestamps'

/** Longer strings are left out of the footer. */
const MAX_BOUND_BYTES = 1024

/** What is known of one column's values, in a stripe or in a file. */
export class ColumnStatistics {
  values = 0
  hasNull = false
  /** A NaN makes both NaN for good. */
  #numbers: [least: Long, greatest: Long] = [Infinity, -Infinity]
  #texts: [least: Uint8Array, greatest: Uint8Array] | undefined

  constructor(private readonly type: DataType) {}

  /** Widens the bounds to take in a vector without nulls. */
  observe(vector: Vector): void {
    if (vector.kind === 'bytes' && this.type.kind === 'string') this.#observeTexts(vector)
    if (vector.kind !== 'fixed' || this.type.kind === 'boolean') return
    const read = nonNullReaderOf(vector) as (row: number) => Long
    for (let row = 0; row < vector.length; row++) this.#include(read(row))
  }

  merge(other: ColumnStatistics): void {
    this.values += other.values
    this.hasNull ||= other.hasNull
    if (other.#numbers[0] !== Infinity || other.#numbers[1] !== -Infinity)
      other.#numbers.forEach((n) => this.#include(n))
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
    else if (Number.isNaN(value)) bounds.fill(NaN)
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
    const message = ([least, greatest]: readonly (Long | string | Uint8Array | Float64Array)[]): Uint8Array =>
      encodeMessage({ [BOUNDS.least]: least, [BOUNDS.greatest]: greatest })
    if (this.#texts?.every(({ length }) => length <= MAX_BOUND_BYTES))
      return { [STATISTICS.strings]: message(this.#texts) }
    const bounds = this.#numbers
    if (!(bounds[0] <= bounds[1])) return {}
    if (isFloating(type)) return { [STATISTICS.doubles]: message(bounds.map((one) => Float64Array.of(Number(one)))) }
    if (type.kind === 'decimal')
      return { [STATISTICS.decimals]: message(bounds.map((one) => formatDecimal(one, type.scale))) }
    if (type.kind !== 'timestamp') {
      return { [type.kind === 'date' ? STATISTICS.dates : STATISTICS.integers]: message(bounds.map(zigzag)) }
    }
    const [least, greatest] = bounds.map((micros) => zigzag(floorDivide(toLocal(micros, hostZone()), 1000)))
    return { [STATISTICS.timestamps]: encodeMessage({ [BOUNDS.leastLocal]: least, [BOUNDS.greatestLocal]: greatest }) }
  }
}
