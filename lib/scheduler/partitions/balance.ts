/** How evenly some rows are spread. The median leaves out empty partitions, which are a fault of another kind. */
export interface Balance {
  readonly total: number
  readonly empty: number
  /** The index of the first of the largest partitions. */
  readonly largest: number
  readonly median: number
  /** The largest partition's size over the median. */
  readonly skew: number
}

/** A partition this many times the median holds its stage up. */
export const SKEW_FACTOR = 3

export function balanceOf(sizes: readonly number[]): Balance {
  const filled = sizes.filter((size) => size > 0).sort((a, b) => a - b)
  const median = filled[(filled.length - 1) >> 1] ?? 0
  const most = filled.at(-1) ?? 0
  return {
    total: filled.reduce((sum, size) => sum + size, 0),
    empty: sizes.length - filled.length,
    largest: sizes.indexOf(most),
    median,
    skew: median > 0 ? most / median : 1,
  }
}
