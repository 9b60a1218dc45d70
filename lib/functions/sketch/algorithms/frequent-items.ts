import type { Value } from '../../../data/values/engine-values'
import type { ItemCodec } from './frequent-item-codecs'
import { avalanche } from './item-hash'
import { check, Reader, Writer } from './sketch-bytes'

interface Counter {
  readonly item: Value
  readonly hash: number
  count: number
}

const [VERSION, FAMILY, EMPTY] = [1, 10, 5]
const MIN_LG_LENGTH = 3
const LOAD = 0.75
const PURGE_SAMPLE = 1024
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2

/**
 * Misra and Gries' counters, and a count of the nulls. When the table is full, every counter loses the median count.
 * It is laid out as DataSketches' is, since the layout decides that median and the order of ties.
 */
export class FrequentItems {
  #slots = emptySlots(MIN_LG_LENGTH)
  #active = 0
  #weight = 0
  /** The most that any counter has lost. */
  #error = 0
  #nulls = 0

  constructor(
    readonly codec: ItemCodec,
    readonly lgMaxLength: number,
  ) {}

  static tracking(codec: ItemCodec, items: number): FrequentItems {
    return new FrequentItems(codec, Math.max(MIN_LG_LENGTH, Math.ceil(Math.log2(Math.ceil(items / LOAD)))))
  }

  add(item: Value, count = 1): void {
    if (item === null) return void (this.#nulls += count)
    this.#weight += count
    const hash = Number(BigInt.asUintN(30, avalanche(BigInt.asUintN(64, BigInt(this.codec.hashCode(item))))))
    const slot = this.#slotOf(item, hash)
    const counter = this.#slots[slot]
    if (counter) return void (counter.count += count)
    this.#slots[slot] = { item, hash, count }
    if (++this.#active <= LOAD * this.#slots.length) return
    if (this.#slots.length < 2 ** this.lgMaxLength) this.#grow()
    else this.#purge()
  }

  #slotOf(item: Value, hash: number): number {
    const slots = this.#slots
    let slot = hash & (slots.length - 1)
    while (slots[slot] && !(slots[slot]!.hash === hash && this.codec.equals(slots[slot]!.item, item))) {
      slot = (slot + 1) & (slots.length - 1)
    }
    return slot
  }

  #counters(): Counter[] {
    return this.#slots.filter((counter) => counter !== undefined)
  }

  /** Striding keeps a merge from filling another table in one long run. */
  #scattered(): Counter[] {
    const slots = this.#slots
    const stride = Math.floor(slots.length * GOLDEN_RATIO) | 1
    return slots.map((_, i) => slots[Math.imul(i, stride) & (slots.length - 1)]).filter((counter) => !!counter)
  }

  #grow(): void {
    const counters = this.#counters()
    this.#slots = emptySlots(Math.log2(this.#slots.length) + 1)
    for (const counter of counters) this.#slots[this.#slotOf(counter.item, counter.hash)] = counter
  }

  #purge(): void {
    const slots = this.#slots
    const counters = this.#counters()
    const sample = counters.slice(0, Math.min(PURGE_SAMPLE, LOAD * slots.length)).map(({ count }) => count)
    const median = sample.sort((a, b) => a - b)[sample.length >> 1]
    for (const counter of counters) counter.count -= median
    this.#error += median
    // Backwards from a gap, so that a removal moves only counters that are known to stay.
    const gap = slots.lastIndexOf(undefined)
    for (let back = 1; back < slots.length; back++) {
      const slot = (gap - back) & (slots.length - 1)
      if (slots[slot] && slots[slot].count <= 0) this.#remove(slot)
    }
  }

  #remove(slot: number): void {
    const slots = this.#slots
    const mask = slots.length - 1
    let hole = slot
    slots[hole] = undefined
    this.#active--
    for (let next = (hole + 1) & mask; slots[next]; next = (next + 1) & mask) {
      if (((next - slots[next]!.hash) & mask) < ((next - hole) & mask)) continue
      slots[hole] = slots[next]
      slots[next] = undefined
      hole = next
    }
  }

  merge(other: FrequentItems): void {
    this.#nulls += other.#nulls
    if (other.#active === 0) return
    const weight = this.#weight + other.#weight
    for (const { item, count } of other.#scattered()) this.add(item, count)
    this.#error += other.#error
    this.#weight = weight
  }

  /** The items that are surely frequent, with upper bounds of their counts. Null comes last among its ties. */
  top(k: number): [item: Value, count: number][] {
    const sure = this.#scattered().filter(({ count }) => count >= this.#error)
    const rows = sure.map(({ item, count }): [Value, number] => [item, count + this.#error])
    if (this.#nulls > 0) rows.push([null, this.#nulls])
    return rows.sort((a, b) => b[1] - a[1]).slice(0, k)
  }

  /** DataSketches' form, after which Spark puts the count of nulls, big-endian. */
  toBytes(): Uint8Array {
    const counters = this.#counters()
    const [preambleLongs, flags] = counters.length === 0 ? [1, EMPTY] : [4, 0]
    const lengths = [this.lgMaxLength, Math.log2(this.#slots.length)]
    const writer = new Writer().bytes([preambleLongs, VERSION, FAMILY, ...lengths, flags, 0, 0])
    if (counters.length > 0) {
      writer.values('Int64', [counters.length, this.#weight, this.#error, ...counters.map(({ count }) => count)])
      const items = counters.map(({ item }) => item)
      this.codec.write(writer, items)
    }
    return writer.bytes(new Writer().value('Int64', this.#nulls).finish().reverse()).finish()
  }

  static fromBytes(codec: ItemCodec, bytes: Uint8Array): FrequentItems {
    const reader = new Reader(bytes)
    const [, version, family, lgMaxLength, lgLength, flags] = reader.bytes(8)
    check(version === VERSION && family === FAMILY, 'it has another header')
    check(lgLength >= MIN_LG_LENGTH && lgLength <= lgMaxLength && lgMaxLength <= 21, 'its header is damaged')
    const sketch = new FrequentItems(codec, lgMaxLength)
    if (!(flags & EMPTY)) {
      const readCount = (): number => Number(reader.bigint())
      const [active, weight, error] = reader.repeat(3, readCount)
      const counts = reader.repeat(active, readCount)
      sketch.#slots = emptySlots(lgLength)
      codec.read(reader, active).forEach((item, i) => sketch.add(item, counts[i]))
      sketch.#weight = weight
      sketch.#error = error
    }
    sketch.#nulls = Number(reader.bytes(8).readBigInt64BE())
    return sketch
  }
}

function emptySlots(lgLength: number): (Counter | undefined)[] {
  return new Array<Counter | undefined>(2 ** lgLength).fill(undefined)
}
