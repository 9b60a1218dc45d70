import type { Long } from '../../../data/values/long'

/** No level is ever narrower. */
export const MIN_WIDTH = 8

/** Numbers and bigints compare with each other. */
const compare = (a: Long, b: Long): number => (a < b ? -1 : a > b ? 1 : 0)

/** Each level holds two thirds as many items as the one above it. */
function widthAt(k: number, depth: number): number {
  return Math.max(MIN_WIDTH, Math.round((k * 2 ** depth) / 3 ** depth))
}

/** The quantile sketch of Karnin, Lang and Liberty. An item at level `i` stands for 2^i of those that were added. */
export class KllSketch {
  /** Level 0 is in the order of arrival, and the others are sorted. */
  #levels: Long[][] = [[]]
  #free: number
  count = 0
  /** The least `k` that has dropped any of its items, which bounds the error. */
  minK: number
  min: Long = NaN
  max: Long = NaN

  constructor(readonly k: number) {
    this.minK = this.#free = k
  }

  get levels(): Long[][] {
    return this.#levels
  }

  set levels(levels: Long[][]) {
    this.#levels = levels
    this.#free = levels.reduce((free, level) => free - level.length, this.capacity)
  }

  get capacity(): number {
    return this.#levels.reduce((total, _, depth) => total + widthAt(this.k, depth), 0)
  }

  add(item: Long): void {
    if (Number.isNaN(item)) return
    this.#include(item, item)
    this.#push(item)
    this.count++
  }

  #include(min: Long, max: Long): void {
    if (this.count === 0 || min < this.min) this.min = min
    if (this.count === 0 || max > this.max) this.max = max
  }

  #push(item: Long): void {
    if (this.#free === 0) this.#compact()
    this.#levels[0].push(item)
    this.#free--
  }

  /** Moves every other item of the lowest full level up, starting at random so that no rank is favoured. */
  #compact(): void {
    const levels = this.#levels
    const full = levels.findIndex((level, height) => level.length >= widthAt(this.k, levels.length - 1 - height))
    const items = levels[full]
    levels[full] = items.length % 2 === 1 ? items.splice(full === 0 ? -1 : 0, 1) : []
    const parity = Math.random() < 0.5 ? 0 : 1
    const promoted = items.sort(compare).filter((_, i) => i % 2 === parity)
    levels[full + 1] = promoted.concat(levels[full + 1] ?? []).sort(compare)
    this.levels = levels
  }

  merge(other: KllSketch): void {
    if (other.count === 0) return
    this.#include(other.min, other.max)
    this.count += other.count
    for (const item of other.levels[0].toReversed()) this.#push(item)
    if (other.levels.length === 1) return
    this.minK = Math.min(this.minK, other.minK)
    const levels = this.#levels
    for (let height = 1; height < other.levels.length; height++) {
      levels[height] = other.levels[height].concat(levels[height] ?? []).sort(compare)
    }
    this.levels = levels
    while (this.#free < 0) this.#compact()
  }

  /** The items in order, each with how many are at most it. The true extremes are always among them. */
  #cumulative(): { item: Long; upTo: number }[] {
    const weighted = this.#levels.flatMap((level, height) => level.map((item) => ({ item, upTo: 2 ** height })))
    weighted.sort((a, b) => compare(a.item, b.item))
    for (let i = 1; i < weighted.length; i++) weighted[i].upTo += weighted[i - 1].upTo
    const last = weighted[weighted.length - 1]
    if (last.item !== this.max) weighted.push({ item: this.max, upTo: last.upTo-- })
    if (weighted[0].item !== this.min) weighted.unshift({ item: this.min, upTo: 1 })
    return weighted
  }

  quantiles(ranks: readonly number[]): Long[] {
    const cumulative = this.#cumulative()
    return ranks.map((rank) => {
      // Rounding keeps 0.07 of 100 items from being a little more than 7.
      const position = this.count <= 1e7 ? Math.round(rank * this.count * 1e7) / 1e7 : rank * this.count
      return cumulative.find(({ upTo }) => upTo >= position)?.item ?? this.max
    })
  }

  ranks(items: readonly Long[]): number[] {
    const cumulative = this.#cumulative()
    return items.map((bound) => (cumulative.findLast(({ item }) => item <= bound)?.upTo ?? 0) / this.count)
  }
}
