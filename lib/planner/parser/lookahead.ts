/** Spark reserves almost no keyword, so what a word is depends on what follows it. */
import { readSetting } from '../../conf/setting'
import { SINGLE_CHARACTER_PIPE } from '../../conf/settings/dialect-settings'
import { isName } from './parse-names'
import { keywords, type Cursor } from './token-cursor'

/** These can name a column, but never a table's alias. */
const JOIN_WORDS = keywords(
  'ANTI CROSS EXCEPT FULL INNER INTERSECT JOIN LATERAL LEFT MINUS NATURAL ON RIGHT SEMI UNION USING',
)
const SET_OPERATORS = keywords('UNION EXCEPT MINUS INTERSECT')
const BEFORE_BY = keywords('GROUP ORDER SORT CLUSTER DISTRIBUTE')
const CLAUSE_WORDS = keywords('FROM WHERE HAVING QUALIFY WINDOW LIMIT OFFSET SELECT INSERT')
const QUERY_STARTS = keywords('SELECT WITH FROM VALUES TABLE')

export function endsItem(cursor: Cursor, ahead: number): boolean {
  const { kind, key } = cursor.peek(ahead)
  return kind === 'end' || key === ',' || key === ')' || key === ';' || key === '|>'
}

function startsClause(cursor: Cursor, ahead: number): boolean {
  const [key, following] = [cursor.key(ahead), cursor.key(ahead + 1)]
  if (BEFORE_BY.has(key)) return following === 'BY' || (following === 'AND' && key === 'GROUP')
  if (key === 'LATERAL') return following === 'VIEW'
  if (key === 'WINDOW') return cursor.key(ahead + 2) === 'AS'
  return (CLAUSE_WORDS.has(key) || SET_OPERATORS.has(key)) && !endsItem(cursor, ahead + 1)
}

/** Whether the next word is an alias that was written without AS. */
export function atColumnAlias(cursor: Cursor): boolean {
  if (!isName(cursor.peek())) return false
  const namedBeforeFrom = cursor.key(1) === 'FROM' && !cursor.at('FROM') && !SET_OPERATORS.has(cursor.key())
  return namedBeforeFrom || !startsClause(cursor, 0)
}

export function isTableAliasName(cursor: Cursor): boolean {
  return isName(cursor.peek()) && !JOIN_WORDS.has(cursor.key())
}

export function atPivot(cursor: Cursor): boolean {
  return cursor.at('PIVOT', '(') || (cursor.at('UNPIVOT') && ['(', 'INCLUDE', 'EXCLUDE'].includes(cursor.key(1)))
}

export function atNearestBy(cursor: Cursor): boolean {
  return cursor.at('EXACT', 'NEAREST') || cursor.at('APPROX', 'NEAREST')
}

/** Without a MATCH_CONDITION, ASOF before JOIN is an alias. */
function atAsOfJoin(cursor: Cursor): boolean {
  if (!cursor.at('ASOF', 'JOIN')) return false
  let ahead = 2
  while (!['MATCH_CONDITION', 'JOIN', 'ON', ')'].includes(cursor.key(ahead)) && cursor.peek(ahead).kind !== 'end')
    ahead = cursor.key(ahead) === '(' ? cursor.afterParentheses(ahead) : ahead + 1
  return cursor.key(ahead) === 'MATCH_CONDITION'
}

export function atTableAlias(cursor: Cursor): boolean {
  if (atNearestBy(cursor) || atAsOfJoin(cursor)) return false
  return isTableAliasName(cursor) && !startsClause(cursor, 0) && !atPivot(cursor) && !cursor.at('MATCH_CONDITION', '(')
}

/** Whether a query starts here, rather than an expression or a join that may itself begin with a subquery. */
export function atQuery(cursor: Cursor, ahead = 0): boolean {
  let at = ahead
  for (; cursor.key(at) === '('; at++) {
    const after = cursor.afterParentheses(at)
    if (cursor.key(after) === ',' || !(endsItem(cursor, after) || startsClause(cursor, after))) return false
  }
  if (!QUERY_STARTS.has(cursor.key(at)) || endsItem(cursor, at + 1)) return false
  const { kind, key } = cursor.peek(at + 1)
  if (cursor.key(at) === 'SELECT') return true
  return kind === 'symbol'
    ? key === '(' || ('+-'.includes(key) && cursor.key(at) === 'VALUES')
    : !OPERATOR_WORDS.has(key)
}

const OPERATOR_WORDS = keywords('IS IN AND OR AS BETWEEN LIKE')

export function atSubquery(cursor: Cursor, ahead = 0): boolean {
  return cursor.key(ahead) === '(' && atQuery(cursor, ahead + 1)
}

/** A single `|` is a pipe only before one of the pipe operators. */
const PIPE_WORDS = keywords(`SELECT EXTEND SET DROP AS WHERE PIVOT UNPIVOT TABLESAMPLE JOIN INNER CROSS LEFT RIGHT FULL
  SEMI ANTI NATURAL UNION EXCEPT MINUS INTERSECT ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET AGGREGATE WINDOW`)

export function atPipe(cursor: Cursor): boolean {
  if (!cursor.at('|')) return cursor.at('|>')
  if (!readSetting(cursor.settings, SINGLE_CHARACTER_PIPE)) return false
  const isCall = cursor.key(2) === '(' && ['LEFT', 'RIGHT', 'AGGREGATE'].includes(cursor.key(1))
  return PIPE_WORDS.has(cursor.key(1)) && !endsItem(cursor, 2) && cursor.key(2) !== 'FROM' && !isCall
}
