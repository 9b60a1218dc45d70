/** The inverse of `rle-decode.ts`. Integers are written in version 2, as the steps between them or as they are. */
import { ByteSink } from '../../data/bytes/byte-sink'
import { writeVarint, zigzag } from '../../data/bytes/varints'
import { readInt64 } from '../../data/values/long'
import { MAX_RUN, MIN_REPEAT, WIDTHS } from './rle-decode'

const MAX_BYTE_LITERALS = 128
const MAX_BYTE_REPEAT = 127 + MIN_REPEAT
/** A shorter sequence saves less than the headers around it cost. */
const MIN_SEQUENCE = 10
/** These never straddle a byte unevenly, which leaves the codec more to find. */
const ALIGNED_WIDTHS = [1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 64]
const MAX_STEP = 2 ** 52
const DIRECT = 1
const DELTA = 3

export function encodeBytes(sink: ByteSink, values: Uint8Array): void {
  let pending = 0
  const flush = (end: number): void => {
    while (pending < end) {
      const length = Math.min(end - pending, MAX_BYTE_LITERALS)
      sink.byte(256 - length)
      sink.append(values, pending, (pending += length))
    }
  }
  for (let at = 0, end = 0; at < values.length; at = end) {
    while (end < values.length && end - at < MAX_BYTE_REPEAT && values[end] === values[at]) end++
    if (end - at < MIN_REPEAT) continue
    flush(at)
    sink.byte(end - at - MIN_REPEAT)
    sink.byte(values[at])
    pending = end
  }
  flush(values.length)
}

/** Bits, first in the highest place. They run on from one batch to the next. */
export class BitSink {
  readonly #packed = new ByteSink()
  #current = 0
  #count = 0

  get length(): number {
    return this.#packed.length
  }

  add(bit: boolean): void {
    this.#current = (this.#current << 1) | (bit ? 1 : 0)
    if ((++this.#count & 7) === 0) this.#packed.byte(this.#current & 255)
  }

  finish(): Uint8Array {
    while ((this.#count & 7) !== 0) this.add(false)
    const sink = new ByteSink()
    encodeBytes(sink, this.#packed.view())
    return sink.view()
  }
}

export function encodeIntegers(sink: ByteSink, words: Int32Array, count: number, signed: boolean): void {
  let pending = 0
  const flush = (end: number): void => {
    for (let start = pending; start < end; start += MAX_RUN) {
      const stop = Math.min(end, start + MAX_RUN)
      const write = isMonotonic(words, start, stop) ? writeSteps : writeDirect
      write(sink, words, start, stop, signed)
    }
  }
  for (let at = 0; at + MIN_SEQUENCE <= count;) {
    const step = stepAt(words, at)
    let end = at + 2
    while (end < count && end - at < MAX_RUN && stepAt(words, end - 1) === step) end++
    if (end - at < MIN_SEQUENCE || Math.abs(step) > MAX_STEP) {
      at = end - 1
      continue
    }
    flush(at)
    writeHeader(sink, DELTA, 0, end - at)
    writeFirstStep(sink, words, at, signed)
    pending = at = end
  }
  flush(count)
}

/** From slot `i` to the next. It is exact up to `MAX_STEP`. */
function stepAt(words: Int32Array, i: number): number {
  return (words[2 * i + 3] - words[2 * i + 1]) * 2 ** 32 + ((words[2 * i + 2] >>> 0) - (words[2 * i] >>> 0))
}

function writeHeader(sink: ByteSink, kind: number, widthCode: number, count: number): void {
  sink.byte((kind << 6) | (widthCode << 1) | ((count - 1) >> 8))
  sink.byte((count - 1) & 255)
}

/** The words of the integers that `pack` is about to write. */
const lows = new Int32Array(MAX_RUN)
const highs = new Int32Array(MAX_RUN)

function writeFirstStep(sink: ByteSink, words: Int32Array, start: number, signed: boolean): void {
  const first = readInt64(words, start)
  writeVarint(sink, signed ? zigzag(first) : first < 0 ? BigInt.asUintN(64, BigInt(first)) : first)
  writeVarint(sink, zigzag(stepAt(words, start)))
}

/** Whether the slots only rise or only fall, as their first step does, and are enough to be worth writing as steps. */
function isMonotonic(words: Int32Array, start: number, end: number): boolean {
  if (end - start < MIN_SEQUENCE) return false
  const sign = stepAt(words, start) < 0 ? -1 : 1
  for (let i = start; i < end - 1; i++) {
    const size = sign * stepAt(words, i)
    if (size < 0 || size > MAX_STEP) return false
  }
  return true
}

function writeSteps(sink: ByteSink, words: Int32Array, start: number, end: number, signed: boolean): void {
  const count = end - start - 2
  for (let i = 0; i < count; i++) {
    const size = Math.abs(stepAt(words, start + 1 + i))
    lows[i] = size
    highs[i] = size / 2 ** 32
  }
  // The code of a width of 1 means that the steps are equal.
  const width = Math.max(2, widthOf(count))
  writeHeader(sink, DELTA, WIDTHS.indexOf(width), end - start)
  writeFirstStep(sink, words, start, signed)
  pack(sink, count, width)
}

function writeDirect(sink: ByteSink, words: Int32Array, start: number, end: number, signed: boolean): void {
  const count = end - start
  for (let i = 0; i < count; i++) {
    const low = words[2 * (start + i)]
    const high = words[2 * (start + i) + 1]
    lows[i] = signed ? (low << 1) ^ (high >> 31) : low
    highs[i] = signed ? ((high << 1) | (low >>> 31)) ^ (high >> 31) : high
  }
  const width = widthOf(count)
  writeHeader(sink, DIRECT, WIDTHS.indexOf(width), count)
  pack(sink, count, width)
}

function widthOf(count: number): number {
  let anyLow = 0
  let anyHigh = 0
  for (let i = 0; i < count; i++) {
    anyLow |= lows[i]
    anyHigh |= highs[i]
  }
  const bits = anyHigh === 0 ? 32 - Math.clz32(anyLow) : 64 - Math.clz32(anyHigh)
  return ALIGNED_WIDTHS.find((aligned) => aligned >= bits)!
}

function pack(sink: ByteSink, count: number, width: number): void {
  const size = Math.ceil((count * width) / 8)
  const bytes = sink.reserve(size)
  let at = sink.length
  sink.length += size
  if (width < 8) {
    bytes.fill(0, at, at + size)
    for (let i = 0, bit = 0; i < count; i++, bit += width) bytes[at + (bit >> 3)] |= lows[i] << (8 - width - (bit & 7))
    return
  }
  for (let i = 0; i < count; i++) {
    for (let shift = width - 8; shift >= 0; shift -= 8) bytes[at++] = (shift < 32 ? lows[i] : highs[i]) >>> (shift & 31)
  }
}
