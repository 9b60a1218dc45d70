import { type DataType, DOUBLE, INT, isFloating, isIntegral, isNumeric, LONG } from '../../data/types/data-types'
import type { CalendarIntervalValue } from '../../data/values/engine-values'
import { addLongs, type Long, remainderOfLongs } from '../../data/values/long'
import type { CastMode } from '../../plan/expression'
import { sessionMode } from '../../semantics/casts/bind-cast'
import { isAnsiInterval } from '../../semantics/type-rules/cast-rules'
import { bitWidth, wrapperOf } from '../../semantics/type-rules/integers'
import { infix } from '../call-shapes'
import { rewriteTemporalOperator } from '../datetime/datetime-arithmetic'
import type { CallSite, Evaluate, ScalarFunction, TypedCallSite } from '../definition'
import { overflowGuard, zeroDivisor } from './arithmetic-failures'
import { decimalOperation, decimalResultType, EXACT_OPERATIONS, type Operator } from './decimal-arithmetic'
import { NUMBERS, type OperandRule, operandTypes } from './operand-types'

const ADDITIVE: OperandRule = {
  accepts: (type) => isNumeric(type) || isAnsiInterval(type) || type.kind === 'calendar_interval',
  expected: 'numbers or intervals',
  usual: DOUBLE,
}

const OPERAND_RULES: Readonly<Record<Operator, OperandRule>> = {
  '+': ADDITIVE,
  '-': ADDITIVE,
  '*': NUMBERS,
  '/': { ...NUMBERS, promote: (type) => (isIntegral(type) || isFloating(type) ? DOUBLE : type) },
  '%': NUMBERS,
  pmod: NUMBERS,
  div: {
    accepts: (type) => type.kind === 'long' || type.kind === 'decimal' || isAnsiInterval(type),
    expected: 'integers, decimals or intervals',
    usual: LONG,
    promote: (type) => (isIntegral(type) ? LONG : type),
  },
}

const FLOATING_OPERATIONS: Readonly<Record<Exclude<Operator, 'div'>, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  pmod: (a, b) => (a % b < 0 ? ((a % b) + b) % b : a % b),
}

type Behaviour = Pick<
  ScalarFunction<CastMode>,
  'params' | 'args' | 'bind' | 'returns' | 'nullable' | 'prepare' | 'display' | 'delegate'
>

function divides(operator: Operator): boolean {
  return operator !== '+' && operator !== '-' && operator !== '*'
}

/** Everything about an arithmetic operator but its name and documentation. It binds the mode in which it fails. */
export function binaryArithmetic(operator: Operator): Behaviour {
  return {
    params: 'left, right',
    delegate: (call, build) => rewriteTemporalOperator(operator, call, build),
    args: operandTypes(OPERAND_RULES[operator]),
    bind: (call) => sessionMode(call.settings),
    returns: (call) => resultType(operator, call),
    nullable: ({ args, bound }) =>
      divides(operator) || args.some((arg) => arg.nullable) || (args[0].type.kind === 'decimal' && bound !== 'ansi'),
    display: infix(operator),
    prepare: (call) => evaluatorOf(operator, call),
  }
}

/** The `try_` form of an operator on numbers, which gives null where the operator would fail. */
export function lenientArithmetic(operator: Operator): Behaviour {
  return { ...binaryArithmetic(operator), delegate: undefined, display: undefined, bind: () => 'try', nullable: true }
}

function resultType(operator: Operator, call: CallSite): DataType {
  if (operator === 'div') return LONG
  return call.args[0].type.kind === 'decimal' ? decimalResultType(operator, call) : call.args[0].type
}

function evaluatorOf(operator: Operator, call: TypedCallSite<CastMode>): Evaluate {
  const operate = operationOf(operator, call) as (a: Long, b: Long) => Long | null
  if (!divides(operator)) return operate
  const fail = zeroDivisor(operator, call.bound)
  return (a: Long, b: Long) => (b === 0 ? fail() : operate(a, b))
}

function operationOf(operator: Operator, call: TypedCallSite<CastMode>): Evaluate {
  const { type } = call.args[0]
  if (type.kind === 'decimal') return decimalOperation(operator, call)
  if (operator === '/' || (operator !== 'div' && isFloating(type))) {
    const operate = FLOATING_OPERATIONS[operator]
    return type.kind === 'float' ? (a: number, b: number) => Math.fround(operate(a, b)) : operate
  }
  const operate = EXACT_OPERATIONS[operator]
  if (type.kind === 'calendar_interval') {
    const guards = [INT, INT, LONG].map((part) => overflowGuard(operator, part, call.bound))
    return (a: CalendarIntervalValue, b: CalendarIntervalValue) => guards.map((guard, i) => guard(operate(a[i], b[i])))
  }
  if (operator === 'pmod' && bitWidth(type) >= 32) {
    // With a negative divisor, Spark's sum of remainder and divisor wraps, in every mode.
    const wrap = wrapperOf(type)
    return (a: Long, b: Long) => {
      const remainder = remainderOfLongs(a, b)
      return remainder < 0 ? remainderOfLongs(wrap(addLongs(remainder, b)), b) : remainder
    }
  }
  const guard = overflowGuard(operator, call.type, call.bound, overflowCondition(call.type))
  return (a: Long, b: Long) => guard(operate(a, b))
}

function overflowCondition(type: DataType): string | undefined {
  if (isAnsiInterval(type)) return 'INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION'
  return type.kind === 'byte' || type.kind === 'short' ? 'BINARY_ARITHMETIC_OVERFLOW' : undefined
}
