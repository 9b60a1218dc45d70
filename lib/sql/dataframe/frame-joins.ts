import type { SetOperation } from '../../plan/unresolved-plan'
import type { Column } from '../column/column'
import { expectColumn } from '../column/column-operators'
import { expectBoolean, expectString, keywords } from '../facade-arguments'
import type { DataFrame } from './dataframe'
import { FrameRows } from './frame-rows'
import { joinKeys, joinTypeOf, nearestByJoin, type JoinOn } from './joins'
import { zipped } from './zip'

export interface JoinOptions {
  readonly on?: JoinOn | null
  /** `inner` (the default), `cross`, `left`, `right`, `full`, `semi` or `anti`, under any of Spark's names. */
  readonly how?: string
}

/** The part of `DataFrame` that combines it with another. */
export abstract class FrameJoins extends FrameRows {
  /** Joins on the columns of these names, which appear once in the result, or on conditions. */
  join(other: DataFrame, on?: JoinOn | JoinOptions | null, how?: string | JoinOptions): DataFrame {
    const given = keywords<JoinOptions>('join', { on, how })
    const sides = { left: this.plan, right: this.planOf(other) }
    return this.derive({ kind: 'Join', ...sides, joinType: joinTypeOf(given.how), ...joinKeys(given.on) })
  }

  /** Every row of this frame with every row of the other. */
  crossJoin(other: DataFrame): DataFrame {
    return this.join(other, null, 'cross')
  }

  /** Joins each row with a frame that reads it through `Column.outer()`. */
  lateralJoin(other: DataFrame, on?: Column | JoinOptions | null, how?: string | JoinOptions): DataFrame {
    const given = keywords<JoinOptions>('lateralJoin', { on, how })
    const condition = given.on && { condition: expectColumn('on', given.on) }
    const sides = { left: this.plan, right: this.planOf(other) }
    return this.derive({ kind: 'Join', ...sides, joinType: joinTypeOf(given.how), lateral: true, ...condition })
  }

  /** Joins each row with the `numResults` rows of `other` that rank best: by least distance or most similarity. */
  nearestByJoin(
    other: DataFrame,
    rankingExpression: Column,
    numResults: number,
    mode: 'approx' | 'exact',
    direction: 'distance' | 'similarity',
    options?: { readonly joinType?: string },
  ): DataFrame {
    const { joinType = 'inner' } = keywords<{ joinType: string }>('nearestByJoin', { options }, { extra: ['joinType'] })
    const ranking = expectColumn('rankingExpression', rankingExpression)
    return nearestByJoin(this, this.planOf(other), { ranking, numResults, mode, direction, joinType })
  }

  /** This frame's columns beside the other's. Both must come from one frame by projections alone. */
  zip(other: DataFrame): DataFrame {
    this.planOf(other)
    return zipped(this, other)
  }

  /** Names the frame, so that `F.col('name.column')` tells the sides of a join apart. */
  alias(alias: string): DataFrame {
    return this.derive({ kind: 'SubqueryAlias', child: this.plan, alias: expectString('alias', alias) })
  }

  /** The rows of both, with columns matched by position. Duplicates stay. */
  union(other: DataFrame): DataFrame {
    return this.#combined(other, { operation: 'union', all: true })
  }

  /** The same as `union`. */
  unionAll(other: DataFrame): DataFrame {
    return this.union(other)
  }

  /** As `union`, with columns matched by name. With `allowMissingColumns`, what one side lacks is null. */
  unionByName(other: DataFrame, allowMissingColumns?: boolean | { readonly allowMissingColumns?: boolean }): DataFrame {
    const given = keywords<{ allowMissingColumns: boolean }>('unionByName', { allowMissingColumns })
    const lenient = expectBoolean('allowMissingColumns', given.allowMissingColumns ?? false)
    return this.#combined(other, { operation: 'union', all: true, byName: true, allowMissingColumns: lenient })
  }

  /** The distinct rows that are in both. */
  intersect(other: DataFrame): DataFrame {
    return this.#combined(other, { operation: 'intersect', all: false })
  }

  /** The rows that are in both, as often as both have them. */
  intersectAll(other: DataFrame): DataFrame {
    return this.#combined(other, { operation: 'intersect', all: true })
  }

  /** The distinct rows that the other lacks. */
  subtract(other: DataFrame): DataFrame {
    return this.#combined(other, { operation: 'except', all: false })
  }

  /** The rows left when each row of the other takes one equal row away. */
  exceptAll(other: DataFrame): DataFrame {
    return this.#combined(other, { operation: 'except', all: true })
  }

  #combined(other: DataFrame, how: Omit<SetOperation, 'kind' | 'left' | 'right'>): DataFrame {
    return this.derive({ kind: 'SetOperation', left: this.plan, right: this.planOf(other), ...how })
  }
}
