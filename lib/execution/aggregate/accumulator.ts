import type { Settings } from '../../conf/setting'
import type { DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { readerOf, type Vector } from '../../data/vectors/vector'
import { batchOf, vectorOf } from '../../data/vectors/vector-from-values'
import type { AggregateFunction, Aggregator } from '../../functions/definition'
import { definitionOf } from '../../functions/registry'
import type { AggregateCall } from '../../plan/expression'

/** One aggregate's state for every group. `groups` gives each row's group, and all are below `groupCount`. */
export interface Accumulator {
  /** Roughly what it holds for `groupCount` groups. */
  byteSize(groupCount: number): number
  update(groups: Int32Array, groupCount: number, args: readonly Vector[]): void
  merge(groups: Int32Array, groupCount: number, states: readonly Vector[]): void
  /** The state columns of groups `start` to `end`. */
  save(start: number, end: number): readonly Vector[]
  finish(start: number, end: number): Vector
}

/** An aggregate call, as its definition gives it. */
export interface PlainAggregate {
  readonly call: AggregateCall
  readonly aggregator: Aggregator<unknown>
  readonly stateTypes: readonly DataType[]
  readonly skipsNulls: boolean
}

export function plainAggregate(call: AggregateCall, settings: Settings): PlainAggregate {
  const definition = definitionOf(call.name) as AggregateFunction
  const site = { name: call.name, args: call.args, bound: call.bound, type: call.type, settings }
  const skipsNulls = definition.nulls !== 'accept'
  return { call, aggregator: definition.prepare(site), stateTypes: definition.stateTypes(site), skipsNulls }
}

/** Adds one row of `args` to a state. */
export function rowUpdater(plain: PlainAggregate, args: readonly Vector[]): (state: unknown, row: number) => unknown {
  const { skipsNulls } = plain
  const aggregator = plain.aggregator as { update(state: unknown, ...args: Value[]): unknown }
  const readers = args.map(readerOf)
  if (readers.length === 1) {
    const [read] = readers
    return (state, row) => {
      const value = read(row)
      return value === null && skipsNulls ? state : aggregator.update(state, value)
    }
  }
  return (state, row) => {
    const values = readers.map((read) => read(row))
    return skipsNulls && values.includes(null) ? state : aggregator.update(state, ...values)
  }
}

export function stateReader({ aggregator }: PlainAggregate, states: readonly Vector[]): (row: number) => unknown {
  const readers = states.map(readerOf)
  return (row) => aggregator.load(readers.map((read) => read(row)))
}

export function savedStates({ aggregator, stateTypes }: PlainAggregate, states: readonly unknown[]): readonly Vector[] {
  const rows = states.map((state) => aggregator.save(state))
  return batchOf(stateTypes, rows).columns
}

export function finishedStates({ aggregator, call }: PlainAggregate, states: readonly unknown[]): Vector {
  const results = states.map((state) => aggregator.finish(state))
  return vectorOf(call.type, results)
}

const STATE_BYTES = 96
const ELEMENT_BYTES = 32

/** The plain path: a JavaScript value for each group. The typed accumulators stand for it. */
export class GenericAccumulator implements Accumulator {
  readonly #plain: PlainAggregate
  readonly #states: unknown[] = []
  #rows = 0

  constructor(plain: PlainAggregate) {
    this.#plain = plain
  }

  byteSize(groupCount: number): number {
    const keepsRows = this.#plain.stateTypes.some(({ kind }) => kind === 'array' || kind === 'map')
    return groupCount * STATE_BYTES + (keepsRows ? this.#rows * ELEMENT_BYTES : 0)
  }

  update(groups: Int32Array, groupCount: number, args: readonly Vector[]): void {
    const states = this.#statesFor(groupCount)
    const add = rowUpdater(this.#plain, args)
    for (let row = 0; row < groups.length; row++) states[groups[row]] = add(states[groups[row]], row)
    this.#rows += groups.length
  }

  merge(groups: Int32Array, groupCount: number, saved: readonly Vector[]): void {
    const states = this.#statesFor(groupCount)
    const { aggregator } = this.#plain
    const load = stateReader(this.#plain, saved)
    for (let row = 0; row < groups.length; row++) states[groups[row]] = aggregator.merge(states[groups[row]], load(row))
    for (const column of saved)
      if (column.kind === 'list') this.#rows += column.offsets[column.length] - column.offsets[0]
  }

  save(start: number, end: number): readonly Vector[] {
    return savedStates(this.#plain, this.#statesFor(end).slice(start, end))
  }

  finish(start: number, end: number): Vector {
    return finishedStates(this.#plain, this.#statesFor(end).slice(start, end))
  }

  #statesFor(groupCount: number): unknown[] {
    while (this.#states.length < groupCount) this.#states.push(this.#plain.aggregator.create())
    return this.#states
  }
}
