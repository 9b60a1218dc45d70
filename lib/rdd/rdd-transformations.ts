import {
  countElements,
  filterElements,
  flatMapElements,
  foldElements,
  fromIterable,
  iteratorOf,
  mapElements,
} from './engine/elements'
import { cartesianLineage, coalesceLineage, unionLineage, zipLineage } from './engine/narrow'
import type { RddNode } from './engine/rdd-node'
import { repartitionLineage } from './engine/shuffle'
import { pipeElements, splitCommand } from './operators/pipe'
import { fractionFor, sampleElements, sampleRange, seedOf } from './operators/sampling'
import { PythonRandom } from './python/python-random'
import { calling } from './quick-functions'
import type { RDD } from './rdd'
import { OUR_CODE } from './rdd-actions'
import { type Optional, badValue, expectBoolean, expectFunction, expectInteger, expectIterable } from './rdd-arguments'
import { expectNonNegative, expectPartitionCount, expectString, readOptions, wrongType } from './rdd-arguments'
import { type Element, RDDBase } from './rdd-base'
import { RDDStatistics } from './rdd-statistics'

type Preserving = Optional<{ preservesPartitioning?: boolean }, ['preservesPartitioning']>
export type Seed = number | bigint

interface SampleOptions {
  withReplacement?: boolean
  fraction?: number
  seed?: Seed
}
interface TakeSampleOptions {
  withReplacement?: boolean
  num?: number
  seed?: Seed
}
interface CoalesceOptions {
  numPartitions?: number
  shuffle?: boolean
}
interface PipeOptions {
  /** The command's whole environment. */
  env?: Readonly<Record<string, string>>
  /** Whether an exit status other than 0 fails the task. */
  checkCode?: boolean
}

/** What `barrier()` gives. */
export type RDDBarrier<T> = Pick<RDD<T>, 'mapPartitions' | 'mapPartitionsWithIndex'>

export const OUR_CODE_IN_PLACE = { runsUserCode: false, preservesPartitioning: true }

/** The transformations that treat elements as wholes. */
export abstract class RDDTransformations<T> extends RDDStatistics<T> {
  /** Applies `f` to each element. */
  map<U extends Element>(f: (element: T) => U, ...args: Preserving): RDD<U> {
    expectFunction('f', f)
    return this.transform('map', (input) => mapElements(input, f), { ...preserving('map', args), ...calling(f) })
  }

  /** Applies `f` to each element, and joins what it gives. */
  flatMap<U extends Element>(f: (element: T) => Iterable<U>, ...args: Preserving): RDD<U> {
    expectFunction('f', f)
    return this.transform('flatMap', (input) => flatMapElements(input, f), {
      ...preserving('flatMap', args),
      ...calling(f),
    })
  }

  /** Keeps the elements for which `f` is truthy. */
  filter<U extends T>(f: (element: T) => element is U): RDD<U>
  filter(f: (element: T) => unknown): RDD<T>
  filter(f: (element: T) => unknown): RDD<T> {
    expectFunction('f', f)
    return this.transform('filter', (input) => filterElements(input, f), { preservesPartitioning: true, ...calling(f) })
  }

  /** Applies `f` to each partition's elements. It returns an iterable, or is a generator. */
  mapPartitions<U extends Element>(f: (elements: IterableIterator<T>) => Iterable<U>, ...args: Preserving): RDD<U> {
    expectFunction('f', f)
    return this.#mapPartitions('mapPartitions', (_, elements) => f(elements), args)
  }

  /** As `mapPartitions`, with the partition's index first. */
  mapPartitionsWithIndex<U extends Element>(
    f: (index: number, elements: IterableIterator<T>) => Iterable<U>,
    ...args: Preserving
  ): RDD<U> {
    return this.#mapPartitions('mapPartitionsWithIndex', expectFunction('f', f), args)
  }

  /** The older name of `mapPartitionsWithIndex`. */
  mapPartitionsWithSplit<U extends Element>(
    f: (index: number, elements: IterableIterator<T>) => Iterable<U>,
    ...args: Preserving
  ): RDD<U> {
    return this.mapPartitionsWithIndex(f, ...args)
  }

  /** Gives the two `mapPartitions` methods. Tasks cannot wait for one another here, so they run as any others do. */
  barrier(): RDDBarrier<T> {
    return {
      mapPartitions: this.mapPartitions.bind(this),
      mapPartitionsWithIndex: this.mapPartitionsWithIndex.bind(this),
    }
  }

  /** Turns each partition into one array. */
  glom(): RDD<T[]> {
    return this.transform(
      'glom',
      (input) => fromIterable([foldElements(input, [] as T[], (all, one) => (all.push(one), all))]),
      OUR_CODE,
    )
  }

  /** Pairs each element with a key. */
  keyBy<K extends Element>(f: (element: T) => K): RDD<[K, T]> {
    expectFunction('f', f)
    return this.transform(
      'keyBy',
      (input) => mapElements(input, (element): [K, T] => [f(element), element]),
      calling(f),
    )
  }

  /** The elements of both, with any repeats. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return this.derive(unionLineage<T | U>([this.node, this.nodeOf(other)]))
  }

  /** Every pair of an element of this RDD and one of the other. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return this.derive(cartesianLineage(this.node, this.nodeOf(other)))
  }

  /** Pairs elements by position. The two must have as many partitions, and as many elements in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return this.derive(zipLineage(this.node, this.nodeOf(other)))
  }

  /** Pairs each element with its position. With several partitions this runs a job to count them. */
  zipWithIndex(): RDD<[T, number]> {
    const counts =
      this.getNumPartitions() > 1 ? this.gather('zipWithIndex', (input) => [countElements(input)], OUR_CODE) : []
    const starts = [0]
    counts.forEach((count, i) => starts.push(starts[i] + count))
    return this.#numbered('zipWithIndex', starts, 1)
  }

