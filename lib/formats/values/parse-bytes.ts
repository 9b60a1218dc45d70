/**
 * The common spellings of numbers and dates, read without making a string. Each gives NaN for any other text, which
 * must then go to `textParser`; where one gives a value, it is the one that `textParser` would.
 */
import { daysFromCivil, isValidDate } from '../../semantics/time/calendar'

const MINUS = 45
const POINT = 46
const ZERO = 48
/** Any integer of this many digits is exact as a double. */
const EXACT_DIGITS = 15
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`))

/** `-123`. */
export function plainInteger(bytes: Uint8Array, start: number, end: number): number {
  const negative = bytes[start] === MINUS
  let at = negative ? start + 1 : start
  if (at >= end || end - at > EXACT_DIGITS) return NaN
  let value = 0
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO
    if (digit >>> 0 > 9) return NaN
    value = value * 10 + digit
  }
  return negative ? 0 - value : value
}

/** `-1.25`, as a double if `scale` is negative, and otherwise unscaled. Both operands are exact, so one rounding is made. */
export function plainFraction(bytes: Uint8Array, start: number, end: number, scale: number): number {
  const negative = bytes[start] === MINUS
  const first = negative ? start + 1 : start
  let point = -1
  let value = 0
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO
    if (digit >>> 0 <= 9) value = value * 10 + digit
    else if (digit === POINT - ZERO && point < 0 && at + 1 < end) point = at
    else return NaN
  }
  const places = point < 0 ? 0 : end - point - 1
  const digits = end - first - (point < 0 ? 0 : 1)
  if (digits <= 0 || digits > EXACT_DIGITS) return NaN
  if (scale < 0) return (negative ? -value : value) / POWERS_OF_TEN[places]
  if (places > scale || digits + scale - places > EXACT_DIGITS) return NaN
  return (negative ? 0 - value : value) * POWERS_OF_TEN[scale - places]
}

/** `2024-02-29`, as days. */
export function plainDate(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN
  const century = twoDigits(bytes, start)
  const years = twoDigits(bytes, start + 2)
  const month = twoDigits(bytes, start + 5)
  const day = twoDigits(bytes, start + 8)
  if ((century | years | month | day) < 0) return NaN
  const key = (((century * 100 + years) * 100 + month) << 7) | day
  const slot = 2 * ((years * 372 + month * 31 + day) & (DATE_SLOTS - 1))
  if (knownDates[slot] !== key) {
    if (!isValidDate(century * 100 + years, month, day)) return NaN
    knownDates[slot] = key
    knownDates[slot + 1] = daysFromCivil(century * 100 + years, month, day)
  }
  return knownDates[slot + 1]
}

/** Dates repeat, and the calendar's arithmetic is slow, so recent ones are kept: their digits, then their days. */
const DATE_SLOTS = 8192
const knownDates = new Int32Array(2 * DATE_SLOTS).fill(-1)

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO
  const ones = bytes[at + 1] - ZERO
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -1 : tens * 10 + ones
}
