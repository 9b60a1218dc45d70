import { AnalysisException } from '../../data/errors/exceptions'
import { LONG } from '../../data/types/data-types'
import { MAX_LONG, MIN_LONG, toLong } from '../../data/values/long'
import { asSortOrder, typedLiteral } from '../../plan/unresolved-builders'
import type { FrameBound, UnresolvedExpr, UnresolvedWindow } from '../../plan/unresolved-expression'
import { expectLong, flatten, type Varargs } from '../facade-arguments'
import { columnExpr, type ColumnOrName } from './column'
import { literal } from './literals'

type Clauses = Pick<UnresolvedWindow, 'partitionBy' | 'orderBy' | 'frame'>
type Offset = number | bigint

/** Which rows a window function sees, and in what order. Start one from `Window`. */
export class WindowSpec {
  /** @internal */
  readonly clauses: Clauses

  /** @internal */
  constructor(clauses: Clauses) {
    this.clauses = clauses
  }

  /** Rows that are equal in these columns share a window. */
  partitionBy(...cols: Varargs<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.clauses, partitionBy: flatten(cols).map(columnExpr) })
  }

  /** The order of the rows in each window. */
  orderBy(...cols: Varargs<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.clauses, orderBy: flatten(cols).map(columnExpr).map(asSortOrder) })
  }

  /** The frame, as rows from the current one, both ends included: `rowsBetween(-2, Window.currentRow)`. */
  rowsBetween(start: Offset, end: Offset): WindowSpec {
    return this.#between('rows', start, end)
  }

  /** The frame, as distances from the current row's `orderBy` value, both ends included. */
  rangeBetween(start: Offset, end: Offset): WindowSpec {
    return this.#between('range', start, end)
  }

  #between(unit: 'rows' | 'range', start: Offset, end: Offset): WindowSpec {
    const lower = start <= -MAX_LONG ? 'unbounded' : boundAt(unit, 'start', start)
    const upper = end >= MAX_LONG ? 'unbounded' : boundAt(unit, 'end', end)
    return new WindowSpec({ ...this.clauses, frame: { unit, lower, upper } })
  }
}

function boundAt(unit: 'rows' | 'range', side: 'start' | 'end', value: Offset): FrameBound<UnresolvedExpr> {
  const offset = toLong(expectLong(side, value))
  if (offset === 0) return 'current'
  if (unit === 'range') return { offset: typedLiteral(offset, LONG) }
  if (offset === (Number(offset) | 0)) return { offset: literal(offset) }
  const message = `The ${side} of a row frame must fit in 32 bits or be unbounded, and ${offset} is neither.`
  throw new AnalysisException(`INVALID_BOUNDARY.${side.toUpperCase()}`, message)
}

const WHOLE_FRAME = new WindowSpec({ partitionBy: [], orderBy: [] })

/** Starts a window: `F.rank().over(Window.partitionBy('dept').orderBy('pay'))`. */
export class Window {
  /** As the start of a frame: the window's first row. `-Infinity` means the same. */
  static readonly unboundedPreceding: bigint = MIN_LONG
  /** As the end of a frame: the window's last row. `Infinity` means the same. */
  static readonly unboundedFollowing: bigint = MAX_LONG
  static readonly currentRow: number = 0

  /** Rows that are equal in these columns share a window. */
  static partitionBy(...cols: Varargs<ColumnOrName>): WindowSpec {
    return WHOLE_FRAME.partitionBy(...cols)
  }

  /** One window of all rows, in this order. */
  static orderBy(...cols: Varargs<ColumnOrName>): WindowSpec {
    return WHOLE_FRAME.orderBy(...cols)
  }

  /** See `WindowSpec.rowsBetween`. */
  static rowsBetween(start: Offset, end: Offset): WindowSpec {
    return WHOLE_FRAME.rowsBetween(start, end)
  }

  /** See `WindowSpec.rangeBetween`. */
  static rangeBetween(start: Offset, end: Offset): WindowSpec {
    return WHOLE_FRAME.rangeBetween(start, end)
  }
}
