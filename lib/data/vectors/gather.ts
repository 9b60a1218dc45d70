import type { BytesVector, FixedArray, FixedStorage } from './vector'
import { allocateFixed } from './vector'

/*
 * The loops behind `takeVector`: each stands for `target[i] = source[indices[i]]`. There is one for each common element
 * type, so that the engine compiles each for one kind of array. An index of -1 leaves zero. V8 looks up
 * each array's memory again at every turn of a loop, so the busiest take four elements a turn, which doubles their speed.
 */

export function gatherFixed(storage: FixedStorage, source: FixedArray, indices: Int32Array): FixedArray {
  const target = allocateFixed(storage, indices.length)
  if (storage === 'int32') gatherWords(source as Int32Array, indices, target as Int32Array)
  else if (storage === 'int64') gatherPairs(source as Int32Array, indices, target as Int32Array)
  else if (storage === 'int128') gatherQuads(source as Int32Array, indices, target as Int32Array)
  else if (storage === 'float64') gatherPairs(wordsOf(source), indices, wordsOf(target))
  else gatherNarrow(source, indices, target)
  return target
}

function gatherWords(source: Int32Array, indices: Int32Array, target: Int32Array): void {
  const { length } = indices
  let i = 0
  for (; i + 3 < length; i += 4) {
    const a = indices[i]
    const b = indices[i + 1]
    const c = indices[i + 2]
    const d = indices[i + 3]
    if ((a | b | c | d) < 0) break
    target[i] = source[a]
    target[i + 1] = source[b]
    target[i + 2] = source[c]
    target[i + 3] = source[d]
  }
  for (; i < length; i++) if (indices[i] >= 0) target[i] = source[indices[i]]
}

/** Below this, two views cost more than they save. */
const MIN_LONGS = 256

function gatherPairs(source: Int32Array, indices: Int32Array, target: Int32Array): void {
  if (indices.length >= MIN_LONGS && source.byteOffset % 8 === 0)
    return gatherLongs(longsOf(source), indices, longsOf(target))
  for (let i = 0; i < indices.length; i++) {
    const from = indices[i] << 1
    if (from < 0) continue
    target[i << 1] = source[from]
    target[(i << 1) | 1] = source[from | 1]
  }
}

function wordsOf({ buffer, byteOffset, byteLength }: FixedArray): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength >> 2)
}

function longsOf({ buffer, byteOffset, length }: Int32Array): BigInt64Array {
  return new BigInt64Array(buffer, byteOffset, length >> 1)
}

/** Once compiled, it moves 64 bits at a time and makes no `bigint`. */
function gatherLongs(source: BigInt64Array, indices: Int32Array, target: BigInt64Array): void {
  const { length } = indices
  let i = 0
  for (; i + 3 < length; i += 4) {
    const a = indices[i]
    const b = indices[i + 1]
    const c = indices[i + 2]
    const d = indices[i + 3]
    if ((a | b | c | d) < 0) break
    target[i] = source[a]
    target[i + 1] = source[b]
    target[i + 2] = source[c]
    target[i + 3] = source[d]
  }
  for (; i < length; i++) if (indices[i] >= 0) target[i] = source[indices[i]]
}

function gatherQuads(source: Int32Array, indices: Int32Array, target: Int32Array): void {
  for (let i = 0; i < indices.length; i++) {
    const from = indices[i] << 2
    if (from < 0) continue
    const to = i << 2
    target[to] = source[from]
    target[to | 1] = source[from | 1]
    target[to | 2] = source[from | 2]
    target[to | 3] = source[from | 3]
  }
}

function gatherNarrow(source: FixedArray, indices: Int32Array, target: FixedArray): void {
  for (let i = 0; i < indices.length; i++) {
    const row = indices[i]
    if (row >= 0) target[i] = source[row]
  }
}

export function gatherOffsets(source: Int32Array, indices: Int32Array): Int32Array {
  const offsets = new Int32Array(indices.length + 1)
  let end = 0
  for (let i = 0; i < indices.length; i++) {
    const row = indices[i]
    if (row >= 0) end += source[row + 1] - source[row]
    offsets[i + 1] = end
  }
  return offsets
}

/** Above this many bytes, a native copy repays the view that it needs. */
const NATIVE_COPY_BYTES = 128
/** Text is copied this much at a time. What runs over a row's end is overwritten by the next row. */
const STRIDE = 16
/** How many rows are touched before they are copied. */
const LOOKAHEAD = 128
const STARTS = new Int32Array(LOOKAHEAD)
const TOUCHED = new Uint8Array(1)

export function gatherBytes(vector: BytesVector, indices: Int32Array): { offsets: Int32Array; bytes: Uint8Array } {
  const { offsets: starts, bytes: source } = vector
  const offsets = gatherOffsets(starts, indices)
  const size = offsets[indices.length]
  if (size < NATIVE_COPY_BYTES) {
    const bytes = new Uint8Array(size)
    for (let i = 0, at = 0; at < size; i++) {
      for (let from = starts[Math.max(indices[i], 0)]; at < offsets[i + 1];) bytes[at++] = source[from++]
    }
    return { offsets, bytes }
  }
  const bytes = new Uint8Array(size + STRIDE)
  const [reader, writer] = [new DataView(source.buffer, source.byteOffset, source.length), new DataView(bytes.buffer)]
  for (let first = 0; first < indices.length; first += LOOKAHEAD) {
    const count = Math.min(LOOKAHEAD, indices.length - first)
    touch(source, starts, indices, first, count)
    copyRows(source, reader, bytes, writer, offsets, first, count)
  }
  return { offsets, bytes }
}

/** Fills `STARTS` and reads a byte at each. These cache misses overlap, as those in the copying loop would not. */
function touch(source: Uint8Array, starts: Int32Array, indices: Int32Array, first: number, count: number): void {
  let touched = 0
  for (let i = 0; i < count; i++) {
    const start = starts[Math.max(indices[first + i], 0)]
    STARTS[i] = start
    touched |= source[Math.min(start, source.length - 1)]
  }
  TOUCHED[0] = touched
}

function copyRows(
  source: Uint8Array,
  reader: DataView,
  bytes: Uint8Array,
  writer: DataView,
  offsets: Int32Array,
  first: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    let from = STARTS[i]
    let at = offsets[first + i]
    const end = offsets[first + i + 1]
    if (end - at > NATIVE_COPY_BYTES) bytes.set(source.subarray(from, from + end - at), at)
    else if (from + end - at + STRIDE > source.length) while (at < end) bytes[at++] = source[from++]
    else {
      for (; at < end; at += STRIDE, from += STRIDE) {
        writer.setInt32(at, reader.getInt32(from, true), true)
        writer.setInt32(at + 4, reader.getInt32(from + 4, true), true)
        writer.setInt32(at + 8, reader.getInt32(from + 8, true), true)
        writer.setInt32(at + 12, reader.getInt32(from + 12, true), true)
      }
    }
  }
}
