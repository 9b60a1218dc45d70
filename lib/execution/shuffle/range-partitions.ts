import { XorShiftRandom } from '../../data/random/jvm-random'
import type { DataType } from '../../data/types/data-types'
import { type Batch, type FixedVector, isValid, type Vector } from '../../data/vectors/vector'
import { concatBatches, rowIndices, takeBatch } from '../../data/vectors/vector-kernels'
import { doublesOf } from '../aggregate/number-accumulators'
import { type Direction, rowComparator } from '../sort/row-comparator'
import { sortRows } from '../sort/sort-rows'

const MAX_SAMPLE_SIZE = 1e6
/** Spark samples three times its fair share from each input partition, in case they are uneven. */
const OVERSAMPLING = 3

/** How many keys to sample from each of `numInputs` partitions. */
export function sampleSizeFor(pointsPerPartition: number, numPartitions: number, numInputs: number): number {
  return Math.ceil((OVERSAMPLING * Math.min(pointsPerPartition * numPartitions, MAX_SAMPLE_SIZE)) / numInputs)
}

/** A uniform sample of the keys of one input partition, and how many rows it has. */
export interface KeySample {
  readonly keys: Batch
  readonly rows: number
}

/** Keeps the `capacity` rows that drew the smallest random numbers: all of them, while they are few. */
export class Reservoir {
  readonly #types: readonly DataType[]
  readonly #capacity: number
  readonly #random: XorShiftRandom
  #held: Batch[] = []
  readonly #draws: number[] = []
  #threshold = 1
  #rows = 0

  constructor(types: readonly DataType[], capacity: number, partition: number) {
    this.#types = types
    this.#capacity = capacity
    this.#random = new XorShiftRandom(partition)
  }

  add(keys: Batch): void {
    const chosen: number[] = []
    for (let row = this.#gap(); row < keys.length; row += 1 + this.#gap()) {
      chosen.push(row)
      this.#draws.push(this.#random.nextDouble() * this.#threshold)
    }
    this.#rows += keys.length
    this.#held.push(takeBatch(keys, new Int32Array(chosen)))
    if (this.#draws.length > 2 * this.#capacity) this.#shrink()
  }

  sample(): KeySample {
    if (this.#draws.length > this.#capacity) this.#shrink()
    return { keys: concatBatches(this.#types, this.#held), rows: this.#rows }
  }

  /** How many rows in a row would draw a number above the threshold. */
  #gap(): number {
    return this.#threshold === 1
      ? 0
      : Math.floor(Math.log(1 - this.#random.nextDouble()) / Math.log1p(-this.#threshold))
  }

  #shrink(): void {
    const draws = this.#draws
    const threshold = (this.#threshold = nthSmallest(draws, this.#capacity))
    const kept: number[] = []
    for (let row = 0; row < draws.length; row++) if (draws[row] < threshold) draws[kept.push(row) - 1] = draws[row]
    draws.length = kept.length
    this.#held = [takeBatch(concatBatches(this.#types, this.#held), new Int32Array(kept))]
  }
}

/** Stands for `sorted(values)[n]`, by quickselect. The values are random, so any pivot will do. */
export function nthSmallest(values: readonly number[], n: number): number {
  const rest = new Float64Array(values)
  for (let low = 0, high = rest.length - 1; low < high;) {
    const pivot = rest[n]
    let i = low
    let j = high
    while (i <= j) {
      while (rest[i] < pivot) i++
      while (rest[j] > pivot) j--
      if (i > j) break
      const moved = rest[i]
      rest[i++] = rest[j]
      rest[j--] = moved
    }
    if (j < n) low = i
    if (n < i) high = j
  }
  return rest[n]
}

/** Spark's choice of upper bounds: keys at even steps of the samples' weight, without repeats. */
export function rangeBounds(
  samples: readonly KeySample[],
  types: readonly DataType[],
  directions: readonly Direction[],
  numPartitions: number,
): Batch {
  const candidates = concatBatches(
    types,
    samples.map(({ keys }) => keys),
  )
  const weights = samples.flatMap(({ keys, rows }) =>
    new Array<number>(keys.length).fill(Math.fround(rows / keys.length)),
  )
  const ordered = sortRows(candidates.columns, directions, rowIndices(candidates.length))
  const compare = rowComparator(candidates.columns, candidates.columns, directions)
  const partitions = Math.min(numPartitions, candidates.length)
  const step = ordered.reduce((sum, row) => sum + weights[row], 0) / partitions
  const bounds: number[] = []
  let [cumulative, target] = [0, step]
  for (let i = 0; i < ordered.length && bounds.length < partitions - 1; i++) {
    cumulative += weights[ordered[i]]
    if (cumulative < target || (bounds.length > 0 && compare(ordered[i], bounds[bounds.length - 1]) <= 0)) continue
    bounds.push(ordered[i])
    target += step
  }
  return takeBatch(candidates, Int32Array.from(bounds))
}

/** Each row goes to the first partition whose bound is not below its key. */
export function rangePartitions(keys: readonly Vector[], bounds: Batch, directions: readonly Direction[]): Int32Array {
  const compare = rowComparator(keys, bounds.columns, directions)
  const [first] = keys
  const targets = new Int32Array(first.length)
  const guide = guideOf(bounds.columns[0], directions[0])
  const values = guide && doublesOf(first as FixedVector)
  const sign = directions[0].ascending ? 1 : -1
  for (let row = 0; row < targets.length; row++) {
    let low = 0
    let high = bounds.length
    // A null, a NaN and a tie with a bound are left to the comparator.
    if (guide && values && values[row] === values[row] && isValid(first.validity, row)) {
      const value = sign * values[row]
      low = boundsBelow(guide, value)
      if (low === high || guide[low] !== value) high = low
    }
    while (low < high) {
      const middle = (low + high) >> 1
      if (compare(row, middle) > 0) low = middle + 1
      else high = middle
    }
    targets[row] = low
  }
  return targets
}

/** The bounds' first key as ascending doubles, if it is a number. They keep its order, but may tie where it does not. */
function guideOf(bounds: Vector, { ascending, nullsFirst }: Direction): Float64Array | undefined {
  if (bounds.kind !== 'fixed' || bounds.length === 0) return undefined
  return doublesOf(bounds)
    .slice(0, bounds.length)
    .map((value, row) => {
      if (!isValid(bounds.validity, row)) return nullsFirst ? -Infinity : Infinity
      return (ascending ? 1 : -1) * (value === value ? value : Infinity)
    })
}

/** A binary search with no branch to mispredict. */
function boundsBelow(guide: Float64Array, value: number): number {
  let low = 0
  for (let size = guide.length; size > 1; size -= size >> 1)
    low += (size >> 1) & -(guide[low + (size >> 1) - 1] < value)
  return low + +(guide[low] < value)
}
