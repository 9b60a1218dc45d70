import { LONG } from '../../data/types/data-types'
import { type FixedVector, isValid, type Vector } from '../../data/vectors/vector'
import { withRoom } from '../batches'
import type { Accumulator } from './accumulator'
import { doublesOf, vectorOfNumbers } from './number-accumulators'

/** `count`: the rows in which no argument is null. */
export class CountAccumulator implements Accumulator {
  #counts = new Float64Array(0)

  byteSize(): number {
    return this.#counts.byteLength
  }

  update(groups: Int32Array, groupCount: number, args: readonly Vector[]): void {
    const counts = this.#countsFor(groupCount)
    const validities = args.map(({ validity }) => validity).filter((validity) => validity !== null)
    if (validities.length > 0) {
      const validity = validities.reduce((a, b) => a.map((bits, i) => bits & b[i]))
      for (let row = 0; row < groups.length; row++) if (isValid(validity, row)) counts[groups[row]]++
    } else if (groupCount === 1) counts[0] += groups.length
    else for (let row = 0; row < groups.length; row++) counts[groups[row]]++
  }

  merge(groups: Int32Array, groupCount: number, [state]: readonly Vector[]): void {
    const counts = this.#countsFor(groupCount)
    const others = doublesOf(state as FixedVector)
    for (let row = 0; row < groups.length; row++) counts[groups[row]] += others[row]
  }

  save(start: number, end: number): readonly Vector[] {
    return [this.finish(start, end)]
  }

  finish(start: number, end: number): Vector {
    return vectorOfNumbers(LONG, this.#countsFor(end).subarray(start, end))
  }

  #countsFor(groupCount: number): Float64Array {
    return (this.#counts = withRoom(this.#counts, groupCount))
  }
}
