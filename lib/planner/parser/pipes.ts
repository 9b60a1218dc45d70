/** The operators of pipe syntax: `FROM t |> WHERE a > 1 |> SELECT b`. Set operations are in queries.ts. */
import { AnalysisException } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { atPivot, endsItem } from './lookahead'
import { qualifiedName, simpleName } from './parse-names'
import { orderAndLimit } from './parse-ordering'
import { join } from './parse-relations'
import { select, selectItem } from './parse-select'
import { pivotOrUnpivot, tableSample } from './reshaping'
import type { Cursor } from './token-cursor'

export function pipeOperator(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  if (cursor.at('SELECT')) return select(cursor, child)
  if (cursor.accept('EXTEND')) {
    const columns = cursor.list(selectItem)
    if (columns.some(({ kind }) => kind === 'Star'))
      throw new AnalysisException('INVALID_USAGE_OF_STAR_OR_REGEX', 'EXTEND adds single columns, not *.')
    return extended(child, columns)
  }
  if (cursor.accept('SET')) return assignments(cursor, child)
  if (cursor.accept('DROP')) {
    return { kind: 'Select', child, columns: [{ kind: 'Star', except: cursor.list(qualifiedName) }] }
  }
  if (cursor.accept('AS')) return { kind: 'SubqueryAlias', child, alias: simpleName(cursor) }
  if (cursor.accept('WHERE')) {
    const condition = cursor.expression()
    if (!cursor.at('WINDOW')) return { kind: 'Where', child: extended(child, []), condition }
    throw cursor.error('NOT_ALLOWED_IN_PIPE_OPERATOR_WHERE.WINDOW_CLAUSE', '|> WHERE takes no WINDOW clause')
  }
  if (cursor.accept('AGGREGATE')) return aggregate(cursor, child)
  if (atPivot(cursor)) {
    const first = cursor.key()
    const reshaped = pivotOrUnpivot(cursor, child)
    if (!atPivot(cursor) || cursor.at(first)) return reshaped
    throw cursor.error('NOT_ALLOWED_IN_FROM.UNPIVOT_WITH_PIVOT', 'Give PIVOT and UNPIVOT a |> each')
  }
  if (cursor.at('TABLESAMPLE')) return tableSample(cursor, child)
  return join(cursor, child) ?? ordering(cursor, child)
}

/** Every column and then `columns`. What follows cannot name a column that an earlier operator dropped. */
function extended(child: UnresolvedPlan, columns: readonly UnresolvedExpr[]): UnresolvedPlan {
  return { kind: 'Select', child, columns: [{ kind: 'Star' }, ...columns], fromSql: true, fromPipe: true }
}

function ordering(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const start = cursor.peek()
  const result = orderAndLimit(cursor, cursor.key(1) === 'BY' ? extended(child, []) : child)
  if (cursor.peek() === start) throw cursor.unexpected('a pipe operator such as SELECT or WHERE')
  if (['LIMIT', 'OFFSET'].includes(start.key) || (result.kind !== 'Limit' && result.kind !== 'Offset')) return result
  const problem = `${start.key} BY needs a |> of its own before LIMIT or OFFSET`
  throw cursor.error('MULTIPLE_QUERY_RESULT_CLAUSES_WITH_PIPE_OPERATORS', problem, start)
}

/** Each assignment sees the ones before it. */
function assignments(cursor: Cursor, input: UnresolvedPlan): UnresolvedPlan {
  const assign = (child: UnresolvedPlan): UnresolvedPlan => {
    const name = simpleName(cursor)
    if (cursor.at('.'))
      throw cursor.error('_LEGACY_ERROR_TEMP_0035', '|> SET assigns to a whole column, by its plain name')
    cursor.expect('=')
    return { kind: 'WithColumns', child, columns: [{ name, value: cursor.expression() }], replaceOnly: true }
  }
  return cursor.chain(assign(input), (child) => (cursor.accept(',') ? assign(child) : undefined))
}

function aggregate(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  if (endsItem(cursor, 0))
    throw cursor.error('_LEGACY_ERROR_TEMP_0035', 'AGGREGATE needs aggregates, a GROUP BY or both')
  const columns = cursor.at('GROUP', 'BY') ? [] : cursor.list(aggregateItem)
  const keys = cursor.accept('GROUP', 'BY') ? cursor.list(groupingKey) : []
  if (cursor.at('SETS') || cursor.key(-1) === 'WITH') throw unsupportedInAggregate(cursor, 'group by several sets')
  return { kind: 'GroupBy', child, grouping: 'plain', keys, columns, fromPipe: true }
}

function unsupportedInAggregate(cursor: Cursor, problem: string): Error {
  return cursor.error('UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE', `AGGREGATE cannot ${problem}`)
}

function aggregateItem(cursor: Cursor): UnresolvedExpr {
  if (/^GROUPING(_ID)?$/.test(cursor.key()) && cursor.key(1) === '(')
    throw unsupportedInAggregate(cursor, `compute ${cursor.key()}`)
  const item = selectItem(cursor)
  if ((item.kind === 'Alias' ? item.child : item).kind === 'Window')
    throw unsupportedInAggregate(cursor, 'compute a window')
  return item
}

function groupingKey(cursor: Cursor): UnresolvedExpr {
  if (
    cursor.at('ROLLUP', '(') ||
    cursor.at('CUBE', '(') ||
    cursor.at('GROUPING', 'SETS') ||
    (cursor.at('ALL') && endsItem(cursor, 1))
  )
    throw unsupportedInAggregate(cursor, `group by ${cursor.key()}`)
  return selectItem(cursor)
}
