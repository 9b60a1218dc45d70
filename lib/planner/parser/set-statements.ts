/** SET and RESET. A setting's key and value are raw text, not SQL. */
import { TIME_ZONE } from '../../conf/settings/sql-settings'
import { notImplemented } from '../../data/errors/exceptions'
import type { PathElement, Statement } from '../../plan/statement'
import { MICROS_PER_HOUR, MICROS_PER_SECOND } from '../../semantics/time/calendar'
import { offsetText } from '../../semantics/time/zones'
import { atInterval, intervalLiteral } from './interval-literals'
import { atString, isName, qualifiedName, stringValue } from './parse-names'
import { setVariables } from './routines'
import type { Cursor } from './token-cursor'

const KEY = /(?:`((?:[^`]|``)+)`|([\w.:]+))/.source
const ASSIGNMENT = new RegExp(String.raw`^${KEY}\s*(?:=\s*(?:\`((?:[^\`]|\`\`)*)\`|([^;]*)))?$`)

/** The rest of the statement, without its final semicolons. */
function remainder(cursor: Cursor): string {
  const first = cursor.peek()
  let end = first.start
  for (let token = cursor.next(); token.kind !== 'end'; token = cursor.next()) if (token.key !== ';') end = token.end
  return cursor.source.slice(first.start, end)
}

function assignment(text: string): { key: string; value?: string } | undefined {
  const match = ASSIGNMENT.exec(text)
  if (!match) return undefined
  const [, quotedKey, key, quotedValue, value] = match as (string | undefined)[]
  return { key: quotedKey?.replaceAll('``', '`') ?? key ?? '', value: quotedValue?.replaceAll('``', '`') ?? value }
}

function pathElement(cursor: Cursor): PathElement {
  const start = cursor.peek()
  if (cursor.key(1) === '.') return qualifiedName(cursor)
  const word = cursor.acceptOneOf('PATH', 'DEFAULT_PATH', 'SYSTEM_PATH', 'CURRENT_SCHEMA', 'CURRENT_DATABASE')
  if (word) return word === 'CURRENT_DATABASE' ? 'CURRENT_SCHEMA' : word
  const parts = qualifiedName(cursor)
  if (parts.length > 1) return parts
  throw cursor.error('INVALID_SQL_PATH_SCHEMA_REFERENCE', `Name the catalog too: spark_catalog.${parts[0]}`, start)
}

export function set(cursor: Cursor): Statement {
  if (isName(cursor.peek(2)) && cursor.accept('PATH', '='))
    return { kind: 'SetPath', elements: cursor.list(pathElement) }
  if (cursor.accept('TIME', 'ZONE')) return { kind: 'Set', key: TIME_ZONE.key, value: timeZone(cursor) }
  const namesVariable = isName(cursor.peek(1)) || cursor.key(1) === '('
  if (namesVariable && cursor.acceptOneOf('VAR', 'VARIABLE')) return setVariables(cursor)
  if (['CATALOG', 'ROLE'].includes(cursor.key()) && cursor.peek(1).kind === 'word') {
    throw notImplemented(`SET ${cursor.key()}`)
  }
  const start = cursor.peek()
  const text = remainder(cursor)
  if (text === '' || text === '-v') return { kind: 'Set', verbose: text === '-v' }
  const parsed = assignment(text)
  if (parsed) return { kind: 'Set', ...parsed }
  throw cursor.error('INVALID_SET_SYNTAX', 'Write SET key or SET key=value, with backquotes around odd text', start)
}

export function reset(cursor: Cursor): Statement {
  const start = cursor.peek()
  const text = remainder(cursor)
  if (text === '') return { kind: 'Reset' }
  const parsed = assignment(text)
  if (parsed && parsed.value === undefined) return { kind: 'Reset', key: parsed.key }
  throw cursor.error(
    'INVALID_RESET_COMMAND_FORMAT',
    'Write RESET or RESET key, with backquotes around an odd key',
    start,
  )
}

function timeZone(cursor: Cursor): string {
  const start = cursor.peek()
  if (cursor.accept('LOCAL')) return TIME_ZONE.default ?? 'UTC'
  if (atString(cursor)) return stringValue(cursor)
  if (!atInterval(cursor)) throw cursor.error('_LEGACY_ERROR_TEMP_0045', 'Expected a string, an interval or LOCAL')
  const { type, value } = intervalLiteral(cursor)
  const micros = Number(value)
  if (type.kind !== 'day_time_interval' || Math.abs(micros) > 18 * MICROS_PER_HOUR || micros % MICROS_PER_SECOND) {
    throw cursor.error(
      'INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE',
      'An offset is whole seconds within 18 hours',
      start,
    )
  }
  return micros === 0 ? 'Z' : offsetText(micros / MICROS_PER_SECOND)
}
