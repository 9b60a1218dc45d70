/** A coupon is a slot in its low 26 bits, and above them the rank of a hash's first set bit. */
export const SLOT_BITS = 26

/** The dense form of an HLL sketch: the highest rank seen in each slot. */
export class Registers {
  readonly ranks: Uint8Array
  /** The historic inverse probability estimate, which holds only until the registers are `merged`. */
  runningEstimate = 0
  merged = false
  /** The sum of 2^-rank, apart for the ranks below 32 and the rest, so that neither loses bits. */
  sums: [number, number]
  minimum = 0
  atMinimum: number
  /** A merge leaves `sums`, `minimum` and `atMinimum` to `refresh`. */
  #stale = false

  constructor(lgK: number) {
    this.ranks = new Uint8Array(2 ** lgK)
    this.sums = [this.ranks.length, 0]
    this.atMinimum = this.ranks.length
  }

  addCoupon(coupon: number): void {
    this.raise(coupon, coupon >>> SLOT_BITS)
  }

  raise(anySlot: number, rank: number): void {
    const { ranks, sums } = this
    const slot = anySlot & (ranks.length - 1)
    const old = ranks[slot]
    if (rank <= old) return
    ranks[slot] = rank
    this.runningEstimate += ranks.length / (sums[0] + sums[1])
    sums[old >> 5] -= 2 ** -old
    sums[rank >> 5] += 2 ** -rank
    if (old === 0) this.atMinimum--
  }

  /** The same registers in as many slots, or fewer. */
  folded(lgK: number): Registers {
    const copy = new Registers(lgK)
    this.ranks.forEach((rank, slot) => copy.raise(slot, rank))
    copy.runningEstimate = this.runningEstimate
    copy.merged = this.merged
    return copy
  }

  /** `other` has at least as many slots. */
  merge(other: Registers): void {
    const { ranks } = this
    const mask = ranks.length - 1
    for (let slot = 0; slot < other.ranks.length; slot++) {
      ranks[slot & mask] = Math.max(ranks[slot & mask], other.ranks[slot])
    }
    this.merged = this.#stale = true
    this.runningEstimate = 0
  }

  refresh(): void {
    if (!this.#stale) return
    this.#stale = false
    this.sums = [this.ranks.length, 0]
    for (const rank of this.ranks) this.sums[rank >> 5] += 2 ** -rank - 1
    this.minimum = this.ranks.reduce((least, rank) => Math.min(least, rank))
    this.atMinimum = this.ranks.filter((rank) => rank === this.minimum).length
  }
}
