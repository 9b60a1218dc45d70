import { AnalysisException, UnsupportedOperationException } from '../../data/errors/exceptions'
import { INSPECT, REPR } from '../../data/js/printable'
import { isNumeric } from '../../data/types/data-types'
import { identified } from '../../plan/plan-ids'
import { ROW_COUNT, call, columnNamed, reference, select } from '../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { GroupBy, PivotValues } from '../../plan/unresolved-plan'
import {
  columnExpr,
  expectColumn,
  valueExpr,
  type Column,
  type ColumnOrLiteral,
  type ColumnOrName,
} from '../column/column'
import { columnText } from '../column/column-text'
import { literal } from '../column/literals'
import {
  cannotBeEmpty,
  entriesOf,
  expectString,
  expectStrings,
  flatten,
  isDict,
  keywords,
  wrongType,
  type Dict,
  type Varargs,
} from '../facade-arguments'
import { refuseMembers } from '../out-of-scope'
import type { StructType } from '../types/nested-types'
import { briefSchema } from '../types/schema-text'
import { batchFunction, type GroupFunction } from '../udf'
import { CogroupedData, type KeyedFrame } from './cogrouped-data'
import type { DataFrame } from './dataframe'
import { inSparkMapOrder } from './map-order'

type Grouping = Pick<GroupBy, 'grouping' | 'keys' | 'sets' | 'pivot'>

export type Aggregates = Varargs<Column> | [Dict<string>]

export interface PivotOptions {
  readonly pivot_col?: ColumnOrName
  readonly values?: readonly ColumnOrLiteral[]
}

const GROUPING_NAMES: Readonly<Record<string, string>> = { plain: 'GroupBy', rollup: 'Rollup', cube: 'Cube' }
const FUNCTION_NICKNAMES = new Map([
  ['mean', 'avg'],
  ['average', 'avg'],
  ['std', 'stddev'],
  ['size', 'count'],
])

/** A DataFrame's groups, waiting to be aggregated. Made by `groupBy`, `rollup`, `cube` and `groupingSets`. */
export class GroupedData {
  readonly #df: DataFrame
  readonly #grouping: Grouping

  /** @internal */
  constructor(df: DataFrame, grouping: Grouping) {
    this.#df = df
    this.#grouping = grouping
  }

  /** One row for each group: `agg(F.sum('a'), F.max('b'))`, or by name `agg({ a: 'sum', '*': 'count' })`. */
  agg(...exprs: Aggregates): DataFrame {
    const [first] = exprs
    const columns =
      exprs.length === 1 && isDict(first)
        ? inSparkMapOrder(entriesOf('exprs', first as Dict<string>)).map(([name, fn]) => this.#callByName(name, fn))
        : flatten<unknown>(exprs).map((expr) => expectColumn('exprs', expr))
    if (columns.length === 0) throw cannotBeEmpty('aggregate')
    return this.#aggregate(columns)
  }

  /** Maps each group, as an Arrow table, to a table of `schema`. A function of two parameters gets the key first. */
  applyInArrow(func: GroupFunction, schema: string | StructType | { readonly schema: string | StructType }): DataFrame {
    const { keys } = this.#keyed('applyInArrow')
    const udf = batchFunction(func, keywords<{ schema: unknown }>('applyInArrow', { schema }).schema)
    return this.#df.derive({
      kind: 'MapBatches',
      child: this.#df.plan,
      udf: { ...udf, inputColumns: this.#df.columns.length },
      keys,
    })
  }

