import { digitCount, rescale, type ScaledInteger } from '../../data/values/decimal-math'
import { toLong } from '../../data/values/long'

/** Spark divides the range in decimals of this many digits, whose rounding errors decide ties. */
const PRECISION = 34

/** The values at which `lower..upper` is cut into at most `count` ranges, exactly where Spark cuts it. */
export function splitPoints(lower: bigint, upper: bigint, count: number): bigint[] {
  const parts = upper - lower < count ? upper - lower : BigInt(count)
  const share = (bound: bigint): bigint => atScale(divide(whole(bound), parts), 18, 'half_even')
  const exactStride = rounded(share(upper) - share(lower), 18)
  const stride = atScale(exactStride, 0, 'down')
  // What the whole strides leave over is shared between the first range and the last.
  const fraction = rounded(atScale(exactStride, 18, 'down') - stride * 10n ** 18n, 18)
  const lostStrides = divide(multiply(fraction, parts), stride || 1n)
  const start = lower + atScale(multiply(divide(lostStrides, 2n), stride), 0, 'half_up')
  return Array.from({ length: Number(parts) - 1 }, (_, i) => start + BigInt(i + 1) * stride)
}

function whole(value: bigint): ScaledInteger {
  return { unscaled: toLong(value), scale: 0 }
}

function atScale({ unscaled, scale }: ScaledInteger, to: number, mode: 'half_even' | 'half_up' | 'down'): bigint {
  return BigInt(rescale(unscaled, scale, to, mode))
}

function rounded(exact: bigint, scale: number): ScaledInteger {
  const unscaled = toLong(exact)
  const kept = scale - Math.max(0, digitCount(unscaled) - PRECISION)
  return { unscaled: rescale(unscaled, scale, kept, 'half_even'), scale: kept }
}

function multiply({ unscaled, scale }: ScaledInteger, factor: bigint): ScaledInteger {
  return rounded(BigInt(unscaled) * factor, scale)
}

/** The quotient is taken to so many more digits than are kept that cutting it off cannot make or hide a tie. */
function divide({ unscaled, scale }: ScaledInteger, divisor: bigint): ScaledInteger {
  const extra = 3 * PRECISION
  return rounded((BigInt(unscaled) * 10n ** BigInt(extra)) / divisor, scale + extra)
}
