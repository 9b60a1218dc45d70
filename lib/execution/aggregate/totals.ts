import { BOOLEAN, LONG } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type FixedVector, isValid, type Vector } from '../../data/vectors/vector'
import { withRoom } from '../batches'
import { type Accumulator, finishedStates, type PlainAggregate } from './accumulator'
import { rowUpdater, savedStates, stateReader } from './accumulator'
import { doublesOf, vectorOfNumbers } from './number-accumulators'

/** Two integers up to this size add exactly as doubles. */
const EXACT_LIMIT = 2 ** 52
const ESCAPED_STATE_BYTES = 128

/**
 * `sum` and `avg`, as a double and a count for each group. A total of longs or decimals that is about to lose a digit
 * is handed to the plain aggregator, which keeps it exactly and knows what overflow means; the double then starts anew.
 */
export class TotalAccumulator implements Accumulator {
  readonly #plain: PlainAggregate
  /** What follows the sum in a saved state: nothing, `isEmpty` or the count. */
  readonly #second: 'boolean' | 'long' | undefined
  readonly #limit: number
  readonly #escaped = new Map<number, unknown>()
  #sums = new Float64Array(0)
  #counts = new Float64Array(0)

  constructor(plain: PlainAggregate) {
    const [sum, second] = plain.stateTypes
    this.#plain = plain
    this.#second = second?.kind as 'boolean' | 'long' | undefined
    const digitsLimit = sum.kind === 'decimal' ? 10 ** sum.precision - 1 : Infinity
    this.#limit = sum.kind === 'double' ? Infinity : Math.min(EXACT_LIMIT, digitsLimit)
  }

  byteSize(): number {
    return 2 * this.#sums.byteLength + this.#escaped.size * ESCAPED_STATE_BYTES
  }

