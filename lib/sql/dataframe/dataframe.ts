import type { Table } from 'apache-arrow'
import { PySparkAssertionError, notImplemented } from '../../data/errors/exceptions'
import { INSPECT, REPR } from '../../data/js/printable'
import { typeNameOf } from '../../data/js/repr'
import type { Row } from '../../data/js/row'
import { essentialString, type Metadata, type StructType as PlainSchema } from '../../data/types/data-types'
import { lazy } from '../../host/index'
import type { Backend, ExplainMode } from '../../plan/backend'
import { STAR, alias, call, reference } from '../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { Observe, SetOperation, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { RDD } from '../../rdd/rdd'
import { expectFunction } from '../../rdd/rdd-arguments'
import type { StorageLevel } from '../../rdd/storage-level'
import { Column, columnExpr, expectColumn, type ColumnOrName } from '../column/column'
import { literal } from '../column/literals'
import {
  cannotBeEmpty,
  entriesOf,
  expectBoolean,
  expectInteger,
  expectString,
  expectStrings,
  flatten,
  keywords,
  wrongType,
  type Dict,
  type Varargs,
} from '../facade-arguments'
import { DataFrameWriter } from '../io/dataframe-writer'
import { DataFrameWriterV2 } from '../io/dataframe-writer-v2'
import { refuseMembers } from '../out-of-scope'
import type { AsyncOptions } from '../session/async-operations'
import type { SparkSession } from '../session/spark-session'
import { plainSchema, publicSchema, type StructType } from '../types/nested-types'
import { treeString } from '../types/schema-text'
import { batchFunction, type BatchesFunction } from '../udf'
import { AnalyzedFrame } from './analyzed-frame'
import { explainModeOf, type ExplainOptions } from './explain-arguments'
import {
  collectRows,
  collectRowsAsync,
  countRows,
  countRowsAsync,
  iterateRows,
  iterateRowsAsync,
} from './frame-results'
import { GroupedData, type Aggregates } from './grouped-data'
import { joinKeys, joinTypeOf, nearestBy, type JoinOn } from './join-arguments'
import { groupingKeysOf, sortOrderOf, type GroupingKeys, type SortArguments } from './key-arguments'
import { DataFrameNaFunctions } from './na'
import { Observation } from './observation'
import {
  byHash,
  byId,
  byRange,
  hintOf,
  partitionCount,
  type HintParameter,
  type PartitionCount,
} from './partition-arguments'
import { sampled, splitRandomly, type SampleOptions } from './sample-arguments'
import { showLayoutOf, showText, type ShowOptions } from './show'
import { partitionsText, type ShowPartitionsOptions } from './show-partitions'
import { DataFrameStatFunctions, type QuantileArguments, type Quantiles } from './stat'
import { publicLevel, storageLevelOf } from './storage-levels'

const arrowTables = lazy<typeof import('../../data/arrow/arrow-tables')>(() => require('../../data/arrow/arrow-tables'))

type Columns = ColumnOrName | readonly ColumnOrName[]

export interface UnpivotOptions {
  readonly ids?: Columns
  readonly values?: Columns | null
  readonly variableColumnName?: string
  readonly valueColumnName?: string
}

type Na = DataFrameNaFunctions
type Stat = DataFrameStatFunctions

export interface JoinOptions {
  readonly on?: JoinOn | null
  /** `inner` (the default), `cross`, `left`, `right`, `full`, `semi` or `anti`, under any of Spark's names. */
  readonly how?: string
}

export interface CheckpointOptions {
  readonly eager?: boolean
  readonly storageLevel?: StorageLevel
}

export interface MapInArrowOptions {
  readonly schema?: string | StructType
  /** Tasks cannot wait for one another here, so they run as any others do. */
  readonly barrier?: boolean
  /** Not implemented. */
  readonly profile?: never
}

/** Rows in named, typed columns, split into partitions. A transformation gives a new frame; an action runs it. */
export class DataFrame {
  /** The session that the frame belongs to. */
  readonly sparkSession: SparkSession
  /** @internal */
  readonly analyzed: AnalyzedFrame
  #schema: StructType | undefined
  #isCached = false
  #rdd: RDD<Row> | undefined

