import { readSetting } from '../../conf/setting'
import { SET_OPERATIONS_IN_ORDER } from '../../conf/settings/legacy-settings'
import type { SetOperation, UnresolvedPlan, With } from '../../plan/unresolved-plan'
import { atPipe } from './lookahead'
import { integerValue, nameList, qualifiedName, simpleName } from './parse-names'
import { orderAndLimit } from './parse-ordering'
import { fromClause, inlineTable, namedTable } from './parse-relations'
import { select } from './parse-select'
import { withWindowScope } from './parse-windows'
import { pipeOperator } from './pipes'
import type { Cursor } from './token-cursor'

export function query(cursor: Cursor): UnresolvedPlan {
  const wrap = commonTableExpressions(cursor)
  return wrap(withWindowScope(cursor, pipeline))
}

/** Reads a WITH clause if there is one, and gives the means to put it around a query. */
export function commonTableExpressions(cursor: Cursor): (query: UnresolvedPlan) => UnresolvedPlan {
  if (!cursor.accept('WITH')) return (plan) => plan
  const recursive = cursor.key(1) !== 'AS' && cursor.accept('RECURSIVE')
  const names = new Set<string>()
  const definitions = cursor.list((): With['definitions'][number] => {
    const token = cursor.peek()
    const name = simpleName(cursor)
    if (names.has(name.toLowerCase())) throw cursor.error('DUPLICATED_CTE_NAMES', `WITH defines ${name} twice`, token)
    names.add(name.toLowerCase())
    const hasColumns = cursor.at('(') && ['AS', '(', 'MAX'].includes(cursor.key(cursor.afterParentheses(0)))
    const columnNames = hasColumns ? nameList(cursor) : undefined
    const maxLevel = cursor.accept('MAX', 'RECURSION', 'LEVEL') ? integerValue(cursor) : undefined
    if (maxLevel !== undefined && !recursive)
      throw cursor.error('_LEGACY_ERROR_TEMP_0035', 'MAX RECURSION LEVEL needs WITH RECURSIVE', token)
    cursor.accept('AS')
    const body = cursor.parenthesized(() => cursor.query())
    const plan: UnresolvedPlan = columnNames ? { kind: 'SubqueryAlias', child: body, alias: name, columnNames } : body
    return { name, plan, ...(maxLevel !== undefined && { maxLevel }) }
  })
  return (child) => ({ kind: 'With', child, definitions, ...(recursive && { recursive }) })
}

function pipeline(cursor: Cursor): UnresolvedPlan {
  return cursor.chain(orderAndLimit(cursor, unions(cursor)), (input) => {
    if (!atPipe(cursor)) return undefined
    cursor.next()
    return (
      setOperation(cursor, input, SET_OPERATORS, queryPrimary) ??
      withWindowScope(cursor, () => pipeOperator(cursor, input), true)
    )
  })
}

const SET_OPERATORS = ['UNION', 'EXCEPT', 'MINUS', 'INTERSECT'] as const
const OPERATIONS = { UNION: 'union', EXCEPT: 'except', MINUS: 'except', INTERSECT: 'intersect' } as const

function setOperation(
  cursor: Cursor,
  left: UnresolvedPlan,
  words: readonly (keyof typeof OPERATIONS)[],
  operand: (cursor: Cursor) => UnresolvedPlan,
): SetOperation | undefined {
  const word = cursor.acceptOneOf(...words)
  if (!word) return undefined
  const all = cursor.acceptOneOf('ALL', 'DISTINCT') === 'ALL'
  return { kind: 'SetOperation', operation: OPERATIONS[word], left, right: operand(cursor), all }
}

function unions(cursor: Cursor): UnresolvedPlan {
  if (readSetting(cursor.settings, SET_OPERATIONS_IN_ORDER))
    return cursor.chain(queryPrimary(cursor), (left) => setOperation(cursor, left, SET_OPERATORS, queryPrimary))
  return cursor.chain(intersections(cursor), (left) =>
    setOperation(cursor, left, ['UNION', 'EXCEPT', 'MINUS'], intersections),
  )
}

function intersections(cursor: Cursor): UnresolvedPlan {
  return cursor.chain(queryPrimary(cursor), (left) => setOperation(cursor, left, ['INTERSECT'], queryPrimary))
}

function queryPrimary(cursor: Cursor): UnresolvedPlan {
  if (cursor.at('SELECT')) return select(cursor)
  if (cursor.at('(')) return cursor.parenthesized(() => cursor.query())
  if (cursor.at('VALUES')) return inlineTable(cursor)
  if (cursor.accept('TABLE')) return namedTable(qualifiedName(cursor))
  if (!cursor.accept('FROM')) throw cursor.unexpected('a query')
  const from = fromClause(cursor)
  return cursor.at('SELECT') ? select(cursor, from) : from
}
