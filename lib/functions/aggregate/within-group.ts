import { AnalysisException } from '../../data/errors/exceptions'
import type { SortOrder } from '../../plan/expression'
import type { CallModifiers, CallSite } from '../definition'

export function withinGroupError(subclass: string, { name }: CallSite, problem: string): AnalysisException {
  return new AnalysisException(`INVALID_WITHIN_GROUP_EXPRESSION.${subclass}`, `${name} ${problem}.`, {
    parameters: { funcName: `\`${name}\`` },
  })
}

/** For a function that takes its values from `WITHIN GROUP (ORDER BY value)`. */
export function singleOrdering(call: CallSite, { withinGroup = [], distinct }: CallModifiers): SortOrder {
  if (withinGroup.length === 0) throw withinGroupError('WITHIN_GROUP_MISSING', call, 'needs WITHIN GROUP (ORDER BY …)')
  if (withinGroup.length > 1) throw withinGroupError('WRONG_NUM_ORDERINGS', call, 'is ordered by one expression only')
  if (distinct) throw withinGroupError('DISTINCT_UNSUPPORTED', call, 'does not take DISTINCT with WITHIN GROUP')
  return withinGroup[0]
}

export function withinGroupName(value: string, descending: boolean): string {
  return `WITHIN GROUP (ORDER BY ${value}${descending ? ' DESC' : ''})`
}
