import { PySparkIndexError, PySparkTypeError, PySparkValueError } from '../../data/errors/exceptions'
import { typeNameOf } from '../../data/js/repr'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { Column } from '../column/column'
import { asSortOrder, call, literal, sortOrder } from '../column/column-expressions'
import { columnExpr, valueExpr, type ColumnOrName } from '../column/column-operators'
import {
  cannotBeEmpty,
  expectInteger,
  expectString,
  expectStrings,
  flatten,
  illegalArgument,
} from '../facade-arguments'
import { keywords, splitKeywords, wrongType, type Varargs } from '../facade-arguments'
import type { DataFrame } from './dataframe'
import { FrameUserCode } from './frame-user-code'
import { sampled, splitRandomly, type SampleOptions } from './sample-arguments'

export interface SortOptions {
  /** For all the columns, or for each. */
  readonly ascending?: boolean | number | readonly (boolean | number)[]
}

/** A number is a column's position from 1, and descending if negative. */
type SortArguments = readonly (ColumnOrName | number | readonly (ColumnOrName | number)[] | SortOptions)[]
type PartitionCount = number | ColumnOrName | readonly ColumnOrName[] | { readonly numPartitions: number }
type HintParameter = string | number | Column | readonly (string | number)[]

/** The part of `DataFrame` that picks, orders and places rows. */
export abstract class FrameRows extends FrameUserCode {
  /** The rows for which a condition, a Column or SQL text, is true. */
  filter(condition: Column | string): DataFrame {
    if (typeof condition !== 'string' && !(condition instanceof Column)) {
      throw wrongType('condition', "a Column, such as F.col('a').gt(1), or SQL text", condition)
    }
    const expr: UnresolvedExpr =
      condition instanceof Column ? condition.expr : { kind: 'SqlExpression', text: condition }
    return this.derive({ kind: 'Where', child: this.plan, condition: expr })
  }

  /** The same as `filter`. */
  where(condition: Column | string): DataFrame {
    return this.filter(condition)
  }

  /** The first `num` rows. */
  limit(num: number): DataFrame {
    return this.derive(this.limited(num))
  }

  /** All but the first `num` rows. */
  offset(num: number): DataFrame {
    return this.derive({ kind: 'Offset', child: this.plan, count: literal(expectInteger('num', num)) })
  }

  /** One of each row. */
  distinct(): DataFrame {
    return this.derive({ kind: 'Deduplicate', child: this.plan })
  }

  /** One row for each value of the `subset` of columns, or of all of them. */
  dropDuplicates(subset?: readonly string[] | { readonly subset?: readonly string[] } | null): DataFrame {
    const given = keywords<{ subset: string[] }>('dropDuplicates', { subset })
    if (given.subset === undefined) return this.distinct()
    if (typeof given.subset === 'string') throw wrongType('subset', 'an array of names', given.subset)
    return this.derive({ kind: 'Deduplicate', child: this.plan, names: expectStrings('subset', given.subset) })
  }

  /** The same as `dropDuplicates`. */
  drop_duplicates(subset?: readonly string[] | { readonly subset?: readonly string[] } | null): DataFrame {
    return this.dropDuplicates(subset)
  }

  /** Sorts all the rows: `sort('a', F.desc('b'))` or `sort(['a', 'b'], { ascending: [true, false] })`. */
  sort(...cols: SortArguments): DataFrame {
    return this.#sorted('sort', cols, true)
  }

  /** The same as `sort`. */
  orderBy(...cols: SortArguments): DataFrame {
    return this.#sorted('orderBy', cols, true)
  }

  /** Sorts each partition by itself, with no shuffle. */
  sortWithinPartitions(...cols: SortArguments): DataFrame {
    return this.#sorted('sortWithinPartitions', cols, false)
  }

  /** About a `fraction` of the rows: `sample(0.1)`, `sample(0.1, seed)` or `sample(true, 2, seed)`. */
  sample(
    withReplacement?: boolean | number | SampleOptions | null,
    fraction?: SampleOptions['fraction'] | bigint | SampleOptions,
    seed?: number | bigint | SampleOptions,
  ): DataFrame {
    return this.derive(sampled(this.plan, withReplacement, fraction, seed))
  }

  /** Deals the rows at random into one frame for each weight. */
  randomSplit(
    weights: readonly NonNullable<SampleOptions['fraction']>[],
    seed?: number | bigint | { readonly seed?: number | bigint },
  ): DataFrame[] {
    const given = keywords<SampleOptions>('randomSplit', { seed })
    return splitRandomly(this.plan, weights, given.seed).map((plan) => this.derive(plan))
  }

