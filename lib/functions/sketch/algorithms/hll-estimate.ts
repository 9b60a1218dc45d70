import { COUPON_COUNTS, ITEMS_BY_COUPONS, RAW_ESTIMATES, STRIDES } from './hll-curves'
import type { Registers } from './hll-registers'

const EULER_GAMMA = 0.5772156649015329
const SMALL_CORRECTIONS = [0.673, 0.697, 0.709]
const SMALL_CROSSOVERS = [0.718, 0.672]

/** The cubic through the four points nearest to `x`. */
function interpolate(xs: readonly number[], yAt: (index: number) => number, x: number): number {
  const below = xs.findLastIndex((known) => known <= x)
  const first = Math.max(0, Math.min(below - 1, xs.length - 4))
  const points = [first, first + 1, first + 2, first + 3]
  const spread = (from: number, point: number): number =>
    points.reduce((product, other) => (other === point ? product : product * (from - xs[other])), 1)
  return points.reduce((sum, point) => sum + (yAt(point) * spread(x, point)) / spread(xs[point], point), 0)
}

function harmonicNumber(n: number): number {
  if (n < 25) return n === 0 ? 0 : harmonicNumber(n - 1) + 1 / n
  const s = 1 / (n * n)
  return Math.log(n) + EULER_GAMMA + 1 / (2 * n) - s / 12 + s ** 2 / 120 - s ** 3 / 252 + s ** 4 / 240
}

/** For registers that were merged, and so have no history: the raw estimate less its bias, or else linear counting. */
function compositeEstimate(lgK: number, { sums, minimum, atMinimum }: Registers): number {
  const k = 2 ** lgK
  const raw = ((SMALL_CORRECTIONS[lgK - 4] ?? 0.7213 / (1 + 1.079 / k)) * k * k) / (sums[0] + sums[1])
  const [curve, stride] = [RAW_ESTIMATES[lgK - 4], STRIDES[lgK - 4]]
  const last = curve.length - 1
  if (raw < curve[0]) return 0
  if (raw > curve[last]) return raw * ((stride * last) / curve[last])
  const unbiased = interpolate(curve, (index) => stride * index, raw)
  if (unbiased > 3 * k) return unbiased
  const untouched = minimum === 0 ? atMinimum : 0
  const linear = k * (untouched === 0 ? Math.log(2 * k) : harmonicNumber(k) - harmonicNumber(untouched))
  return (unbiased + linear) / 2 > (SMALL_CROSSOVERS[lgK - 4] ?? 0.64) * k ? unbiased : linear
}

export function couponEstimate(count: number): number {
  const items = interpolate(COUPON_COUNTS, (index) => ITEMS_BY_COUPONS[index], count)
  return Math.max(items, count)
}

export function hllEstimate({ lgK, registers, count }: { lgK: number; registers?: Registers; count: number }): number {
  if (!registers) return couponEstimate(count)
  return registers.merged ? compositeEstimate(lgK, registers) : registers.runningEstimate
}
