import { PySparkValueError } from '../../data/errors/exceptions'
import { Double } from '../../data/js/double'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { expectBoolean, expectNumber, illegalArgument, keywords, seedOrRandom, wrongType } from '../facade-arguments'

export interface SampleOptions {
  readonly withReplacement?: boolean
  readonly fraction?: number | Double
  readonly seed?: number | bigint
}

/** Spark lets a sum of fractions pass 1 by this much. */
const ROUNDING = 1e-6

/** `withReplacement` may be left out from the front, as in PySpark. */
export function sampled(child: UnresolvedPlan, first: unknown, second: unknown, third: unknown): UnresolvedPlan {
  const startsWithFraction = typeof first === 'number' || first instanceof Double
  const given = startsWithFraction
    ? keywords<SampleOptions>(
        'sample',
        { fraction: first, seed: second, options: third },
        { extra: ['withReplacement'] },
      )
    : keywords<SampleOptions>('sample', { withReplacement: first, fraction: second, seed: third })
  const withReplacement = expectBoolean('withReplacement', given.withReplacement ?? false)
  const fraction = expectNumber('fraction', given.fraction)
  if (fraction < -ROUNDING || (!withReplacement && fraction > 1 + ROUNDING)) {
    throw illegalArgument(`fraction must be ${withReplacement ? 'at least 0' : 'from 0 to 1'}, not ${fraction}.`)
  }
  return { kind: 'Sample', child, lowerBound: 0, upperBound: fraction, withReplacement, seed: seedOrRandom(given.seed) }
}

export function splitRandomly(child: UnresolvedPlan, given: unknown, givenSeed: unknown): UnresolvedPlan[] {
  if (!Array.isArray(given)) throw wrongType('weights', 'an array of numbers', given)
  const weights = given.map((weight) => expectNumber('A weight', weight))
  if (weights.some((weight) => weight < 0)) throw new PySparkValueError('VALUE_NOT_POSITIVE', 'A weight is negative.')
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  if (!(total > 0 && total < Infinity)) throw illegalArgument(`The weights must have a positive sum, not ${total}.`)
  const common = { child, withReplacement: false, seed: seedOrRandom(givenSeed), deterministicOrder: true }
  let reached = 0
  return weights.map((weight) => ({
    kind: 'Sample',
    ...common,
    lowerBound: reached,
    upperBound: (reached += weight / total),
  }))
}
