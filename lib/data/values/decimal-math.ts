import { addLongs, divideLongs, type Long, multiplyLongs, remainderOfLongs, toLong } from './long'

/** Arithmetic on decimals held as unscaled integers. Values that are safe integers never touch `bigint`. */
export interface ScaledInteger {
  readonly unscaled: Long
  /** Negative when the text had a large exponent: 1e3 is 1 at scale -3. */
  readonly scale: number
}

export type RoundingMode = 'half_up' | 'half_even' | 'down' | 'floor' | 'ceiling'

const POWERS_OF_TEN: readonly Long[] = Array.from({ length: 80 }, (_, n) => toLong(10n ** BigInt(n)))
/** The powers of ten that a double holds exactly. */
const EXACT_DOUBLE_POWERS = Array.from({ length: 23 }, (_, n) => Number(`1e${n}`))

export function powerOfTen(exponent: number): Long {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent)
}

export function negateLong(value: Long): Long {
  return typeof value === 'number' ? 0 - value : -value
}

export function absLong(value: Long): Long {
  return value < 0 ? negateLong(value) : value
}

/** The number of digits; 1 for zero. */
export function digitCount(value: Long): number {
  return String(absLong(value)).length
}

export function fitsPrecision(unscaled: Long, precision: number): boolean {
  if (typeof unscaled === 'number' && precision > 15) return true
  return absLong(unscaled) < powerOfTen(precision)
}

/** `a / b` rounded to an integer. `b` is not 0. */
export function divideRounded(a: Long, b: Long, mode: RoundingMode = 'half_up'): Long {
  const quotient = divideLongs(a, b)
  const remainder = remainderOfLongs(a, b)
  if (remainder === 0 || mode === 'down') return quotient
  const sign = a < 0 === b < 0 ? 1 : -1
  if (mode === 'floor') return sign < 0 ? addLongs(quotient, -1) : quotient
  if (mode === 'ceiling') return sign > 0 ? addLongs(quotient, 1) : quotient
  const twice = multiplyLongs(absLong(remainder), 2)
  const divisor = absLong(b)
  const away = twice === divisor ? mode === 'half_up' || remainderOfLongs(quotient, 2) !== 0 : twice > divisor
  return away ? addLongs(quotient, sign) : quotient
}

/** The same number at another scale, rounded if digits are dropped. */
export function rescale(unscaled: Long, from: number, to: number, mode: RoundingMode = 'half_up'): Long {
  if (from === to || unscaled === 0) return unscaled
  if (to > from) return multiplyLongs(unscaled, powerOfTen(to - from))
  // Dropping more digits than there are rounds the same way however many more, so 1e-999999999 costs nothing.
  const dropped = from - to < POWERS_OF_TEN.length ? from - to : Math.min(from - to, digitCount(unscaled) + 1)
  return divideRounded(unscaled, powerOfTen(dropped), mode)
}

/** The unscaled value in decimal(precision, scale), rounded half up; `undefined` if it does not fit. */
export function fitDecimal(value: ScaledInteger, precision: number, scale: number): Long | undefined {
  if (value.unscaled !== 0 && scale - value.scale > precision) return undefined
  const unscaled = rescale(value.unscaled, value.scale, scale)
  return fitsPrecision(unscaled, precision) ? unscaled : undefined
}

/** Reads an optional sign and digits. */
export function parseDigits(digits: string): Long {
  return digits.length <= 15 ? Number(digits) + 0 : toLong(BigInt(digits))
}

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/

/** Reads `-12.50` or `1.5e3`, keeping trailing zeros, as Java's `BigDecimal` does. */
export function parseDecimal(text: string): ScaledInteger | undefined {
  const match = DECIMAL_TEXT.exec(text)
  if (!match) return undefined
  const [, sign, whole, fraction = '', exponent = '0'] = match
  const scale = fraction.length - Number(exponent)
  return Math.abs(scale) < 2 ** 31 ? { unscaled: parseDigits(sign + whole + fraction), scale } : undefined
}

/** Plain notation, with every digit of the scale: `-0.050`. */
export function formatDecimal(unscaled: Long, scale: number): string {
  if (scale <= 0) return String(unscaled) + (unscaled === 0 ? '' : '0'.repeat(-scale))
  const digits = String(absLong(unscaled)).padStart(scale + 1, '0')
  return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`
}

/** As `BigDecimal.toString`, which turns to an exponent below 1e-6 and for a negative scale. */
export function formatDecimalScientific(unscaled: Long, scale: number): string {
  const digits = String(absLong(unscaled))
  const exponent = digits.length - 1 - scale
  if (scale >= 0 && exponent >= -6) return formatDecimal(unscaled, scale)
  return `${formatDecimal(unscaled, digits.length - 1)}E${exponent > 0 ? '+' : ''}${exponent}`
}

/** The nearest double. */
export function decimalToDouble(unscaled: Long, scale: number): number {
  if (typeof unscaled === 'number' && scale >= 0 && scale <= 22) return unscaled / EXACT_DOUBLE_POWERS[scale]
  return Number(`${unscaled}e${-scale}`)
}

/** The shortest decimal that reads back as `value`; `undefined` for NaN and the infinities. */
export function decimalOfDouble(value: number): ScaledInteger | undefined {
  return Number.isSafeInteger(value) ? { unscaled: value + 0, scale: 0 } : parseDecimal(String(value))
}
