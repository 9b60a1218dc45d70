import { PySparkAssertionError, PySparkIndexError } from '../../data/errors/exceptions'
import { typeNameOf } from '../../data/js/repr'
import type { Metadata } from '../../data/types/data-types'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { expectFunction } from '../../rdd/rdd-arguments'
import type { Column } from '../column/column'
import { reference } from '../column/column-expressions'
import { columnExpr, expectColumn, type ColumnOrName } from '../column/column-operators'
import { cannotBeEmpty, entriesOf, expectString, expectStrings, flatten, keywords } from '../facade-arguments'
import { wrongType, type Dict, type Varargs } from '../facade-arguments'
import { refuseMembers } from '../out-of-scope'
import { plainSchema, type StructType } from '../types/nested-types'
import { FrameJoins } from './frame-joins'
import { GroupedData, type Aggregates } from './grouped-data'
import { DataFrameNaFunctions } from './na'
import { Observation } from './observation'
import { withRowIndex } from './row-index'
import { DataFrameStatFunctions, type QuantileArguments, type Quantiles } from './stat'
import { summarize } from './summary'
import { transposed } from './transpose'

/** A number is a column's position, from 1. */
type GroupingKeys = Varargs<ColumnOrName | number>
type Columns = ColumnOrName | readonly ColumnOrName[]

export interface UnpivotOptions {
  readonly ids?: Columns
  readonly values?: Columns | null
  readonly variableColumnName?: string
  readonly valueColumnName?: string
}

type Na = DataFrameNaFunctions
type Stat = DataFrameStatFunctions

/** Rows in named, typed columns, split into partitions. A transformation gives a new frame; an action runs it. */
export class DataFrame extends FrameJoins {
  /** The given columns and expressions: `select('name', F.col('age').plus(1))`. */
  select(...cols: Varargs<ColumnOrName>): DataFrame {
    return this.project(flatten(cols).map(columnExpr))
  }

