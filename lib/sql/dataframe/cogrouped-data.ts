import { IllegalArgumentException } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { STAR, alias, literal, typedLiteral } from '../column/column-expressions'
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
    // One frame holds the rows of both: the left's columns, the right's, whether the row is the right's, and its keys.
    const keyNames = left.keys.map((_, i) => `__cogroup_key_${i}`)
    const blanks = ({ df }: KeyedFrame): UnresolvedExpr[] =>
      df.plainSchema.fields.map(({ name, type }) => alias(typedLiteral(null, type), name))
    const tagged = ({ df, keys }: KeyedFrame, columns: UnresolvedExpr[], isRight: boolean): DataFrame =>
      df.project([...columns, literal(isRight), ...keys.map((key, i) => alias(key, keyNames[i]))])
    const both = tagged(left, [STAR, ...blanks(right)], false).union(tagged(right, [...blanks(left), STAR], true))
    const plan: UnresolvedPlan = {
      kind: 'MapBatches',
      child: both.plan,
      udf: { ...udf, inputColumns: left.df.columns.length, otherColumns: right.df.columns.length },
      keys: keyNames.map((name) => ({ kind: 'ColumnName', parts: [name] })),
    }
    return both.derive(plan)
  }
}

refuseMembers(CogroupedData.prototype, 'CogroupedData', { pandas: ['applyInPandas'] })
