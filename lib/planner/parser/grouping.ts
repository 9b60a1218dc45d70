import { host } from '../../host/index'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { GroupBy } from '../../plan/unresolved-plan'
import { atSubquery, endsItem } from './lookahead'
import type { Cursor } from './token-cursor'

export type Grouping = Pick<GroupBy, 'grouping' | 'keys' | 'sets'>
type KeySet = readonly UnresolvedExpr[]

/** One item of GROUP BY: the keys that it mentions, and the sets of them that it groups by. */
interface Element {
  readonly form: 'plain' | 'rollup' | 'cube' | 'sets'
  readonly keys: KeySet
  readonly sets: readonly KeySet[]
}

/** Each set is another copy of the input, and CUBE doubles them with each key. */
const MAX_GROUPING_SETS = 65_536

/** What follows GROUP BY. */
export function groupingClause(cursor: Cursor): Grouping {
  if (cursor.at('ALL') && cursor.key(1) !== ',' && (endsItem(cursor, 1) || cursor.peek(1).kind === 'word')) {
    cursor.next()
    return { grouping: 'all', keys: [] }
  }
  const elements = cursor.list(element)
  const keys = elements.flatMap((item) => item.keys)
  if (elements.every(({ form }) => form === 'plain')) {
    if (cursor.accept('WITH'))
      return { grouping: cursor.expectOneOf('ROLLUP', 'CUBE') === 'CUBE' ? 'cube' : 'rollup', keys }
    return cursor.at('GROUPING', 'SETS')
      ? { grouping: 'sets', keys, sets: element(cursor).sets }
      : { grouping: 'plain', keys }
  }
  if (elements.length === 1 && elements[0].form !== 'sets') return { grouping: elements[0].form, keys }
  const sets = product(
    cursor,
    elements.map((item) => item.sets),
  )
  return { grouping: 'sets', keys: distinct(keys), sets }
}

function distinct(keys: KeySet): KeySet {
  return keys.filter((key, i) => keys.findIndex((other) => host.values.isDeepStrictEqual(key, other)) === i)
}

/** Every way of taking one set from each choice. */
function product(cursor: Cursor, choices: readonly (readonly KeySet[])[]): KeySet[] {
  if (choices.reduce((count, { length }) => count * length, 1) > MAX_GROUPING_SETS) {
    throw cursor.error('FAILED_TO_PARSE_TOO_COMPLEX', `GROUP BY makes more than ${MAX_GROUPING_SETS} grouping sets`)
  }
  return choices.reduce<KeySet[]>(
    (sets, choice) => sets.flatMap((set) => choice.map((more) => [...set, ...more])),
    [[]],
  )
}

function atAnalytics(cursor: Cursor): boolean {
  return cursor.at('ROLLUP', '(') || cursor.at('CUBE', '(') || cursor.at('GROUPING', 'SETS')
}

function element(cursor: Cursor): Element {
  if (cursor.accept('GROUPING', 'SETS')) {
    const nested = cursor.parenthesizedList(() =>
      atAnalytics(cursor) ? cursor.nested(element).sets : [keySet(cursor)],
    )
    return { form: 'sets', keys: [...new Set(nested.flat(2))], sets: nested.flat() }
  }
  if (!atAnalytics(cursor)) {
    const keys = [cursor.expression()]
    return { form: 'plain', keys, sets: [keys] }
  }
  const token = cursor.next()
  const groups = cursor.parenthesizedList(keySet)
  if (groups.some(({ length }) => length === 0)) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0051', `${token.key} cannot hold an empty set`, token)
  }
  const isCube = token.key === 'CUBE'
  const sets = isCube
    ? product(
        cursor,
        groups.map((group) => [group, []]),
      )
    : [...groups, []].map((_, dropped) => groups.slice(0, groups.length - dropped).flat())
  const isSimple = groups.every(({ length }) => length === 1)
  return { form: !isSimple ? 'sets' : isCube ? 'cube' : 'rollup', keys: groups.flat(), sets }
}

function keySet(cursor: Cursor): KeySet {
  const isList = cursor.at('(') && !atSubquery(cursor) && endsItem(cursor, cursor.afterParentheses(0))
  return isList ? cursor.possiblyEmptyList(() => cursor.expression()) : [cursor.expression()]
}
