/** CREATE FUNCTION and DROP FUNCTION. */
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { field, structType, type Field } from '../../data/types/data-types'
import type { CreateFunction, DropFunction } from '../../plan/statement'
import { ifExists, ifNotExists, temporaryName, unorderedClauses, writtenExpression } from './clauses'
import { atQuery } from './lookahead'
import { dataType, fieldNamed } from './parse-data-types'
import { qualifiedName, simpleName, stringValue } from './parse-names'
import { keywords, type Cursor } from './token-cursor'

const CONSTRAINTS = keywords('CONSTRAINT PRIMARY UNIQUE CHECK REFERENCES')

function parameter(cursor: Cursor): Field {
  const [name, type] = [simpleName(cursor), dataType(cursor)]
  const initial = (): { default: string } => ({ default: writtenExpression(cursor) })
  const { nullable, ...metadata } = unorderedClauses<{ nullable: boolean; default: string; comment: string }>(cursor, {
    'NOT NULL': () => ({ nullable: false }),
    DEFAULT: initial,
    '=': initial,
    COMMENT: () => ({ comment: stringValue(cursor) }),
  })
  if (cursor.at('GENERATED')) {
    const condition = 'INVALID_SQL_SYNTAX.CREATE_FUNC_WITH_GENERATED_COLUMNS_AS_PARAMETERS'
    throw cursor.error(condition, 'A parameter cannot be generated')
  }
  if (CONSTRAINTS.has(cursor.key()))
    throw cursor.error('INVALID_SQL_SYNTAX.CREATE_FUNC_WITH_COLUMN_CONSTRAINTS', 'A parameter takes no constraint')
  return { ...field(name, type, nullable), metadata }
}

function returns(cursor: Cursor): Pick<CreateFunction, 'isTable' | 'returns'> {
  if (!cursor.accept('RETURNS', 'TABLE'))
    return { isTable: false, returns: cursor.accept('RETURNS') ? dataType(cursor) : undefined }
  const column = (): Field => fieldNamed(cursor, simpleName(cursor))
  return { isTable: true, returns: cursor.at('(') ? structType(cursor.parenthesizedList(column)) : undefined }
}

function traits(cursor: Cursor): Partial<CreateFunction> {
  const given: Partial<CreateFunction> = {}
  const trait = (key: 'deterministic' | 'readsData', value: boolean) => () => {
    if (key in given) throw cursor.error('DUPLICATE_CLAUSES', 'This contradicts an earlier clause', cursor.peek(-1))
    return Object.assign(given, { [key]: value })
  }
  const refusing = (what: string) => (): never => {
    throw cursor.error('_LEGACY_ERROR_TEMP_0035', `A SQL function cannot have ${what}`, cursor.peek(-1))
  }
  return unorderedClauses<CreateFunction>(cursor, {
    'LANGUAGE SQL': () => ({}),
    LANGUAGE: refusing('another language'),
    DETERMINISTIC: trait('deterministic', true),
    'NOT DETERMINISTIC': trait('deterministic', false),
    'CONTAINS SQL': trait('readsData', false),
    'READS SQL DATA': trait('readsData', true),
    COMMENT: () => ({ comment: stringValue(cursor) }),
    SPECIFIC: refusing('a SPECIFIC name'),
    'NO SQL': refusing('NO SQL'),
    'MODIFIES SQL DATA': refusing('MODIFIES SQL DATA'),
    'RETURNS NULL ON NULL INPUT': refusing('RETURNS NULL ON NULL INPUT'),
    'CALLED ON NULL INPUT': () => ({}),
    'SQL SECURITY INVOKER': refusing('SQL SECURITY INVOKER'),
    'SQL SECURITY DEFINER': () => ({}),
  })
}

/** What follows FUNCTION. */
export function createFunction(cursor: Cursor, replace: boolean, temporary: boolean): CreateFunction {
  const start = cursor.peek()
  const head = { kind: 'CreateFunction', replace, temporary, ifNotExists: ifNotExists(cursor) } as const
  if (head.ifNotExists && replace) {
    const condition = 'INVALID_SQL_SYNTAX.CREATE_ROUTINE_WITH_IF_NOT_EXISTS_AND_REPLACE'
    throw cursor.error(condition, 'OR REPLACE excludes IF NOT EXISTS', start)
  }
  if (head.ifNotExists && temporary) {
    const condition = 'INVALID_SQL_SYNTAX.CREATE_TEMP_FUNC_WITH_IF_NOT_EXISTS'
    throw cursor.error(condition, 'A temporary function cannot be created with IF NOT EXISTS', start)
  }
  const name = temporary ? temporaryName(cursor) : qualifiedName(cursor)
  if (cursor.at('AS'))
    throw notImplemented('A function of a Java class', 'Write it with RETURN, or use spark.udf.register.')
  const signature = { parameters: structType(cursor.possiblyEmptyList(parameter)), ...returns(cursor) }
  const described = traits(cursor)
  cursor.expect('RETURN')
  const first = cursor.peek()
  if (atQuery(cursor)) cursor.query()
  else if (cursor.expression() && signature.isTable) {
    const condition = 'USER_DEFINED_FUNCTIONS.SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY'
    throw new AnalysisException(condition, `${name.join('.')} returns a table, so its body must be a query.`)
  }
  return { ...head, name, ...signature, ...described, body: cursor.textFrom(first) }
}

/** What follows FUNCTION. */
export function dropFunction(cursor: Cursor, temporary: boolean): DropFunction {
  const head = { kind: 'DropFunction', temporary, ifExists: ifExists(cursor) } as const
  return { ...head, name: temporary ? temporaryName(cursor) : qualifiedName(cursor) }
}
