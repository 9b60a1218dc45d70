import { readSetting } from '../../conf/setting'
import { QUOTED_REGEX_COLUMN_NAMES } from '../../conf/settings/dialect-settings'
import { HAVING_AS_WHERE } from '../../conf/settings/legacy-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { Hint, UnresolvedPlan } from '../../plan/unresolved-plan'
import { namedExpression } from './aliases'
import { groupingClause } from './grouping'
import { endsItem } from './lookahead'
import { isName, simpleName } from './parse-names'
import { fromClause } from './parse-relations'
import { windowClause } from './parse-windows'
import { primary } from './primaries'
import { lateralViews } from './reshaping'
import type { Cursor } from './token-cursor'

/** From SELECT to the end of its list of columns. */
interface SelectList {
  readonly hints: readonly Pick<Hint, 'name' | 'parameters'>[]
  readonly distinct: boolean
  readonly columns: readonly UnresolvedExpr[]
}

function selectList(cursor: Cursor): SelectList {
  cursor.expect('SELECT')
  const hints = hintComments(cursor)
  if (cursor.at('TRANSFORM', '(') && ['USING', 'ROW'].includes(cursor.key(cursor.afterParentheses(1)))) {
    throw notImplemented('SELECT TRANSFORM … USING', 'Use a UDF, or rdd.pipe.')
  }
  const isQuantifier = !endsItem(cursor, 1) && cursor.key(1) !== 'FROM'
  const distinct = isQuantifier && cursor.acceptOneOf('DISTINCT', 'ALL') === 'DISTINCT'
  return { hints, distinct, columns: cursor.list(selectItem) }
}

function hintComments(cursor: Cursor): SelectList['hints'] {
  const hints: Pick<Hint, 'name' | 'parameters'>[] = []
  while (cursor.accept('/*+')) {
    do {
      const name = simpleName(cursor)
      hints.push({ name, parameters: cursor.at('(') ? cursor.parenthesizedList(primary) : [] })
      cursor.accept(',')
    } while (!cursor.accept('*/'))
  }
  return hints
}

export function selectItem(cursor: Cursor): UnresolvedExpr {
  const namesTable = cursor.at('FROM') && isName(cursor.peek(1)) && !['AS', 'FROM'].includes(cursor.key(1))
  if (namesTable && cursor.key(-1) === ',' && cursor.key(2) !== '(') {
    throw new AnalysisException('TRAILING_COMMA_IN_SELECT', 'The select list ends with a comma. Remove it.')
  }
  const item = namedExpression(cursor)
  const isQuoted = item.kind === 'ColumnName' && cursor.peek(-1).kind === 'quoted'
  if (isQuoted && readSetting(cursor.settings, QUOTED_REGEX_COLUMN_NAMES)) {
    return { kind: 'Star', regex: item.parts.at(-1), ...(item.parts.length > 1 && { target: item.parts.slice(0, -1) }) }
  }
  return item
}

/** A whole SELECT. `from` is given when the FROM clause came first. */
export function select(cursor: Cursor, from?: UnresolvedPlan): UnresolvedPlan {
  const list = selectList(cursor)
  const source = from ?? (cursor.accept('FROM') ? fromClause(cursor) : { kind: 'OneRow' })
  let child = lateralViews(cursor, source)
  if (cursor.accept('WHERE')) child = { kind: 'Where', child, condition: cursor.expression() }
  const grouping = cursor.accept('GROUP', 'BY') ? groupingClause(cursor) : undefined
  const { columns } = list
  let plan: UnresolvedPlan =
    grouping || (cursor.at('HAVING') && !readSetting(cursor.settings, HAVING_AS_WHERE))
      ? { kind: 'GroupBy', child, grouping: 'plain', keys: [], ...grouping, columns, fromSql: true }
      : { kind: 'Select', child, columns, fromSql: true }
  if (cursor.accept('HAVING')) plan = { kind: 'Having', child: plan, condition: cursor.expression() }
  windowClause(cursor)
  if (cursor.accept('QUALIFY')) plan = { kind: 'Having', child: plan, condition: cursor.expression(), qualify: true }
  return finishSelect(plan, list)
}

/** Applies DISTINCT and the hints. */
function finishSelect(plan: UnresolvedPlan, { hints, distinct }: SelectList): UnresolvedPlan {
  const result: UnresolvedPlan = distinct ? { kind: 'Deduplicate', child: plan, fromSql: true } : plan
  return hints.reduceRight<UnresolvedPlan>((child, hint) => ({ kind: 'Hint', child, ...hint }), result)
}
