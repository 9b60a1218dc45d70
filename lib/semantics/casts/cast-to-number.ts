import { ArithmeticException } from '../../data/errors/exceptions'
import { type DataType, type DecimalType, isFloating, MAX_DECIMAL_PRECISION } from '../../data/types/data-types'
import {
  decimalToDouble,
  digitCount,
  fitDecimal,
  formatDecimal,
  parseDecimal,
  rescale,
  type ScaledInteger,
} from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'
import type { CastMode } from '../../plan/expression'
import { bitWidth, intOfDouble, longOfDouble, rangeTestOf, wrapperOf } from '../type-rules/integers'
import { castOverflow, type Convert, decimalOverflow, failWith, malformedText } from './cast-failures'
import { javaDoubleText } from './float-text'
import { parseDouble, parseInteger, trimControl } from './parse-scalars'

/** From a string, a boolean or a number. */
export function castToNumber(from: DataType, to: DataType, mode: CastMode): Convert {
  if (to.kind === 'decimal') return toDecimal(from, to, mode)
  if (from.kind === 'boolean') return Number
  if (to.kind === 'double') return toDouble(from, to, mode)
  if (to.kind === 'float') return toFloat(from, to, mode)
  if (from.kind === 'string') return textToIntegral(to, mode)
  return isFloating(from) ? floatingToIntegral(from, to, mode) : exactToIntegral(from, to, mode)
}

function toDouble(from: DataType, to: DataType, mode: CastMode): (value: never) => number | null {
  if (from.kind === 'decimal') return (value: Long) => decimalToDouble(value, from.scale)
  if (from.kind !== 'string') return Number
  const fail = failWith(mode, (text: string) => malformedText(text, to))
  return (text: string) => parseDouble(text) ?? fail(text)
}

function toFloat(from: DataType, to: DataType, mode: CastMode): Convert {
  if (from.kind === 'long') return floatOfLong
  const convert = toDouble(from, to, mode)
  return (value) => {
    const double = convert(value)
    return double === null ? null : Math.fround(double)
  }
}

/** Rounds once. The bits that a double would drop are folded into one that it keeps, so they still break a tie. */
function floatOfLong(value: Long): number {
  if (typeof value === 'number') return Math.fround(value)
  return Math.fround(Number((value & ~0xfffn) | (value & 0xfffn ? 0x800n : 0n)))
}

function textToIntegral(to: DataType, mode: CastMode): Convert {
  const fits = rangeTestOf(to)
  const fail = failWith(mode, (text: string) => malformedText(text, to))
  return (text: string) => {
    const value = parseInteger(text, mode === 'legacy')
    return value !== undefined && fits(value) ? value : fail(text)
  }
}

function floatingToIntegral(from: DataType, to: DataType, mode: CastMode): Convert {
  const wrap = wrapperOf(to)
  const convert = to.kind === 'long' ? longOfDouble : (value: number) => wrap(intOfDouble(value))
  if (mode === 'legacy') return convert
  const limit = 2 ** (bitWidth(to) - 1)
  const fail = failWith(mode, (value: number) => castOverflow(javaDoubleText(value), from, to))
  return (value: number) =>
    Math.floor(value) <= limit - 1 && Math.ceil(value) >= -limit ? convert(value) : fail(value)
}

function exactToIntegral(from: DataType, to: DataType, mode: CastMode): Convert {
  const scale = from.kind === 'decimal' ? from.scale : 0
  const [fits, wrap] = [rangeTestOf(to), wrapperOf(to)]
  const fail = failWith(mode, (value: Long) => castOverflow(formatDecimal(value, scale), from, to))
  return (value: Long) => {
    const whole = rescale(value, scale, 0, 'down')
    return fits(whole) ? whole : mode === 'legacy' ? wrap(whole) : fail(value)
  }
}

/** Rounds half up to `to`; what does not fit fails as `mode` says. */
export function decimalFitter(to: DecimalType, mode: CastMode): (value: ScaledInteger) => Long | null {
  const fail = failWith(mode, ({ unscaled, scale }: ScaledInteger) =>
    decimalOverflow(formatDecimal(unscaled, scale), to),
  )
  return (value) => fitDecimal(value, to.precision, to.scale) ?? fail(value)
}

function toDecimal(from: DataType, to: DecimalType, mode: CastMode): Convert {
  const fit = decimalFitter(to, mode)
  if (from.kind === 'string') return textToDecimal(to, mode)
  if (from.kind === 'boolean') return (value: boolean) => fit({ unscaled: Number(value), scale: 0 })
  if (isFloating(from)) {
    // NaN and the infinities become null in every mode.
    return (value: number) => (Number.isFinite(value) ? fit(parseDecimal(javaDoubleText(value))!) : null)
  }
  const scale = from.kind === 'decimal' ? from.scale : 0
  return (unscaled: Long) => fit({ unscaled, scale })
}

function textToDecimal(to: DecimalType, mode: CastMode): Convert {
  const fit = decimalFitter(to, mode)
  const malformed = failWith(mode, (text: string) => malformedText(text, to))
  const tooLarge = failWith(mode, (text: string) => {
    const message = `${text} has more than ${MAX_DECIMAL_PRECISION} digits before the point, which no DECIMAL holds.`
    return new ArithmeticException('NUMERIC_OUT_OF_SUPPORTED_RANGE', message, { parameters: { value: text } })
  })
  return (text: string) => {
    const value = parseDecimal(trimControl(text))
    if (!value) return malformed(text)
    return digitCount(value.unscaled) - value.scale > MAX_DECIMAL_PRECISION ? tooLarge(text) : fit(value)
  }
}
