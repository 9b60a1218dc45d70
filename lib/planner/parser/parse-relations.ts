/** The FROM clause. */
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { BOOLEAN } from '../../data/types/data-types'
import type { JoinType, UnresolvedJoin, UnresolvedPlan } from '../../plan/unresolved-plan'
import { tableAlias } from './aliases'
import { atNearestBy, atPivot, atSubquery, endsItem } from './lookahead'
import { matchCondition, nearestBy } from './nearest-joins'
import { constant, itemsOfRow } from './nodes'
import { callArguments } from './parse-calls'
import { nameList, qualifiedName } from './parse-names'
import { lateralViews, pivotOrUnpivot, tableSample } from './reshaping'
import { keywords, type Cursor } from './token-cursor'

const UNNAMED_SUBQUERY = '__auto_generated_subquery_name'

/** What follows FROM. A comma binds as tightly as JOIN does, so a later ON may refer to all that precedes it. */
export function fromClause(cursor: Cursor): UnresolvedPlan {
  cursor.accept('LATERAL')
  const relation = lateralViews(cursor, joins(cursor, true))
  if (!atPivot(cursor)) return relation
  const verb = cursor.key() === 'PIVOT' ? 'PIVOT' : 'UNPIVOT'
  throw cursor.error(`NOT_ALLOWED_IN_FROM.LATERAL_WITH_${verb}`, `${verb} cannot follow LATERAL VIEW`)
}

function joins(cursor: Cursor, withCommas: boolean): UnresolvedPlan {
  return cursor.chain(relationPrimary(cursor), (left) => {
    if (cursor.at('BIN', 'BY') || (cursor.key(-1) === 'BIN' && cursor.at('BY'))) throw notImplemented('BIN BY')
    if (withCommas && cursor.accept(',')) return { kind: 'Join', left, joinType: 'inner', ...rightSide(cursor) }
    return atPivot(cursor) ? pivotOrUnpivot(cursor, left) : join(cursor, left)
  })
}

function rightSide(cursor: Cursor): Pick<UnresolvedJoin, 'right' | 'lateral'> {
  if (!cursor.accept('LATERAL')) return { right: relationPrimary(cursor) }
  const token = cursor.peek()
  if (!atSubquery(cursor) && cursor.key(1) !== '(') {
    const problem = 'LATERAL must be followed by a subquery or a table function'
    throw cursor.error('INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC', problem, token)
  }
  return { right: relationPrimary(cursor), lateral: true }
}

function joinType(cursor: Cursor): JoinType | undefined {
  const word = cursor.acceptOneOf('INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI')
  const filtering = word === 'LEFT' ? cursor.acceptOneOf('SEMI', 'ANTI') : word
  if (filtering === 'SEMI' || filtering === 'ANTI') return filtering === 'SEMI' ? 'left_semi' : 'left_anti'
  if (word === 'LEFT' || word === 'RIGHT' || word === 'FULL') {
    cursor.accept('OUTER')
    return ({ LEFT: 'left_outer', RIGHT: 'right_outer', FULL: 'full_outer' } as const)[word]
  }
  return word === 'CROSS' ? 'cross' : word || cursor.at('JOIN') ? 'inner' : undefined
}

/** One JOIN, if it comes next. */
export function join(cursor: Cursor, left: UnresolvedPlan): UnresolvedPlan | undefined {
  const start = cursor.peek()
  const natural = cursor.accept('NATURAL')
  const type = joinType(cursor)
  const isAsOf =
    !natural &&
    (!type || type === 'inner' || type === 'left_outer') &&
    cursor.at('ASOF', 'JOIN') &&
    cursor.accept('ASOF')
  if (!type && !natural && !isAsOf) return undefined
  cursor.expect('JOIN')
  const sides: UnresolvedJoin = { kind: 'Join', left, joinType: type ?? 'inner', ...rightSide(cursor) }
  if (atNearestBy(cursor) && !natural && !isAsOf) return nearestBy(cursor, sides)
  const node = isAsOf ? { ...sides, match: matchCondition(cursor, sides) } : sides
  if (natural && (type === 'cross' || node.lateral)) {
    const problem = `A NATURAL join cannot also be ${node.lateral ? 'LATERAL' : 'CROSS'}`
    throw cursor.error('INCOMPATIBLE_JOIN_TYPES', problem, start)
  }
  if (node.lateral && type !== 'inner' && type !== 'cross' && type !== 'left_outer') {
    throw cursor.error('INVALID_LATERAL_JOIN_TYPE', 'A LATERAL join is INNER, CROSS or LEFT', start)
  }
  if (natural) return { ...node, using: 'natural' }
  if (cursor.accept('ON')) return { ...node, condition: cursor.expression() }
  if (!cursor.accept('USING')) return node
  if (node.lateral) throw cursor.error('UNSUPPORTED_FEATURE.LATERAL_JOIN_USING', 'A LATERAL join needs ON', start)
  return { ...node, using: nameList(cursor) }
}

