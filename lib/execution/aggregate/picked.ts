import { BOOLEAN, type DataType } from '../../data/types/data-types'
import { type FixedVector, isValid, type Vector } from '../../data/vectors/vector'
import { concatVectors, sizeOfBatch, takeVector } from '../../data/vectors/vector-kernels'
import { withRoom } from '../batches'
import type { Accumulator } from './accumulator'

/** `last`, and `first`, which `dropDuplicates` applies to every column: the chosen rows are copied a batch at a time. */
export class PickAccumulator implements Accumulator {
  readonly #type: DataType
  readonly #keeps: 'first' | 'last'
  readonly #ignoresNulls: boolean
  #chosen: Vector[] = []
  #chosenRows = 0
  #chosenBytes = 0
  /** By group: its value's position among the chosen, plus one. */
  #positions = new Int32Array(0)

  constructor(type: DataType, keeps: 'first' | 'last', ignoresNulls: boolean) {
    this.#keeps = keeps
    this.#type = type
    this.#ignoresNulls = ignoresNulls
  }

  byteSize(): number {
    return this.#positions.byteLength + this.#chosenBytes
  }

  update(groups: Int32Array, groupCount: number, [values]: readonly Vector[]): void {
    const validity = this.#ignoresNulls ? values.validity : null
    this.#choose(groups, groupCount, values, (row) => isValid(validity, row))
  }

  merge(groups: Int32Array, groupCount: number, [values, isSet]: readonly Vector[]): void {
    this.#choose(groups, groupCount, values, (row) => (isSet as FixedVector).values[row] !== 0)
  }

  save(start: number, end: number): readonly Vector[] {
    const result = this.finish(start, end)
    const values = new Uint8Array(end - start).map((_, i) => Number(this.#positions[start + i] > 0))
    return [result, { kind: 'fixed', type: BOOLEAN, length: end - start, validity: null, values }]
  }

  finish(start: number, end: number): Vector {
    this.#positions = withRoom(this.#positions, end)
    this.#chosen = [concatVectors(this.#type, this.#chosen)]
    const rows = this.#positions.subarray(start, end).map((position) => position - 1)
    return takeVector(this.#chosen[0], rows)
  }

  #choose(groups: Int32Array, groupCount: number, values: Vector, isEligible: (row: number) => boolean): void {
    const positions = (this.#positions = withRoom(this.#positions, groupCount))
    const isLast = this.#keeps === 'last'
    if (!isLast && this.#chosenRows === groupCount) return
    // A group whose position is above this has its value. For `last`, only one from this batch counts.
    const settled = isLast ? this.#chosenRows : 0
    const rows = new Int32Array(Math.min(groups.length, groupCount))
    let count = 0
    for (let i = 0; i < groups.length && count < rows.length; i++) {
      const row = isLast ? groups.length - 1 - i : i
      if (positions[groups[row]] > settled || !isEligible(row)) continue
      rows[count++] = row
      positions[groups[row]] = this.#chosenRows + count
    }
    if (count > 0) this.#keep(takeVector(values, rows.subarray(0, count), false))
    if (this.#chosenRows > 2 * groupCount) this.#dropReplaced(groupCount)
  }

  #keep(chosen: Vector): void {
    this.#chosen.push(chosen)
    this.#chosenRows += chosen.length
    this.#chosenBytes += sizeOfBatch({ length: chosen.length, columns: [chosen] })
  }

  #dropReplaced(groupCount: number): void {
    const current = this.finish(0, groupCount)
    for (let group = 0; group < groupCount; group++) if (this.#positions[group] > 0) this.#positions[group] = group + 1
    this.#chosen = []
    this.#chosenRows = this.#chosenBytes = 0
    this.#keep(current)
  }
}
