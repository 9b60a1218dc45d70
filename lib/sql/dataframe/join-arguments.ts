import { AnalysisException } from '../../data/errors/exceptions'
import { call } from '../../plan/unresolved-builders'
import type { JoinType, NearestByJoin, UnresolvedJoin } from '../../plan/unresolved-plan'
import { expectColumn, type Column } from '../column/column'
import { cannotBeEmpty, expectInteger, expectString, expectStrings, flatten } from '../facade-arguments'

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

const MAX_NEAREST = 100_000

export function nearestBy(request: {
  readonly numResults: number
  readonly mode: string
  readonly direction: string
  readonly joinType: string
}): Pick<NearestByJoin, 'numResults' | 'mode' | 'direction' | 'joinType'> {
  const count = expectInteger('numResults', request.numResults)
  if (count < 1 || count > MAX_NEAREST) {
    const message = `numResults must be from 1 to ${MAX_NEAREST}, not ${count}.`
    throw new AnalysisException('NEAREST_BY_JOIN.NUM_RESULTS_OUT_OF_RANGE', message)
  }
  const mode = choiceOf('mode', request.mode, ['approx', 'exact'], 'UNSUPPORTED_MODE')
  const direction = choiceOf('direction', request.direction, ['distance', 'similarity'], 'UNSUPPORTED_DIRECTION')
  const how = choiceOf('joinType', request.joinType, ['inner', 'leftouter', 'left'], 'UNSUPPORTED_JOIN_TYPE')
  return { numResults: count, mode, direction, joinType: how === 'inner' ? 'inner' : 'left_outer' }
}

function choiceOf<T extends string>(name: string, value: string, choices: readonly T[], subclass: string): T {
  const choice = normalized(expectString(name, value)) as T
  if (choices.includes(choice)) return choice
  throw new AnalysisException(`NEAREST_BY_JOIN.${subclass}`, `${name} must be ${choices.join(' or ')}, not ${value}.`)
}

function normalized(name: string): string {
  return name.toLowerCase().replaceAll('_', '')
}
