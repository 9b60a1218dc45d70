import type { UnresolvedExpr, UnresolvedSortOrder } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { sortItem, windowClause } from './parse-windows'
import type { Cursor } from './token-cursor'

function ascending(child: UnresolvedExpr): UnresolvedSortOrder {
  return { kind: 'SortOrder', child, ascending: true, nullsFirst: true }
}

/** The clauses that end a query: ORDER, CLUSTER, DISTRIBUTE and SORT BY, WINDOW, LIMIT and OFFSET. */
export function orderAndLimit(cursor: Cursor, query: UnresolvedPlan): UnresolvedPlan {
  let plan = arrangement(cursor, query)
  windowClause(cursor)
  const limit = cursor.accept('LIMIT') && !cursor.accept('ALL') ? cursor.expression() : undefined
  if (cursor.accept('OFFSET')) plan = { kind: 'Offset', child: plan, count: cursor.expression() }
  return limit ? { kind: 'Limit', child: plan, count: limit } : plan
}

function arrangement(cursor: Cursor, query: UnresolvedPlan): UnresolvedPlan {
  const start = cursor.peek()
  const clause = <T>(word: string, item: (cursor: Cursor) => T): T[] | undefined =>
    cursor.accept(word, 'BY') ? cursor.list(item) : undefined
  const order = clause('ORDER', sortItem)
  const cluster = clause('CLUSTER', () => cursor.expression())
  const distribute = clause('DISTRIBUTE', () => cursor.expression())
  const sort = clause('SORT', sortItem)
  if ([order, cluster, distribute ?? sort].filter(Boolean).length > 1) {
    const problem = 'ORDER BY and CLUSTER BY cannot be combined with each other, or with DISTRIBUTE BY or SORT BY'
    throw cursor.error('UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES', problem, start)
  }
  if (order) return { kind: 'OrderBy', child: query, order, global: true }
  const keys = cluster ?? distribute
  const child: UnresolvedPlan = keys ? { kind: 'Repartition', child: query, keys } : query
  const localOrder = cluster?.map(ascending) ?? sort
  return localOrder ? { kind: 'OrderBy', child, order: localOrder, global: false } : child
}