  /** Pairs each group with the group of `other` that has the same key. */
  cogroup(other: GroupedData): CogroupedData {
    if (!(other instanceof GroupedData)) throw wrongType('other', 'a GroupedData', other)
    return new CogroupedData(this.#keyed('cogroup'), other.#keyed('cogroup'))
  }

  /** How many rows each group has, in a column named `count`. */
  count(): DataFrame {
    return this.#aggregate([ROW_COUNT])
  }

  /** The mean of these columns, or of all numeric ones. */
  avg(...cols: Varargs<string>): DataFrame {
    return this.#overNumbers('avg', cols)
  }

  /** The same as `avg`. */
  mean(...cols: Varargs<string>): DataFrame {
    return this.avg(...cols)
  }

  /** The maximum of these columns, or of all numeric ones. */
  max(...cols: Varargs<string>): DataFrame {
    return this.#overNumbers('max', cols)
  }

  /** The minimum of these columns, or of all numeric ones. */
  min(...cols: Varargs<string>): DataFrame {
    return this.#overNumbers('min', cols)
  }

  /** The sum of these columns, or of all numeric ones. */
  sum(...cols: Varargs<string>): DataFrame {
    return this.#overNumbers('sum', cols)
  }

  /** Gives each value of a column its own column of aggregates. Without `values`, a job finds them. */
  pivot(
    pivot_col: ColumnOrName | PivotOptions,
    values?: readonly ColumnOrLiteral[] | PivotOptions | null,
  ): GroupedData {
    const given = keywords<PivotOptions>('pivot', { pivot_col, values })
    if (this.#grouping.pivot) throw new UnsupportedOperationException('REPEATED_CLAUSE', 'Groups take one pivot only.')
    if (this.#grouping.grouping !== 'plain') {
      throw new UnsupportedOperationException(
        'UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY',
        'pivot() must follow groupBy().',
      )
    }
    if (given.values !== undefined && !Array.isArray(given.values)) throw wrongType('values', 'an array', given.values)
    const column = columnExpr(given.pivot_col)
    const found = identified<PivotValues>({ kind: 'PivotValues', child: this.#df.plan, column })
    // Analyzed at once, so that a mistake is reported by this call.
    this.#df.derive(given.values ? select(this.#df.plan, [column]) : found)
    const pivot = { column, values: given.values?.map(valueExpr) ?? found }
    return new GroupedData(this.#df, { ...this.#grouping, pivot })
  }

  toString(): string {
    const { grouping, keys, pivot } = this.#grouping
    const type = pivot ? 'Pivot' : (GROUPING_NAMES[grouping] ?? 'GroupingSets')
    const value = briefSchema(this.#df.plainSchema)
    return `GroupedData[grouping expressions: [${keys.map(columnText).join(', ')}], value: ${value}, type: ${type}]`
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  #keyed(method: string): KeyedFrame {
    const { grouping, keys, pivot } = this.#grouping
    if (grouping === 'plain' && !pivot) return { df: this.#df, keys }
    throw new UnsupportedOperationException('UNSUPPORTED_OPERATION', `${method} needs a plain groupBy.`)
  }

  #aggregate(columns: readonly UnresolvedExpr[]): DataFrame {
    return this.#df.derive({ kind: 'GroupBy', child: this.#df.plan, ...this.#grouping, columns })
  }

  #callByName(column: string, fn: string): UnresolvedExpr {
    const name = expectString('An aggregate function', fn).toLowerCase()
    return call(FUNCTION_NICKNAMES.get(name) ?? name, column === '*' ? literal(1) : reference(column))
  }

  #overNumbers(fn: string, cols: Varargs<string>): DataFrame {
    const named = expectStrings('cols', flatten(cols)).map((name) => reference(name))
    const { fields } = (named.length > 0 ? this.#df.project(named) : this.#df).plainSchema
    const numeric = fields.filter(({ type }) => isNumeric(type))
    if (named.length === 0) return this.#aggregate(numeric.map(({ name }) => call(fn, columnNamed(name))))
    const other = fields.find((field) => !numeric.includes(field))
    if (!other) return this.#aggregate(named.map((column) => call(fn, column)))
    const message = `${fn}() takes numeric columns, and ${other.name} is not one. Use agg(F.${fn}(…)) for other types.`
    throw new AnalysisException('_LEGACY_ERROR_TEMP_1323', message)
  }
}

refuseMembers(GroupedData.prototype, 'GroupedData', {
  pandas: ['apply', 'applyInPandas'],
  streaming: ['applyInPandasWithState', 'transformWithState', 'transformWithStateInPandas'],
})
