import { AnalysisException } from '../../data/errors/exceptions'
import { BOOLEAN, isOrderable, sqlString } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { typeMismatch } from '../call-errors'
import { constantAt, firstArgType } from '../call-shapes'
import { type CallModifiers, type CallSite, defineAggregate } from '../definition'
import { inOpenHashOrder, javaHashCodeOf } from './jvm-order'
import { type Tallied, type Tally, tallying, tallyStateTypes } from './tally'
import { singleOrdering, withinGroupError, withinGroupName } from './within-group'

/** Which of several equally frequent values is the result. */
type TieBreak = 'any' | 'least' | 'greatest'

function bindTieBreak(call: CallSite, modifiers: CallModifiers): TieBreak {
  if (modifiers.distinct) throw withinGroupError('DISTINCT_UNSUPPORTED', call, 'does not take DISTINCT')
  const orderings = modifiers.withinGroup?.length ?? 0
  if (call.args.length === orderings) return singleOrdering(call, modifiers).ascending ? 'least' : 'greatest'
  if (orderings > 0) throw withinGroupError('WRONG_NUM_ORDERINGS', call, 'takes an argument or WITHIN GROUP, not both')
  if (constantAt(call, 1) === null) throw typeMismatch('UNEXPECTED_NULL', call, '`deterministic` must not be NULL.')
  return constantAt(call, 1) ? 'least' : 'any'
}

export const mode = defineAggregate<TieBreak>({
  name: 'mode',
  doc: 'The most frequent value. Of several, any; or the least if `deterministic` is true.',
  examples: { 'mode(x, true) FROM VALUES (7), (4), (7), (4), (1) t(x)': '4' },
  params: 'col?, deterministic?',
  args({ args: [, flag] }, { withinGroup }) {
    if (withinGroup || !flag || flag.type.kind === 'boolean' || flag.type.kind === 'null')
      return withinGroup ? ['any'] : ['any', BOOLEAN]
    throw new AnalysisException(
      'UNEXPECTED_INPUT_TYPE',
      `mode: argument 2 must be BOOLEAN, but it is ${sqlString(flag.type)}.`,
    )
  },
  constants: [1],
  notConstant: 'NON_FOLDABLE_ARGUMENT',
  modifiers: ['withinGroup'],
  bind(call, modifiers) {
    const tieBreak = bindTieBreak(call, modifiers)
    if (tieBreak === 'any' || isOrderable(firstArgType(call))) return tieBreak
    throw typeMismatch('INVALID_ORDERING_TYPE', call, 'such values have no order to break a tie with.')
  },
  returns: firstArgType,
  // Spark's name for the column states the opposite direction.
  display: ([value], { bound }) =>
    bound === 'any' ? `mode(${value})` : `mode() ${withinGroupName(value, bound === 'least')}`,
  stateTypes: ({ type }) => tallyStateTypes(type),
  prepare({ type, bound }) {
    const compare = bound === 'any' ? () => 0 : comparatorOf(type)
    const sign = bound === 'least' ? -1 : 1
    const better = (best: Tallied, next: Tallied): Tallied =>
      (next.count - best.count || sign * compare(next.value, best.value)) > 0 ? next : best
    const hashOf = bound === 'any' ? javaHashCodeOf(type) : undefined
    const ordered = hashOf && ((tally: Tally) => inOpenHashOrder(tally.values(), ({ value }) => hashOf(value)))
    const aggregator = tallying(type, (entries) => entries.reduce(better).value, ordered)
    // -0.0 is counted, and given back, as 0.0.
    return {
      ...aggregator,
      update: (tally: Tally, value: Value) => aggregator.update(tally, value === 0 ? 0 : value, 1),
    }
  },
})
