import { parseDigits } from '../data/values/decimal-math'
import { fitsInt64, type Long } from '../data/values/long'
import { parseDouble } from '../semantics/casts/parse-scalars'

/** As Java's `parseLong` and its narrower kin: no blanks and no fraction, unlike a cast. */
export function parseJavaInteger(text: string, bits: 8 | 16 | 32 | 64): Long | undefined {
  if (!/^[+-]?0*\d{1,19}$/.test(text)) return undefined
  const value = parseDigits(text)
  return (bits === 64 ? fitsInt64(value) : value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1)) ? value : undefined
}

/** As Java's `parseDouble`, which knows `NaN` and `Infinity` in that spelling only. */
export function parseJavaDouble(text: string): number | undefined {
  const value = parseDouble(text)
  return value === undefined || Number.isFinite(value) || /\d|NaN|Infinity/.test(text) ? value : undefined
}
