import { type Elements, filterElements, flatMapElements } from '../engine/elements'
import { PythonRandom } from '../python/python-random'
import { wrongType } from '../rdd-arguments'

/** From this mean on, PySpark counts arrivals by their waiting times. */
const LARGE_MEAN = 20

/** The user's seed, or a random one. */
export function seedOf(seed: unknown): bigint {
  if (seed === undefined || seed === null) return BigInt(Math.floor(Math.random() * 2 ** 53))
  if (typeof seed !== 'bigint' && !Number.isInteger(seed)) throw wrongType('seed', 'a whole number', seed)
  return BigInt(seed as number)
}

/** PySpark throws away ten draws, because neighbouring seeds start alike. */
function partitionRandom(seed: bigint, partition: number): PythonRandom {
  const random = new PythonRandom(seed ^ BigInt(partition))
  for (let i = 0; i < 10; i++) random.below(2)
  return random
}

export interface Sampling<T> {
  readonly withReplacement: boolean
  readonly fractionOf: (element: T) => number
  readonly seed: bigint
}

export function sampleElements<T>(input: Elements<T>, partition: number, sampling: Sampling<T>): Elements<T> {
  const { withReplacement, fractionOf, seed } = sampling
  const random = partitionRandom(seed, partition)
  if (!withReplacement) return filterElements(input, (element) => random.random() < fractionOf(element))
  return flatMapElements(input, (element) => new Array<T>(poisson(random, fractionOf(element))).fill(element))
}

/** The elements whose draw falls in [lower, upper). Ranges that do not overlap share no element. */
export function sampleRange<T>(
  input: Elements<T>,
  partition: number,
  seed: bigint,
  lower: number,
  upper: number,
): Elements<T> {
  const random = partitionRandom(seed, partition)
  return filterElements(input, () => {
    const draw = random.random()
    return lower <= draw && draw < upper
  })
}

function poisson(random: PythonRandom, mean: number): number {
  let count = 0
  if (mean < LARGE_MEAN) {
    const threshold = Math.exp(-mean)
    for (let product = random.random(); product > threshold; product *= random.random()) count++
    return count
  }
  const wait = (): number => -Math.log(1 - random.random()) / mean
  for (let time = wait(); time < 1; time += wait()) count++
  return count
}

/** A fraction at which one pass gives at least `wanted` of `total` elements, 9,999 times in 10,000. */
export function fractionFor(wanted: number, total: number, withReplacement: boolean): number {
  const fraction = wanted / total
  if (withReplacement) return fraction + (wanted < 12 ? 9 : 5) * Math.sqrt(fraction / total)
  const gamma = -Math.log(0.00005) / total
  return Math.min(1, fraction + gamma + Math.sqrt(gamma * gamma + 2 * gamma * fraction))
}
