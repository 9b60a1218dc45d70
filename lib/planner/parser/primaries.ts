/** The operands of expressions, and the suffixes that bind tighter than any operator. */
import { readSetting } from '../../conf/setting'
import { LEGACY_IDENTIFIER_CLAUSE } from '../../conf/settings/legacy-settings'
import type { Star, UnresolvedExpr } from '../../plan/unresolved-expression'
import { namedExpression } from './aliases'
import { atSubquery, endsItem } from './lookahead'
import { aliased, call, callWith, rowOf, stringConstant } from './nodes'
import { functionCall } from './parse-calls'
import { dataType } from './parse-data-types'
import { literal } from './parse-literals'
import {
  continuesString,
  integerValue,
  isMarker,
  isName,
  marker,
  nameParts,
  qualifiedName,
  simpleName,
  stringValue,
} from './parse-names'
import type { Cursor } from './token-cursor'

export function primary(cursor: Cursor): UnresolvedExpr {
  return cursor.chain(operand(cursor), (left) => suffix(cursor, left))
}

function operand(cursor: Cursor): UnresolvedExpr {
  if (atCase(cursor)) return caseWhen(cursor)
  const constant = literal(cursor)
  if (constant) return constant
  if (isMarker(cursor))
    return continuesString(cursor, cursor.at('?') ? 1 : 2) ? stringConstant(stringValue(cursor)) : marker(cursor)
  if (cursor.accept('*')) return star(cursor)
  if (atLambda(cursor)) return lambda(cursor)
  if (cursor.at('(')) return parenthesized(cursor)
  if (cursor.at('EXISTS') && atSubquery(cursor, 1) && cursor.key(cursor.afterParentheses(2)) !== ',') {
    cursor.next()
    return { kind: 'Subquery', form: 'exists', plan: cursor.parenthesized(() => cursor.query()) }
  }
  if (!isName(cursor.peek())) throw cursor.unexpected('an expression')
  return nameOrCall(cursor)
}

function nameOrCall(cursor: Cursor): UnresolvedExpr {
  const parts = nameParts(cursor, true)
  while (cursor.accept('.')) {
    if (cursor.accept('*')) return star(cursor, parts)
    const isPlain = cursor.at('IDENTIFIER') && readSetting(cursor.settings, LEGACY_IDENTIFIER_CLAUSE)
    parts.push(...(isPlain ? [cursor.next().text] : nameParts(cursor)))
  }
  return cursor.at('(') ? functionCall(cursor, parts) : { kind: 'ColumnName', parts }
}

function star(cursor: Cursor, target?: readonly string[]): Star {
  const excludes = cursor.at('EXCEPT', '(') && !atSubquery(cursor, 1) && cursor.accept('EXCEPT')
  return {
    kind: 'Star',
    ...(target && { target }),
    ...(excludes && { except: cursor.parenthesizedList(qualifiedName) }),
  }
}

function parenthesized(cursor: Cursor): UnresolvedExpr {
  if (atSubquery(cursor)) return { kind: 'Subquery', form: 'scalar', plan: cursor.parenthesized(() => cursor.query()) }
  const start = cursor.peek()
  const items = cursor.parenthesizedList(namedExpression)
  if (items.length > 1) return rowOf(cursor, items)
  if (items[0].kind !== 'Alias' || cursor.variantPaths.has(items[0])) return items[0]
  throw cursor.error('PARSE_SYNTAX_ERROR', 'An alias cannot stand inside these parentheses', start)
}

function atLambda(cursor: Cursor): boolean {
  return cursor.at('(') ? cursor.key(cursor.afterParentheses(0)) === '->' : cursor.key(1) === '->'
}

function lambda(cursor: Cursor): UnresolvedExpr {
  const parameters = cursor.at('(') ? cursor.parenthesizedList(simpleName) : [simpleName(cursor)]
  cursor.expect('->')
  return { kind: 'Lambda', parameters, body: cursor.expression() }
}

/** A column may be named `case`. */
function atCase(cursor: Cursor): boolean {
  if (!cursor.at('CASE') || endsItem(cursor, 1)) return false
  const { kind, key } = cursor.peek(1)
  return kind === 'symbol' ? '(-+~!:?'.includes(key) : key !== 'FROM' && key !== 'AS'
}

function caseWhen(cursor: Cursor): UnresolvedExpr {
  cursor.expect('CASE')
  const subject = cursor.at('WHEN') ? undefined : cursor.expression()
  const args: UnresolvedExpr[] = []
  do {
    cursor.expect('WHEN')
    const test = cursor.expression()
    cursor.expect('THEN')
    args.push(subject ? call('=', subject, test) : test, cursor.expression())
  } while (cursor.at('WHEN'))
  if (cursor.accept('ELSE')) args.push(cursor.expression())
  cursor.expect('END')
  return callWith('when', args)
}

function suffix(cursor: Cursor, child: UnresolvedExpr): UnresolvedExpr | undefined {
  if (cursor.accept('[')) {
    const key = cursor.value()
    cursor.expect(']')
    return { kind: 'ExtractValue', child, key }
  }
  if (cursor.accept('.')) return { kind: 'ExtractValue', child, key: stringConstant(nameParts(cursor).join('.')) }
  if (cursor.accept('::')) return { kind: 'Cast', child, to: dataType(cursor) }
  if (cursor.accept(':')) return variantPath(cursor, child)
  if (cursor.at('COLLATE') && isName(cursor.peek(1)) && cursor.key(1) !== 'FROM' && cursor.accept('COLLATE')) {
    return call('collate', child, stringConstant(qualifiedName(cursor).join('.')))
  }
  return undefined
}

/** `v:a.b[0]['c']`. As in Spark, a dot divides names even between backquotes. The last name is the alias. */
function variantPath(cursor: Cursor, child: UnresolvedExpr): UnresolvedExpr {
  let path = '$'
  let name: string | undefined
  for (let opener = cursor.accept('[') ? '[' : '.'; opener; opener = cursor.acceptOneOf('.', '[') ?? '') {
    if (opener === '.') {
      path += `.${nameParts(cursor).join('.')}`
      name = path.slice(path.lastIndexOf('.') + 1)
    } else if (cursor.peek().kind === 'number') path += `[${integerValue(cursor)}]`
    else {
      const quote = cursor.source[cursor.peek().start] === '"' ? '"' : "'"
      name = stringValue(cursor)
      path += name.includes("'") ? `["${name}"]` : `[${quote}${name}${quote}]`
    }
    if (opener === '[') cursor.expect(']')
  }
  const result = aliased(call('variant :', child, stringConstant(path)), name)
  cursor.variantPaths.add(result)
  return result
}