  /** `select`, with SQL expressions: `selectExpr('age * 2 AS twice')`. */
  selectExpr(...expr: Varargs<string>): DataFrame {
    return this.project(expectStrings('expr', flatten(expr)).map((text) => ({ kind: 'SqlExpression', text })))
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(colName: string, col: Column): DataFrame {
    const columns = [{ name: expectString('colName', colName), value: expectColumn('col', col) }]
    return this.derive({ kind: 'WithColumns', child: this.plan, columns })
  }

  /** Adds or replaces several columns at once. */
  withColumns(colsMap: Dict<ColumnOrName>): DataFrame {
    const columns = entriesOf('colsMap', colsMap).map(([name, col]) => ({ name, value: columnExpr(col) }))
    return this.derive({ kind: 'WithColumns', child: this.plan, columns })
  }

  /** Renames a column, if there is one of that name. */
  withColumnRenamed(existing: string, newName: string): DataFrame {
    return this.withColumnsRenamed(new Map([[existing, newName]]))
  }

  /** Renames several columns, one after another. */
  withColumnsRenamed(colsMap: Dict<string>): DataFrame {
    const renames = entriesOf('colsMap', colsMap).map(
      ([from, to]) => [expectString('existing', from), expectString('new', to)] as const,
    )
    return this.derive({ kind: 'RenameColumns', child: this.plan, renames })
  }

  /** Replaces a column's metadata. */
  withMetadata(columnName: string, metadata: Metadata | ReadonlyMap<string, unknown>): DataFrame {
    const value = reference(expectString('columnName', columnName))
    const columns = [{ name: columnName, value, metadata: Object.fromEntries(entriesOf('metadata', metadata)) }]
    return this.derive({ kind: 'WithColumns', child: this.plan, columns })
  }

  /** The frame without these columns. A string is a whole name, and one that is not there is passed over. */
  drop(...cols: Varargs<ColumnOrName>): DataFrame {
    const names = flatten(cols).filter((col) => typeof col === 'string')
    const columns = flatten(cols).flatMap((col) => (typeof col === 'string' ? [] : [columnExpr(col)]))
    return this.derive({ kind: 'DropColumns', child: this.plan, names, columns })
  }

  /** Renames all the columns, in order. */
  toDF(...cols: Varargs<string>): DataFrame {
    return this.derive({ kind: 'ToDF', child: this.plan, names: expectStrings('cols', flatten(cols)) })
  }

  /** Reorders, drops and casts columns, by name, to fit a schema. */
  to(schema: StructType | string): DataFrame {
    return this.derive({ kind: 'ToSchema', child: this.plan, schema: plainSchema('schema', schema) })
  }

  /** Adds a last column that numbers the rows from 0. It runs a job, to count each partition. */
  zipWithIndex(indexColName?: string | { readonly indexColName?: string }): DataFrame {
    const given = keywords<{ indexColName: string }>('zipWithIndex', { indexColName })
    return withRowIndex(this, expectString('indexColName', given.indexColName ?? 'index'))
  }

  /** `func(this, ...args)`, for use in a chain. */
  transform<Args extends unknown[]>(func: (df: DataFrame, ...args: Args) => DataFrame, ...args: Args): DataFrame {
    expectFunction('func', func)
    const result = func(this, ...args)
    if (result instanceof DataFrame) return result
    throw new PySparkAssertionError('NOT_DATAFRAME', `The function gave ${typeNameOf(result)}, not a DataFrame.`)
  }

  /** Groups the rows that are equal in these columns, for `agg` or `count`. */
  groupBy(...cols: GroupingKeys): GroupedData {
    return new GroupedData(this, { grouping: 'plain', keys: this.#groupingKeys(cols) })
  }

  /** The same as `groupBy`. */
  groupby(...cols: GroupingKeys): GroupedData {
    return this.groupBy(...cols)
  }

  /** Groups by each prefix of the columns, for subtotals and a total. */
  rollup(...cols: GroupingKeys): GroupedData {
    return new GroupedData(this, { grouping: 'rollup', keys: this.#groupingKeys(cols) })
  }

  /** Groups by each subset of the columns. */
  cube(...cols: GroupingKeys): GroupedData {
    return new GroupedData(this, { grouping: 'cube', keys: this.#groupingKeys(cols) })
  }

  /** Groups by each of the given subsets of `cols`. */
  groupingSets(groupingSets: readonly GroupingKeys[], ...cols: GroupingKeys): GroupedData {
    if (!Array.isArray(groupingSets)) throw wrongType('groupingSets', 'an array of arrays', groupingSets)
    const sets = groupingSets.map((set) => this.#groupingKeys(flatten([set])))
    return new GroupedData(this, { grouping: 'sets', keys: this.#groupingKeys(cols), sets })
  }

  /** Aggregates all the rows into one: short for `groupBy().agg(…)`. */
  agg(...exprs: Aggregates): DataFrame {
    return this.groupBy().agg(...exprs)
  }

  /** Turns the `values` columns (all but the `ids`, if null) into rows of a name and a value. */
  unpivot(
    ids: Columns | UnpivotOptions,
    values?: Columns | UnpivotOptions | null,
    variableColumnName?: string | UnpivotOptions,
    valueColumnName?: string | UnpivotOptions,
  ): DataFrame {
    const given = keywords<UnpivotOptions>('unpivot', { ids, values, variableColumnName, valueColumnName })
    const exprsOf = (cols: unknown): UnresolvedExpr[] => flatten([cols]).map(columnExpr)
    return this.derive({
      kind: 'Unpivot',
      child: this.plan,
      ids: exprsOf(given.ids),
      ...(given.values !== undefined && { values: exprsOf(given.values).map((column) => ({ columns: [column] })) }),
      variableColumn: expectString('variableColumnName', given.variableColumnName),
      valueColumns: [expectString('valueColumnName', given.valueColumnName)],
    })
  }

  /** The same as `unpivot`. */
  melt(...args: Parameters<DataFrame['unpivot']>): DataFrame {
    return this.unpivot(...args)
  }

  /** Swaps rows and columns. The values of `indexColumn`, the first by default, name the new columns. */
  transpose(indexColumn?: ColumnOrName | { readonly indexColumn?: ColumnOrName }): DataFrame {
    const given = keywords<{ indexColumn: ColumnOrName }>('transpose', { indexColumn })
    return transposed(this, columnExpr(given.indexColumn ?? this.col(0)))
  }

  /** Computes aggregates on the side while an action runs the frame. Read them from the `Observation`. */
  observe(observation: Observation | string, ...exprs: Varargs<Column>): DataFrame {
    const metrics = flatten(exprs).map((expr) => expectColumn('exprs', expr))
    if (metrics.length === 0) throw cannotBeEmpty('metric')
    const name =
      observation instanceof Observation
        ? observation.attach(this.sparkSession)
        : expectString('observation', observation)
    return this.derive({ kind: 'Observe', child: this.plan, name, metrics })
  }

  /** The count, mean, standard deviation, minimum and maximum of numeric and string columns. */
  describe(...cols: Varargs<string>): DataFrame {
    const names = expectStrings('cols', flatten(cols))
    return summarize(names.length > 0 ? this.select(names) : this, ['count', 'mean', 'stddev', 'min', 'max'])
  }

  /** As `describe`, with quartiles; or the statistics named, such as `count_distinct` and `90%`. */
  summary(...statistics: Varargs<string>): DataFrame {
    const names = expectStrings('statistics', flatten(statistics))
    return summarize(this, names.length > 0 ? names : ['count', 'mean', 'stddev', 'min', '25%', '50%', '75%', 'max'])
  }

  /** Handles missing values. */
  get na(): DataFrameNaFunctions {
    return new DataFrameNaFunctions(this)
  }

  /** Computes statistics. */
  get stat(): DataFrameStatFunctions {
    return new DataFrameStatFunctions(this)
  }

  /** The same as `na.drop`. */
  dropna(...args: Parameters<Na['drop']>): DataFrame {
    return this.na.drop(...args)
  }

  /** The same as `na.fill`. */
  fillna(...args: Parameters<Na['fill']>): DataFrame {
    return this.na.fill(...args)
  }

  /** The same as `na.replace`. */
  replace(...args: Parameters<Na['replace']>): DataFrame {
    return this.na.replace(...args)
  }

  /** The same as `stat.approxQuantile`. */
  approxQuantile<C extends string | readonly string[]>(...args: QuantileArguments<C>): Quantiles<C> {
    return this.stat.approxQuantile(...args)
  }

  /** The same as `stat.corr`. */
  corr(...args: Parameters<Stat['corr']>): number {
    return this.stat.corr(...args)
  }

  /** The same as `stat.cov`. */
  cov(...args: Parameters<Stat['cov']>): number {
    return this.stat.cov(...args)
  }

  /** The same as `stat.crosstab`. */
  crosstab(...args: Parameters<Stat['crosstab']>): DataFrame {
    return this.stat.crosstab(...args)
  }

  /** The same as `stat.freqItems`. */
  freqItems(...args: Parameters<Stat['freqItems']>): DataFrame {
    return this.stat.freqItems(...args)
  }

  /** The same as `stat.sampleBy`. */
  sampleBy(...args: Parameters<Stat['sampleBy']>): DataFrame {
    return this.stat.sampleBy(...args)
  }

  #groupingKeys(cols: GroupingKeys): UnresolvedExpr[] {
    return flatten(cols).map((col) => {
      if (typeof col !== 'number') return columnExpr(col)
      if (col < 1) throw new PySparkIndexError('INDEX_NOT_POSITIVE', `Positions count from 1, so ${col} is none.`)
      return this.col(col - 1).expr
    })
  }
}

refuseMembers(DataFrame.prototype, 'DataFrame', {
  streaming: ['writeStream', 'withWatermark', 'dropDuplicatesWithinWatermark'],
  pandas: ['toPandas', 'pandas_api', 'mapInPandas', 'plot'],
  python: ['asTable', 'executionInfo', 'sql_ctx'],
  tableFormats: ['mergeInto'],
})
