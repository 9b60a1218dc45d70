/** The clauses that reshape a relation: PIVOT, UNPIVOT, LATERAL VIEW and TABLESAMPLE. */
import { notImplemented } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { namedExpression, tableAlias } from './aliases'
import { atTableAlias } from './lookahead'
import { callWith } from './nodes'
import { functionCall } from './parse-calls'
import { integerValue, isMarker, isName, markerText, nameList, qualifiedName, simpleName } from './parse-names'
import type { Cursor } from './token-cursor'

export function pivotOrUnpivot(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  return cursor.expectOneOf('PIVOT', 'UNPIVOT') === 'PIVOT' ? pivot(cursor, child) : unpivot(cursor, child)
}

function column(cursor: Cursor): UnresolvedExpr {
  return { kind: 'ColumnName', parts: qualifiedName(cursor) }
}

function pivotAggregate(cursor: Cursor): UnresolvedExpr {
  const child = cursor.expression()
  const hasAlias = cursor.accept('AS') || (isName(cursor.peek()) && !cursor.at('FOR'))
  return hasAlias ? { kind: 'Alias', child, names: [simpleName(cursor)] } : child
}

function pivot(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  cursor.expect('(')
  const columns = cursor.list(pivotAggregate)
  cursor.expect('FOR')
  const keys = cursor.at('(') ? cursor.parenthesizedList(column) : [column(cursor)]
  cursor.expect('IN')
  const values = cursor.parenthesizedList(namedExpression)
  cursor.expect(')')
  const pivoted = { column: keys.length === 1 ? keys[0] : callWith('struct', keys), values }
  return tableAlias(cursor, { kind: 'GroupBy', child, grouping: 'implicit', keys: [], columns, pivot: pivoted })
}

function unpivot(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const excludeNulls = !cursor.accept('INCLUDE', 'NULLS')
  if (excludeNulls) cursor.accept('EXCLUDE', 'NULLS')
  cursor.expect('(')
  const several = cursor.at('(')
  const valueColumns = several ? nameList(cursor) : [simpleName(cursor)]
  cursor.expect('FOR')
  const variableColumn = simpleName(cursor)
  cursor.expect('IN')
  const values = cursor.parenthesizedList(() => {
    const columns = several ? cursor.parenthesizedList(column) : [column(cursor)]
    return { columns, ...((cursor.accept('AS') || isName(cursor.peek())) && { label: simpleName(cursor) }) }
  })
  cursor.expect(')')
  return tableAlias(cursor, { kind: 'Unpivot', child, values, variableColumn, valueColumns, excludeNulls })
}

export function lateralViews(cursor: Cursor, relation: UnresolvedPlan): UnresolvedPlan {
  return cursor.chain(relation, (child) => {
    if (!cursor.accept('LATERAL', 'VIEW')) return undefined
    const outer = cursor.accept('OUTER')
    const generator = functionCall(cursor, qualifiedName(cursor))
    // The table's alias is required, so in `explode(a) AS x` Spark takes AS itself for it.
    const alias = cursor.at('AS') && cursor.key(1) !== 'AS' ? undefined : simpleName(cursor)
    const columnNames = cursor.accept('AS') || atTableAlias(cursor) ? cursor.list(simpleName) : []
    return { kind: 'LateralView', child, generator, outer, alias, columnNames }
  })
}

/** `TABLESAMPLE (…)`, if it comes next. */
export function tableSample(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  if (cursor.at('TABLESAMPLE', 'SYSTEM', '(')) throw notImplemented('TABLESAMPLE SYSTEM')
  const start = cursor.peek()
  if (!cursor.accept('TABLESAMPLE', '(') && !cursor.accept('TABLESAMPLE', 'BERNOULLI', '(')) return child
  const size = sampleSize(cursor)
  cursor.expect(')')
  const seed = cursor.accept('REPEATABLE') ? cursor.parenthesized(integerValue) : Math.floor(Math.random() * 1000)
  if (typeof size !== 'number') return { kind: 'Limit', child, count: size }
  if (!(size >= 0 && size <= 1)) {
    throw cursor.error('INVALID_TABLESAMPLE_FRACTION', 'A sample takes from 0 to 100 percent of the rows', start)
  }
  return { kind: 'Sample', child, lowerBound: 0, upperBound: size, withReplacement: false, seed: BigInt(seed) }
}

/** A fraction, or an expression that counts rows. */
function sampleSize(cursor: Cursor): number | UnresolvedExpr {
  if (cursor.at(')')) throw cursor.error('_LEGACY_ERROR_TEMP_0014', 'TABLESAMPLE needs a size')
  if (cursor.accept('BUCKET')) {
    const numerator = integerValue(cursor)
    cursor.expect('OUT', 'OF')
    const fraction = numerator / integerValue(cursor)
    if (cursor.at('ON')) throw cursor.error('_LEGACY_ERROR_TEMP_0015', 'TABLESAMPLE cannot take buckets ON a column')
    return fraction
  }
  if (cursor.key(1) === 'PERCENT' || cursor.key(2) === 'PERCENT') {
    const sign = cursor.accept('-') ? -1 : 1
    const percent = Number(isMarker(cursor) ? markerText(cursor) : cursor.next().text)
    cursor.expect('PERCENT')
    return (sign * percent) / 100
  }
  const count = cursor.expression()
  if (cursor.at(')')) throw cursor.error('_LEGACY_ERROR_TEMP_0015', 'TABLESAMPLE needs PERCENT or ROWS after its size')
  cursor.expect('ROWS')
  return count
}