  /** @internal */
  constructor(session: SparkSession, plan: UnresolvedPlan) {
    this.sparkSession = session
    this.analyzed = new AnalyzedFrame(session.state, plan)
  }

  /** The columns' names, types and nullability. */
  get schema(): StructType {
    return (this.#schema ??= publicSchema(this.plainSchema))
  }

  /** The columns' names. */
  get columns(): string[] {
    return this.analyzed.names
  }

  /** Each column's name and type: `[['id', 'bigint']]`. */
  get dtypes(): [name: string, type: string][] {
    return this.plainSchema.fields.map(({ name, type }) => [name, essentialString(type)])
  }

  /** Always false: flintframe runs batch queries. */
  get isStreaming(): boolean {
    return false
  }

  /** Python's `df.name`, `df['name']` and `df[0]`. Unlike `F.col`, it tells the two sides of a join apart. */
  col(name: string | number): Column {
    return new Column(this.analyzed.column(name))
  }

  /** The columns whose names match a Java regular expression, written in backquotes: ``df.colRegex('`a.*`')``. */
  colRegex(colName: string): Column {
    return new Column(this.analyzed.columnsMatching(expectString('colName', colName)))
  }

  /** A hidden column of the source, such as a file's `_metadata`. */
  metadataColumn(colName: string): Column {
    return this.col(expectString('colName', colName))
  }

  /** The frame as a subquery that gives one value. */
  scalar(): Column {
    return new Column({ kind: 'Subquery', form: 'scalar', plan: this.plan })
  }

  /** The frame as a subquery that tells whether it has a row. */
  exists(): Column {
    return new Column({ kind: 'Subquery', form: 'exists', plan: this.plan })
  }

  /** Prints the schema as a tree, down to `level`. */
  printSchema(level?: number | { readonly level?: number }): void {
    const given = keywords<{ level: number }>('printSchema', { level })
    console.log(treeString(this.plainSchema, expectInteger('level', given.level ?? 0)))
  }

  /** Prints the physical plan, or with `true` every plan. The mode `partitions` shows each step's partitioning. */
  explain(extended?: boolean | ExplainMode | ExplainOptions, mode?: ExplainMode): void {
    console.log(this.backend.explain(this.plan, explainModeOf(extended, mode)))
  }

  /** Whether `collect` needs no job. */
  isLocal(): boolean {
    return this.backend.isLocal(this.plan)
  }

  /** The files that the frame reads. */
  inputFiles(): string[] {
    return this.backend.inputFiles(this.plan)
  }

  /** Whether the two frames have the same plan, apart from names. */
  sameSemantics(other: DataFrame): boolean {
    return this.backend.sameSemantics(this.plan, this.planOf(other))
  }

  /** A hash that frames with the same plan share. */
  semanticHash(): number {
    return this.backend.semanticHash(this.plan)
  }

  toString(): string {
    return `DataFrame[${this.dtypes.map(([name, type]) => `${name}: ${type}`).join(', ')}]`
  }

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

  /** Adds a last column that numbers the rows from 0. An action stores the rows first, to count each partition. */
  zipWithIndex(indexColName?: string | { readonly indexColName?: string }): DataFrame {
    const given = keywords<{ indexColName: string }>('zipWithIndex', { indexColName })
    return this.derive({
      kind: 'AttachDistributedSequence',
      child: this.plan,
      name: expectString('indexColName', given.indexColName ?? 'index'),
    })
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
    return this.#grouped('plain', cols)
  }

  /** The same as `groupBy`. */
  groupby(...cols: GroupingKeys): GroupedData {
    return this.groupBy(...cols)
  }

  /** Groups by each prefix of the columns, for subtotals and a total. */
  rollup(...cols: GroupingKeys): GroupedData {
    return this.#grouped('rollup', cols)
  }

  /** Groups by each subset of the columns. */
  cube(...cols: GroupingKeys): GroupedData {
    return this.#grouped('cube', cols)
  }

  /** Groups by each of the given subsets of `cols`. */
  groupingSets(groupingSets: readonly GroupingKeys[], ...cols: GroupingKeys): GroupedData {
    if (!Array.isArray(groupingSets)) throw wrongType('groupingSets', 'an array of arrays', groupingSets)
    const sets = groupingSets.map((set) => groupingKeysOf(this.analyzed, flatten([set])))
    return new GroupedData(this, { grouping: 'sets', keys: groupingKeysOf(this.analyzed, cols), sets })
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
    const index = given.indexColumn === undefined ? undefined : columnExpr(given.indexColumn)
    return this.derive({ kind: 'Transpose', child: this.plan, index })
  }

  /**
   * Computes aggregates over the rows as they pass, during the first action that runs the frame, which still runs only
   * once. Read them from the `Observation` afterwards. An action that stops early, such as `take`, counts what it read.
   */
  observe(observation: Observation | string, ...exprs: Varargs<Column>): DataFrame {
    const metrics = flatten(exprs).map((expr) => expectColumn('exprs', expr))
    if (metrics.length === 0) throw cannotBeEmpty('metric')
    const named = (name: string): Observe => ({ kind: 'Observe', child: this.plan, name, metrics })
    return this.derive(
      observation instanceof Observation
        ? observation.attach(this.analyzed.session, named)
        : named(expectString('observation', observation)),
    )
  }

  /** The count, mean, standard deviation, minimum and maximum of numeric and string columns. */
  describe(...cols: Varargs<string>): DataFrame {
    return this.derive({ kind: 'StatDescribe', child: this.plan, cols: expectStrings('cols', flatten(cols)) })
  }

  /** As `describe`, with quartiles; or the statistics named, such as `count_distinct` and `90%`. */
  summary(...statistics: Varargs<string>): DataFrame {
    const names = expectStrings('statistics', flatten(statistics))
    return this.derive({ kind: 'StatSummary', child: this.plan, statistics: names })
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
    return this.derive({ kind: 'Repartition', child: this.plan, ...byHash(numPartitions, cols) })
  }

  /** Shuffles the rows into ordered ranges of the columns, whose bounds come from a sample. */
  repartitionByRange(numPartitions: PartitionCount, ...cols: Varargs<ColumnOrName>): DataFrame {
    return this.derive({ kind: 'Repartition', child: this.plan, ...byRange(numPartitions, cols) })
  }

  /** Sends each row to the partition that an int column names, modulo `numPartitions`. A null goes to 0. */
  repartitionById(numPartitions: number, partitionIdCol: ColumnOrName): DataFrame {
    return this.derive({ kind: 'Repartition', child: this.plan, ...byId(numPartitions, partitionIdCol) })
  }

  /** Merges partitions until there are at most `numPartitions`, with no shuffle. */
  coalesce(numPartitions: number | { readonly numPartitions: number }): DataFrame {
    const given = keywords<{ numPartitions: number }>('coalesce', { numPartitions })
    return this.derive({ kind: 'Coalesce', child: this.plan, numPartitions: partitionCount(given.numPartitions) })
  }

  /** Advises the planner: `hint('broadcast')`, `hint('repartition', 4, 'key')`. */
  hint(name: string, ...parameters: readonly HintParameter[]): DataFrame {
    return this.derive({ kind: 'Hint', child: this.plan, ...hintOf(name, parameters) })
  }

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
    const request = nearestBy({ numResults, mode, direction, joinType })
    return this.derive({ kind: 'NearestByJoin', left: this.plan, right: this.planOf(other), ranking, ...request })
  }

