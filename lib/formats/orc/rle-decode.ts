/** ORC's run-length encodings. Integers are pairs of 32-bit words, low word first, as in a vector of longs. */
import type { ChunkedInput } from '../../data/bytes/chunked-input'
import { unzigzag } from '../../data/bytes/varints'
import { readInt64, writeInt64, wrapInt64, type Long } from '../../data/values/long'
import { CorruptData } from '../../storage/read-errors'

/** The bit widths that version 2's five-bit codes stand for. */
export const WIDTHS = [...Array.from({ length: 24 }, (_, i) => i + 1), 26, 28, 30, 32, 40, 48, 56, 64]
export const MAX_RUN = 512
export const MIN_REPEAT = 3

export function byteDecoder(input: ChunkedInput): (count: number) => Uint8Array {
  let left = 0
  let repeated = -1
  return (count) => {
    const values = new Uint8Array(count)
    for (let at = 0; at < count;) {
      if (left === 0) {
        const header = input.byte()
        left = header < 128 ? header + MIN_REPEAT : 256 - header
        repeated = header < 128 ? input.byte() : -1
      }
      const length = Math.min(left, count - at)
      if (repeated < 0) values.set(input.take(length), at)
      else values.fill(repeated, at, at + length)
      at += length
      left -= length
    }
    return values
  }
}

/** Gives a byte for each bit. */
export function booleanDecoder(input: ChunkedInput): (count: number) => Uint8Array {
  const nextBytes = byteDecoder(input)
  let current = 0
  let bitsLeft = 0
  return (count) => {
    const bytes = nextBytes(Math.max(0, Math.ceil((count - bitsLeft) / 8)))
    const values = new Uint8Array(count)
    for (let i = 0, at = 0; i < count; i++) {
      if (bitsLeft === 0) {
        current = bytes[at++]
        bitsLeft = 8
      }
      values[i] = (current >> --bitsLeft) & 1
    }
    return values
  }
}

export function integerDecoder(input: ChunkedInput, signed: boolean, version: 1 | 2): (count: number) => Int32Array {
  const run = new Int32Array(2 * MAX_RUN)
  const readRun = version === 1 ? readRunV1 : readRunV2
  let start = 0
  let end = 0
  return (count) => {
    const words = new Int32Array(2 * count)
    for (let at = 0; at < count;) {
      if (start === end) {
        start = 0
        end = readRun(input, signed, run)
      }
      const length = Math.min(end - start, count - at)
      for (let i = 0; i < 2 * length; i++) words[2 * at + i] = run[2 * start + i]
      start += length
      at += length
    }
    return words
  }
}

function readInteger(input: ChunkedInput, signed: boolean): Long {
  const value = input.varint()
  return wrapInt64(signed ? unzigzag(value) : value)
}

/** Slot `to` becomes slot `from` plus the integer of these two words, wrapping as Java's longs do. */
function add(run: Int32Array, from: number, to: number, low: number, high: number): void {
  const sum = (run[2 * from] >>> 0) + (low >>> 0)
  run[2 * to + 1] = run[2 * from + 1] + high + (sum > 0xffffffff ? 1 : 0)
  run[2 * to] = sum
}

const pair = new Int32Array(2)

function fillSequence(run: Int32Array, count: number, first: Long, step: Long): void {
  writeInt64(run, 0, first)
  writeInt64(pair, 0, step)
  for (let i = 1; i < count; i++) add(run, i - 1, i, pair[0], pair[1])
}

function readRunV1(input: ChunkedInput, signed: boolean, run: Int32Array): number {
  const header = input.byte()
  if (header >= 128) {
    for (let i = 0; i < 256 - header; i++) writeInt64(run, i, readInteger(input, signed))
    return 256 - header
  }
  const step = (input.byte() << 24) >> 24
  fillSequence(run, header + MIN_REPEAT, readInteger(input, signed), step)
  return header + MIN_REPEAT
}