function relationPrimary(cursor: Cursor): UnresolvedPlan {
  if (atSubquery(cursor)) {
    const query = cursor.parenthesized(() => cursor.query())
    return tableAlias(cursor, tableSample(cursor, query), UNNAMED_SUBQUERY)
  }
  if (cursor.at('(')) {
    const relation = cursor.parenthesized(() => cursor.nested(() => joins(cursor, false)))
    return tableAlias(cursor, tableSample(cursor, relation))
  }
  if (cursor.at('VALUES') && !endsItem(cursor, 1)) return inlineTable(cursor)
  if (cursor.at('STREAM', '(')) throw notImplemented('Streaming')
  if (cursor.at('JSON_TABLE', '(')) throw notImplemented('JSON_TABLE', 'Use from_json and explode.')
  if (cursor.at('UNNEST', '(')) return unnest(cursor)
  const parts = qualifiedName(cursor)
  if (cursor.at('(')) {
    const name = parts.join('.')
    return tableAlias(cursor, { kind: 'TableFunction', name, ...cursor.parenthesized(() => callArguments(cursor)) })
  }
  if (atTimeTravel(cursor)) throw notImplemented('Time travel (VERSION AS OF, TIMESTAMP AS OF)')
  if (cursor.at('WITH', '(')) throw notImplemented('WITH options on a table', 'Use spark.read.options(…).')
  const table = namedTable(parts)
  const sampled = tableSample(cursor, table)
  const result = tableAlias(cursor, sampled)
  // A sample of a table keeps the table's name.
  return result === sampled && sampled !== table
    ? { kind: 'SubqueryAlias', child: sampled, alias: parts[parts.length - 1] }
    : result
}

function unnest(cursor: Cursor): UnresolvedPlan {
  cursor.expect('UNNEST')
  const arrays = cursor.parenthesizedList(() => cursor.expression())
  const args = [constant(cursor.accept('WITH', 'ORDINALITY'), BOOLEAN), ...arrays]
  return tableAlias(cursor, { kind: 'TableFunction', name: 'from unnest', args })
}

function atTimeTravel(cursor: Cursor): boolean {
  const ahead = cursor.at('FOR') ? 1 : 0
  return cursor.at('@') || (cursor.key(ahead + 1) === 'AS' && cursor.key(ahead + 2) === 'OF')
}

const FILE_FORMATS = keywords('csv json parquet orc text binaryfile xml avro')

/** In parquet.`a/b` the second part cannot be a table's name, so it is a path. */
export function namedTable(parts: readonly string[]): UnresolvedPlan {
  const [format, path] = [parts[0].toLowerCase(), parts[1]]
  if (parts.length !== 2 || !FILE_FORMATS.has(format) || /^\w+$/.test(path)) return { kind: 'TableName', parts }
  if (path === '') throw new AnalysisException('INVALID_EMPTY_LOCATION', `The path after ${format} is empty.`)
  return { kind: 'Read', format, paths: [path], options: {} }
}

export function inlineTable(cursor: Cursor): UnresolvedPlan {
  cursor.expect('VALUES')
  let width: number | undefined
  const rows = cursor.list(() => {
    const token = cursor.peek()
    const row = itemsOfRow(cursor, cursor.expression())
    if (row.length === (width ??= row.length)) return row
    const problem = `This row has ${row.length} values, but the first has ${width}`
    throw cursor.error('INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH', problem, token)
  })
  const token = cursor.peek()
  const table = tableAlias(cursor, { kind: 'Values', rows })
  const names = table.kind === 'SubqueryAlias' ? table.columnNames : undefined
  if (!names || names.length === width) return table
  throw cursor.error(
    'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH',
    `${names.length} names were given for ${width} values`,
    token,
  )
}