  /** This frame's columns beside the other's. Both must come from one frame by projections alone. */
  zip(other: DataFrame): DataFrame {
    return this.derive({ kind: 'Zip', left: this.plan, right: this.planOf(other) })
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

  /** All the rows. Name their fields' types with `collect<{ id: number }>()`. */
  collect<T = unknown>(): (Row & T)[] {
    return collectRows(this.analyzed, this.plan)
  }

  /** `collect` without blocking the event loop. */
  async collectAsync<T = unknown>(options?: AsyncOptions): Promise<(Row & T)[]> {
    return collectRowsAsync(this.analyzed, this.plan, options)
  }

  /** How many rows there are. */
  count(): number {
    return countRows(this.analyzed)
  }

  /** `count` without blocking the event loop. */
  async countAsync(options?: AsyncOptions): Promise<number> {
    return countRowsAsync(this.analyzed, options)
  }

  /** The first `num` rows. */
  take<T = unknown>(num: number): (Row & T)[] {
    return collectRows(this.analyzed, this.limited(num), 'take')
  }

  /** `take` without blocking the event loop. */
  async takeAsync<T = unknown>(num: number, options?: AsyncOptions): Promise<(Row & T)[]> {
    return collectRowsAsync(this.analyzed, this.limited(num), options)
  }

  /** The first row, or null; or with `n`, the first `n` rows. */
  head<T = unknown>(): (Row & T) | null
  head<T = unknown>(n: number | { readonly n: number }): (Row & T)[]
  head<T>(n?: number | { readonly n: number }): (Row & T) | null | (Row & T)[] {
    const given = keywords<{ n: number }>('head', { n })
    return given.n === undefined ? this.first<T>() : this.take<T>(given.n)
  }

  /** The first row, or null. */
  first<T = unknown>(): (Row & T) | null {
    return this.take<T>(1)[0] ?? null
  }

  /** The last `num` rows. */
  tail<T = unknown>(num: number): (Row & T)[] {
    const count = Math.max(expectInteger('num', num), 0)
    return collectRows(this.analyzed, { kind: 'Tail', child: this.plan, count })
  }

  isEmpty(): boolean {
    return this.project([]).take(1).length === 0
  }

  /** The rows, holding one partition in memory at a time. `prefetchPartitions` changes nothing but Spark's timing. */
  toLocalIterator<T = unknown>(
    prefetchPartitions?: boolean | { readonly prefetchPartitions?: boolean },
  ): IterableIterator<Row & T> {
    keywords<{ prefetchPartitions: boolean }>('toLocalIterator', { prefetchPartitions })
    return iterateRows(this.analyzed)
  }

  /** `toLocalIterator` without blocking the event loop. `for await (const row of df)` is the same, with no signal. */
  toLocalIteratorAsync<T = unknown>(options?: AsyncOptions): AsyncIterableIterator<Row & T> {
    return iterateRowsAsync(this.analyzed, options)
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<Row> {
    return this.toLocalIteratorAsync()
  }

  /** All the rows as an Apache Arrow table. */
  toArrow(): Table {
    const { toArrowTable } = arrowTables()
    return toArrowTable(this.plainSchema, this.backend.collect(this.plan))
  }

  /** Prints the first `n` rows (20) as a table. `truncate` is the widest cell (20), or false for no limit. */
  show(n?: number | ShowOptions, truncate?: boolean | number | ShowOptions, vertical?: boolean | ShowOptions): void {
    const layout = showLayoutOf(n, truncate, vertical)
    const batches = this.backend.collect(this.limited(layout.rows + 1), 'show')
    console.log(showText(this.plainSchema, batches, layout, this.sparkSession.settings))
  }

  /** Prints a bar for each partition, with its row count and a few keys. It runs the frame, but collects no rows. */
  showPartitions(n?: number | ShowPartitionsOptions, key?: string | readonly string[] | ShowPartitionsOptions): void {
    console.log(partitionsText(this.analyzed, keywords<ShowPartitionsOptions>('showPartitions', { n, key })))
  }

  /** Saves the rows to files, a table or a database. */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this.analyzed.session, this.plan)
  }

