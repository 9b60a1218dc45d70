/**
 * Late materialization. Writing a column to fresh memory costs more than decoding it, and most rows of a scan are dropped
 * by a filter or a join before most of their columns are read. A deferred vector therefore makes its buffer when that is
 * first read, and taking rows of one only notes which rows. To every other reader it is an ordinary vector.
 */
import type { DataType } from '../types/data-types'
import { gatherFixed } from './gather'
import { storageOf, type BytesVector, type FixedArray, type FixedStorage, type Vector } from './vector'

/** Gives the values, or the dictionary codes, of some rows; or with no argument, of all. */
export type Loader = (rows?: Int32Array) => FixedArray

/** Below this, the bookkeeping costs more than it saves. */
export const MIN_DEFERRED_ROWS = 512

/** A spread or a clone of one gets its buffer, and leaves the private fields behind. */
class Deferred {
  /** One getter for all: a closure for each would be allocated in the old heap, and keep every buffer alive with it. */
  static readonly BUFFER: PropertyDescriptor = {
    enumerable: true,
    get(this: Deferred): FixedArray {
      this.#loaded ??= this.#load!()
      this.#load = undefined
      return this.#loaded
    },
  }

  readonly validity = null
  #load: Loader | undefined
  #loaded: FixedArray | undefined

  constructor(
    readonly kind: Vector['kind'],
    readonly type: DataType,
    readonly length: number,
    load: Loader,
  ) {
    this.#load = load
  }

  static loaderOf(vector: object): Loader | undefined {
    return #load in vector ? vector.#load : undefined
  }
}

/** A vector with no nulls: of fixed-width values, or with a `dictionary`, of codes. */
export function deferredVector(
  type: DataType,
  length: number,
  dictionary: BytesVector | undefined,
  load: Loader,
): Vector {
  const vector = dictionary
    ? Object.assign(new Deferred('dictionary', type, length, load), { dictionary })
    : new Deferred('fixed', type, length, load)
  return Object.defineProperty(vector, dictionary ? 'codes' : 'values', Deferred.BUFFER) as unknown as Vector
}

/** The means to load some of the vector's rows, if it has not been read yet. */
export const { loaderOf } = Deferred

/**
 * Stands for `takeVector` with no index of -1, where it can be put off. `rows` must not change afterwards.
 */
export function takeLater(vector: Vector, rows: Int32Array): Vector | undefined {
  if (vector.validity !== null || (vector.kind !== 'fixed' && vector.kind !== 'dictionary')) return undefined
  return deferredVector(
    vector.type,
    rows.length,
    vector.kind === 'dictionary' ? vector.dictionary : undefined,
    (wanted) => {
      const source = wanted ? (gatherFixed('int32', rows, wanted) as Int32Array) : rows
      const load = loaderOf(vector)
      if (load) return load(source)
      return vector.kind === 'fixed'
        ? gatherFixed(storageOf(vector.type) as FixedStorage, vector.values, source)
        : gatherFixed('int32', vector.codes, source)
    },
  )
}
