/** Names, and the constants that the grammar needs at once. Both may come from a parameter marker. */
import { readSetting } from '../../conf/setting'
import { LEGACY_IDENTIFIER_CLAUSE } from '../../conf/settings/legacy-settings'
import { AnalysisException, notImplemented } from '../../data/errors/exceptions'
import { isIntegral, sqlString } from '../../data/types/data-types'
import type { Parameter, UnresolvedExpr } from '../../plan/unresolved-expression'
import { tokenize, type Token } from './sql-tokenizer'
import type { Cursor } from './token-cursor'

export function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'quoted'
}

export function isMarker(cursor: Cursor, ahead = 0): boolean {
  return cursor.key(ahead) === '?' || (cursor.key(ahead) === ':' && isName(cursor.peek(ahead + 1)))
}

export function marker(cursor: Cursor): Parameter {
  const isPositional = cursor.expectOneOf('?', ':') === '?'
  return { kind: 'Parameter', key: isPositional ? cursor.nextPositionalMarker() : cursor.next().text }
}

function argumentFor(cursor: Cursor, { key }: Parameter): UnresolvedExpr {
  const argument = cursor.args?.get(key)
  if (argument) return argument
  const name = typeof key === 'number' ? `_${key}` : key
  const message = `No value was given for the parameter ${typeof key === 'number' ? `? number ${key + 1}` : `:${key}`}.`
  throw new AnalysisException('UNBOUND_SQL_PARAMETER', message, { parameters: { name } })
}

/** The text of a marker's argument, which must be a string or a number. */
export function markerText(cursor: Cursor): string {
  const token = cursor.peek()
  const argument = argumentFor(cursor, marker(cursor))
  const isPlain = argument.kind === 'Literal' && (argument.type.kind === 'string' || isIntegral(argument.type))
  if (isPlain && argument.value !== null) return String(argument.value)
  throw cursor.error('PARSE_SYNTAX_ERROR', 'This parameter must be a string or a whole number', token)
}

export function atString(cursor: Cursor, ahead = 0): boolean {
  return cursor.peek(ahead).kind === 'string' || isMarker(cursor, ahead)
}

export function continuesString(cursor: Cursor, ahead: number): boolean {
  const isGiven = cursor.key(ahead) === ':' && cursor.args?.has(cursor.peek(ahead + 1).text) === true
  return cursor.peek(ahead).kind === 'string' || isGiven
}

/** Strings and named parameters that follow each other are one string. */
export function stringValue(cursor: Cursor): string {
  if (!atString(cursor)) throw cursor.unexpected('a string')
  let text = isMarker(cursor) ? markerText(cursor) : ''
  while (continuesString(cursor, 0)) text += isMarker(cursor) ? markerText(cursor) : cursor.next().text
  return text
}

export function integerValue(cursor: Cursor): number {
  const token = cursor.peek()
  if (token.kind !== 'number' && !isMarker(cursor)) throw cursor.unexpected('a whole number')
  const text = token.kind === 'number' ? cursor.next().text : markerText(cursor)
  if (/^\d{1,15}$/.test(text)) return Number(text)
  throw cursor.error('PARSE_SYNTAX_ERROR', `Expected a whole number, but found ${text}`, token)
}

function constantText(cursor: Cursor, expr: UnresolvedExpr): string {
  if (expr.kind === 'Parameter') return constantText(cursor, argumentFor(cursor, expr))
  if (expr.kind !== 'Literal' && cursor.evaluate) return constantText(cursor, cursor.evaluate(expr))
  if (expr.kind === 'Literal') {
    if (typeof expr.value === 'string') return expr.value
    const [reason, found] = expr.type.kind === 'string' ? ['NULL', 'NULL'] : ['WRONG_TYPE', sqlString(expr.type)]
    throw new AnalysisException(`NOT_A_CONSTANT_STRING.${reason}`, `IDENTIFIER takes a string, not ${found}.`)
  }
  if (expr.kind === 'Call' && expr.name.toLowerCase() === 'concat') {
    return expr.args.map((arg) => constantText(cursor, arg)).join('')
  }
  throw notImplemented('IDENTIFIER of a computed value in stored SQL', 'Give it strings, joined with ||.')
}

/** `IDENTIFIER('a.b')`. Its text is only ever read as a name, so a parameter cannot smuggle SQL in. */
function identifierClause(cursor: Cursor): string[] {
  const start = cursor.next()
  const text = constantText(
    cursor,
    cursor.parenthesized(() => cursor.expression()),
  )
  const tokens = tokenize(text, { doubleQuotedNames: false, keepEscapes: true }).slice(0, -1)
  if (tokens.length === 0) throw cursor.error('PARSE_EMPTY_STATEMENT', 'IDENTIFIER was given an empty name', start)
  if (tokens.length % 2 === 0 || !tokens.every((token, i) => (i % 2 === 0 ? isName(token) : token.key === '.'))) {
    throw cursor.error('PARSE_SYNTAX_ERROR', `IDENTIFIER was given '${text}', which is not a name`, start)
  }
  return tokens.filter(isName).map((token) => token.text)
}

function invalidName(cursor: Cursor, first: Token): Error {
  const ident = cursor.textFrom(first)
  return cursor.error('INVALID_IDENTIFIER', `The name ${ident} needs backquotes: \`${ident}\``, first, { ident })
}

/** One name, or the several that an IDENTIFIER clause may give. Under the legacy setting, that must be the `whole` name. */
export function nameParts(cursor: Cursor, whole = false): string[] {
  if (cursor.at('IDENTIFIER', '(')) {
    if (!readSetting(cursor.settings, LEGACY_IDENTIFIER_CLAUSE)) return identifierClause(cursor)
    if (whole && cursor.key(cursor.afterParentheses(1)) !== '.') return identifierClause(cursor)
    throw cursor.error('PARSE_SYNTAX_ERROR', `Under ${LEGACY_IDENTIFIER_CLAUSE.key}, IDENTIFIER cannot stand here`)
  }
  if (!isName(cursor.peek())) throw cursor.unexpected('a name')
  const token = cursor.next()
  if (token.kind === 'word' && /\W/.test(token.text)) throw invalidName(cursor, token)
  return [token.text]
}

/** Outside expressions, `a-b` can only be a name that lacks its quotes. */
function undashedParts(cursor: Cursor, whole = false): string[] {
  const first = cursor.peek()
  const parts = nameParts(cursor, whole)
  if (!cursor.at('-') || !isName(cursor.peek(1))) return parts
  while (cursor.at('-') && isName(cursor.peek(1))) cursor.accept('-', cursor.key(1))
  throw invalidName(cursor, first)
}

export function simpleName(cursor: Cursor): string {
  const first = cursor.peek()
  const parts = undashedParts(cursor)
  if (parts.length === 1) return parts[0]
  throw cursor.error('IDENTIFIER_TOO_MANY_NAME_PARTS', 'A name without dots is needed here', first)
}

export function qualifiedName(cursor: Cursor): string[] {
  const parts = undashedParts(cursor, true)
  while (cursor.accept('.')) parts.push(...undashedParts(cursor))
  return parts
}

export function nameList(cursor: Cursor): string[] {
  return cursor.parenthesizedList(simpleName)
}