  /** Saves the rows as a table: `df.writeTo('sales').using('parquet').partitionedBy('year').create()`. */
  writeTo(table: string): DataFrameWriterV2 {
    return new DataFrameWriterV2(this.analyzed.session, this.plan, expectString('table', table))
  }

  /** Keeps the rows once an action has computed them. */
  cache(): this {
    return this.persist()
  }

  /** `cache`, at a storage level. */
  persist(storageLevel?: StorageLevel | { readonly storageLevel?: StorageLevel }): this {
    this.backend.execute({ kind: 'Persist', input: this.plan, level: storageLevelOf('persist', storageLevel) })
    this.#isCached = true
    return this
  }

  /** Frees the kept rows. It always blocks until they are gone. */
  unpersist(blocking?: boolean | { readonly blocking?: boolean }): this {
    keywords<{ blocking: boolean }>('unpersist', { blocking })
    this.backend.execute({ kind: 'Unpersist', input: this.plan })
    this.#isCached = false
    return this
  }

  /** Whether `cache` or `persist` was called on this very frame. */
  get is_cached(): boolean {
    return this.#isCached
  }

  get storageLevel(): StorageLevel {
    return publicLevel(this.backend.storageLevelOf(this.plan))
  }

  /**
   * A frame that has these rows, partitions and order, and no history. The rows are written to files under
   * `sc.setCheckpointDir`: at once, or with `eager` false by the first action that needs them. With no such directory, it
   * warns and does as `localCheckpoint`.
   */
  checkpoint(eager?: boolean | { readonly eager?: boolean }): DataFrame {
    const given = keywords<CheckpointOptions>('checkpoint', { eager })
    return this.derive(this.backend.checkpoint(this.plan, false, expectBoolean('eager', given.eager ?? true)))
  }

