import { SparkRuntimeException } from '../../data/errors/exceptions'
import { BINARY, type DataType } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { lazy } from '../../host/index'
import { typeMismatch } from '../call-errors'
import { constantAt } from '../call-shapes'
import type { Aggregator, CallSite } from '../definition'

/** Few programs use sketches, so their code and tables load on first use. */
export const algorithms = lazy<typeof import('./algorithms/index')>(() => require('./algorithms/index'))

export function sketchError(condition: string, functionName: string, message: string): SparkRuntimeException {
  return new SparkRuntimeException(condition, `${functionName}: ${message}`, { parameters: { functionName } })
}

/** Runs a reader of stored sketches. `family` starts the error's condition: `HLL`, `THETA`. */
export function readStored<T>(family: string, functionName: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    const message = `the bytes are not a valid ${family} sketch: ${error.message}.`
    throw sketchError(`${family}_INVALID_INPUT_SKETCH_BUFFER`, functionName, message)
  }
}

export function refusal(call: CallSite, message: string): Error {
  return typeMismatch('TYPE_CHECK_FAILURE_WITH_HINT', call, message)
}

/** An argument that `constants` lists and that must not be null; `undefined` if it was left out. */
export function requiredConstant<T extends Value>(call: CallSite, position: number, what: string): T | undefined {
  const value = constantAt<T>(call, position)
  if (value === null) throw typeMismatch('UNEXPECTED_NULL', call, `${what} must not be NULL.`)
  return value
}

/** One group's sketch while it is being built. */
export interface Accumulator {
  add(...args: never[]): void
  /** Takes in what another accumulator's `save` gave. */
  merge(saved: Uint8Array): void
  /** No bytes at all stand for an accumulator that has been given nothing. */
  save(): Uint8Array
  /** By default, what `save` gives. */
  finish?(): Value
}

/** What the aggregates that give a sketch as bytes have in common. */
export const SKETCH_AGGREGATE = { returns: BINARY, nullable: false, stateTypes: (): DataType[] => [BINARY] }

/** Partial sketches cross a shuffle in their stored form, as Spark's do, which gives the same bytes in the end. */
export function accumulating(create: () => Accumulator): Aggregator<Accumulator | Uint8Array> {
  const save = (state: Accumulator | Uint8Array): Uint8Array => (state instanceof Uint8Array ? state : state.save())
  const merge = (accumulator: Accumulator, saved: Uint8Array): Accumulator => {
    if (saved.length > 0) accumulator.merge(saved)
    return accumulator
  }
  const open = (state: Accumulator | Uint8Array): Accumulator =>
    state instanceof Uint8Array ? merge(create(), state) : state
  return {
    create,
    update(state, ...args) {
      const accumulator = open(state)
      accumulator.add(...args)
      return accumulator
    },
    merge: (state, other) => merge(open(state), save(other)),
    finish(state) {
      const accumulator = open(state)
      return accumulator.finish ? accumulator.finish() : accumulator.save()
    },
    save: (state) => [save(state)],
    load: ([saved]) => new Uint8Array(saved as Uint8Array),
  }
}

/** Combines the sketches of a column. `empty` gives the result for a group without any. */
export function combiningSketches<Sketch>(logic: {
  read(bytes: Uint8Array): Sketch
  combine(kept: Sketch | undefined, next: Sketch, isPartial: boolean): Sketch
  write(sketch: Sketch): Uint8Array
  empty(): Sketch
}): Aggregator<unknown> {
  return accumulating(() => {
    let kept: Sketch | undefined
    return {
      add: (bytes: Uint8Array) => (kept = logic.combine(kept, logic.read(bytes), false)),
      merge: (bytes) => (kept = logic.combine(kept, logic.read(bytes), true)),
      save: () => (kept ? logic.write(kept) : new Uint8Array(0)),
      finish: () => logic.write(kept ?? logic.empty()),
    }
  })
}