  update(groups: Int32Array, groupCount: number, args: readonly Vector[]): void {
    this.#makeRoom(groupCount)
    const values = doublesOf(args[0] as FixedVector)
    let add: ReturnType<typeof rowUpdater> | undefined
    for (let row = 0; (row = this.#add(groups, values, args[0].validity, row)) < groups.length; row++) {
      add ??= rowUpdater(this.#plain, args)
      this.#escape(groups[row], add(this.#stateOf(groups[row]), row), values[row])
    }
  }

  merge(groups: Int32Array, groupCount: number, states: readonly Vector[]): void {
    this.#makeRoom(groupCount)
    const weights = this.#weightsOf(states)
    const values = doublesOf(states[0] as FixedVector)
    let load: ReturnType<typeof stateReader> | undefined
    for (
      let row = 0;
      (row = this.#addWeighted(groups, values, states[0].validity, weights, row)) < groups.length;
      row++
    ) {
      load ??= stateReader(this.#plain, states)
      this.#escape(groups[row], this.#plain.aggregator.merge(this.#stateOf(groups[row]), load(row)), values[row])
    }
  }

  save(start: number, end: number): readonly Vector[] {
    this.#makeRoom(end)
    if (this.#anyEscaped(start, end)) return savedStates(this.#plain, this.#statesOf(start, end))
    const [type] = this.#plain.stateTypes
    const [sums, counts] = [this.#sums.subarray(start, end), this.#counts.subarray(start, end)]
    if (!this.#second) return [vectorOfNumbers(type, sums, counts)]
    if (this.#second === 'long') return [vectorOfNumbers(type, sums), vectorOfNumbers(LONG, counts)]
    const isEmpty = new Float64Array(counts.length)
    for (let i = 0; i < counts.length; i++) if (counts[i] === 0) isEmpty[i] = 1
    return [vectorOfNumbers(type, sums), vectorOfNumbers(BOOLEAN, isEmpty)]
  }

  finish(start: number, end: number): Vector {
    this.#makeRoom(end)
    const { type } = this.#plain.call
    const isAverage = this.#second === 'long'
    if (this.#anyEscaped(start, end) || (isAverage && type.kind !== 'double')) {
      return finishedStates(this.#plain, this.#statesOf(start, end))
    }
    const [sums, counts] = [this.#sums.subarray(start, end), this.#counts.subarray(start, end)]
    return vectorOfNumbers(type, isAverage ? sums.map((sum, i) => sum / counts[i]) : sums, counts)
  }

  #makeRoom(groupCount: number): void {
    this.#sums = withRoom(this.#sums, groupCount)
    this.#counts = withRoom(this.#counts, groupCount)
  }

  /** Adds rows from `from` on, and gives the first that it cannot add exactly. */
  #add(groups: Int32Array, values: Float64Array, validity: Uint8Array | null, from: number): number {
    const sums = this.#sums
    const counts = this.#counts
    const limit = this.#limit
    const start = validity === null ? addByFours(groups, values, sums, counts, limit, from) : from
    for (let row = start; row < groups.length; row++) {
      if (validity !== null && !isValid(validity, row)) continue
      const group = groups[row]
      const total = sums[group] + values[row]
      // A value too large to be exact takes the total past the limit, whatever its sign.
      if (Math.abs(total) >= limit && limit !== Infinity) return row
      sums[group] = total
      counts[group]++
    }
    return groups.length
  }

  /** Like `#add`. A null total that stands for some rows has overflowed. */
  #addWeighted(
    groups: Int32Array,
    values: Float64Array,
    validity: Uint8Array | null,
    weights: Float64Array,
    from: number,
  ): number {
    const sums = this.#sums
    const counts = this.#counts
    const limit = this.#limit
    for (let row = from; row < groups.length; row++) {
      if (weights[row] === 0) continue
      const group = groups[row]
      const total = sums[group] + values[row]
      if (!isValid(validity, row) || (Math.abs(total) >= limit && limit !== Infinity)) return row
      sums[group] = total
      counts[group] += weights[row]
    }
    return groups.length
  }

  /** How many rows each saved state stands for, or for a sum just whether it stands for any. */
  #weightsOf([sum, second]: readonly Vector[]): Float64Array {
    if (this.#second === 'long') return doublesOf(second as FixedVector).slice(0, sum.length)
    const weights = new Float64Array(sum.length)
    const isEmpty = (second as FixedVector | undefined)?.values
    for (let row = 0; row < weights.length; row++)
      weights[row] = Number(isEmpty ? !isEmpty[row] : isValid(sum.validity, row))
    return weights
  }

  /** After a huge value the total may be near overflow, so the infinite sum sends every later row the plain way. */
  #escape(group: number, state: unknown, lastValue: number): void {
    this.#escaped.set(group, state)
    this.#sums[group] = Math.abs(lastValue) < EXACT_LIMIT && this.#sums[group] !== Infinity ? 0 : Infinity
    this.#counts[group] = 0
  }

  #anyEscaped(start: number, end: number): boolean {
    if (this.#escaped.size > 0) for (let group = start; group < end; group++) if (this.#escaped.has(group)) return true
    return false
  }

  #statesOf(start: number, end: number): unknown[] {
    const states: unknown[] = []
    for (let group = start; group < end; group++) states.push(this.#stateOf(group))
    return states
  }

  /** The group's whole state, in the plain aggregator's form. The escaped state itself is left as it is. */
  #stateOf(group: number): unknown {
    const { aggregator } = this.#plain
    const count = this.#counts[group]
    const hasEscaped = this.#escaped.has(group)
    if (count === 0) return hasEscaped ? this.#escaped.get(group) : aggregator.create()
    const saved: Value[] = [this.#sums[group]]
    if (this.#second) saved.push(this.#second === 'long' ? count : false)
    const recent = aggregator.load(saved)
    return hasEscaped ? aggregator.merge(recent, this.#escaped.get(group)) : recent
  }
}

/** Stands for the loop of `#add` where no value is null, and leaves it the rows from the one that it gives. */
function addByFours(
  groups: Int32Array,
  values: Float64Array,
  sums: Float64Array,
  counts: Float64Array,
  limit: number,
  from: number,
): number {
  let row = from
  for (; row + 3 < groups.length; row += 4) {
    let total: number
    const a = groups[row]
    const b = groups[row + 1]
    const c = groups[row + 2]
    const d = groups[row + 3]
    if (Math.abs((total = sums[a] + values[row])) >= limit) return row
    sums[a] = total
    counts[a]++
    if (Math.abs((total = sums[b] + values[row + 1])) >= limit) return row + 1
    sums[b] = total
    counts[b]++
    if (Math.abs((total = sums[c] + values[row + 2])) >= limit) return row + 2
    sums[c] = total
    counts[c]++
    if (Math.abs((total = sums[d] + values[row + 3])) >= limit) return row + 3
    sums[d] = total
    counts[d]++
  }
  return row
}