  /** As `checkpoint`, but the rows are kept within the memory budget, and spill past it, until no frame reads them. */
  localCheckpoint(eager?: boolean | CheckpointOptions, storageLevel?: StorageLevel | CheckpointOptions): DataFrame {
    const given = keywords<CheckpointOptions>('localCheckpoint', { eager, storageLevel })
    storageLevelOf('localCheckpoint', given.storageLevel)
    return this.derive(this.backend.checkpoint(this.plan, true, expectBoolean('eager', given.eager ?? true)))
  }

  /** Names the frame for SQL, in this session. The name must be free. */
  createTempView(name: string): void {
    this.#createView(name, { global: false, replace: false })
  }

  /** Names the frame for SQL, in this session. */
  createOrReplaceTempView(name: string): void {
    this.#createView(name, { global: false, replace: true })
  }

  /** Names the frame `global_temp.name`, in every session. The name must be free. */
  createGlobalTempView(name: string): void {
    this.#createView(name, { global: true, replace: false })
  }

  /** Names the frame `global_temp.name`, in every session. */
  createOrReplaceGlobalTempView(name: string): void {
    this.#createView(name, { global: true, replace: true })
  }

  /** The older name of `createOrReplaceTempView`. */
  registerTempTable(name: string): void {
    this.createOrReplaceTempView(name)
  }