  /** Pairs each element with a number of its own, without a job: partition k of n gets k, n + k, 2n + k and so on. */
  zipWithUniqueId(): RDD<[T, number]> {
    return this.#numbered('zipWithUniqueId', this.node.allPartitions, this.getNumPartitions())
  }

  /** Shuffles the elements into exactly this many partitions, ten at a time. */
  repartition(numPartitions: number | { numPartitions: number }): RDD<T> {
    return this.coalesce({
      ...readOptions<CoalesceOptions>('repartition', [numPartitions], 'numPartitions'),
      shuffle: true,
    })
  }

  /** Joins neighbouring partitions until there are at most this many. With `shuffle`, it is `repartition`. */
  coalesce(...args: Optional<CoalesceOptions, ['numPartitions', 'shuffle']>): RDD<T> {
    const { numPartitions, shuffle = false } = readOptions<CoalesceOptions>(
      'coalesce',
      args,
      'numPartitions',
      'shuffle',
    )
    const count = expectPartitionCount('numPartitions', numPartitions)
    return this.derive((expectBoolean('shuffle', shuffle) ? repartitionLineage : coalesceLineage)(this.node, count))
  }

  /** Keeps each element with probability `fraction`, or with replacement that many times on average. */
  sample(...args: Optional<SampleOptions, ['withReplacement', 'fraction', 'seed']>): RDD<T> {
    const options = readOptions<SampleOptions>('sample', args, 'withReplacement', 'fraction', 'seed')
    const withReplacement = expectBoolean('withReplacement', options.withReplacement)
    const fraction = expectNonNegative('fraction', options.fraction)
    const sampling = { withReplacement, fractionOf: () => fraction, seed: seedOf(options.seed) }
    return this.transform('sample', (input, partition) => sampleElements(input, partition, sampling), OUR_CODE_IN_PLACE)
  }

  /** Exactly `num` random elements, or without replacement all of them if there are fewer. */
  takeSample(...args: Optional<TakeSampleOptions, ['withReplacement', 'num', 'seed']>): T[] {
    const options = readOptions<TakeSampleOptions>('takeSample', args, 'withReplacement', 'num', 'seed')
    const withReplacement = expectBoolean('withReplacement', options.withReplacement)
    const num = expectInteger('num', options.num, 0)
    const seed = seedOf(options.seed)
    const total = num === 0 ? 0 : this.count()
    if (total === 0) return []
    const random = new PythonRandom(seed)
    if (!withReplacement && num >= total) return random.shuffle(this.collect())
    const fraction = fractionFor(num, total, withReplacement)
    let drawn = this.sample(withReplacement, fraction, seed).collect()
    while (drawn.length < num) drawn = this.sample(withReplacement, fraction, random.nextSeed()).collect()
    return random.shuffle(drawn).slice(0, num)
  }

  /** Deals the elements at random into one RDD for each weight. */
  randomSplit(weights: readonly number[], ...args: Optional<{ seed?: Seed }, ['seed']>): RDD<T>[] {
    const seed = seedOf(readOptions<{ seed?: Seed }>('randomSplit', args, 'seed').seed)
    const shares = Array.from(expectIterable('weights', weights), (weight) => expectNonNegative('Each weight', weight))
    const total = shares.reduce((sum, share) => sum + share, 0)
    if (total === 0) throw badValue('At least one weight must be more than 0.')
    let reached = 0
    return shares.map((share) => {
      const [lower, upper] = [reached, (reached += share / total)]
      return this.transform(
        'randomSplit',
        (input, index) => sampleRange(input, index, seed, lower, upper),
        OUR_CODE_IN_PLACE,
      )
    })
  }

  /** Runs a command once for each partition, with an element on each line, and gives its lines. No shell is used. */
  pipe(command: string, ...args: Optional<PipeOptions, ['env', 'checkCode']>): RDD<string> {
    // The environment is an object itself, so it counts as options only if it looks like them.
    const [first] = args
    const isOptions = args.length !== 1 || !first || 'env' in first || 'checkCode' in first
    const { env = {}, checkCode = false } = readOptions<PipeOptions>(
      'pipe',
      isOptions ? args : [first, {}],
      'env',
      'checkCode',
    )
    const pipe = { argv: splitCommand(expectString('command', command)), env, checkCode }
    return this.transform('pipe', (input) => pipeElements(input, pipe))
  }

  /** @internal */
  nodeOf<U>(other: RDDBase<U>): RddNode<U> {
    if (!(other instanceof RDDBase)) throw wrongType('other', 'an RDD', other)
    if (other.context !== this.context) throw badValue('The two RDDs belong to different contexts.')
    return other.node
  }

  #mapPartitions<U>(
    name: string,
    f: (index: number, elements: IterableIterator<T>) => Iterable<U>,
    args: Preserving,
  ): RDD<U> {
    const what = `What the function of ${name} returns`
    return this.transform(
      name,
      (input, index) => fromIterable(expectIterable(what, f(index, iteratorOf(input)))),
      preserving(name, args),
    )
  }

  #numbered(name: string, starts: readonly number[], step: number): RDD<[T, number]> {
    return this.transform(
      name,
      (input, partition) => {
        let position = 0
        return mapElements(input, (element): [T, number] => [element, starts[partition] + step * position++])
      },
      OUR_CODE,
    )
  }
}

function preserving(method: string, args: Preserving): { preservesPartitioning?: boolean } {
  return readOptions(method, args, 'preservesPartitioning')
}
