import { concatVectors, sizeOfBatch, takeVector } from '../../data/kernels'
import { BOOLEAN, type DataType } from '../../data/types'
import { type FixedVector, isValid, type Vector } from '../../data/vector'
import { withRoom } from '../batches'
import type { Accumulator } from './accumulator'

/** `first`, which `dropDuplicates` applies to every column: the chosen rows are copied a batch at a time. */
export class FirstAccumulator implements Accumulator {
  readonly #type: DataType
  readonly #ignoresNulls: boolean
  #chosen: Vector[] = []
  #chosenRows = 0
  #chosenBytes = 0
  /** By group: its value's position among the chosen, plus one. */
  #positions = new Int32Array(0)

  constructor(type: DataType, ignoresNulls: boolean) {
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
    if (this.#chosenRows === groupCount) return
    const rows = new Int32Array(groups.length)
    let count = 0
    for (let row = 0; row < groups.length; row++) {
      if (positions[groups[row]] !== 0 || !isEligible(row)) continue
      rows[count++] = row
      positions[groups[row]] = this.#chosenRows + count
    }
    if (count === 0) return
    const chosen = takeVector(values, rows.subarray(0, count), false)
    this.#chosen.push(chosen)
    this.#chosenRows += count
    this.#chosenBytes += sizeOfBatch({ length: count, columns: [chosen] })
  }
}