  /** The rows as an RDD, in the same partitions, under the settings of the first time that this is read. */
  get rdd(): RDD<Row> {
    return (this.#rdd ??= this.analyzed.session.running.rddOf(this.plan))
  }

  /** Each row as JSON text. */
  toJSON(use_unicode?: boolean | { readonly use_unicode?: boolean }): RDD<string> {
    // `JSON.stringify` calls any method of this name, with the key that it is writing.
    if (typeof use_unicode === 'string')
      throw notImplemented('JSON.stringify of a DataFrame', 'Collect its rows first.')
    if (keywords<{ use_unicode: boolean }>('toJSON', { use_unicode }).use_unicode === false) {
      throw notImplemented('toJSON with use_unicode: false', 'Encode the strings with Buffer.from.')
    }
    return this.project([alias(call('to_json', call('struct', STAR)), 'value')]).rdd.map((row) => row[0] as string)
  }

  /** Calls `f` on each row, on the thread pool. */
  foreach<T = unknown>(f: (row: Row & T) => unknown): void {
    this.#rows<T>().foreach(f)
  }

  /** Calls `f` once for each partition, with its rows. */
  foreachPartition<T = unknown>(f: (rows: IterableIterator<Row & T>) => unknown): void {
    this.#rows<T>().foreachPartition(f)
  }

  /** `foreach` without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  async foreachAsync<T = unknown>(f: (row: Row & T) => unknown, options?: AsyncOptions): Promise<void> {
    await this.analyzed.session.operations.run(options, async (signal) =>
      (await this.#rowsAsync<T>(signal)).foreachAsync(f, signal),
    )
  }

  /** `foreachPartition` without blocking the event loop. An async `f` runs on the calling thread, and is awaited. */
  async foreachPartitionAsync<T = unknown>(
    f: (rows: IterableIterator<Row & T>) => unknown,
    options?: AsyncOptions,
  ): Promise<void> {
    await this.analyzed.session.operations.run(options, async (signal) =>
      (await this.#rowsAsync<T>(signal)).foreachPartitionAsync(f, signal),
    )
  }

  /** Maps each partition's Arrow record batches to batches of `schema`. `func` is usually a generator. */
  mapInArrow(
    func: BatchesFunction,
    schema: string | StructType | MapInArrowOptions,
    barrier?: boolean | MapInArrowOptions,
  ): DataFrame {
    const given = keywords<MapInArrowOptions>('mapInArrow', { schema, barrier }, { extra: ['profile'] })
    if (given.profile !== undefined)
      throw notImplemented('A resource profile', 'Every task runs on a thread of this process.')
    expectBoolean('barrier', given.barrier ?? false)
    return this.derive({ kind: 'MapBatches', child: this.plan, udf: batchFunction(func, given.schema) })
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  /** @internal */
  get plan(): UnresolvedPlan {
    return this.analyzed.plan
  }

  /** @internal */
  get backend(): Backend {
    return this.sparkSession.backend
  }

  /** @internal */
  get plainSchema(): PlainSchema {
    return this.analyzed.schema
  }

  /** @internal */
  derive(plan: UnresolvedPlan): DataFrame {
    return this.sparkSession.frame(plan)
  }

  /** @internal */
  project(columns: readonly UnresolvedExpr[]): DataFrame {
    return this.derive({ kind: 'Select', child: this.plan, columns })
  }

  /** @internal */
  planOf(other: unknown): UnresolvedPlan {
    if (!(other instanceof DataFrame)) throw wrongType('other', 'a DataFrame', other)
    return other.plan
  }

  #grouped(grouping: 'plain' | 'rollup' | 'cube', cols: GroupingKeys): GroupedData {
    return new GroupedData(this, { grouping, keys: groupingKeysOf(this.analyzed, cols) })
  }

  #sorted(method: string, args: SortArguments, global: boolean): DataFrame {
    return this.derive({ kind: 'OrderBy', child: this.plan, order: sortOrderOf(this.analyzed, method, args), global })
  }

  #combined(other: DataFrame, how: Omit<SetOperation, 'kind' | 'left' | 'right'>): DataFrame {
    return this.derive({ kind: 'SetOperation', left: this.plan, right: this.planOf(other), ...how })
  }

  /** @internal */
  limited(num: number): UnresolvedPlan {
    return { kind: 'Limit', child: this.plan, count: literal(expectInteger('num', num)) }
  }

  #createView(name: string, scope: { global: boolean; replace: boolean }): void {
    this.backend.execute({ kind: 'CreateView', name: expectString('name', name), input: this.plan, ...scope })
  }

  #rows<T>(): RDD<Row & T> {
    return this.rdd as RDD<Row & T>
  }

  async #rowsAsync<T>(signal: AbortSignal): Promise<RDD<Row & T>> {
    this.#rdd ??= await this.analyzed.session.running.rddOfAsync(this.plan, signal)
    return this.#rows<T>()
  }
}

refuseMembers(DataFrame.prototype, 'DataFrame', {
  streaming: ['writeStream', 'withWatermark', 'dropDuplicatesWithinWatermark'],
  pandas: ['toPandas', 'pandas_api', 'mapInPandas', 'plot'],
  python: ['asTable', 'executionInfo', 'sql_ctx'],
  tableFormats: ['mergeInto'],
})
