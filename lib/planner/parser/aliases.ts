import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { atColumnAlias, atTableAlias, isTableAliasName } from './lookahead'
import { aliased } from './nodes'
import { isName, nameList, simpleName } from './parse-names'
import type { Cursor } from './token-cursor'

/** `expr [AS] name`, or `expr AS (a, b)` for a generator's columns. */
export function namedExpression(cursor: Cursor): UnresolvedExpr {
  const child = cursor.expression()
  const explicit = cursor.accept('AS')
  if (cursor.at('(') && (explicit || isName(cursor.peek(1)))) return { kind: 'Alias', child, names: nameList(cursor) }
  return aliased(child, explicit || atColumnAlias(cursor) ? simpleName(cursor) : undefined)
}

/** `[AS] name [(columns)]` after a relation. Without one, the relation gets `fallback` if that is given. */
export function tableAlias(cursor: Cursor, child: UnresolvedPlan, fallback?: string): UnresolvedPlan {
  // In `AS (a, b)`, the word AS is itself the alias.
  if ((cursor.at('AS', '(') || !cursor.accept('AS')) && !atTableAlias(cursor)) {
    return fallback === undefined ? child : { kind: 'SubqueryAlias', child, alias: fallback }
  }
  if (!isTableAliasName(cursor)) throw cursor.unexpected('an alias')
  const alias = simpleName(cursor)
  return { kind: 'SubqueryAlias', child, alias, ...(cursor.at('(') && { columnNames: nameList(cursor) }) }
}
