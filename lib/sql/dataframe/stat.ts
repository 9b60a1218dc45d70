import { PySparkValueError } from '../../data/errors/exceptions'
import type { Double } from '../../data/js/double'
import { DOUBLE, STRING, arrayType, isNumeric, simpleString } from '../../data/types/data-types'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { Column } from '../column/column'
import { alias, call, cast, columnNamed, extract, literal, reference, typedLiteral } from '../column/column-expressions'
import { columnExpr, type ColumnOrName, type Literal } from '../column/column-operators'
import {
  cannotBeEmpty,
  entriesOf,
  expectNumber,
  expectString,
  expectStrings,
  illegalArgument,
} from '../facade-arguments'
import { keywords, notAllowed, seedOrRandom, wrongType, type Dict } from '../facade-arguments'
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

const MAX_ACCURACY = 2 ** 31 - 1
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
    const probabilities = typedLiteral(probabilitiesOf(given.probabilities), arrayType(DOUBLE, false))
    const accuracy = literal(Math.min(Math.max(Math.round(1 / error), 1), MAX_ACCURACY))
    const aggregates = expectStrings('col', args[0]).map((name) => {
      const values = call('nanvl', this.#asDouble(name), typedLiteral(null, DOUBLE))
      return call('percentile_approx', values, probabilities, accuracy)
    })
    const lists = this.#aggregate(aggregates).map((list) => list ?? [])
    return (typeof args[0] === 'string' ? lists[0] : lists) as Quantiles<C>
  }

  /** Pearson's correlation of two numeric columns. A null counts as 0. */
  corr(col1: string, col2: string, method?: 'pearson' | { readonly method?: 'pearson' }): number {
    const given = keywords<{ method: string }>('corr', { method })
    if (given.method && given.method !== 'pearson') throw notAllowed('method', given.method, ['pearson'])
    return this.#ofPair('corr', col1, col2) ?? NaN
  }

  /** The sample covariance of two numeric columns. A null counts as 0. */
  cov(col1: string, col2: string): number {
    return this.#ofPair('covar_samp', col1, col2) ?? 0
  }

  /** How often each value of `col1` (a row each) comes with each value of `col2` (a column each). */
  crosstab(col1: string, col2: string): DataFrame {
    const label = (name: string): UnresolvedExpr => call('coalesce', cast(reference(name), STRING), literal('null'))
    const [down, across] = [expectString('col1', col1), expectString('col2', col2)]
    const row = call('when', call('isnull', reference(down)), literal('null'), cast(reference(down), STRING))
    return this.#df
      .groupBy(new Column(alias(row, `${col1}_${col2}`)))
      .pivot(new Column(call('replace', label(across), literal('`'), literal(''))))
      .count()
      .na.fill(0n)
  }

  /** For each column, values that include all those in more than a `support` (0.01) of the rows. */
  freqItems(cols: readonly string[], support?: Fraction | { readonly support?: Fraction }): DataFrame {
    if (!Array.isArray(cols)) throw wrongType('cols', 'an array of names', cols)
    if (cols.length === 0) throw cannotBeEmpty('column')
    const share = expectNumber('support', keywords<{ support: number }>('freqItems', { support }).support || 0.01)
    if (share < MIN_SUPPORT || share > 1) throw illegalArgument(`support must be from 0.0001 to 1, not ${share}.`)
    return expectStrings('cols', cols)
      .map((name) => this.#commonest(name, Math.floor(1 / share)))
      .reduce((all, next) => all.crossJoin(next))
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
    const branches = entriesOf('fractions', given.fractions).flatMap(([key, value]) => {
      const fraction = expectNumber('A fraction', value)
      if (fraction < 0 || fraction > 1) throw illegalArgument(`A fraction must be from 0 to 1, not ${fraction}.`)
      return [call('<=>', stratum, literal(key)), typedLiteral(fraction, DOUBLE)]
    })
    const never = typedLiteral(0, DOUBLE)
    const chance: UnresolvedExpr =
      branches.length > 0 ? { kind: 'Call', name: 'when', args: [...branches, never] } : never
    return this.#df.filter(new Column(call('<', call('rand', literal(seedOrRandom(given.seed))), chance)))
  }

  #asDouble(name: string): UnresolvedExpr {
    const [{ type }] = this.#df.select(expectString('col', name)).plainSchema.fields
    if (!isNumeric(type)) throw illegalArgument(`The statistic needs numbers, and ${name} is ${simpleString(type)}.`)
    return cast(reference(name), DOUBLE)
  }

  #ofPair(fn: string, ...names: string[]): number | null {
    const args = names.map((name) => call('coalesce', this.#asDouble(name), typedLiteral(0, DOUBLE)))
    return this.#aggregate([call(fn, ...args)])[0] as number | null
  }

  #aggregate(exprs: readonly UnresolvedExpr[]): unknown[] {
    return exprs.length === 0 ? [] : [...this.#df.agg(exprs.map((expr) => new Column(expr))).collect()[0]]
  }

  /** Each value rides in a struct, since `collect_list` would drop a null. */
  #commonest(name: string, limit: number): DataFrame {
    const counts = this.#df.groupBy(new Column(alias(reference(name), 'item'))).count()
    const items = extract(call('collect_list', call('struct', columnNamed('item'))), literal('item'))
    return counts
      .sort(-2, 1)
      .limit(limit)
      .agg(new Column(alias(items, `${name}_freqItems`)))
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
