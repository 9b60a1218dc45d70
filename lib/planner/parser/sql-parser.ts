/** Spark SQL text to unresolved plans, by recursive descent. */
import type { Settings } from '../../conf/setting'
import { NANO_TIMESTAMPS_ENABLED } from '../../conf/settings/dialect-settings'
import { structType, type DataType, type StructType } from '../../data/types/data-types'
import type { Statement } from '../../plan/statement'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { Sql } from '../../plan/unresolved-plan'
import { dataType, structField } from './parse-data-types'
import { expression, value } from './parse-expressions'
import { isName, qualifiedName } from './parse-names'
import { query } from './parse-queries'
import { selectItem } from './parse-select'
import { statement } from './parse-statements'
import { Cursor, type Rules } from './token-cursor'

const RULES: Rules = { query, expression, value }

function parseAll<T>(
  text: string,
  rule: (cursor: Cursor) => T,
  settings: Settings,
  args?: Sql['args'],
  evaluate?: Cursor['evaluate'],
): T {
  const cursor = new Cursor(text, settings, RULES, args, evaluate)
  if (cursor.peek().kind === 'end') throw cursor.error('PARSE_EMPTY_STATEMENT', 'The text is empty')
  const result = rule(cursor)
  if (rule === statement) while (cursor.accept(';'));
  if (cursor.peek().kind !== 'end') throw cursor.unexpected('the end of the text')
  if (cursor.laterError) throw cursor.laterError
  return result
}

/** `args` fill the markers that stand for names and settings. Those that stand for values stay in the plan. */
export function parseStatement(
  text: string,
  settings: Settings,
  args?: Sql['args'],
  evaluate?: Cursor['evaluate'],
): Statement {
  return parseAll(text, statement, settings, args, evaluate)
}

/** One expression, with an optional alias. */
export function parseExpression(text: string, settings: Settings): UnresolvedExpr {
  return parseAll(text, selectItem, settings)
}

export function parseMultipartName(text: string): string[] {
  return parseAll(text, qualifiedName, {})
}

/** A list of fields starts with a name and then a type, where a type alone has at most a keyword after its name. */
function typeOrFields(cursor: Cursor): DataType {
  const isTypeSuffix = ['COLLATE', 'WITH', 'WITHOUT'].includes(cursor.key(1))
  const isInterval = cursor.at('INTERVAL') && /^(YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)$/.test(cursor.key(1))
  const isFields = cursor.key(1) === ':' || (isName(cursor.peek(1)) && !isTypeSuffix && !isInterval)
  return isFields ? structType(cursor.list(structField)) : dataType(cursor)
}

/** For types that are written where no session is at hand, as in `col.cast(…)`. */
const NO_SESSION: Settings = { [NANO_TIMESTAMPS_ENABLED.key]: 'true' }

/** A type such as `array<int>`, or a struct written as its fields: `a INT, b: STRING`. */
export function parseDataType(text: string, settings = NO_SESSION): DataType {
  return parseAll(text, typeOrFields, settings)
}

/** `a INT, b STRING`, or `struct<a: int, b: string>`. */
export function parseSchema(ddl: string, settings = NO_SESSION): StructType {
  const fields = (cursor: Cursor): StructType =>
    cursor.at('STRUCT', '<') || cursor.at('STRUCT', '<>')
      ? (dataType(cursor) as StructType)
      : structType(cursor.list(structField))
  return parseAll(ddl, fields, settings)
}
