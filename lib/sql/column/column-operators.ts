import type { Decimal } from '../../data/js/decimal'
import type { Double } from '../../data/js/double'
import type { Time, Timedelta, YearMonthInterval } from '../../data/js/durations'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { wrongType } from '../facade-arguments'
import type { Column } from './column'
import { call, literal, reference } from './column-expressions'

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

/** Python's operators as methods, under the names of Spark's Java API, with short aliases. */
export abstract class ColumnOperators {
  /** @internal */
  abstract readonly expr: UnresolvedExpr

  /** @internal */
  protected abstract wrap(expr: UnresolvedExpr): Column

  /** @internal */
  protected operate(name: string, ...others: unknown[]): Column {
    return this.wrap(call(name, this.expr, ...others.map(valueExpr)))
  }

  /** `a + b`. */
  plus(other: ColumnOrLiteral): Column {
    return this.operate('+', other)
  }

  /** Short for `plus`. */
  add(other: ColumnOrLiteral): Column {
    return this.plus(other)
  }

  /** `a - b`. */
  minus(other: ColumnOrLiteral): Column {
    return this.operate('-', other)
  }

  /** Short for `minus`. */
  sub(other: ColumnOrLiteral): Column {
    return this.minus(other)
  }

  /** `a * b`. */
  multiply(other: ColumnOrLiteral): Column {
    return this.operate('*', other)
  }

  /** Short for `multiply`. */
  mul(other: ColumnOrLiteral): Column {
    return this.multiply(other)
  }

  /** `a / b`, which is never an integer. */
  divide(other: ColumnOrLiteral): Column {
    return this.operate('/', other)
  }

  /** Short for `divide`. */
  div(other: ColumnOrLiteral): Column {
    return this.divide(other)
  }

  /** `a % b`, with the sign of `a`. */
  mod(other: ColumnOrLiteral): Column {
    return this.operate('%', other)
  }

  /** `a ** b`. */
  pow(other: ColumnOrLiteral): Column {
    return this.operate('power', other)
  }

  /** `a == b`: null if either is null. */
  equalTo(other: ColumnOrLiteral): Column {
    return this.operate('=', other)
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
    return this.operate('<=>', other)
  }

  /** `a > b`. */
  gt(other: ColumnOrLiteral): Column {
    return this.operate('>', other)
  }

  /** `a >= b`. */
  geq(other: ColumnOrLiteral): Column {
    return this.operate('>=', other)
  }

  /** Short for `geq`. */
  ge(other: ColumnOrLiteral): Column {
    return this.geq(other)
  }

  /** `a < b`. */
  lt(other: ColumnOrLiteral): Column {
    return this.operate('<', other)
  }

  /** `a <= b`. */
  leq(other: ColumnOrLiteral): Column {
    return this.operate('<=', other)
  }

  /** Short for `leq`. */
  le(other: ColumnOrLiteral): Column {
    return this.leq(other)
  }

  /** Python's `a & b`. */
  and(other: ColumnOrLiteral): Column {
    return this.operate('and', other)
  }

  /** Python's `a | b`. */
  or(other: ColumnOrLiteral): Column {
    return this.operate('or', other)
  }

  /** The bits set in both. */
  bitwiseAND(other: ColumnOrLiteral): Column {
    return this.operate('&', other)
  }

  /** The bits set in either. */
  bitwiseOR(other: ColumnOrLiteral): Column {
    return this.operate('|', other)
  }

  /** The bits set in exactly one. */
  bitwiseXOR(other: ColumnOrLiteral): Column {
    return this.operate('^', other)
  }

  /** Python's `~a`. */
  not(): Column {
    return this.operate('not')
  }

  /** `-a`. */
  negate(): Column {
    return this.operate('negative')
  }

  /** Short for `negate`. */
  neg(): Column {
    return this.negate()
  }
}

/** An argument in which a string is text. */
export function valueExpr(value: unknown): UnresolvedExpr {
  if (value instanceof ColumnOperators) return value.expr
  if (value === undefined) throw wrongType('A value', 'a Column or a constant (null for NULL)', value)
  return literal(value)
}

/** An argument in which a string names a column. */
export function columnExpr(column: unknown): UnresolvedExpr {
  if (column instanceof ColumnOperators) return column.expr
  if (typeof column === 'string') return reference(column)
  // `df.name`, which PySpark allows, is undefined here.
  const example = column === undefined ? ", such as df.col('name')" : ''
  throw wrongType('col', `a Column or the name of one${example}`, column)
}

export function expectColumn(name: string, column: unknown): UnresolvedExpr {
  if (column instanceof ColumnOperators) return column.expr
  throw wrongType(name, 'a Column, such as F.col(…) or F.lit(…)', column)
}
