import { parseDigits } from '../../data/values/decimal-math'
import type { Long } from '../../data/values/long'

/** Drops the ASCII spaces and control characters at both ends, as Spark does before it reads a value. */
export function trimControl(text: string): string {
  let start = 0
  let end = text.length
  while (start < end && isBlank(text.charCodeAt(start))) start++
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--
  return text.slice(start, end)
}

function isBlank(unit: number): boolean {
  return unit <= 0x20 || unit === 0x7f
}

const INTEGER = /^[+-]?\d+$/
const WITH_FRACTION = /^([+-]?\d*)\.\d*$/

/** With `dropFraction`, as outside ANSI mode, `1.9` reads as 1. The range is not checked. */
export function parseInteger(text: string, dropFraction: boolean): Long | undefined {
  const trimmed = trimControl(text)
  if (INTEGER.test(trimmed)) return parseDigits(trimmed)
  const whole = dropFraction ? WITH_FRACTION.exec(trimmed)?.[1] : undefined
  if (whole === undefined) return undefined
  return INTEGER.test(whole) ? parseDigits(whole) : 0
}

const DECIMAL_FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[df]?$/i
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i

/** What Java's `parseDouble` reads, and Spark's words for infinity and NaN. */
export function parseDouble(text: string): number | undefined {
  const trimmed = trimControl(text)
  if (DECIMAL_FLOAT.test(trimmed)) return parseFloat(trimmed)
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed[0] === '-' ? -Infinity : Infinity
  if (/^nan$/i.test(trimmed) || /^[+-]NaN$/.test(trimmed)) return NaN
  const hex = HEX_FLOAT.exec(trimmed)
  if (!hex) return undefined
  const [, sign, whole, fraction = '', exponent] = hex
  const significand = (sign === '-' ? -1 : 1) * Number(BigInt(`0x${whole}${fraction}`))
  return significand === 0 ? significand : (significand / 16 ** fraction.length) * 2 ** Number(exponent)
}

export function parseBoolean(text: string): boolean | undefined {
  const word = trimControl(text)
  if (/^(t|true|y|yes|1)$/i.test(word)) return true
  return /^(f|false|n|no|0)$/i.test(word) ? false : undefined
}
