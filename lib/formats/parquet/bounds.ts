import { Bytes } from '../../host/index'
import { Physical, type Statistics } from './parquet-metadata'
import { rawBytes, rawWords, type RawValues } from './raw-values'

/** Longer bounds would swell the footer, so they are left out. */
const MAX_BOUND_BYTES = 4096

/** The least and the greatest value of a column chunk, for its statistics. */
export class Bounds {
  /** The extremes of each run of values that was added, as they are stored. */
  readonly #candidates: Uint8Array[] = []
  #width = 0
  /** Readers agree on no order for INT96, nor on where NaN goes. */
  #ordered: boolean

  constructor(private readonly physical: number) {
    this.#ordered = physical !== Physical.INT96
  }

  add(raw: RawValues): void {
    if (!this.#ordered || raw.length === 0) return
    this.#width = raw.width
    const extremes = extremesOf(raw, this.physical)
    if (extremes) this.#candidates.push(...extremes.map((index) => new Uint8Array(bytesAt(raw, index))))
    else this.#ordered = false
  }

  statistics(): Statistics {
    if (!this.#ordered || this.#candidates.length === 0) return {}
    const bytes = new Uint8Array(Bytes.concat(this.#candidates))
    const offsets = new Int32Array(this.#candidates.length + 1)
    this.#candidates.forEach(({ length }, i) => (offsets[i + 1] = offsets[i] + length))
    const raw = this.#width > 0 ? rawWords(new Int32Array(bytes.buffer), this.#width) : rawBytes(offsets, bytes)
    const [minValue, maxValue] = extremesOf(raw, this.physical)!.map((index, i) =>
      this.#bound(this.#candidates[index], i === 0),
    )
    return minValue.length + maxValue.length > MAX_BOUND_BYTES ? {} : { minValue, maxValue }
  }

  #bound(bytes: Uint8Array, isLeast: boolean): Uint8Array {
    if (this.physical === Physical.BOOLEAN) return bytes.subarray(0, 1)
    const isFloat = this.physical === Physical.FLOAT || this.physical === Physical.DOUBLE
    const last = bytes.length - 1
    // The zeros are equal, so a bound of zero must cover both.
    if (!isFloat || bytes.some((byte, i) => (i === last ? byte & 127 : byte) !== 0)) return bytes
    return bytes.map((_, i) => (i === last && isLeast ? 128 : 0))
  }
}

type Extremes = [least: number, greatest: number]

function bytesAt({ width, words, offsets, bytes }: RawValues, index: number): Uint8Array {
  if (width === 0) return bytes.subarray(offsets[index], offsets[index + 1])
  return new Uint8Array(words.buffer, words.byteOffset + 4 * width * index, 4 * width)
}

function extremesOf(raw: RawValues, physical: number): Extremes | undefined {
  const { words, length } = raw
  if (physical === Physical.FLOAT)
    return floatExtremes(new Float64Array(new Float32Array(words.buffer, words.byteOffset, length)))
  if (physical === Physical.DOUBLE) return floatExtremes(new Float64Array(words.buffer, words.byteOffset, length))
  return raw.width > 0 ? integerExtremes(raw) : bytesExtremes(raw, physical === Physical.FIXED_LEN_BYTE_ARRAY ? 128 : 0)
}

function floatExtremes(values: Float64Array): Extremes | undefined {
  let least = 0
  let greatest = 0
  for (let i = 0; i < values.length; i++) {
    if (values[i] < values[least]) least = i
    else if (values[i] > values[greatest]) greatest = i
    else if (Number.isNaN(values[i])) return undefined
  }
  return [least, greatest]
}

function integerExtremes({ words, width, length }: RawValues): Extremes {
  const top = width - 1
  const isBelow = (a: number, b: number): boolean =>
    words[a + top] < words[b + top] || (words[a + top] === words[b + top] && words[a] >>> 0 < words[b] >>> 0)
  let least = 0
  let greatest = 0
  for (let at = 0; at < length * width; at += width) {
    if (isBelow(at, least)) least = at
    else if (isBelow(greatest, at)) greatest = at
  }
  return [least / width, greatest / width]
}

/** `sign` flips the top bit of the first byte, which orders decimals. */
function bytesExtremes({ bytes, offsets, length }: RawValues, sign: number): Extremes {
  function isBelow(a: number, b: number): boolean {
    let i = offsets[a]
    let j = offsets[b]
    for (let flip = sign; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++, flip = 0) {
      if (bytes[i] !== bytes[j]) return (bytes[i] ^ flip) < (bytes[j] ^ flip)
    }
    return j < offsets[b + 1]
  }
  let least = 0
  let greatest = 0
  for (let i = 1; i < length; i++) {
    if (isBelow(i, least)) least = i
    else if (isBelow(greatest, i)) greatest = i
  }
  return [least, greatest]
}
