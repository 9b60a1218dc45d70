import { Decimal } from '../../data/js/decimal'
import { Double, double, isWhole } from '../../data/js/double'
import { repr, typeNameOf } from '../../data/js/repr'
import { isNumeric } from '../../rdd/python/python-compare'
import { TypeError, ValueError, ZeroDivisionError } from './errors'
import type { Value } from './value'

export function isFloat(value: unknown): boolean {
  return value instanceof Double || (typeof value === 'number' && !isWhole(value))
}

/** A float that stays one where its type is not known: a whole one is marked. */
export function asFloat(value: number): number | Double {
  return Number.isSafeInteger(value) ? double(value) : value
}

export function asInt(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value
}

function numberOf(value: unknown, caller: string): number {
  if (isNumeric(value)) return Number(value)
  throw new TypeError(`${caller}() needs a string or a number, not ${typeNameOf(value)}`)
}

const PREFIXED_BASES: Readonly<Record<string, number>> = { b: 2, o: 8, x: 16 }

/** Python's `int`. A base of 0 is read from the text's prefix. Past 2^53 it gives a `bigint`, which `+` with a number refuses. */
export function int(value: unknown, givenBase = 10): number {
  if (typeof value !== 'string') {
    if (typeof value === 'bigint') return asInt(value) as number
    const number = numberOf(value, 'int')
    if (!Number.isFinite(number)) throw new ValueError(`cannot convert float ${repr(number)} to integer`)
    return Math.trunc(number) + 0
  }
  const text = value.trim().replace(/(?<=\w)_(?=\w)/g, '')
  const prefixed = PREFIXED_BASES[/^[+-]?0([box])/i.exec(text)?.[1].toLowerCase() ?? '']
  const base = givenBase || (prefixed ?? 10)
  const digits = base === prefixed ? text.replace(/0[box]/i, '') : text
  const isValid =
    /^[+-]?[\da-z]+$/i.test(digits) && [...digits.replace(/^[+-]/, '')].every((c) => parseInt(c, 36) < base)
  if (!isValid) throw new ValueError(`invalid literal for int() with base ${givenBase}: ${repr(value)}`)
  const rough = parseInt(digits, base) + 0
  if (Number.isSafeInteger(rough)) return rough
  const size = [...digits.replace(/^[+-]/, '')].reduce((all, c) => all * BigInt(base) + BigInt(parseInt(c, 36)), 0n)
  return (rough < 0 ? -size : size) as never
}

export function float(value: unknown): number {
  if (typeof value !== 'string') return numberOf(value, 'float')
  const text = value.trim().replace(/(?<=\d)_(?=\d)/g, '')
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text)
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity
  if (/^[+-]?nan$/i.test(text)) return NaN
  throw new ValueError(`could not convert string to float: ${repr(value)}`)
}

/** `a / b`, which throws on zero. */
export function divide(a: number, b: number): number {
  if (b === 0) throw new ZeroDivisionError('division by zero')
  return a / b
}

/** `a % b`, which has the sign of `b`. */
export function modulo(a: number, b: number): number {
  if (b === 0) throw new ZeroDivisionError('integer modulo by zero')
  const rest = a % b
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0
}

/** `a // b`. */
export function floorDivide(a: number, b: number): number {
  if (b === 0) throw new ZeroDivisionError('integer division or modulo by zero')
  return Math.round((a - modulo(a, b)) / b) + 0
}

/** The exact value of a finite number. */
export function exactDecimal(value: unknown): Decimal {
  if (value instanceof Decimal) return value
  if (typeof value === 'bigint' || Number.isInteger(Number(value))) return Decimal(BigInt(value as number))
  let [scaled, places] = [Number(value), 0]
  for (; !Number.isInteger(scaled); places++) scaled *= 2
  return Decimal(`${BigInt(scaled) * 5n ** BigInt(places)}e${-places}`)
}

/** To a number of places, with ties going to the even digit. */
export function roundDecimal({ unscaled, scale }: Decimal, places: number): Decimal {
  if (places >= scale) return Decimal(`${unscaled * 10n ** BigInt(places - scale)}e${-places}`)
  const unit = 10n ** BigInt(scale - places)
  const size = unscaled < 0n ? -unscaled : unscaled
  const [whole, twiceRest] = [size / unit, (size % unit) * 2n]
  const rounded = twiceRest > unit || (twiceRest === unit && whole % 2n === 1n) ? whole + 1n : whole
  return Decimal(`${unscaled < 0n ? -rounded : rounded}e${-places}`)
}

/** Python's `round` of a number, whose ties go to the even digit. */
export function roundNumber(value: number, places = 0): number {
  return Number.isFinite(value) ? roundDecimal(exactDecimal(value), places).toNumber() : value
}

/** Python's `round` of a value of any numeric type. */
export function round(value: unknown, places?: number | null): Value {
  if (value instanceof Decimal && typeof places === 'number') return roundDecimal(value, places)
  const rounded = roundNumber(numberOf(value, 'round'), places ?? 0)
  return typeof places === 'number' && isFloat(value) ? asFloat(rounded) : rounded
}

/** `value.quantize(unit, rounding)`. */
export function quantize(value: Decimal, { scale }: Decimal, rounding = 'ROUND_HALF_EVEN'): Decimal {
  if (rounding === 'ROUND_HALF_EVEN' || scale >= value.scale) return roundDecimal(value, scale)
  const unit = 10n ** BigInt(value.scale - scale)
  const sign = value.unscaled < 0n ? -1n : 1n
  const lift = { ROUND_HALF_UP: unit / 2n, ROUND_UP: unit - 1n, ROUND_DOWN: 0n }[rounding]
  if (lift === undefined) throw new ValueError(`the rounding ${rounding} is not supported`)
  return Decimal(`${(value.unscaled + sign * lift) / unit}e${-scale}`)
}

/** A root or a logarithm, which Python refuses where JavaScript gives NaN or an infinity. */
export function inDomain(f: (x: number) => number, value: unknown): number {
  if (!isNumeric(value)) throw new TypeError(`must be real number, not ${typeNameOf(value)}`)
  const result = f(Number(value))
  if (!Number.isFinite(result) && Number.isFinite(Number(value))) throw new ValueError('math domain error')
  return result
}

export function isclose(a: number, b: number, { rel_tol = 1e-9, abs_tol = 0 } = {}): boolean {
  const gap = Math.abs(a - b)
  return +a === +b || (gap < Infinity && gap <= Math.max(rel_tol * Math.max(Math.abs(a), Math.abs(b)), abs_tol))
}

export function factorial(n: number): Value {
  if (n < 0) throw new ValueError('factorial() not defined for negative values')
  let product = 1n
  for (let i = 2n; i <= n; i++) product *= i
  return asInt(product)
}
