import { AnalysisException } from '../../data/errors/exceptions'
import { BOOLEAN } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { andBits, orBits, xorBits } from '../bit/bit-operations'
import { constantAt, firstArgType } from '../call-shapes'
import { type AggregateFunction, defineAggregate } from '../definition'
import { onTuple, reducing, resultAsState } from './aggregators'

const OF_ONE_COLUMN = { params: 'col', returns: firstArgType, stateTypes: resultAsState } as const

function extreme(name: string, meaning: string, sign: 1 | -1, result: string): AggregateFunction {
  return defineAggregate({
    ...OF_ONE_COLUMN,
    name,
    doc: `The ${meaning} value that is not NULL.`,
    examples: { [`${name}(x) FROM VALUES (4), (NULL), (7) t(x)`]: result },
    args: ['orderable'],
    ignoresRepeats: true,
    prepare({ type }) {
      const compare = comparatorOf(type)
      return reducing((kept, next) => (sign * compare(next, kept) > 0 ? next : kept))
    },
  })
}

export const min = extreme('min', 'least', -1, '4')
export const max = extreme('max', 'greatest', 1, '7')

export const boolAnd = defineAggregate({
  ...OF_ONE_COLUMN,
  name: 'bool_and',
  aliases: ['every'],
  doc: 'Whether every value that is not NULL is true.',
  examples: { 'bool_and(x > 4) FROM VALUES (4), (7) t(x)': 'false' },
  args: [BOOLEAN],
  prepare: () => reducing<boolean>((kept, next) => kept && next),
})

export const boolOr = defineAggregate({
  ...OF_ONE_COLUMN,
  name: 'bool_or',
  aliases: ['some', 'any'],
  doc: 'Whether any value is true.',
  examples: { 'bool_or(x > 4) FROM VALUES (4), (7) t(x)': 'true' },
  args: [BOOLEAN],
  prepare: () => reducing<boolean>((kept, next) => kept || next),
})

function bitwise(
  name: string,
  meaning: string,
  result: string,
  combine: (a: Long, b: Long) => Long,
): AggregateFunction {
  return defineAggregate({
    ...OF_ONE_COLUMN,
    name,
    doc: `The bitwise ${meaning} of the integers that are not NULL.`,
    examples: { [`${name}(x) FROM VALUES (12), (10) t(x)`]: result },
    args: ['integral'],
    strictArgs: true,
    prepare: () => reducing(combine),
  })
}

export const bitAnd = bitwise('bit_and', 'AND', '8', andBits)
export const bitOr = bitwise('bit_or', 'OR', '14', orBits)
export const bitXor = bitwise('bit_xor', 'exclusive OR', '6', xorBits)

/** Picks one row's value. It binds whether NULLs are passed over. */
function picking(name: string, keeps: 'first' | 'last', doc: string, result: string): AggregateFunction {
  return defineAggregate({
    name,
    doc: `${doc} With \`ignoreNulls\`, NULLs are passed over.`,
    examples: { [`${name}(x, true) FROM VALUES (NULL), (4), (7), (NULL) t(x)`]: result },
    params: 'col, ignoreNulls?',
    args({ args: [, flag] }) {
      if (!flag || (flag.kind === 'Literal' && flag.type.kind === 'boolean')) return ['any', BOOLEAN]
      throw new AnalysisException('_LEGACY_ERROR_TEMP_1210', `The second argument of ${name} must be true or false.`)
    },
    modifiers: ['ignoreNulls'],
    bind: (call, { ignoreNulls }) => ignoreNulls ?? constantAt(call, 1) === true,
    returns: firstArgType,
    display: ([value], call, { ignoreNulls }) => `${ignoreNulls === undefined ? call.name : name}(${value})`,
    nulls: 'accept',
    orderSensitive: true,
    ignoresRepeats: true,
    stateTypes: ({ type }) => [type, BOOLEAN],
    prepare: ({ bound: ignoreNulls }) =>
      onTuple<[value: Value, isSet: boolean]>({
        create: () => [null, false],
        update(state, value: Value) {
          if ((keeps === 'first' && state[1]) || (ignoreNulls && value === null)) return state
          state[0] = value
          state[1] = true
          return state
        },
        merge: (state, other) => ((keeps === 'first' ? state[1] : !other[1]) ? state : other),
        finish: ([value]) => value,
      }),
  })
}

export const first: AggregateFunction = {
  ...picking('first', 'first', "The first row's value.", '4'),
  aliases: ['first_value'],
}
export const last: AggregateFunction = {
  ...picking('last', 'last', "The last row's value.", '7'),
  aliases: ['last_value'],
}
export const anyValue = picking('any_value', 'first', 'The value of some row.', '4')
