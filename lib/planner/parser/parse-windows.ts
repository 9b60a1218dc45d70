import { AnalysisException } from '../../data/errors/exceptions'
import type {
  FrameBound,
  UnresolvedExpr,
  UnresolvedSortOrder,
  UnresolvedWindow,
  WindowFrame,
} from '../../plan/unresolved-expression'
import { call } from './nodes'
import { isName, simpleName } from './parse-names'
import type { Cursor, WindowScope, WindowSpecification } from './token-cursor'

function missingWindow(windowName: string): AnalysisException {
  const message = `The window ${windowName} is not defined. Add WINDOW ${windowName} AS (…) to the query.`
  return new AnalysisException('MISSING_WINDOW_SPECIFICATION', message, { parameters: { windowName } })
}

function fillIn(scope: WindowScope): void {
  scope.waiting = scope.waiting.filter(({ name, node }) => {
    const specification = scope.definitions.get(name)
    if (specification) Object.assign(node, specification)
    return !specification
  })
}

/** Reads one query. The names that it does not define are left to the query around it, unless it `standsAlone`. */
export function withWindowScope<T>(cursor: Cursor, rule: (cursor: Cursor) => T, standsAlone = false): T {
  const outer = cursor.windows
  const scope: WindowScope = { definitions: new Map(), waiting: [] }
  cursor.windows = scope
  const result = rule(cursor)
  fillIn(scope)
  cursor.windows = outer
  if (outer && !standsAlone) outer.waiting = outer.waiting.concat(scope.waiting)
  else if (scope.waiting.length > 0) throw missingWindow(scope.waiting[0].name)
  return result
}

/** `WINDOW w AS (…), …`, if it comes next. */
export function windowClause(cursor: Cursor): void {
  const scope = cursor.windows
  if (!scope || !cursor.accept('WINDOW')) return
  const start = cursor.peek()
  const written = new Map<string, WindowSpecification | string>()
  cursor.list(() => {
    const token = cursor.peek()
    const name = simpleName(cursor)
    if (written.has(name)) {
      throw cursor.error(
        'INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION',
        `The window ${name} is defined twice`,
        token,
      )
    }
    cursor.expect('AS')
    written.set(name, specificationOrName(cursor))
  })
  for (const [name, definition] of written) {
    const specification = typeof definition === 'string' ? written.get(definition) : definition
    if (typeof specification !== 'object') {
      const reason = specification === undefined ? 'UNRESOLVED_WINDOW_REFERENCE' : 'INVALID_WINDOW_REFERENCE'
      throw cursor.error(
        `INVALID_SQL_SYNTAX.${reason}`,
        `The window ${name} must refer to one that is spelled out`,
        start,
      )
    }
    scope.definitions.set(name, specification)
  }
  fillIn(scope)
}

/** What follows OVER. */
export function windowOver(cursor: Cursor, child: UnresolvedExpr): UnresolvedWindow {
  const written = specificationOrName(cursor)
  if (typeof written !== 'string') return { kind: 'Window', child, ...written }
  const scope = cursor.windows
  if (!scope) throw missingWindow(written)
  const node: UnresolvedWindow = { kind: 'Window', child, partitionBy: [], orderBy: [] }
  scope.waiting.push({ name: written, node })
  return node
}

function specificationOrName(cursor: Cursor): WindowSpecification | string {
  if (!cursor.at('(')) return simpleName(cursor)
  return cursor.parenthesized(() =>
    isName(cursor.peek()) && cursor.key(1) === ')' ? simpleName(cursor) : specification(cursor),
  )
}

function specification(cursor: Cursor): WindowSpecification {
  const clustered = cursor.accept('CLUSTER', 'BY')
  const partitioned = clustered || cursor.accept('PARTITION', 'BY') || cursor.accept('DISTRIBUTE', 'BY')
  const partitionBy = partitioned ? cursor.list(() => cursor.expression()) : []
  const ordered = !clustered && (cursor.accept('ORDER', 'BY') || cursor.accept('SORT', 'BY'))
  const orderBy = ordered ? cursor.list(sortItem) : []
  const unit = cursor.acceptOneOf('ROWS', 'RANGE')
  return { partitionBy, orderBy, ...(unit && { frame: frame(cursor, unit === 'ROWS' ? 'rows' : 'range') }) }
}

function frame(cursor: Cursor, unit: 'rows' | 'range'): WindowFrame<UnresolvedExpr> {
  if (!cursor.accept('BETWEEN')) return { unit, lower: bound(cursor, 'PRECEDING'), upper: 'current' }
  const lower = bound(cursor, 'PRECEDING')
  cursor.expect('AND')
  return { unit, lower, upper: bound(cursor, 'FOLLOWING') }
}

function bound(cursor: Cursor, outward: 'PRECEDING' | 'FOLLOWING'): FrameBound<UnresolvedExpr> {
  if (cursor.accept('CURRENT', 'ROW')) return 'current'
  if (cursor.accept('UNBOUNDED')) {
    if (cursor.expectOneOf('PRECEDING', 'FOLLOWING') === outward) return 'unbounded'
    const message = 'A window frame cannot start at UNBOUNDED FOLLOWING, or end at UNBOUNDED PRECEDING.'
    throw new AnalysisException('DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_INVALID_BOUND', message)
  }
  const token = cursor.peek()
  const offset = cursor.expression()
  if (offset.kind === 'ColumnName') {
    throw cursor.error('INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND', 'A frame bound must be a constant', token)
  }
  return { offset: cursor.expectOneOf('PRECEDING', 'FOLLOWING') === 'PRECEDING' ? call('unary -', offset) : offset }
}

export function sortItem(cursor: Cursor): UnresolvedSortOrder {
  const child = cursor.expression()
  const ascending = cursor.acceptOneOf('ASC', 'DESC') !== 'DESC'
  const nullsFirst = cursor.accept('NULLS') ? cursor.expectOneOf('FIRST', 'LAST') === 'FIRST' : ascending
  return { kind: 'SortOrder', child, ascending, nullsFirst }
}
