import { readSetting } from '../../conf/setting'
import { DECIMAL_PRECISION_LOSS } from '../../conf/settings/sql-settings'
import { type DecimalType, decimalType, MAX_DECIMAL_PRECISION } from '../../data/types/data-types'
import { divideRounded, fitsPrecision, rescale } from '../../data/values/decimal-math'
import {
  addLongs,
  divideLongs,
  type Long,
  multiplyLongs,
  remainderOfLongs,
  subtractLongs,
  wrapInt64,
} from '../../data/values/long'
import type { CastMode } from '../../plan/expression'
import { decimalFitter } from '../../semantics/casts/cast-to-number'
import { boundedDecimal, integerDigits } from '../../semantics/type-rules/decimal-types'
import type { CallSite, TypedCallSite } from '../definition'

export type Operator = '+' | '-' | '*' | '/' | '%' | 'div' | 'pmod'
type Operation = (a: Long, b: Long) => Long

/** A result that is cut down to 38 digits keeps at least this much of its scale. */
const LEAST_SCALE = 6

/** The operators on exact integers. A divisor is not zero. */
export const EXACT_OPERATIONS: Readonly<Record<Exclude<Operator, '/'>, Operation>> = {
  '+': addLongs,
  '-': subtractLongs,
  '*': multiplyLongs,
  '%': remainderOfLongs,
  div: divideLongs,
  pmod(a, b) {
    const remainder = remainderOfLongs(a, b)
    return remainder < 0 ? remainderOfLongs(addLongs(remainder, b), b) : remainder
  },
}

function operandsOf(call: CallSite): DecimalType[] {
  return call.args.map((arg) => arg.type as DecimalType)
}

export function decimalResultType(operator: Exclude<Operator, 'div'>, call: CallSite): DecimalType {
  const [a, b] = operandsOf(call)
  const mayRound = readSetting(call.settings, DECIMAL_PRECISION_LOSS)
  if (operator === '/' && !mayRound) return strictQuotientType(a, b)
  const [digits, scale] = exactShape(operator, a, b)
  if (!mayRound || digits + scale <= MAX_DECIMAL_PRECISION) return boundedDecimal(digits + scale, scale)
  return decimalType(MAX_DECIMAL_PRECISION, Math.max(MAX_DECIMAL_PRECISION - digits, Math.min(scale, LEAST_SCALE)))
}

function exactShape(operator: Operator, a: DecimalType, b: DecimalType): [integerDigits: number, scale: number] {
  switch (operator) {
    case '+':
    case '-':
      return [Math.max(integerDigits(a), integerDigits(b)) + 1, Math.max(a.scale, b.scale)]
    case '*':
      return [integerDigits(a) + integerDigits(b) + 1, a.scale + b.scale]
    case '/':
      return [integerDigits(a) + b.scale, Math.max(LEAST_SCALE, a.scale + b.precision + 1)]
    default:
      return [Math.min(integerDigits(a), integerDigits(b)), Math.max(a.scale, b.scale)]
  }
}

/** Without precision loss, a quotient's excess digits come off its two parts evenly. */
function strictQuotientType(a: DecimalType, b: DecimalType): DecimalType {
  const [digits, scale] = exactShape('/', a, b).map((count) => Math.min(count, MAX_DECIMAL_PRECISION))
  const excess = digits + scale - MAX_DECIMAL_PRECISION
  return excess > 0
    ? decimalType(MAX_DECIMAL_PRECISION, scale - Math.floor(excess / 2) - 1)
    : decimalType(digits + scale, scale)
}

/** The operator on unscaled values. A divisor is not zero. */
export function decimalOperation(operator: Operator, call: TypedCallSite<CastMode>): (a: Long, b: Long) => Long | null {
  const [left, right] = operandsOf(call)
  const scale = Math.max(left.scale, right.scale)
  const aligned =
    (operate: Operation): Operation =>
    (a, b) =>
      operate(rescale(a, left.scale, scale), rescale(b, right.scale, scale))
  if (operator === 'div') {
    const divide = fitted(aligned(divideLongs), 0, decimalType(MAX_DECIMAL_PRECISION, 0), call.bound)
    return (a, b) => {
      const quotient = divide(a, b)
      return quotient === null ? null : wrapInt64(quotient)
    }
  }
  const type = call.type as DecimalType
  if (operator === '*') return fitted(multiplyLongs, left.scale + right.scale, type, call.bound)
  if (operator !== '/') return fitted(aligned(EXACT_OPERATIONS[operator]), scale, type, call.bound)
  const shift = type.scale - left.scale + right.scale
  const divide: Operation = (a, b) =>
    divideRounded(rescale(a, 0, Math.max(shift, 0)), rescale(b, 0, Math.max(-shift, 0)))
  return fitted(divide, type.scale, type, call.bound)
}

/** `operate` gives its result at `scale`. */
function fitted(
  operate: Operation,
  scale: number,
  type: DecimalType,
  mode: CastMode,
): (a: Long, b: Long) => Long | null {
  const fit = decimalFitter(type, mode)
  return (a, b) => {
    const unscaled = operate(a, b)
    return scale === type.scale && fitsPrecision(unscaled, type.precision) ? unscaled : fit({ unscaled, scale })
  }
}
