/** The columns to group or sort by. */
import { PySparkIndexError } from '../../data/errors/exceptions'
import { asSortOrder, sortOrder } from '../../plan/unresolved-builders'
import type { UnresolvedExpr, UnresolvedSortOrder } from '../../plan/unresolved-expression'
import { columnExpr, type ColumnOrName } from '../column/column'
import { cannotBeEmpty, flatten, splitKeywords, wrongType, type Varargs } from '../facade-arguments'
import type { AnalyzedFrame } from './analyzed-frame'

/** A number is a column's position, from 1. */
export type GroupingKeys = Varargs<ColumnOrName | number>

export interface SortOptions {
  /** For all the columns, or for each. */
  readonly ascending?: boolean | number | readonly (boolean | number)[]
}

/** A number is a column's position from 1, and descending if negative. */
export type SortArguments = readonly (ColumnOrName | number | readonly (ColumnOrName | number)[] | SortOptions)[]

export function groupingKeysOf(frame: AnalyzedFrame, cols: GroupingKeys): UnresolvedExpr[] {
  return flatten(cols).map((col) => {
    if (typeof col !== 'number') return columnExpr(col)
    if (col < 1) throw new PySparkIndexError('INDEX_NOT_POSITIVE', `Positions count from 1, so ${col} is none.`)
    return frame.column(col - 1)
  })
}

export function sortOrderOf(frame: AnalyzedFrame, method: string, args: SortArguments): UnresolvedSortOrder[] {
  const [cols, { ascending = true }] = splitKeywords<ColumnOrName | number, SortOptions>(method, args, ['ascending'])
  if (cols.length === 0) throw cannotBeEmpty('column to sort by')
  if (typeof ascending === 'string') throw wrongType('ascending', 'a boolean or an array of them', ascending)
  const directions = typeof ascending === 'object' ? ascending : cols.map(() => ascending)
  return cols.slice(0, directions.length).map((col, i) => {
    const key = sortKeyOf(frame, col)
    return directions[i] ? asSortOrder(key) : sortOrder(key, false)
  })
}

function sortKeyOf(frame: AnalyzedFrame, col: ColumnOrName | number): UnresolvedExpr {
  if (typeof col !== 'number') return columnExpr(col)
  if (col === 0) throw new PySparkIndexError('ZERO_INDEX', 'Sort positions count from 1.')
  return sortOrder(frame.column(Math.abs(col) - 1), col > 0)
}
