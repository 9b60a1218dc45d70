import { PythonRandom } from '../../rdd/python/python-random'
import { IndexError, ValueError } from './errors'
import { range } from './sequences'

const seeded = (seed?: number | null): PythonRandom =>
  new PythonRandom(BigInt(seed ?? Math.floor(Math.random() * 2 ** 53)))

/** `random.Random`: a seed gives the numbers that it gives in Python. */
export class Random {
  #source: PythonRandom

  constructor(seed?: number | null) {
    this.#source = seeded(seed)
  }

  seed(seed?: number | null): void {
    this.#source = seeded(seed)
  }

  random(): number {
    return this.#source.random()
  }

  uniform(low: number, high: number): number {
    return low + (high - low) * this.random()
  }

  randrange(start: number, stop?: number, step = 1): number {
    if (stop === undefined) return this.randrange(0, start)
    const count = Math.ceil((stop - start) / step)
    if (!(count > 0 && count < 2 ** 32))
      throw new ValueError('randrange() needs from 1 to 2**32 - 1 numbers to choose from')
    return start + step * this.#source.below(count)
  }

  randint(low: number, high: number): number {
    return this.randrange(low, high + 1)
  }

  choice<T>(items: ArrayLike<T>): T {
    if (items.length === 0) throw new IndexError('Cannot choose from an empty sequence')
    return items[this.#source.below(items.length)]
  }

  shuffle(items: unknown[]): void {
    this.#source.shuffle(items)
  }

  sample<T>(items: ArrayLike<T>, size: number): T[] {
    if (size < 0 || size > items.length) throw new ValueError('Sample larger than population or is negative')
    // CPython draws from a shrinking pool when that is smaller than a set of the chosen would be.
    const setSize = 21 + (size > 5 ? 4 ** Math.ceil(Math.log(size * 3) / Math.log(4)) : 0)
    if (items.length > setSize) {
      const chosen = new Set<number>()
      while (chosen.size < size) chosen.add(this.#source.below(items.length))
      return Array.from(chosen, (i) => items[i])
    }
    const pool = Array.from(items)
    return range(size).map((i) => {
      const at = this.#source.below(pool.length - i)
      const item = pool[at]
      pool[at] = pool[pool.length - i - 1]
      return item
    })
  }
}

let shared: Random | undefined

/** The generator behind the functions of the `random` module. Each thread has its own, as each Python worker does. */
export function random(): Random {
  return (shared ??= new Random())
}
