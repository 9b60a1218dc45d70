/** The clauses of the joins that pick the nearest rows: ASOF and NEAREST BY. */
import { readSetting } from '../../conf/setting'
import { ASOF_JOIN_ENABLED } from '../../conf/settings/dialect-settings'
import type { UnresolvedCall } from '../../plan/unresolved-expression'
import type { NearestByJoin, UnresolvedJoin } from '../../plan/unresolved-plan'
import { integerValue } from './parse-names'
import type { Cursor } from './token-cursor'

const MAX_NEAREST = 100_000

export function matchCondition(cursor: Cursor, { lateral }: UnresolvedJoin): UnresolvedCall {
  const token = cursor.peek()
  cursor.expect('MATCH_CONDITION')
  if (!readSetting(cursor.settings, ASOF_JOIN_ENABLED))
    throw cursor.error(
      'UNSUPPORTED_FEATURE.ASOF_JOIN',
      `ASOF JOIN is switched off. Set ${ASOF_JOIN_ENABLED.key} to true`,
      token,
    )
  if (lateral) throw cursor.error('INCOMPATIBLE_JOIN_TYPES', 'An ASOF join cannot also be LATERAL', token)
  const match = cursor.parenthesized(() => cursor.expression())
  if (match.kind === 'Call' && /^[<>]=?$/.test(match.name)) return match
  throw cursor.error(
    'ASOF_JOIN_MATCH_CONDITION_INVALID_OPERATOR',
    'MATCH_CONDITION takes one comparison with <, <=, > or >=',
    token,
  )
}

export function nearestBy(cursor: Cursor, { left, right, joinType, lateral }: UnresolvedJoin): NearestByJoin {
  const token = cursor.peek()
  const mode = cursor.expectOneOf('EXACT', 'APPROX') === 'EXACT' ? 'exact' : 'approx'
  cursor.expect('NEAREST')
  const numResults = cursor.at('BY') ? 1 : integerValue(cursor)
  cursor.expect('BY')
  const direction = cursor.expectOneOf('DISTANCE', 'SIMILARITY') === 'DISTANCE' ? 'distance' : 'similarity'
  if (lateral)
    throw cursor.error('UNSUPPORTED_FEATURE.LATERAL_JOIN_NEAREST_BY', 'A NEAREST BY join cannot be LATERAL', token)
  if (joinType !== 'inner' && joinType !== 'left_outer')
    throw cursor.error('NEAREST_BY_JOIN.UNSUPPORTED_JOIN_TYPE', 'A NEAREST BY join is INNER or LEFT', token)
  if (numResults < 1 || numResults > MAX_NEAREST)
    throw cursor.error('NEAREST_BY_JOIN.NUM_RESULTS_OUT_OF_RANGE', `NEAREST takes from 1 to ${MAX_NEAREST} rows`, token)
  return { kind: 'NearestByJoin', left, right, joinType, mode, direction, numResults, ranking: cursor.expression() }
}
