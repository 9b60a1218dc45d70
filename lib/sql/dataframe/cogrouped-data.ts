import { IllegalArgumentException } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { keywords } from '../facade-arguments'
import { refuseMembers } from '../out-of-scope'
import type { StructType } from '../types/nested-types'
import { batchFunction, type CogroupFunction } from '../udf'
import type { DataFrame } from './dataframe'

/** @internal */
export interface KeyedFrame {
  readonly df: DataFrame
  readonly keys: readonly UnresolvedExpr[]
}

/** The groups of two DataFrames, paired by key. Made by `GroupedData.cogroup`. */
export class CogroupedData {
  readonly #left: KeyedFrame
  readonly #right: KeyedFrame

  /** @internal */
  constructor(left: KeyedFrame, right: KeyedFrame) {
    this.#left = left
    this.#right = right
  }

  /**
   * Maps each key's two Arrow tables, of which one may be empty, to a table of `schema`. A function of three parameters
   * gets the key first.
   */
  applyInArrow(
    func: CogroupFunction,
    schema: string | StructType | { readonly schema: string | StructType },
  ): DataFrame {
    const udf = batchFunction(func, keywords<{ schema: unknown }>('applyInArrow', { schema }).schema)
    const [left, right] = [this.#left, this.#right]
    if (left.keys.length !== right.keys.length) {
      const message = `Both sides of a cogroup need as many keys: there are ${left.keys.length} and ${right.keys.length}.`
      throw new IllegalArgumentException('COGROUP_KEY_COUNT_MISMATCH', message)
    }
    const sides = { left: left.df.plan, right: right.df.plan, leftKeys: left.keys, rightKeys: right.keys }
    return left.df.derive({ kind: 'CoGroupMap', ...sides, udf })
  }
}

refuseMembers(CogroupedData.prototype, 'CogroupedData', { pandas: ['applyInPandas'] })
