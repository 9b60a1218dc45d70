import type { DataType } from '../../data/types/data-types'
import { allValid, allocateFixed, type FixedStorage, type FixedVector } from '../../data/vectors/vector'
import { isValid, setNull, storageOf, type Vector, wordsPerRow } from '../../data/vectors/vector'
import { withRoom } from '../batches'
import type { Accumulator } from './accumulator'
import { doublesOf } from './number-accumulators'

/** `min` and `max` of values up to 64 bits wide. Of equal values, the first is kept. */
export class ExtremeAccumulator implements Accumulator {
  readonly #type: DataType
  readonly #isMax: boolean
  readonly #words: number
  #seen = new Uint8Array(0)
  /** Pairs of words for 64-bit integers, else doubles. */
  #best: Int32Array | Float64Array

  constructor(type: DataType, isMax: boolean) {
    this.#type = type
    this.#isMax = isMax
    this.#words = wordsPerRow(storageOf(type))
    this.#best = this.#words === 2 ? new Int32Array(0) : new Float64Array(0)
  }

  byteSize(): number {
    return this.#seen.length + this.#best.byteLength
  }

  update(groups: Int32Array, groupCount: number, [input]: readonly Vector[]): void {
    this.#makeRoom(groupCount)
    const vector = input as FixedVector
    if (this.#words === 2) this.#keepLongs(groups, vector.values as Int32Array, vector.validity)
    else this.#keepDoubles(groups, doublesOf(vector), vector.validity)
  }

  merge(groups: Int32Array, groupCount: number, states: readonly Vector[]): void {
    this.update(groups, groupCount, states)
  }

  save(start: number, end: number): readonly Vector[] {
    return [this.finish(start, end)]
  }

  finish(start: number, end: number): Vector {
    this.#makeRoom(end)
    const [type, length] = [this.#type, end - start]
    const values = allocateFixed(storageOf(type) as FixedStorage, length)
    values.set(this.#best.subarray(start * this.#words, end * this.#words))
    let validity: Uint8Array | null = null
    for (let i = 0; i < length; i++) if (this.#seen[start + i] === 0) setNull((validity ??= allValid(length)), i)
    return { kind: 'fixed', type, length, validity, values }
  }

  #makeRoom(groupCount: number): void {
    this.#seen = withRoom(this.#seen, groupCount)
    this.#best = withRoom(this.#best, groupCount * this.#words)
  }

  #keepDoubles(groups: Int32Array, values: Float64Array, validity: Uint8Array | null): void {
    const seen = this.#seen
    const best = this.#best as Float64Array
    const isMax = this.#isMax
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue
      const group = groups[row]
      const value = values[row]
      const old = best[group]
      // NaN is above everything.
      if (seen[group] === 0 || (isMax ? value > old || value !== value : value < old || old !== old)) {
        best[group] = value
        seen[group] = 1
      }
    }
  }

  #keepLongs(groups: Int32Array, words: Int32Array, validity: Uint8Array | null): void {
    const seen = this.#seen
    const best = this.#best as Int32Array
    const isMax = this.#isMax
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue
      const group = groups[row]
      const low = words[2 * row]
      const high = words[2 * row + 1]
      const isAbove = high === best[2 * group + 1] ? low >>> 0 > best[2 * group] >>> 0 : high > best[2 * group + 1]
      if (seen[group] === 0 || isAbove === isMax) {
        best[2 * group] = low
        best[2 * group + 1] = high
        seen[group] = 1
      }
    }
  }
}
