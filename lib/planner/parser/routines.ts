/** Session variables and EXECUTE IMMEDIATE. */
import type { Statement } from '../../plan/statement'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { namedExpression } from './aliases'
import { dataType } from './parse-data-types'
import { qualifiedName } from './parse-names'
import type { Cursor } from './token-cursor'

function initialValue(cursor: Cursor): UnresolvedExpr | undefined {
  return cursor.acceptOneOf('DEFAULT', '=') && cursor.expression()
}

export function declare(cursor: Cursor): Statement {
  const replace = cursor.accept('OR', 'REPLACE')
  if (cursor.peek(1).kind !== 'end' && cursor.key(1) !== '=') cursor.acceptOneOf('VARIABLE', 'VAR')
  const names = cursor.list(qualifiedName)
  if (cursor.at('CURSOR')) throw cursor.error('CURSOR_OUTSIDE_SCRIPT', 'A cursor belongs in a BEGIN … END block')
  if (cursor.atEnd())
    throw cursor.error('INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED', 'A variable needs a type or a DEFAULT')
  const type = cursor.at('DEFAULT') || cursor.at('=') ? undefined : dataType(cursor)
  return { kind: 'DeclareVariables', replace, names, type, initial: initialValue(cursor) }
}

/** What follows SET VARIABLE. */
export function setVariables(cursor: Cursor): Statement {
  if (cursor.at('(')) {
    const names = cursor.parenthesizedList(qualifiedName)
    cursor.expect('=')
    return { kind: 'SetVariables', names, source: { query: cursor.parenthesized(() => cursor.query()) } }
  }
  const assignments = cursor.list(() => {
    const name = qualifiedName(cursor)
    cursor.expect('=')
    return { name, value: cursor.accept('DEFAULT') ? undefined : cursor.expression() }
  })
  const values = assignments.map(({ value }) => value)
  return { kind: 'SetVariables', names: assignments.map(({ name }) => name), source: { values } }
}

export function execute(cursor: Cursor): Statement {
  cursor.expect('IMMEDIATE')
  const text = cursor.expression()
  const into = cursor.accept('INTO') ? cursor.list(qualifiedName) : undefined
  if (!cursor.accept('USING')) return { kind: 'ExecuteImmediate', text, into, using: [] }
  const isWrapped = cursor.at('(') && cursor.peek(cursor.afterParentheses(0)).kind === 'end'
  const using = isWrapped ? cursor.parenthesizedList(namedExpression) : cursor.list(namedExpression)
  return { kind: 'ExecuteImmediate', text, into, using }
}
