import { PySparkTypeError, PySparkValueError, notImplemented } from '../../data/errors/exceptions'
import type { Decimal } from '../../data/js/decimal'
import type { Double } from '../../data/js/double'
import type { Time, Timedelta, YearMonthInterval } from '../../data/js/durations'
import { INSPECT, REPR } from '../../data/js/printable'
import { typeNameOf } from '../../data/js/repr'
import type { Metadata } from '../../data/types/data-types'
import { call, extract, reference, sortOrder } from '../../plan/unresolved-builders'
import type { UnresolvedCall, UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { parser } from '../../planner/lazy-parser'
import { expectFunction } from '../../rdd/rdd-arguments'
import {
  cannotBeEmpty,
  expectInteger,
  expectString,
  expectStrings,
  flatten,
  illegalArgument,
  splitKeywords,
  wrongType,
  type Varargs,
} from '../facade-arguments'
import type { DataType } from '../types/data-type'
import { plainType } from '../types/nested-types'
import { columnText } from './column-text'
import { literal } from './literals'
import type { WindowSpec } from './window-spec'

/** A JavaScript value that can stand as a constant. */
export type Literal =
  | null
  | boolean
  | number
  | bigint
  | string
  | Double
  | Decimal
  | Date
  | Time
  | Timedelta
  | YearMonthInterval
  | Uint8Array
  | readonly Literal[]
  | ReadonlyMap<Literal, Literal>

/** A column, or a constant: a string here is text. */
export type ColumnOrLiteral = Column | Literal
/** A column, or the name of one. */
export type ColumnOrName = Column | string

/** A `DataFrame`, as a column sees it. */
export interface Subquery {
  scalar(): Column
  exists(): Column
  /** @internal */
  readonly plan: UnresolvedPlan
}

export interface AliasOptions {
  readonly metadata?: Metadata
}

/**
 * An expression over a DataFrame's columns: `F.col('price').multiply(2).alias('doubled')`. Python's operators are
 * methods, under the names of Spark's Java API, with short aliases.
 */
export class Column {
  /** @internal */
  readonly expr: UnresolvedExpr

  /** @internal */
  constructor(expr: UnresolvedExpr) {
    this.expr = expr
  }

  /** `a + b`. */
  plus(other: ColumnOrLiteral): Column {
    return this.#operate('+', other)
  }

  /** Short for `plus`. */
  add(other: ColumnOrLiteral): Column {
    return this.plus(other)
  }

  /** `a - b`. */
  minus(other: ColumnOrLiteral): Column {
    return this.#operate('-', other)
  }

  /** Short for `minus`. */
  sub(other: ColumnOrLiteral): Column {
    return this.minus(other)
  }

  /** `a * b`. */
  multiply(other: ColumnOrLiteral): Column {
    return this.#operate('*', other)
  }

  /** Short for `multiply`. */
  mul(other: ColumnOrLiteral): Column {
    return this.multiply(other)
  }

  /** `a / b`, which is never an integer. */
  divide(other: ColumnOrLiteral): Column {
    return this.#operate('/', other)
  }

  /** Short for `divide`. */
  div(other: ColumnOrLiteral): Column {
    return this.divide(other)
  }

  /** `a % b`, with the sign of `a`. */
  mod(other: ColumnOrLiteral): Column {
    return this.#operate('%', other)
  }

  /** `a ** b`. */
  pow(other: ColumnOrLiteral): Column {
    return this.#operate('power', other)
  }

  /** `a == b`: null if either is null. */
  equalTo(other: ColumnOrLiteral): Column {
    return this.#operate('=', other)
  }

  /** Short for `equalTo`. */
  eq(other: ColumnOrLiteral): Column {
    return this.equalTo(other)
  }

  /** `a != b`: null if either is null. */
  notEqual(other: ColumnOrLiteral): Column {
    return this.equalTo(other).not()
  }

  /** Short for `notEqual`. */
  ne(other: ColumnOrLiteral): Column {
    return this.notEqual(other)
  }

  /** Equality that is true for two nulls, and never null. */
  eqNullSafe(other: ColumnOrLiteral): Column {
    return this.#operate('<=>', other)
  }

  /** `a > b`. */
  gt(other: ColumnOrLiteral): Column {
    return this.#operate('>', other)
  }

  /** `a >= b`. */
  geq(other: ColumnOrLiteral): Column {
    return this.#operate('>=', other)
  }

  /** Short for `geq`. */
  ge(other: ColumnOrLiteral): Column {
    return this.geq(other)
  }

  /** `a < b`. */
  lt(other: ColumnOrLiteral): Column {
    return this.#operate('<', other)
  }

  /** `a <= b`. */
  leq(other: ColumnOrLiteral): Column {
    return this.#operate('<=', other)
  }

  /** Short for `leq`. */
  le(other: ColumnOrLiteral): Column {
    return this.leq(other)
  }

  /** Python's `a & b`. */
  and(other: ColumnOrLiteral): Column {
    return this.#operate('and', other)
  }

  /** Python's `a | b`. */
  or(other: ColumnOrLiteral): Column {
    return this.#operate('or', other)
  }

  /** The bits set in both. */
  bitwiseAND(other: ColumnOrLiteral): Column {
    return this.#operate('&', other)
  }

  /** The bits set in either. */
  bitwiseOR(other: ColumnOrLiteral): Column {
    return this.#operate('|', other)
  }

  /** The bits set in exactly one. */
  bitwiseXOR(other: ColumnOrLiteral): Column {
    return this.#operate('^', other)
  }

  /** Python's `~a`. */
  not(): Column {
    return this.#operate('not')
  }

  /** `-a`. */
  negate(): Column {
    return this.#operate('negative')
  }

  /** Short for `negate`. */
  neg(): Column {
    return this.negate()
  }

  /** Names the column. A generator's columns take a name each; a single one may take `{ metadata }`. */
  alias(...alias: readonly (string | readonly string[] | AliasOptions)[]): Column {
    const [given, { metadata }] = splitKeywords<string, AliasOptions>('alias', alias, ['metadata'])
    const names = expectStrings('alias', given)
    if (names.length === 0) throw cannotBeEmpty('name')
    if (metadata && names.length > 1) {
      throw new PySparkValueError('ONLY_ALLOWED_FOR_SINGLE_COLUMN', 'Metadata can go with one name only.')
    }
    return new Column({ kind: 'Alias', child: this.expr, names, ...(metadata && { metadata }) })
  }

  /** The same as `alias`. */
  name(...alias: readonly (string | readonly string[] | AliasOptions)[]): Column {
    return this.alias(...alias)
  }

  /** Converts to a type: `cast('int')` or `cast(IntegerType())`. In ANSI mode a bad value throws. */
  cast(dataType: DataType | string): Column {
    return new Column({ kind: 'Cast', child: this.expr, to: castTarget(dataType) })
  }

  /** The same as `cast`. */
  astype(dataType: DataType | string): Column {
    return this.cast(dataType)
  }

  /** As `cast`, but a bad value gives null. */
  try_cast(dataType: DataType | string): Column {
    return new Column({ kind: 'Cast', child: this.expr, to: castTarget(dataType), try: true })
  }

  isNull(): Column {
    return this.#operate('isnull')
  }

  isNotNull(): Column {
    return this.#operate('isnotnull')
  }

  isNaN(): Column {
    return this.#operate('isnan')
  }

  /** Whether the value lies between the bounds, both included. */
  between(lowerBound: ColumnOrLiteral, upperBound: ColumnOrLiteral): Column {
    return this.geq(lowerBound).and(this.leq(upperBound))
  }

  /** Whether the value is among some values, or among the rows of a DataFrame. */
  isin(...cols: Varargs<ColumnOrLiteral> | [ReadonlySet<ColumnOrLiteral>] | [Subquery]): Column {
    const [first] = cols
    if (typeof first === 'object' && first !== null && 'scalar' in first && 'plan' in first) {
      const values = this.expr.kind === 'Call' && this.expr.name === 'struct' ? this.expr.args : [this.expr]
      return new Column({ kind: 'Subquery', form: 'in', plan: first.plan, values })
    }
    const values: readonly unknown[] = cols.length === 1 ? flatten<unknown>(cols) : cols
    return new Column({ kind: 'Call', name: 'in', args: [this.expr, ...values.map(valueExpr)] })
  }

  /** Whether the text holds `other`. */
  contains(other: ColumnOrLiteral): Column {
    return this.#operate('contains', other)
  }

  startswith(other: ColumnOrLiteral): Column {
    return this.#operate('startswith', other)
  }

  endswith(other: ColumnOrLiteral): Column {
    return this.#operate('endswith', other)
  }

  /** SQL's LIKE: `%` is any run of characters and `_` any one. */
  like(other: string): Column {
    return this.#operate('like', other)
  }

  /** As `like`, ignoring case. */
  ilike(other: string): Column {
    return this.#operate('ilike', other)
  }

  /** Whether a Java regular expression matches anywhere in the text. */
  rlike(other: string): Column {
    return this.#operate('rlike', other)
  }

  /** `length` characters from `startPos`, which counts from 1. */
  substr(startPos: number, length: number): Column
  substr(startPos: Column, length: Column): Column
  substr(startPos: number | Column, length: number | Column): Column {
    if (typeof startPos !== typeof length) {
      const message = `startPos and length must be of one type, not ${typeNameOf(startPos)} and ${typeNameOf(length)}.`
      throw new PySparkTypeError('NOT_SAME_TYPE', message)
    }
    if (!(startPos instanceof Column)) expectInteger('startPos', startPos)
    return this.#operate('substr', startPos, length)
  }

  /** Python's `column[key]`: an array's element (from 0), a map's value or a struct's field. */
  getItem(key: ColumnOrLiteral): Column {
    return new Column(extract(this.expr, valueExpr(key)))
  }

  /** Python's `column.name`: a struct's field. */
  getField(name: string | Column): Column {
    return this.getItem(name)
  }

  /** The struct with a field added or replaced. The name may be dotted. */
  withField(fieldName: string, col: Column): Column {
    const path = expectString('fieldName', fieldName)
    return new Column({ kind: 'UpdateField', child: this.expr, path, value: expectColumn('col', col) })
  }

  /** The struct without some fields. The names may be dotted. */
  dropFields(...fieldNames: Varargs<string>): Column {
    const paths = expectStrings('fieldNames', flatten(fieldNames))
    if (paths.length === 0) throw cannotBeEmpty('field name')
    return new Column(paths.reduce((child, path): UnresolvedExpr => ({ kind: 'UpdateField', child, path }), this.expr))
  }

  /** Adds a branch to `F.when(…)`. */
  when(condition: Column, value: ColumnOrLiteral): Column {
    const branch = [expectColumn('condition', condition), valueExpr(value)]
    const open = this.#openCase('when')
    return new Column({ ...open, args: [...open.args, ...branch] })
  }

  /** Ends `F.when(…)` with the value for rows that no branch takes. Without it they give null. */
  otherwise(value: ColumnOrLiteral): Column {
    const open = this.#openCase('otherwise')
    return new Column({ ...open, args: [...open.args, valueExpr(value)] })
  }

  /** Computes an aggregate or a window function over a window. */
  over(window: WindowSpec): Column {
    if (!(window as Partial<WindowSpec> | undefined)?.clauses) throw wrongType('window', 'a WindowSpec', window)
    return new Column({ kind: 'Window', child: this.expr, ...window.clauses })
  }

  /** Ascending order, nulls first. */
  asc(): Column {
    return new Column(sortOrder(this.expr, true))
  }

  asc_nulls_first(): Column {
    return this.asc()
  }

  asc_nulls_last(): Column {
    return new Column(sortOrder(this.expr, true, false))
  }

  /** Descending order, nulls last. */
  desc(): Column {
    return new Column(sortOrder(this.expr, false))
  }

  desc_nulls_first(): Column {
    return new Column(sortOrder(this.expr, false, true))
  }

  desc_nulls_last(): Column {
    return this.desc()
  }

  /** `f(this)`, for use in a chain. */
  transform(f: (column: Column) => Column): Column {
    return expectFunction('f', f)(this)
  }

  /** In a subquery or the right side of a lateral join, marks a column of the query around it. */
  outer(): Column {
    if (this.expr.kind !== 'ColumnName') throw notImplemented('outer() on an expression', 'Mark each column in it.')
    return new Column({ ...this.expr, outer: true })
  }

  toString(): string {
    return `Column<'${columnText(this.expr)}'>`
  }

  /** JavaScript's own operators would quietly give NaN or text, so `column > 1` is an error. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString()
    const message = `${this.toString()} has no value of its own. Write a.gt(b) for a > b, a.minus(b) for a - b, and so on.`
    throw new PySparkValueError('CANNOT_CONVERT_COLUMN_INTO_BOOL', message)
  }

  /** @internal */
  [REPR](): string {
    return this.toString()
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString()
  }

  #operate(name: string, ...others: unknown[]): Column {
    return new Column(call(name, this.expr, ...others.map(valueExpr)))
  }

  #openCase(method: string): UnresolvedCall {
    const { expr } = this
    if (expr.kind !== 'Call' || expr.name !== 'when') throw illegalArgument(`${method}() must follow F.when().`)
    if (expr.args.length % 2 === 1) throw illegalArgument(`${method}() cannot follow otherwise().`)
    return expr
  }
}

/** An argument in which a string is text. */
export function valueExpr(value: unknown): UnresolvedExpr {
  if (value instanceof Column) return value.expr
  if (value === undefined) throw wrongType('A value', 'a Column or a constant (null for NULL)', value)
  return literal(value)
}

/** An argument in which a string names a column. */
export function columnExpr(column: unknown): UnresolvedExpr {
  if (column instanceof Column) return column.expr
  if (typeof column === 'string') return reference(column)
  // `df.name`, which PySpark allows, is undefined here.
  const example = column === undefined ? ", such as df.col('name')" : ''
  throw wrongType('col', `a Column or the name of one${example}`, column)
}

export function expectColumn(name: string, column: unknown): UnresolvedExpr {
  if (column instanceof Column) return column.expr
  throw wrongType(name, 'a Column, such as F.col(…) or F.lit(…)', column)
}

function castTarget(dataType: unknown): ReturnType<typeof plainType> {
  return typeof dataType === 'string' ? parser().parseDataType(dataType) : plainType('dataType', dataType)
}
