import { AnalysisException, ArithmeticException } from '../../data/errors/exceptions'
import { type DataType, DOUBLE, INT, isFloating, isNumeric, LONG, sqlString } from '../../data/types/data-types'
import {
  decimalOfDouble,
  decimalToDouble,
  fitDecimal,
  formatDecimal,
  rescale,
  type RoundingMode,
} from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'
import { sessionMode } from '../../semantics/casts/bind-cast'
import { boundedDecimal, decimalFor, integerDigits } from '../../semantics/type-rules/decimal-types'
import { longOfDouble } from '../../semantics/type-rules/integers'
import { constantAt, shownAs } from '../call-shapes'
import { type CallSite, defineScalar, type Evaluate, type ScalarFunction, type TypedCallSite } from '../definition'
import { arithmeticOverflow, overflowGuard } from '../operators/arithmetic-failures'

function scaleOf(call: CallSite): number {
  return constantAt<number>(call, 1) ?? 0
}

/** A decimal gains a digit before the point, since 9.9 rounds to 10. */
function roundedType(call: CallSite): DataType {
  const { type } = call.args[0]
  if (type.kind !== 'decimal') return type
  const [digits, scale] = [integerDigits(type) + 1, Math.min(type.scale, scaleOf(call))]
  return scale < 0 ? boundedDecimal(Math.max(digits, 1 - scale), 0) : boundedDecimal(digits + scale, scale)
}

/** Rounds the decimal that the double prints as, so 2.675 gives 2.68 although the double is a little less. */
function roundDouble(scale: number, mode: RoundingMode): (value: number) => number {
  const factor = scale >= 0 && scale <= 15 ? Number(`1e${scale}`) : NaN
  return (value) => {
    // Away from a tie, the error of scaling cannot change the outcome.
    const scaled = value * factor
    const nearest = Math.round(scaled)
    if (Math.abs(scaled) < 1e12 && Math.abs(scaled - nearest) < 0.499) return nearest / factor + 0
    const exact = decimalOfDouble(value)
    if (!exact || exact.scale <= scale) return value + 0
    return decimalToDouble(rescale(exact.unscaled, exact.scale, scale, mode), scale)
  }
}

function rounder(call: TypedCallSite, mode: RoundingMode): Evaluate {
  const { type } = call
  const from = call.args[0].type
  if (isFloating(type)) {
    const round = roundDouble(scaleOf(call), mode)
    return type.kind === 'float' ? (value: number) => Math.fround(round(value)) : round
  }
  const fromScale = from.kind === 'decimal' ? from.scale : 0
  const scale = Math.min(fromScale, scaleOf(call))
  if (type.kind === 'decimal') {
    return (value: Long) => {
      const rounded = fitDecimal(
        { unscaled: rescale(value, fromScale, scale, mode), scale },
        type.precision,
        type.scale,
      )
      if (rounded !== undefined) return rounded
      const message = `${formatDecimal(value, fromScale)} does not fit ${sqlString(type)} once it is rounded.`
      throw new ArithmeticException('NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION', message)
    }
  }
  const guard = overflowGuard(call.name, type, sessionMode(call.settings))
  return (value: Long) => guard(rescale(rescale(value, 0, scale, mode), scale, 0))
}

function toNearest(name: string, mode: RoundingMode, tie: string, examples: Record<string, string>): ScalarFunction {
  return defineScalar({
    name,
    doc: `Rounds to \`scale\` digits after the point (0 by default; before it if negative). A tie goes ${tie}.`,
    examples,
    params: 'col, scale?',
    args: ['numeric', INT],
    constants: [1],
    returns: roundedType,
    nullable: true,
    display: shownAs(name, '', '0'),
    prepare: (call) => rounder(call, mode),
  })
}

export const round = toNearest('round', 'half_up', 'away from zero', {
  'round(0.125, 2)': '0.13',
  'round(1250, -2)': '1300',
})
export const bround = toNearest('bround', 'half_even', 'to the even digit', { 'bround(0.125, 2)': '0.12' })

function toward(name: string, mode: 'floor' | 'ceiling', examples: Record<string, string>): ScalarFunction {
  const roundWhole = mode === 'floor' ? Math.floor : Math.ceil
  return defineScalar({
    name,
    doc: `Rounds ${mode === 'floor' ? 'down' : 'up'} to a whole number, or to \`scale\` digits after the point as a DECIMAL.`,
    examples,
    params: 'col, scale?',
    args(call) {
      const [value, scale] = call.args
      if (!scale) return [[DOUBLE, 'decimal', LONG]]
      if (scale.type.kind !== 'int' || (scale.kind === 'Literal' && scale.value === null)) {
        throw new AnalysisException(
          'NON_FOLDABLE_ARGUMENT',
          `The scale of ${name} must be a constant INT that is not NULL.`,
        )
      }
      return [isNumeric(value.type) ? { castTo: decimalFor(value.type) } : 'decimal', INT]
    },
    constants: [1],
    notConstant: 'NON_FOLDABLE_ARGUMENT',
    returns(call) {
      const { type } = call.args[0]
      if (type.kind !== 'decimal') return LONG
      return call.args.length === 1 && type.scale === 0 ? type : roundedType(call)
    },
    nullable: true,
    display: (args, call) =>
      `${args.length === 1 && call.name === name ? name.toUpperCase() : call.name}(${args.join(', ')})`,
    prepare(call) {
      if (call.args[0].type.kind !== 'double') return rounder(call, mode)
      const saturates = sessionMode(call.settings) !== 'ansi'
      return (value: number) => {
        if (saturates || !(value >= 2 ** 63 || value < -(2 ** 63))) return longOfDouble(roundWhole(value))
        throw arithmeticOverflow(name, LONG)
      }
    },
  })
}

export const floor = toward('floor', 'floor', { 'floor(-2.5)': '-3', 'floor(2.789, 1)': '2.7' })
export const ceil: ScalarFunction = {
  ...toward('ceil', 'ceiling', { 'ceil(-2.5)': '-2', 'ceil(2.711, 1)': '2.8' }),
  aliases: ['ceiling'],
}
