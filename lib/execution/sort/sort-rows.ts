import { type BytesVector, isValid, type Vector } from '../../data/vectors/vector'
import { rowIndices } from '../../data/vectors/vector-kernels'
import { ASCENDING, compareBytes, type Direction } from './row-comparator'
import { type Level, levelsOf } from './sort-levels'

/** Up to this many rows are sorted by insertion. */
const SMALL_RUN = 12
const MAX_DIGIT_BITS = 11
/** A word of text holds this many bytes, and in its low byte how many were left, up to one more. */
const TEXT_STEP = 3

const COUNTS = new Int32Array(1 << MAX_DIGIT_BITS)

/** Puts `rows` in the order of their keys, in place. It stands for a stable comparison sort with `rowComparator`. */
export function sortRows(keys: readonly Vector[], directions: readonly Direction[], rows: Int32Array): Int32Array {
  if (rows.length < 2) return rows
  const sortEntries = (entries: Vector): Int32Array => sortRows([entries], [], rowIndices(entries.length))
  const levels = keys.flatMap((key, i) => levelsOf(key, directions[i] ?? ASCENDING, sortEntries))
  new LevelSorter(levels, rows).sort()
  return rows
}

/** Radix-sorts on one level, then each run of ties on the next. */
class LevelSorter {
  readonly #levels: readonly Level[]
  readonly #rows: Int32Array
  readonly #keys: Int32Array
  #spare: { readonly rows: Int32Array; readonly keys: Int32Array } | undefined
  /** Runs still to sort, four numbers each: start, end, level, and how many bytes of a text level are known to tie. */
  readonly #pending: number[] = []

  constructor(levels: readonly Level[], rows: Int32Array) {
    this.#levels = levels
    this.#rows = rows
    this.#keys = new Int32Array(rows.length)
  }

  sort(): void {
    const pending = this.#pending
    this.#schedule(0, this.#rows.length, 0, 0)
    while (pending.length > 0) {
      const at = pending.length - 4
      const start = pending[at]
      const end = pending[at + 1]
      const level = pending[at + 2]
      const depth = pending[at + 3]
      pending.length = at
      const { words, text, flip } = this.#levels[level]
      if (words) loadWords(words, flip, this.#rows, this.#keys, start, end)
      else loadText(text as BytesVector, depth, flip, this.#rows, this.#keys, start, end)
      this.#radixSort(start, end)
      if (text || level + 1 < this.#levels.length) this.#scheduleTies(start, end, level, depth)
    }
  }

  #schedule(start: number, end: number, level: number, depth: number): void {
    if (level === this.#levels.length) return
    if (end - start > SMALL_RUN) this.#pending.push(start, end, level, depth)
    else this.#insertionSort(start, end, level)
  }

  #scheduleTies(start: number, end: number, level: number, depth: number): void {
    const keys = this.#keys
    const { text, flip } = this.#levels[level]
    for (let from = start, to = start + 1; from < end; from = to++) {
      while (to < end && keys[to] === keys[from]) to++
      if (to - from < 2) continue
      if (text !== null && ((keys[from] ^ flip) & 0xff) > TEXT_STEP) this.#schedule(from, to, level, depth + TEXT_STEP)
      else this.#schedule(from, to, level + 1, 0)
    }
  }

  #insertionSort(start: number, end: number, level: number): void {
    const rows = this.#rows
    for (let i = start + 1; i < end; i++) {
      const row = rows[i]
      let at = i
      for (; at > start && this.#precedes(row, rows[at - 1], level); at--) rows[at] = rows[at - 1]
      rows[at] = row
    }
  }

  #precedes(a: number, b: number, from: number): boolean {
    const levels = this.#levels
    for (let level = from; level < levels.length; level++) {
      const { words, text, flip } = levels[level]
      if (words !== null) {
        if (words[a] !== words[b]) return (words[a] ^ flip) < (words[b] ^ flip)
      } else if (text !== null && isValid(text.validity, a)) {
        const { bytes, offsets } = text
        const order = compareBytes(bytes, offsets[a], offsets[a + 1], bytes, offsets[b], offsets[b + 1])
        if (order !== 0) return flip === 0 ? order < 0 : order > 0
      }
    }
    return false
  }

  /** Least significant digit first, over only the bits in which the keys differ. */
  #radixSort(start: number, end: number): void {
    const keys = this.#keys
    if (isAscending(keys, start, end)) return
    const min = leastOf(keys, 0, start, end)
    const max = ~leastOf(keys, -1, start, end)
    const rows = this.#rows
    const spare = (this.#spare ??= { rows: new Int32Array(rows.length), keys: new Int32Array(rows.length) })
    const bits = 32 - Math.clz32(max - min)
    const passes = Math.ceil(bits / Math.min(MAX_DIGIT_BITS, 33 - Math.clz32(end - start)))
    const digit = Math.ceil(bits / passes)
    for (let pass = 0; pass < passes; pass++) {
      if (pass % 2 === 0) distribute(keys, rows, spare.keys, spare.rows, start, end, min, pass * digit, digit)
      else distribute(spare.keys, spare.rows, keys, rows, start, end, min, pass * digit, digit)
    }
    if (passes % 2 === 0) return
    copyRange(spare.keys, keys, start, end)
    copyRange(spare.rows, rows, start, end)
  }
}

// Each loop has a function of its own. V8 would compile a long one in mid-run, before the code after it had ever run,
// and then fall out of that compiled code on every call.

function isAscending(keys: Int32Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (keys[i] < keys[i - 1]) return false
  return true
}

function leastOf(keys: Int32Array, flip: number, start: number, end: number): number {
  let least = keys[start] ^ flip
  for (let i = start + 1; i < end; i++) least = Math.min(least, keys[i] ^ flip)
  return least
}

function copyRange(source: Int32Array, target: Int32Array, start: number, end: number): void {
  for (let i = start; i < end; i++) target[i] = source[i]
}

function loadWords(
  words: Int32Array,
  flip: number,
  rows: Int32Array,
  keys: Int32Array,
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i++) keys[i] = words[rows[i]] ^ flip
}

function loadText(
  { bytes, offsets, validity }: BytesVector,
  depth: number,
  flip: number,
  rows: Int32Array,
  keys: Int32Array,
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i++) {
    const row = rows[i]
    const at = offsets[row] + depth
    const left = isValid(validity, row) ? offsets[row + 1] - at : 0
    let word = Math.min(left, TEXT_STEP + 1)
    if (left > 0) word |= bytes[at] << 24
    if (left > 1) word |= bytes[at + 1] << 16
    if (left > 2) word |= bytes[at + 2] << 8
    keys[i] = word ^ (1 << 31) ^ flip
  }
}

/** One stable counting pass on `digit` bits of each key's distance from `min`. */
function distribute(
  keys: Int32Array,
  rows: Int32Array,
  toKeys: Int32Array,
  toRows: Int32Array,
  start: number,
  end: number,
  min: number,
  shift: number,
  digit: number,
): void {
  const mask = (1 << digit) - 1
  for (let bucket = 0; bucket <= mask; bucket++) COUNTS[bucket] = 0
  for (let i = start; i < end; i++) COUNTS[((keys[i] - min) >>> shift) & mask]++
  for (let bucket = 0, at = start; bucket <= mask; bucket++) {
    const count = COUNTS[bucket]
    COUNTS[bucket] = at
    at += count
  }
  for (let i = start; i < end; i++) {
    const key = keys[i]
    const at = COUNTS[((key - min) >>> shift) & mask]++
    toKeys[at] = key
    toRows[at] = rows[i]
  }
}
