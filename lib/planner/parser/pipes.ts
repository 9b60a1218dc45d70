/** The operators of pipe syntax: `FROM t |> WHERE a > 1 |> SELECT b`. Set operations are in queries.ts. */
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { atPivot } from './lookahead'
import { qualifiedName, simpleName } from './parse-names'
import { orderAndLimit } from './parse-ordering'
import { join } from './parse-relations'
import { select, selectItem } from './parse-select'
import { pivotOrUnpivot, tableSample } from './reshaping'
import type { Cursor } from './token-cursor'

export function pipeOperator(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  if (cursor.at('SELECT')) return select(cursor, child)
  if (cursor.accept('EXTEND')) {
    return {
      kind: 'Select',
      child,
      columns: [{ kind: 'Star' }, ...cursor.list(selectItem)],
      fromSql: true,
      fromPipe: true,
    }
  }
  if (cursor.accept('SET')) return assignments(cursor, child)
  if (cursor.accept('DROP')) {
    return { kind: 'Select', child, columns: [{ kind: 'Star', except: cursor.list(qualifiedName) }] }
  }
  if (cursor.accept('AS')) return { kind: 'SubqueryAlias', child, alias: simpleName(cursor) }
  if (cursor.accept('WHERE')) return { kind: 'Where', child, condition: cursor.expression() }
  if (cursor.accept('AGGREGATE')) return aggregate(cursor, child)
  if (atPivot(cursor)) return pivotOrUnpivot(cursor, child)
  const start = cursor.peek()
  const result = cursor.at('TABLESAMPLE')
    ? tableSample(cursor, child)
    : (join(cursor, child) ?? orderAndLimit(cursor, child))
  if (cursor.peek() === start) throw cursor.unexpected('a pipe operator such as SELECT or WHERE')
  return result
}

/** Each assignment sees the ones before it. */
function assignments(cursor: Cursor, input: UnresolvedPlan): UnresolvedPlan {
  const assign = (child: UnresolvedPlan): UnresolvedPlan => {
    const name = simpleName(cursor)
    cursor.expect('=')
    return { kind: 'WithColumns', child, columns: [{ name, value: cursor.expression() }], replaceOnly: true }
  }
  return cursor.chain(assign(input), (child) => (cursor.accept(',') ? assign(child) : undefined))
}

function aggregate(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const columns = cursor.at('GROUP', 'BY') ? [] : cursor.list(aggregateItem)
  const keys = cursor.accept('GROUP', 'BY') ? cursor.list(groupingKey) : []
  return { kind: 'GroupBy', child, grouping: 'plain', keys, columns, fromPipe: true }
}

function unsupportedInAggregate(cursor: Cursor, problem: string): Error {
  return cursor.error('UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE', `AGGREGATE cannot ${problem}`)
}

function aggregateItem(cursor: Cursor): UnresolvedExpr {
  const item = selectItem(cursor)
  if ((item.kind === 'Alias' ? item.child : item).kind === 'Window')
    throw unsupportedInAggregate(cursor, 'compute a window')
  return item
}

function groupingKey(cursor: Cursor): UnresolvedExpr {
  if (cursor.at('ROLLUP', '(') || cursor.at('CUBE', '(') || cursor.at('GROUPING', 'SETS'))
    throw unsupportedInAggregate(cursor, `group by ${cursor.key()}`)
  return selectItem(cursor)
}
