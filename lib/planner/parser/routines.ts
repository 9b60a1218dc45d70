/** Session variables, functions written in SQL, and EXECUTE IMMEDIATE. */
import { notImplemented } from '../../data/errors/exceptions'
import type { CreateFunction, SqlFunction, Statement } from '../../plan/statement'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { namedExpression } from './aliases'
import { ifExists, unorderedClauses } from './clauses'
import { dataType, fieldNamed } from './parse-data-types'
import { qualifiedName, simpleName, stringValue } from './parse-names'
import type { Cursor } from './token-cursor'

function initialValue(cursor: Cursor): UnresolvedExpr | undefined {
  return cursor.acceptOneOf('DEFAULT', '=') && cursor.expression()
}

export function declare(cursor: Cursor): Statement {
  const replace = cursor.accept('OR', 'REPLACE')
  if (cursor.peek(1).kind !== 'end' && cursor.key(1) !== '=') cursor.acceptOneOf('VARIABLE', 'VAR')
  const names = cursor.list(qualifiedName)
  if (cursor.at('CURSOR')) throw notImplemented('DECLARE … CURSOR')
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

/** What follows DROP TEMPORARY. */
export function dropTemporary(cursor: Cursor): Statement {
  const kind = cursor.expectOneOf('VARIABLE', 'VAR', 'FUNCTION') === 'FUNCTION' ? 'DropFunction' : 'DropVariable'
  return { kind, ifExists: ifExists(cursor), name: qualifiedName(cursor) }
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

function parameter(cursor: Cursor): SqlFunction['parameters'][number] {
  const declared = { name: simpleName(cursor), type: dataType(cursor), initial: initialValue(cursor) }
  if (cursor.accept('COMMENT')) stringValue(cursor)
  return declared
}

/** What follows CREATE TEMPORARY FUNCTION. */
export function createFunction(cursor: Cursor, replace: boolean): CreateFunction {
  const name = simpleName(cursor)
  if (cursor.at('AS'))
    throw notImplemented('A function of a Java class', 'Write it with RETURN, or use spark.udf.register.')
  const parameters = cursor.accept('(', ')') ? [] : cursor.parenthesizedList(parameter)
  const isTable = cursor.accept('RETURNS', 'TABLE')
  const column = (): ReturnType<typeof fieldNamed> => fieldNamed(cursor, simpleName(cursor))
  const columns = isTable && cursor.at('(') ? cursor.parenthesizedList(column) : undefined
  const type = !isTable && cursor.accept('RETURNS') ? dataType(cursor) : undefined
  // These only describe the body, which is analyzed anyway.
  const traits = ['LANGUAGE SQL', 'DETERMINISTIC', 'NOT DETERMINISTIC', 'CONTAINS SQL', 'READS SQL DATA']
  unorderedClauses(cursor, {
    ...Object.fromEntries(traits.map((trait) => [trait, () => ({})])),
    COMMENT: () => ({ comment: stringValue(cursor) }),
  })
  cursor.expect('RETURN')
  const head = { kind: 'CreateFunction', replace, name, parameters } as const
  if (isTable) return { ...head, body: { query: cursor.query(), columns } }
  const isQuery = cursor.at('SELECT') || cursor.at('WITH')
  const value: UnresolvedExpr = isQuery
    ? { kind: 'Subquery', form: 'scalar', plan: cursor.query() }
    : cursor.expression()
  return { ...head, body: { value, type } }
}