  /** Shuffles the rows: evenly with `repartition(n)`, or by a hash of the columns with `repartition([n,] ...cols)`. */
  repartition(numPartitions: PartitionCount, ...cols: Varargs<ColumnOrName>): DataFrame {
    const { keys, ...count } = partitioningOf('repartition', numPartitions, cols)
    if (keys.some(({ kind }) => kind === 'SortOrder')) {
      throw illegalArgument('repartition() takes no sort order. To partition by order, use repartitionByRange().')
    }
    return this.derive({ kind: 'Repartition', child: this.plan, keys, ...count })
  }

  /** Shuffles the rows into ordered ranges of the columns, whose bounds come from a sample. */
  repartitionByRange(numPartitions: PartitionCount, ...cols: Varargs<ColumnOrName>): DataFrame {
    const { keys, ...count } = partitioningOf('repartitionByRange', numPartitions, cols)
    if (keys.length === 0) throw cannotBeEmpty('column to partition by')
    return this.derive({ kind: 'Repartition', child: this.plan, keys: keys.map(asSortOrder), ...count })
  }

  /** Sends each row to the partition that an int column names, modulo `numPartitions`. A null goes to 0. */
  repartitionById(numPartitions: number, partitionIdCol: ColumnOrName): DataFrame {
    if (expectInteger('numPartitions', numPartitions) <= 0) {
      throw new PySparkValueError('VALUE_NOT_POSITIVE', `numPartitions must be positive, not ${numPartitions}.`)
    }
    const keys = [call('direct_shuffle_partition_id', columnExpr(partitionIdCol))]
    return this.derive({ kind: 'Repartition', child: this.plan, keys, numPartitions })
  }

  /** Merges partitions until there are at most `numPartitions`, with no shuffle. */
  coalesce(numPartitions: number | { readonly numPartitions: number }): DataFrame {
    const given = keywords<{ numPartitions: number }>('coalesce', { numPartitions })
    return this.derive({ kind: 'Coalesce', child: this.plan, numPartitions: partitionCount(given.numPartitions) })
  }

  /** Advises the planner: `hint('broadcast')`, `hint('repartition', 4, 'key')`. */
  hint(name: string, ...parameters: readonly HintParameter[]): DataFrame {
    const values: readonly unknown[] = parameters.length === 1 ? parameters.flat() : parameters
    const odd = values.flat().findIndex((p) => typeof p !== 'string' && typeof p !== 'number' && !(p instanceof Column))
    if (odd >= 0) {
      const message = `A hint takes strings, numbers and Columns, not ${typeNameOf(values.flat()[odd])}.`
      throw new PySparkTypeError('DISALLOWED_TYPE_FOR_CONTAINER', message)
    }
    const hint = { name: expectString('name', name), parameters: values.map(valueExpr) }
    return this.derive({ kind: 'Hint', child: this.plan, ...hint })
  }

  #sorted(method: string, args: SortArguments, global: boolean): DataFrame {
    const [cols, { ascending = true }] = splitKeywords<ColumnOrName | number, SortOptions>(method, args, ['ascending'])
    if (cols.length === 0) throw cannotBeEmpty('column to sort by')
    if (typeof ascending === 'string') throw wrongType('ascending', 'a boolean or an array of them', ascending)
    const directions = typeof ascending === 'object' ? ascending : cols.map(() => ascending)
    const order = cols.slice(0, directions.length).map((col, i) => {
      const key = this.#sortKey(col)
      return directions[i] ? asSortOrder(key) : sortOrder(key, false)
    })
    return this.derive({ kind: 'OrderBy', child: this.plan, order, global })
  }

  #sortKey(col: ColumnOrName | number): UnresolvedExpr {
    if (typeof col !== 'number') return columnExpr(col)
    if (col === 0) throw new PySparkIndexError('ZERO_INDEX', 'Sort positions count from 1.')
    return sortOrder(this.col(Math.abs(col) - 1).expr, col > 0)
  }
}

function partitioningOf(
  method: string,
  first: PartitionCount,
  rest: Varargs<ColumnOrName>,
): { keys: UnresolvedExpr[]; numPartitions?: number } {
  const { numPartitions } = keywords<{ numPartitions: number | ColumnOrName }>(method, { numPartitions: first })
  if (typeof numPartitions !== 'number') return { keys: flatten<unknown>([numPartitions, ...rest]).map(columnExpr) }
  return { keys: flatten(rest).map(columnExpr), numPartitions: partitionCount(numPartitions) }
}

function partitionCount(value: unknown): number {
  const count = expectInteger('numPartitions', value)
  if (count <= 0 || count >= 2 ** 31) throw illegalArgument(`numPartitions must be a positive int, not ${count}.`)
  return count
}
