/** The tables with which Zstandard's finite state entropy coding is written (RFC 8878, 4.1). */
import { MIN_TABLE_LOG, floorLog2 } from './zstd-format'

/** Counts that add up to 2^log. */
export interface Distribution {
  readonly counts: readonly number[]
  readonly log: number
}

/** Writes bits from the lowest of each byte up. */
export class BitWriter {
  #bits = 0
  #held = 0

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
  ) {}

  /** The low `width` bits of `value`, which are at most 24. */
  add(value: number, width: number): void {
    this.#bits |= (value & ((1 << width) - 1)) << this.#held
    for (this.#held += width; this.#held >= 8; this.#held -= 8) {
      this.bytes[this.at++] = this.#bits
      this.#bits >>>= 8
    }
  }

  /** Gives the end of what was written. */
  close(): number {
    this.add(0, -this.#held & 7)
    return this.at
  }
}

/** `histogram` counts `total` symbols, of at least two kinds. Each that occurs keeps a count of one or more. */
export function distributionOf(histogram: Int32Array, total: number, maxLog: number): Distribution {
  let symbols = histogram.length
  while (histogram[symbols - 1] === 0) symbols--
  const leastLog = Math.max(MIN_TABLE_LOG, Math.min(floorLog2(total) + 1, floorLog2(symbols - 1) + 2))
  const log = Math.min(maxLog, Math.max(leastLog, floorLog2(total) - 2))
  const counts: number[] = []
  let left = 1 << log
  for (let symbol = 0; symbol < symbols; symbol++) {
    const count = histogram[symbol] && Math.max(1, ((histogram[symbol] << log) / total + 0.5) | 0)
    counts.push(count)
    left -= count
  }
  // The commonest symbols make up for the rounding, as it costs them least.
  while (left !== 0) {
    const largest = Math.max(...counts)
    const change = Math.max(left, -((largest + 3) >> 2))
    counts[counts.indexOf(largest)] += change
    left -= change
  }
  return { counts, log }
}

/** The inverse of `readCounts` in fse-decode.wat. Gives the end of the output. */
export function writeDistribution({ counts, log }: Distribution, bytes: Uint8Array, at: number): number {
  const writer = new BitWriter(bytes, at)
  writer.add(log - MIN_TABLE_LOG, 4)
  for (let symbol = 0, left = 1 << log; left > 0;) {
    const value = counts[symbol++] + 1
    const width = floorLog2(left + 1)
    const short = (2 << width) - (left + 2)
    writer.add(value < 1 << width ? value : value + short, value < short ? width : width + 1)
    left -= value - 1
    for (let zeros = value === 1 ? 3 : 0; zeros === 3;) {
      for (zeros = 0; zeros < 3 && counts[symbol] === 0; symbol++) zeros++
      writer.add(zeros, 2)
    }
  }
  return writer.close()
}

/** The words of a symbol's entry, as entropy-encode.wat describes them. */
export const Entry = { WIDTH: 0, NEXT: 1, EXTRA_BITS: 2, START: 3, WORDS: 4 } as const

const owners = new Uint8Array(512)
const slots = new Int32Array(64)

/** Fills the entries at the address `entries`, all but their extra bits, and the next states at the address `states`. */
export function buildEncoding(
  { counts, log }: Distribution,
  { words, halves }: { words: Int32Array; halves: Uint16Array },
  entries: number,
  states: number,
): void {
  const size = 1 << log
  const step = (size >> 1) + (size >> 3) + 3
  let high = size
  for (let symbol = 0, slot = states >> 1; symbol < counts.length; symbol++) {
    if (counts[symbol] < 0) owners[--high] = symbol
    slots[symbol] = slot
    slot += Math.abs(counts[symbol])
  }
  for (let symbol = 0, at = 0; symbol < counts.length; symbol++) {
    for (let i = counts[symbol]; i > 0; i--) {
      owners[at] = symbol
      do at = (at + step) & (size - 1)
      while (at >= high)
    }
  }
  for (let at = 0; at < size; at++) halves[slots[owners[at]]++] = size + at
  for (let symbol = 0; symbol < counts.length; symbol++) {
    const count = Math.abs(counts[symbol])
    const first = slots[symbol] - count
    const mostBits = count > 1 ? log - floorLog2(count - 1) : log
    const entry = (entries >> 2) + Entry.WORDS * symbol
    words[entry + Entry.WIDTH] = (mostBits << 16) - (count << mostBits)
    words[entry + Entry.NEXT] = 2 * (first - count)
    words[entry + Entry.START] = halves[first]
  }
}
