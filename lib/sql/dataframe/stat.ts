import { PySparkValueError } from '../../data/errors/exceptions'
import type { Double } from '../../data/js/double'
import { STRING } from '../../data/types/data-types'
import { rowsOf } from '../../data/vectors/vector'
import { cast } from '../../plan/unresolved-builders'
import type { StatCov, UnresolvedPlan } from '../../plan/unresolved-plan'
import { columnExpr, type ColumnOrName, type Literal } from '../column/column'
import { literal } from '../column/literals'
import {
  cannotBeEmpty,
  entriesOf,
  expectNumber,
  expectString,
  expectStrings,
  illegalArgument,
  keywords,
  notAllowed,
  seedOrRandom,
  wrongType,
  type Dict,
} from '../facade-arguments'
import type { DataFrame } from './dataframe'

type Fraction = number | Double

export interface QuantileOptions {
  readonly probabilities?: readonly Fraction[]
  readonly relativeError?: Fraction
}
export type QuantileArguments<C> = [
  col: C,
  probabilities: readonly Fraction[] | QuantileOptions,
  relativeError?: Fraction | QuantileOptions,
]
/** One list for one column, and a list of them for several. */
export type Quantiles<C> = C extends string ? number[] : number[][]

export interface SampleByOptions {
  readonly fractions?: Dict<Fraction, Literal>
  readonly seed?: number | bigint
}

const MIN_SUPPORT = 1e-4

/** `df.stat`: quantiles, correlation, contingency tables and stratified samples. */
export class DataFrameStatFunctions {
  readonly #df: DataFrame

  /** @internal */
  constructor(df: DataFrame) {
    this.#df = df
  }

  /** Values whose ranks are within `relativeError` of the `probabilities`; 0 is exact. Nulls and NaNs do not count. */
  approxQuantile<C extends string | readonly string[]>(...args: QuantileArguments<C>): Quantiles<C> {
    const given = keywords<QuantileOptions>('approxQuantile', { probabilities: args[1], relativeError: args[2] })
    const error = expectNumber('relativeError', given.relativeError)
    if (error < 0) throw new PySparkValueError('NEGATIVE_VALUE', `relativeError must not be negative, and is ${error}.`)
    const request = { cols: expectStrings('col', args[0]), probabilities: probabilitiesOf(given.probabilities) }
    const lists =
      request.cols.length === 0
        ? []
        : this.#valueOf<number[][]>({
            kind: 'StatApproxQuantile',
            child: this.#df.plan,
            ...request,
            relativeError: error,
          })
    return (typeof args[0] === 'string' ? lists[0] : lists) as Quantiles<C>
  }

  /** Pearson's correlation of two numeric columns. A null counts as 0. */
  corr(col1: string, col2: string, method?: 'pearson' | { readonly method?: 'pearson' }): number {
    const given = keywords<{ method: string }>('corr', { method })
    if (given.method && given.method !== 'pearson') throw notAllowed('method', given.method, ['pearson'])
    return this.#valueOf({ kind: 'StatCorr', ...this.#pair(col1, col2) })
  }

  /** The sample covariance of two numeric columns. A null counts as 0. */
  cov(col1: string, col2: string): number {
    return this.#valueOf({ kind: 'StatCov', ...this.#pair(col1, col2) })
  }

  /** How often each value of `col1` (a row each) comes with each value of `col2` (a column each). */
  crosstab(col1: string, col2: string): DataFrame {
    return this.#df.derive({ kind: 'StatCrosstab', ...this.#pair(col1, col2) })
  }

  /** For each column, values that include all those in more than a `support` (0.01) of the rows. */
  freqItems(cols: readonly string[], support?: Fraction | { readonly support?: Fraction }): DataFrame {
    if (!Array.isArray(cols)) throw wrongType('cols', 'an array of names', cols)
    if (cols.length === 0) throw cannotBeEmpty('column')
    const share = expectNumber('support', keywords<{ support: number }>('freqItems', { support }).support || 0.01)
    if (share < MIN_SUPPORT || share > 1) throw illegalArgument(`support must be from 0.0001 to 1, not ${share}.`)
    return this.#df.derive({
      kind: 'StatFreqItems',
      child: this.#df.plan,
      cols: expectStrings('cols', cols),
      support: share,
    })
  }

  /** Keeps each row with the probability that `fractions` gives for its value of `col`, or else 0. */
  sampleBy(
    col: ColumnOrName,
    fractions: Dict<Fraction, Literal> | SampleByOptions,
    seed?: number | bigint | SampleByOptions,
  ): DataFrame {
    const given = keywords<SampleByOptions>('sampleBy', { fractions, seed }, { dicts: ['fractions'] })
    // An object's keys are text whatever the column holds.
    const stratum = given.fractions instanceof Map ? columnExpr(col) : cast(columnExpr(col), STRING)
    const shares = entriesOf('fractions', given.fractions).map(([key, value]) => {
      const fraction = expectNumber('A fraction', value)
      if (fraction < 0 || fraction > 1) throw illegalArgument(`A fraction must be from 0 to 1, not ${fraction}.`)
      return [literal(key), fraction] as const
    })
    const sampling = { col: stratum, fractions: shares, seed: seedOrRandom(given.seed) }
    return this.#df.derive({ kind: 'StatSampleBy', child: this.#df.plan, ...sampling })
  }

  #pair(col1: string, col2: string): Omit<StatCov, 'kind'> {
    return { child: this.#df.plan, col1: expectString('col1', col1), col2: expectString('col2', col2) }
  }

  /** Runs a plan of one row and one column. It is not analyzed first, since a cluster would compute it for that too. */
  #valueOf<T>(plan: UnresolvedPlan): T {
    return this.#df.backend.collect(plan).flatMap(rowsOf)[0][0] as T
  }
}

function probabilitiesOf(given: unknown): number[] {
  if (!Array.isArray(given)) throw wrongType('probabilities', 'an array', given)
  return given.map((item) => {
    const probability = expectNumber('A probability', item)
    if (probability < 0 || probability > 1) throw wrongType('A probability', 'from 0 to 1', probability)
    return probability
  })
}
