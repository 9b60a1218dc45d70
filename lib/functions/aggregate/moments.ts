import { DOUBLE } from '../../data/types/data-types'
import type { Aggregator } from '../definition'
import { onTuple } from './aggregators'

// Welford's updates and Chan's merges. The operations come in Spark's order, so that the last digit agrees too.

/** The count, the mean, and the sums of the second to fourth powers of the deviations. */
export type Moments = [n: number, mean: number, m2: number, m3: number, m4: number]
/** `ck` is the sum of the products of the deviations; `xMk` and `yMk` the sums of their squares. */
export type CoMoments = [n: number, xMean: number, yMean: number, ck: number, xMk: number, yMk: number]

export const MOMENT_TYPES = Array.from({ length: 5 }, () => DOUBLE)
export const CO_MOMENT_TYPES = Array.from({ length: 6 }, () => DOUBLE)

function addValue(state: Moments, value: number): Moments {
  const delta = value - state[1]
  const deltaN = delta / ++state[0]
  const delta2 = delta * delta
  const deltaN2 = deltaN * deltaN
  state[1] += deltaN
  state[2] += delta * (delta - deltaN)
  state[3] = state[3] - 3 * deltaN * state[2] + delta * (delta2 - deltaN2)
  state[4] = state[4] - 4 * deltaN * state[3] - 6 * deltaN2 * state[2] + delta * (delta * delta2 - deltaN * deltaN2)
  return state
}

function mergeMoments([n1, mean1, a2, a3, a4]: Moments, [n2, mean2, b2, b3, b4]: Moments): Moments {
  const n = n1 + n2
  const delta = mean2 - mean1
  const deltaN = n === 0 ? 0 : delta / n
  return [
    n,
    mean1 + deltaN * n2,
    a2 + b2 + delta * deltaN * n1 * n2,
    a3 + b3 + deltaN * deltaN * delta * n1 * n2 * (n1 - n2) + 3 * deltaN * (n1 * b2 - n2 * a2),
    a4 +
      b4 +
      deltaN * deltaN * deltaN * delta * n1 * n2 * (n1 * n1 - n1 * n2 + n2 * n2) +
      6 * deltaN * deltaN * (n1 * n1 * b2 + n2 * n2 * a2) +
      4 * deltaN * (n1 * b3 - n2 * a3),
  ]
}

/** `statistic` is given at least one row. */
export function momentAggregator(statistic: (moments: Moments) => number | null): Aggregator<Moments> {
  return onTuple<Moments>({
    create: () => [0, 0, 0, 0, 0],
    update: addValue,
    merge: mergeMoments,
    finish: (moments) => (moments[0] === 0 ? null : statistic(moments)),
  })
}

function addPair(state: CoMoments, x: number, y: number): CoMoments {
  const n = ++state[0]
  const dx = x - state[1]
  const dy = y - state[2]
  state[1] += dx / n
  state[2] += dy / n
  state[3] += dx * (y - state[2])
  state[4] += dx * (x - state[1])
  state[5] += dy * (y - state[2])
  return state
}

function mergeCoMoments([n1, x1, y1, ck1, xMk1, yMk1]: CoMoments, [n2, x2, y2, ck2, xMk2, yMk2]: CoMoments): CoMoments {
  const n = n1 + n2
  const [dx, dy] = [x2 - x1, y2 - y1]
  const [dxN, dyN] = n === 0 ? [0, 0] : [dx / n, dy / n]
  return [
    n,
    x1 + dxN * n2,
    y1 + dyN * n2,
    ck1 + ck2 + dx * dyN * n1 * n2,
    xMk1 + xMk2 + dx * dxN * n1 * n2,
    yMk1 + yMk2 + dy * dyN * n1 * n2,
  ]
}

/** Takes x, then y. `statistic` is given at least one row. */
export function coMomentAggregator(statistic: (moments: CoMoments) => number | null): Aggregator<CoMoments> {
  return onTuple<CoMoments>({
    create: () => [0, 0, 0, 0, 0, 0],
    update: addPair,
    merge: mergeCoMoments,
    finish: (moments) => (moments[0] === 0 ? null : statistic(moments)),
  })
}

/** Takes y, then x, as the `regr_` functions do, and keeps the variance of x as `Moments` would. */
export function regressionAggregator(statistic: (moments: CoMoments) => number | null): Aggregator<CoMoments> {
  return {
    ...coMomentAggregator(statistic),
    update(state, y: number, x: number) {
      const dx = x - state[1]
      const xMk = state[4] + dx * (dx - dx / (state[0] + 1))
      addPair(state, x, y)[4] = xMk
      return state
    },
  }
}
