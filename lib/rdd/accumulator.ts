import { PySparkRuntimeError } from '../data/errors/exceptions'
import { INSPECT, REPR } from '../data/js/printable'
import { str } from '../data/js/repr'
import { MERGE_UPDATE, SHIP, type Shipment, runningTask } from '../scheduler/closure/index'
import { deepCopy } from './python/deep-copy'
import { addNumbers } from './python/python-arithmetic'
import { isNumeric } from './python/python-compare'
import { expectFunction, wrongType } from './rdd-arguments'

/** How to accumulate values of some type. */
export interface AccumulatorParam<T> {
  /** An empty value of the same shape as `value`. */
  zero(value: T): T
  /** The sum. It may change and return `a`. */
  addInPlace(a: T, b: T): T
}

const NUMBERS: AccumulatorParam<unknown> = { zero: () => 0, addInPlace: addNumbers }

let nextId = 0

/** A total that tasks add to and the driver reads. A task's additions count once it has succeeded. */
export class Accumulator<T> {
  /** Unique within the process. */
  readonly aid = nextId++
  readonly #param: AccumulatorParam<T>
  #value: T

  /** @internal */
  constructor(value: T, param?: AccumulatorParam<T>) {
    if (!param && !isNumeric(value)) throw wrongType('Without an AccumulatorParam, the value', 'a number', value)
    this.#param = param ?? (NUMBERS as AccumulatorParam<T>)
    expectFunction('accum_param.zero', this.#param.zero)
    expectFunction('accum_param.addInPlace', this.#param.addInPlace)
    this.#value = value
  }

  /** Only the driver may read or set it. */
  get value(): T {
    expectDriver()
    return this.#value
  }

  set value(value: T) {
    expectDriver()
    this.#value = value
  }

  add(term: T): void {
    const updates = runningTask()?.updates
    if (!updates) return this[MERGE_UPDATE](term)
    const total = updates.has(this) ? (updates.get(this) as T) : this.#param.zero(deepCopy(this.#value))
    updates.set(this, this.#param.addInPlace(total, term))
  }

  toString(): string {
    return str(this.#value)
  }

  /** @internal */
  [MERGE_UPDATE](update: T): void {
    this.#value = this.#param.addInPlace(this.#value, update)
  }

  /** @internal */
  [SHIP](): Shipment {
    const parts = this.#param === NUMBERS ? [0] : [this.#param.zero(deepCopy(this.#value)), this.#param]
    return { revive: reviveAccumulator, parts }
  }

  /** @internal */
  [REPR](): string {
    return `Accumulator<id=${this.aid}, value=${this}>`
  }

  /** @internal */
  [INSPECT](): string {
    return this[REPR]()
  }
}

/** @internal */
export function reviveAccumulator<T>(zero: T, param?: AccumulatorParam<T>): Accumulator<T> {
  return new Accumulator(zero, param)
}

function expectDriver(): void {
  if (!runningTask()) return
  throw new PySparkRuntimeError(
    'VALUE_NOT_ACCESSIBLE',
    'A task can add to an accumulator, but not read or set its value.',
  )
}
