import { isFloating } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { storageOf, type Vector } from '../../data/vectors/vector'
import { vectorOf } from '../../data/vectors/vector-from-values'
import { takeVector } from '../../data/vectors/vector-kernels'
import { type PlainAggregate, rowUpdater } from '../aggregate/accumulator'
import { flagsOf } from '../aggregate/aggregate-filters'
import { newAccumulator } from '../aggregate/choose-accumulator'
import { groupIds } from '../sort/key-groups'
import type { Frames } from './window-frames'

type Update = ReturnType<typeof rowUpdater>

/** An aggregate over each whole window partition. */
export function aggregatePartitions(plain: PlainAggregate, args: readonly Vector[], starts: Int32Array): Vector {
  const [accumulator, groups, count] = [newAccumulator(plain), groupIds(starts), starts.length - 1]
  accumulator.update(groups, count, args)
  return takeVector(accumulator.finish(0, count), groups, false)
}

/** An aggregate over each row's frame. A frame that only grows adds each row once. */
export function aggregateFrames(plain: PlainAggregate, args: readonly Vector[], { starts, ends }: Frames): Vector {
  const { aggregator, call } = plain
  const update = call.filter ? filteringUpdater(plain, args) : rowUpdater(plain, args)
  const sliding = new SlidingAggregate(plain, update)
  const widest = widestRecomputed(plain)
  const results = new Array<Value>(starts.length)
  // `state` holds rows `from` to `to`.
  let state = aggregator.create()
  let [from, to] = [0, 0]
  for (let row = 0; row < results.length; row++) {
    const start = starts[row]
    const end = ends[row]
    if (row > 0 && start === starts[row - 1] && end === ends[row - 1]) results[row] = results[row - 1]
    else if (start !== from && row > 0 && start < ends[row - 1] && end - start > widest) {
      results[row] = aggregator.finish(sliding.stateOf(start, end))
    } else {
      if (start !== from) {
        state = aggregator.create()
        from = to = start
      }
      while (to < end) state = update(state, to++)
      const result = aggregator.finish(state)
      // The state goes on growing, and may be the very array that was given.
      results[row] = Array.isArray(result) ? (result.slice() as Value) : result
    }
  }
  return vectorOf(call.type, results)
}

/** The last column is the filter's flag. */
function filteringUpdater(plain: PlainAggregate, columns: readonly Vector[]): Update {
  const [update, flags] = [rowUpdater(plain, columns.slice(0, -1)), flagsOf(columns[columns.length - 1])]
  return (state, row) => (flags[row] === 1 ? update(state, row) : state)
}

/**
 * Up to how many rows a sliding frame is aggregated afresh, as Spark does it. Merging parts is quicker, but rounds
 * floating-point sums differently, and saves nothing where the state holds the rows themselves.
 */
function widestRecomputed({ stateTypes, call }: PlainAggregate): number {
  if (stateTypes.some((type) => storageOf(type) === 'list' || type.kind === 'binary')) return Infinity
  return stateTypes.some(isFloating) && call.name !== 'min' && call.name !== 'max' ? 512 : 16
}

/** A queue of rows as two stacks: a state for each suffix of the older rows, and one running state for the newer. */
class SlidingAggregate {
  readonly #plain: PlainAggregate
  readonly #update: Update
  /** Entry `k` is the saved state of the `k + 1` rows before `#middle`. */
  #suffixes: (readonly Value[])[] = []
  #middle = 0
  #end = 0
  #newer: unknown

  constructor(plain: PlainAggregate, update: Update) {
    this.#plain = plain
    this.#update = update
  }

  /** Neither `start` nor `end` ever decreases. */
  stateOf(start: number, end: number): unknown {
    const { aggregator } = this.#plain
    if (start >= this.#middle) this.#restack(start, end)
    while (this.#end < end) this.#newer = this.#update(this.#newer, this.#end++)
    const older = aggregator.load(this.#suffixes[this.#middle - start - 1])
    return aggregator.merge(older, aggregator.load(aggregator.save(this.#newer)))
  }

  #restack(start: number, end: number): void {
    const { aggregator } = this.#plain
    this.#suffixes = []
    let suffix = aggregator.save(aggregator.create())
    for (let row = end - 1; row >= start; row--) {
      suffix = aggregator.save(aggregator.merge(this.#update(aggregator.create(), row), aggregator.load(suffix)))
      this.#suffixes.push(suffix)
    }
    this.#middle = this.#end = end
    this.#newer = aggregator.create()
  }
}
