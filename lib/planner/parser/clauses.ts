/** Clauses that several statements share. */
import { readSetting } from '../../conf/setting'
import { VIEW_SCHEMA_BINDING } from '../../conf/settings/catalog-settings'
import type { PartitionSpec, Properties, SchemaMode } from '../../plan/statement'
import type { Options } from '../../plan/unresolved-plan'
import { atString, qualifiedName, simpleName, stringValue } from './parse-names'
import type { Cursor } from './token-cursor'

export function ifExists(cursor: Cursor): boolean {
  return cursor.accept('IF', 'EXISTS')
}

export function ifNotExists(cursor: Cursor): boolean {
  return cursor.accept('IF', 'NOT', 'EXISTS')
}

export function acceptDatabase(cursor: Cursor): boolean {
  return cursor.acceptOneOf('DATABASE', 'SCHEMA', 'NAMESPACE') !== undefined
}

/** The name of a temporary view or function, which `session` or `system.session` may qualify. */
export function temporaryName(cursor: Cursor): string[] {
  const start = cursor.peek()
  const parts = qualifiedName(cursor)
  if (/^((system\.)?session)?$/i.test(parts.slice(0, -1).join('.'))) return parts.slice(-1)
  throw cursor.error('INVALID_TEMP_OBJ_QUALIFIER', 'What is temporary belongs to no database', start)
}

/** An expression that the catalog keeps as text. */
export function writtenExpression(cursor: Cursor): string {
  const first = cursor.peek()
  cursor.expression()
  return cursor.textFrom(first)
}

/** What follows WITH SCHEMA. */
export function schemaMode(cursor: Cursor): SchemaMode {
  if (!readSetting(cursor.settings, VIEW_SCHEMA_BINDING))
    throw cursor.error('FEATURE_NOT_ENABLED', `WITH SCHEMA needs ${VIEW_SCHEMA_BINDING.key}=true`)
  return cursor.accept('TYPE', 'EVOLUTION')
    ? 'TYPE EVOLUTION'
    : cursor.expectOneOf('BINDING', 'COMPENSATION', 'EVOLUTION')
}

export function propertyKey(cursor: Cursor): string {
  return atString(cursor) ? stringOnce(cursor) : qualifiedName(cursor).join('.')
}

/** In `'key' 'value'` the two strings stay apart. */
function stringOnce(cursor: Cursor): string {
  return cursor.peek().kind === 'string' ? cursor.next().text : stringValue(cursor)
}

/** A string, a number, a boolean or a typed literal, as text. */
function constantText(cursor: Cursor): string {
  if (cursor.peek().kind === 'word' && cursor.peek(1).kind === 'string') cursor.next()
  if (atString(cursor)) return stringValue(cursor)
  const truth = cursor.acceptOneOf('TRUE', 'FALSE')
  if (truth) return truth.toLowerCase()
  const sign = cursor.accept('-') ? '-' : ''
  if (cursor.peek().kind !== 'number') throw cursor.unexpected('a string, a number, TRUE or FALSE')
  return sign + cursor.next().text.replace(/(BD|[DFLSY])$/i, '')
}

export function properties(cursor: Cursor, lastWins = false): Properties {
  const entries = new Map<string, string>()
  cursor.parenthesizedList(() => {
    const token = cursor.peek()
    const key = propertyKey(cursor)
    if (entries.has(key) && !lastWins) throw cursor.error('DUPLICATE_KEY', `${key} is given twice`, token)
    cursor.acceptOneOf('=', '==')
    entries.set(key, constantText(cursor))
  })
  return Object.fromEntries(entries)
}

export function options(cursor: Cursor): Options {
  return Object.fromEntries(Object.entries(properties(cursor, true)).map(([key, value]) => [key.toLowerCase(), value]))
}

/** `PARTITION (a = 1, b)`, if it comes next. */
export function partitionSpec(cursor: Cursor): PartitionSpec | undefined {
  if (!cursor.at('PARTITION', '(')) return undefined
  cursor.next()
  const seen = new Set<string>()
  return cursor.parenthesizedList(() => {
    const token = cursor.peek()
    const column = simpleName(cursor)
    if (seen.has(column.toLowerCase())) throw cursor.error('DUPLICATE_KEY', `${column} is given twice`, token)
    seen.add(column.toLowerCase())
    return cursor.accept('=') ? { column, value: cursor.accept('NULL') ? null : constantText(cursor) } : { column }
  })
}

/** Reads clauses that may come in any order, each at most once. A key is the keywords that open a clause. */
export function unorderedClauses<T extends object>(
  cursor: Cursor,
  clauses: Readonly<Record<string, () => Partial<T>>>,
): Partial<T> {
  const result: Partial<T> = {}
  const seen = new Set<string>()
  for (;;) {
    const token = cursor.peek()
    const name = Object.keys(clauses).find((words) => cursor.accept(...words.split(' ')))
    if (name === undefined) return result
    if (seen.has(name)) throw cursor.error('DUPLICATE_CLAUSES', `${name} is given twice`, token)
    seen.add(name)
    Object.assign(result, clauses[name]())
  }
}
