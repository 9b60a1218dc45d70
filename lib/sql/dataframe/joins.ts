import { AnalysisException } from '../../data/errors/exceptions'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import type { JoinType, UnresolvedJoin, UnresolvedPlan } from '../../plan/unresolved-plan'
import type { Column } from '../column/column'
import { STAR, alias, call, columnNamed, literal, sortOrder } from '../column/column-expressions'
import { expectColumn } from '../column/column-operators'
import { cannotBeEmpty, expectInteger, expectString, expectStrings, flatten } from '../facade-arguments'
import type { DataFrame } from './dataframe'

export type JoinOn = string | Column | readonly string[] | readonly Column[]

const JOIN_TYPES = new Map<string, JoinType>([
  ['inner', 'inner'],
  ['cross', 'cross'],
  ['outer', 'full_outer'],
  ['full', 'full_outer'],
  ['fullouter', 'full_outer'],
  ['left', 'left_outer'],
  ['leftouter', 'left_outer'],
  ['right', 'right_outer'],
  ['rightouter', 'right_outer'],
  ['semi', 'left_semi'],
  ['leftsemi', 'left_semi'],
  ['anti', 'left_anti'],
  ['leftanti', 'left_anti'],
])

export function joinTypeOf(how: unknown = 'inner'): JoinType {
  const type = JOIN_TYPES.get(normalized(expectString('how', how)))
  if (type) return type
  const message = `There is no join type '${String(how)}'. The types are ${[...JOIN_TYPES.keys()].join(', ')}.`
  throw new AnalysisException('UNSUPPORTED_JOIN_TYPE', message)
}

export function joinKeys(on: JoinOn | null | undefined): Pick<UnresolvedJoin, 'using' | 'condition'> {
  if (on === undefined || on === null) return {}
  const keys = flatten<string | Column>([on])
  if (keys.length === 0) throw cannotBeEmpty('column to join on')
  if (typeof keys[0] === 'string') return { using: expectStrings('on', keys) }
  return { condition: keys.map((key) => expectColumn('on', key)).reduce((all, next) => call('and', all, next)) }
}

interface NearestBy {
  readonly ranking: UnresolvedExpr
  readonly numResults: number
  readonly mode: string
  readonly direction: string
  readonly joinType: string
}

const MAX_NEAREST = 100_000
const ROW_ID = '__nearest_row'
const RANK = '__nearest_rank'

/** Ranks each left row's share of the cross product. Both modes are exact, as they are in Spark. */
export function nearestByJoin(df: DataFrame, right: UnresolvedPlan, request: NearestBy): DataFrame {
  const count = expectInteger('numResults', request.numResults)
  if (count < 1 || count > MAX_NEAREST) {
    const message = `numResults must be from 1 to ${MAX_NEAREST}, not ${count}.`
    throw new AnalysisException('NEAREST_BY_JOIN.NUM_RESULTS_OUT_OF_RANGE', message)
  }
  choiceOf('mode', request.mode, ['approx', 'exact'], 'UNSUPPORTED_MODE')
  const direction = choiceOf('direction', request.direction, ['distance', 'similarity'], 'UNSUPPORTED_DIRECTION')
  const how = choiceOf('joinType', request.joinType, ['inner', 'leftouter', 'left'], 'UNSUPPORTED_JOIN_TYPE')
  const left = df.project([STAR, alias(call('monotonically_increasing_id'), ROW_ID)]).plan
  const pairs = df.derive({ kind: 'Join', left, right, joinType: how === 'inner' ? 'cross' : 'left_outer' })
  const rank: UnresolvedExpr = {
    kind: 'Window',
    child: call('row_number'),
    partitionBy: [columnNamed(ROW_ID)],
    orderBy: [sortOrder(request.ranking, direction === 'distance', false)],
  }
  const child = pairs.project([STAR, alias(rank, RANK)]).plan
  return df
    .derive({ kind: 'Where', child, condition: call('<=', columnNamed(RANK), literal(count)) })
    .drop(ROW_ID, RANK)
}

function choiceOf(name: string, value: string, choices: readonly string[], subclass: string): string {
  const choice = normalized(expectString(name, value))
  if (choices.includes(choice)) return choice
  throw new AnalysisException(`NEAREST_BY_JOIN.${subclass}`, `${name} must be ${choices.join(' or ')}, not ${value}.`)
}

function normalized(name: string): string {
  return name.toLowerCase().replaceAll('_', '')
}
