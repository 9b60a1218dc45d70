import { couponEstimate } from './hll-estimate'
import { Registers, SLOT_BITS } from './hll-registers'
import type { ItemHash } from './item-hash'

export const LIST_LENGTH = 8
const FIRST_SET_LENGTH = 32
const SLOT_MASK = 2 ** SLOT_BITS - 1

function leadingZeros(word: bigint): number {
  const high = Number(word >> 32n)
  return high === 0 ? 32 + Math.clz32(Number(word)) : Math.clz32(high)
}

/** Where `coupon` is, or belongs: a list is searched from its start, a set by double hashing. */
function placeOf(coupons: Int32Array, coupon: number): number {
  const mask = coupons.length - 1
  const isList = coupons.length === LIST_LENGTH
  const stride = isList ? 1 : ((coupon & SLOT_MASK) >>> (32 - Math.clz32(mask))) | 1
  let place = isList ? 0 : coupon & mask
  while (coupons[place] !== 0 && coupons[place] !== coupon) place = (place + stride) & mask
  return place
}

/** Holds coupons in a list, then in a hash set, and once that is as large as they would be, in registers. */
export class HllSketch {
  coupons: Int32Array = new Int32Array(LIST_LENGTH)
  count = 0
  registers?: Registers

  constructor(public lgK: number) {}

  get isEmpty(): boolean {
    return this.count === 0 && !this.registers
  }

  add([low, high]: ItemHash): void {
    const rank = Math.min(leadingZeros(high), 62) + 1
    this.addCoupon((rank << SLOT_BITS) | Number(BigInt.asUintN(SLOT_BITS, low)))
  }

  addCoupons(coupons: Iterable<number>): void {
    for (const coupon of coupons) if (coupon !== 0) this.addCoupon(coupon)
  }

  addCoupon(coupon: number): void {
    if (this.registers) return this.registers.addCoupon(coupon)
    const { coupons } = this
    const place = placeOf(coupons, coupon)
    if (coupons[place] !== 0) return
    coupons[place] = coupon
    this.count++
    if (coupons.length === LIST_LENGTH ? this.count === LIST_LENGTH : this.count > 0.75 * coupons.length) this.#grow()
  }

  #grow(): void {
    const { coupons, count } = this
    const length = Math.max(FIRST_SET_LENGTH, 2 * coupons.length)
    if (length > 2 ** (this.lgK - 3)) this.registers = new Registers(this.lgK)
    this.coupons = new Int32Array(this.registers ? 0 : length)
    this.count = 0
    this.addCoupons(coupons)
    if (this.registers) this.registers.runningEstimate = couponEstimate(count)
  }

  /**
   * Becomes the union with `other`, which may be taken apart. The order of the coupons decides the running estimate,
   * so `adoptsSet` says whether an empty sketch takes over a set as it is, as Spark's does except in `hll_union_agg`.
   */
  merge(other: HllSketch, adoptsSet = true): void {
    if (other.registers) return this.#mergeRegisters(other.registers, other.lgK)
    if (!adoptsSet || !this.isEmpty || this.lgK !== other.lgK) return this.addCoupons(other.coupons)
    this.coupons = other.coupons
    this.count = other.count
  }

  #mergeRegisters(other: Registers, otherLgK: number): void {
    const lgK = Math.min(this.lgK, otherLgK)
    if (this.registers) {
      if (lgK < this.lgK) this.registers = this.registers.folded(lgK)
      this.registers.merge(other)
    } else {
      this.registers = lgK < otherLgK ? other.folded(lgK) : other
      this.addCoupons(this.coupons)
    }
    this.lgK = lgK
  }
}

export function hllUnion(lgK: number, left: HllSketch, right: HllSketch): HllSketch {
  const union = new HllSketch(lgK)
  union.merge(left)
  union.merge(right)
  union.registers?.refresh()
  return union
}
