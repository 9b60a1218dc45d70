/** Digits without trailing zeros, and the power of ten of the first. */
type Digits = readonly [digits: string, exponent: number]

const BITS = new DataView(new ArrayBuffer(8))
const DOUBLE_PRECISION = 53
const FLOAT_PRECISION = 24

/** Java's `Double.toString`: `1.0`, `1.0E10`, `-0.0`. */
export function javaDoubleText(value: number): string {
  const size = Math.abs(value)
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value)
  // Between these bounds Java's digits are the shortest ones, which JavaScript finds much sooner.
  return layOut(value, size > 1e-7 && size < 2 ** 53 ? shortestDigits : (x) => javaDigits(x, DOUBLE_PRECISION, -1074))
}

/** Java's `Float.toString`. */
export function javaFloatText(value: number): string {
  return layOut(value, (x) => javaDigits(x, FLOAT_PRECISION, -149))
}

function layOut(value: number, digitsOf: (positive: number) => Digits): string {
  if (!Number.isFinite(value)) return String(value)
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const [digits, exponent] = digitsOf(Math.abs(value))
  const sign = value < 0 ? '-' : ''
  if (exponent < -3 || exponent >= 7) return `${sign}${digits[0]}.${digits.slice(1) || 0}E${exponent}`
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`
  return `${sign}${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || 0}`
}

function shortestDigits(value: number): Digits {
  const [mantissa, exponent] = value.toExponential().split('e')
  return [mantissa.replace('.', ''), Number(exponent)]
}

function digitsOfInteger(integer: bigint, power: number): Digits {
  const text = String(integer)
  return [text.replace(/0+$/, ''), text.length - 1 + power]
}

/** `value` as significand × 2^unit, where 2^unit is the gap to the next number of its precision. */
function decompose(value: number, precision: number, leastUnit: number): { significand: bigint; unit: number } {
  BITS.setFloat64(0, value)
  const unit = Math.max((BITS.getUint16(0) >> 4) - 1023 - (precision - 1), leastUnit)
  return { significand: BigInt(value / 2 ** unit), unit }
}

/**
 * The digits that Java 17 prints. They identify the number but are not always the shortest that do: 2e23 comes out as
 * 1.9999999999999998E23, and the float 2^31 as 2.14748365E9.
 */
function javaDigits(value: number, precision: number, leastUnit: number): Digits {
  const { significand, unit } = decompose(value, precision, leastUnit)
  if (Number.isInteger(value) && value < 2 ** 63) {
    // An integer is printed whole, apart from the digits that lie within a quarter of the gap.
    const dropped = unit > 2 ? String(2n ** BigInt(unit - 2)).length - 1 : 0
    const step = 10n ** BigInt(dropped)
    return digitsOfInteger((BigInt(value) + step / 2n) / step, dropped)
  }
  // rest / divisor is the part still to print and margin / divisor is half the gap, both in units of the next digit.
  let exponent = shortestDigits(value)[1]
  const scale = 2n ** BigInt(Math.max(unit, 0)) * 10n ** BigInt(Math.max(-exponent, 0))
  const divisor = 4n * 2n ** BigInt(Math.max(-unit, 0)) * 10n ** BigInt(Math.max(exponent, 0))
  let rest = 4n * significand * scale
  let margin = (significand & (significand - 1n)) === 0n ? scale : 2n * scale
  // With an exponent, Java always works out a second digit.
  const leastDigits = exponent < -3 || exponent >= 8 ? 2 : 1
  for (let digits = 0n, count = 1; ; count++, exponent--, rest *= 10n, margin *= 10n) {
    digits = digits * 10n + rest / divisor
    rest %= divisor
    const low = rest < margin
    const high = rest + margin > divisor
    if (count < leastDigits || !(low || high)) continue
    const up = high && (!low || 2n * rest > divisor || (2n * rest === divisor && digits % 2n === 1n))
    return digitsOfInteger(up ? digits + 1n : digits, exponent)
  }
}

/** JSON has no NaN or infinity, so Spark writes them as strings. */
export function floatJson(value: number, spell: (value: number) => string = javaDoubleText): string {
  return Number.isFinite(value) ? spell(value) : `"${value}"`
}