function readRunV2(input: ChunkedInput, signed: boolean, run: Int32Array): number {
  const header = input.byte()
  const kind = header >> 6
  if (kind === 0) return readShortRepeat(input, signed, run, header)
  const code = (header >> 1) & 31
  const count = (((header & 1) << 8) | input.byte()) + 1
  if (kind === 1) {
    unpack(input, WIDTHS[code], run, 0, count)
    if (signed) unzigzagRun(run, count)
  } else if (kind === 2) {
    readPatched(input, WIDTHS[code], run, count)
  } else {
    readDeltas(input, signed, code, run, count)
  }
  return count
}

function readShortRepeat(input: ChunkedInput, signed: boolean, run: Int32Array, header: number): number {
  const count = (header & 7) + MIN_REPEAT
  unpack(input, 8 * ((header >> 3) + 1), run, 0, 1)
  if (signed) unzigzagRun(run, 1)
  for (let i = 2; i < 2 * count; i++) run[i] = run[i - 2]
  return count
}

/** The first step's sign is that of all the steps. A width code of 0 says that they are all equal. */
function readDeltas(input: ChunkedInput, signed: boolean, code: number, run: Int32Array, count: number): void {
  const first = readInteger(input, signed)
  const step = readInteger(input, true)
  fillSequence(run, code === 0 ? count : 2, first, step)
  if (code === 0) return
  unpack(input, WIDTHS[code], run, 2, Math.max(2, count))
  for (let i = 2; i < count; i++) {
    const low = run[2 * i]
    const high = run[2 * i + 1]
    if (step < 0) add(run, i - 1, i, -low, low === 0 ? -high : ~high)
    else add(run, i - 1, i, low, high)
  }
}

/** Narrow offsets from a base, and a list of the high bits of the few that are wide. */
function readPatched(input: ChunkedInput, width: number, run: Int32Array, count: number): void {
  const third = input.byte()
  const fourth = input.byte()
  const baseBits = 8 * ((third >> 5) + 1)
  const patchWidth = WIDTHS[third & 31]
  const entryWidth = WIDTHS.find((fixed) => fixed >= patchWidth + (fourth >> 5) + 1)
  if (entryWidth === undefined) throw new CorruptData('a run of integers has patches of more than 64 bits')
  unpack(input, baseBits, pair, 0, 1)
  const stored = BigInt.asUintN(baseBits, BigInt(readInt64(pair, 0)))
  const magnitude = BigInt.asUintN(baseBits - 1, stored)
  unpack(input, width, run, 0, count)
  const entries = new BigUint64Array(fourth & 31)
  unpack(input, entryWidth, new Int32Array(entries.buffer), 0, entries.length)
  const values = new BigUint64Array(run.buffer)
  let position = 0
  for (const entry of entries) {
    position += Number(entry >> BigInt(patchWidth))
    if (position >= count) throw new CorruptData('a run of integers has a patch past its end')
    values[position] |= BigInt.asUintN(patchWidth, entry) << BigInt(width)
  }
  writeInt64(pair, 0, wrapInt64(stored === magnitude ? magnitude : -magnitude))
  for (let i = 0; i < count; i++) add(run, i, i, pair[0], pair[1])
}

function unzigzagRun(run: Int32Array, count: number): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const sign = -(run[i] & 1)
    run[i] = ((run[i] >>> 1) | (run[i + 1] << 31)) ^ sign
    run[i + 1] = (run[i + 1] >>> 1) ^ sign
  }
}

/** Reads big-endian integers of `width` bits into the slots `start` to `end`. */
function unpack(input: ChunkedInput, width: number, run: Int32Array, start: number, end: number): void {
  const bytes = input.take(Math.ceil(((end - start) * width) / 8))
  let at = 0
  let buffered = 0
  for (let i = start; i < end; i++) {
    let low = 0
    let high = 0
    for (let wanted = width; wanted > 0;) {
      if (buffered === 0) buffered = 8
      const taken = wanted < buffered ? wanted : buffered
      wanted -= taken
      buffered -= taken
      high = (high << taken) | (low >>> (32 - taken))
      low = (low << taken) | ((bytes[at] >> buffered) & ((1 << taken) - 1))
      if (buffered === 0) at++
    }
    run[2 * i] = low
    run[2 * i + 1] = high
  }
}
