import { PySparkKeyError } from '../../data/errors/exceptions'
import { isPlainObject, repr } from '../../data/js/repr'
import { type Pair, asPair } from '../engine/elements'
import { fractionFor, sampleElements, sampleRange, seedOf } from '../operators/sampling'
import { identityOf } from '../python/identity'
import { PythonRandom } from '../python/python-random'
import { badValue, expectBoolean, expectInteger, expectIterable, expectNonNegative } from '../rdd-arguments'
import { readOptions, wrongType } from '../rdd-arguments'
import { collect, count } from './rdd-collecting'
import { type Handle, OUR_CODE_IN_PLACE, transform } from './rdd-handle'

export type Seed = number | bigint
export type Fractions<K> = ReadonlyMap<K, number> | Readonly<Record<string, number>>

export interface SampleOptions {
  withReplacement?: boolean
  fraction?: number
  seed?: Seed
}

export interface TakeSampleOptions {
  withReplacement?: boolean
  num?: number
  seed?: Seed
}

export function sample<T>(rdd: Handle<T>, args: readonly unknown[]): Handle<T> {
  const options = readOptions<SampleOptions>('sample', args, 'withReplacement', 'fraction', 'seed')
  const withReplacement = expectBoolean('withReplacement', options.withReplacement)
  const fraction = expectNonNegative('fraction', options.fraction)
  const sampling = { withReplacement, fractionOf: () => fraction, seed: seedOf(options.seed) }
  return transform(rdd, 'sample', (input, partition) => sampleElements(input, partition, sampling), OUR_CODE_IN_PLACE)
}

export function takeSample<T>(rdd: Handle<T>, args: readonly unknown[]): T[] {
  const options = readOptions<TakeSampleOptions>('takeSample', args, 'withReplacement', 'num', 'seed')
  const withReplacement = expectBoolean('withReplacement', options.withReplacement)
  const num = expectInteger('num', options.num, 0)
  const seed = seedOf(options.seed)
  const total = num === 0 ? 0 : count(rdd)
  if (total === 0) return []
  const random = new PythonRandom(seed)
  if (!withReplacement && num >= total) return random.shuffle(collect(rdd))
  const fraction = fractionFor(num, total, withReplacement)
  let drawn = collect(sample(rdd, [withReplacement, fraction, seed]))
  while (drawn.length < num) drawn = collect(sample(rdd, [withReplacement, fraction, random.nextSeed()]))
  return random.shuffle(drawn).slice(0, num)
}

export function randomSplit<T>(rdd: Handle<T>, weights: readonly number[], args: readonly unknown[]): Handle<T>[] {
  const seed = seedOf(readOptions<{ seed?: Seed }>('randomSplit', args, 'seed').seed)
  const shares = Array.from(expectIterable('weights', weights), (weight) => expectNonNegative('Each weight', weight))
  const total = shares.reduce((sum, share) => sum + share, 0)
  if (total === 0) throw badValue('At least one weight must be more than 0.')
  let reached = 0
  return shares.map((share) => {
    const [lower, upper] = [reached, (reached += share / total)]
    return transform(
      rdd,
      'randomSplit',
      (input, index) => sampleRange(input, index, seed, lower, upper),
      OUR_CODE_IN_PLACE,
    )
  })
}

export function sampleByKey<K, V>(
  rdd: Handle<Pair<K, V>>,
  withReplacement: boolean,
  fractions: Fractions<K>,
  args: readonly unknown[],
): Handle<[K, V]> {
  const sampling = {
    withReplacement: expectBoolean('withReplacement', withReplacement),
    fractionOf: fractionByKey(fractions),
    seed: seedOf(readOptions<{ seed?: Seed }>('sampleByKey', args, 'seed').seed),
  }
  const pairs = rdd as Handle<[K, V]>
  return transform(
    pairs,
    'sampleByKey',
    (input, index) => sampleElements<[K, V]>(input, index, sampling),
    OUR_CODE_IN_PLACE,
  )
}

/** An object's keys are text, so with one a key is looked up by its text. */
function fractionByKey<K>(fractions: Fractions<K>): (pair: Pair<K, unknown>) => number {
  const byText = isPlainObject(fractions)
  if (!byText && !(fractions instanceof Map)) throw wrongType('fractions', 'a Map or an object', fractions)
  const entries: [unknown, unknown][] = byText ? Object.entries(fractions) : [...(fractions as Map<K, number>)]
  const rates = new Map(entries.map(([key, rate]) => [identityOf(key), expectNonNegative('Each fraction', rate)]))
  return (pair) => {
    const [key] = asPair(pair)
    const rate = rates.get(identityOf(byText ? String(key) : key))
    if (rate === undefined)
      throw new PySparkKeyError('KEY_NOT_EXISTS', `sampleByKey has no fraction for the key ${repr(key)}.`)
    return rate
  }
}
