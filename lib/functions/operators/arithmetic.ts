import { INT, isFloating, LONG } from '../../data/types/data-types'
import { absLong, negateLong } from '../../data/values/decimal-math'
import type { CalendarIntervalValue } from '../../data/values/engine-values'
import type { Long } from '../../data/values/long'
import type { CastMode } from '../../plan/expression'
import { sessionMode } from '../../semantics/casts/bind-cast'
import { isAnsiInterval } from '../../semantics/type-rules/cast-rules'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { firstArgType } from '../call-shapes'
import { defineRewrite, defineScalar, type Evaluate, type TypedCallSite } from '../definition'
import { overflowGuard } from './arithmetic-failures'
import { binaryArithmetic } from './binary-arithmetic'

const SIGNED: ArgType = ['numeric', 'dayTimeInterval', 'yearMonthInterval', { kind: 'calendar_interval' }]

export const add = defineScalar({
  ...binaryArithmetic('+'),
  name: '+',
  doc: 'The sum. It also adds days or an interval to a date or a time.',
  examples: { '4 + 0.25': '4.25' },
})

export const subtract = defineScalar({
  ...binaryArithmetic('-'),
  name: '-',
  doc: 'The difference. Of two dates or times, it is an interval.',
  examples: { '4 - 6': '-2' },
})

export const multiply = defineScalar({
  ...binaryArithmetic('*'),
  name: '*',
  doc: 'The product.',
  examples: { '1.5 * 1.5': '2.25' },
})

export const divide = defineScalar({
  ...binaryArithmetic('/'),
  name: '/',
  doc: 'The quotient: a DOUBLE, or a DECIMAL for decimals.',
  examples: { '7 / 2': '3.5', '1.0 / 3': '0.333333' },
})

export const remainder = defineScalar({
  ...binaryArithmetic('%'),
  name: '%',
  aliases: ['mod'],
  doc: 'The remainder, with the sign of the dividend.',
  examples: { '-7 % 3': '-1' },
  display: ([left, right], { name }) => (name === 'mod' ? `mod(${left}, ${right})` : `(${left} % ${right})`),
})

export const div = defineScalar({
  ...binaryArithmetic('div'),
  name: 'div',
  doc: 'The quotient as a BIGINT, rounded toward zero.',
  examples: { '-7 div 2': '-3' },
})

export const pmod = defineScalar({
  ...binaryArithmetic('pmod'),
  name: 'pmod',
  doc: 'The remainder, which is not negative when the divisor is positive.',
  examples: { 'pmod(-7, 3)': '2' },
  params: 'dividend, divisor',
  display: undefined,
})

/** Negation or the absolute value, either of which overflows at an integer type's least value. */
function signChange({ name, type, bound }: TypedCallSite<CastMode>, change: (value: Long) => Long): Evaluate {
  if (type.kind === 'decimal') return change
  if (type.kind === 'calendar_interval') {
    const guards = [INT, INT, LONG].map((part) => overflowGuard(name, part, bound))
    return (parts: CalendarIntervalValue) => guards.map((guard, i) => guard(change(parts[i])))
  }
  const condition = isAnsiInterval(type) ? 'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION' : undefined
  const guard = overflowGuard(name, type, bound, condition)
  return (value: Long) => guard(change(value))
}

export const negative = defineScalar({
  name: 'negative',
  doc: 'The value with its sign changed.',
  examples: { 'negative(2.5)': '-2.5' },
  params: 'col',
  args: [SIGNED],
  bind: (call) => sessionMode(call.settings),
  returns: firstArgType,
  prepare: (call) => (isFloating(call.type) ? (value: number) => -value : signChange(call, negateLong)),
})

export const unaryMinus = defineRewrite({
  name: 'unary -',
  doc: 'The prefix operator `-`, which differs from `negative` only in the name of its column.',
  examples: { '-(1 + 1)': '-2' },
  params: 'col',
  args: [SIGNED],
  display: ([value]) => `(- ${value})`,
  rewrite: ({ args }, build) => build.call('negative', ...args),
})

export const positive = defineRewrite({
  name: 'positive',
  doc: 'The value itself, as a number or an interval.',
  examples: { 'positive(-3)': '-3' },
  params: 'col',
  args: [SIGNED],
  display: ([value]) => `(+ ${value})`,
  rewrite: ({ args }) => args[0],
})

export const abs = defineScalar({
  name: 'abs',
  doc: 'The absolute value of a number or an interval.',
  examples: { 'abs(-2.5)': '2.5' },
  params: 'col',
  args: [['numeric', 'dayTimeInterval', 'yearMonthInterval']],
  bind: (call) => sessionMode(call.settings),
  returns: firstArgType,
  prepare: (call) => (isFloating(call.type) ? Math.abs : signChange(call, absLong)),
})
