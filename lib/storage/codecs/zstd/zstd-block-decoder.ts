import { SLACK, Workspace } from '../workspace'
import { ALPHABETS, LiteralsType, MAX_BLOCK_BYTES, MAX_CODE_BITS, MAX_WEIGHT_LOG } from './zstd-format'
import { MIN_TABLE_LOG, TableMode, baselinesOf } from './zstd-format'

/** The `.wat` files describe these. Each that can fail gives 0 when it does. */
interface Exports {
  readCounts(input: number, log: number, symbols: number, counts: number): number
  buildStates(counts: number, log: number, values: number, table: number): void
  readWeights(input: number, inputEnd: number, table: number, log: number, weights: number): number
  buildCodes(weights: number, count: number): number
  decodeOneStream(input: number, inputEnd: number, output: number, outputEnd: number): number
  decodeFourStreams(...inputsAndOutput: number[]): number
  resetDistances(): void
  runSequences(...inputTablesAndOutput: number[]): number
  startHash(seed: bigint): void
  hashStripes(input: number, inputEnd: number): number
  finishHash(input: number, inputEnd: number, length: bigint): bigint
}

const MODULES = [
  'storage/codecs/zstd/fse-decode',
  'storage/codecs/zstd/huffman-decode',
  'storage/codecs/zstd/sequences-decode',
  'semantics/hashing/xxhash64',
]

// The kernels keep what is below 0x1400 for themselves.
const WEIGHTS = 0x1400
const COUNTS = 0x1600
/** Each of these has four parts: those of `ALPHABETS`, and one for Huffman weights. */
const VALUES = [0x1800, 0x1a00, 0x1c00, 0x1e00]
const STATES = [0x2000, 0x3000, 0x4000, 0x5000]
const WEIGHT_PART = 3
const BLOCK = 0x10000
const LITERALS = BLOCK + MAX_BLOCK_BYTES + 0x1000
/** Where the output may start. */
export const OUTPUT = LITERALS + MAX_BLOCK_BYTES + SLACK

const WEIGHT_ALPHABET = { least: 0, extraBits: new Array<number>(MAX_CODE_BITS + 1).fill(0) }

/** Decodes compressed blocks: it reads their headers, and the kernels do the rest. Tables last until the frame ends. */
export class BlockDecoder extends Workspace<Exports> {
  #hasCodes = false
  /** -1 before a frame has such a table. */
  readonly #logs = [-1, -1, -1]
  #at = 0
  #end = 0

  constructor(size: number) {
    super(MODULES, size)
    ;[...ALPHABETS, WEIGHT_ALPHABET].forEach((alphabet, part) =>
      baselinesOf(alphabet).forEach((baseline, code) =>
        this.words.set([alphabet.extraBits[code] << 24, baseline], VALUES[part] / 4 + 2 * code),
      ),
    )
  }

  startFrame(): void {
    this.#hasCodes = false
    this.#logs.fill(-1)
    this.wasm.resetDistances()
  }

  /** Writes from `output` up to `outputEnd` at most, copying from `history` at the earliest. Gives where it stopped. */
  decode(block: Uint8Array, history: number, output: number, outputEnd: number): number {
    this.bytes.set(block, BLOCK)
    this.#at = BLOCK
    this.#end = BLOCK + block.length
    const literalsEnd = LITERALS + this.#decodeLiterals()
    const count = this.#sequenceCount()
    if (count === 0) {
      const end = output + literalsEnd - LITERALS
      if (this.#at !== this.#end || end > outputEnd) throw damaged('literals')
      this.bytes.copyWithin(output, LITERALS, literalsEnd)
      return end
    }
    const modes = this.#number(1)
    if (modes & 3) throw damaged('sequences')
    for (let part = 0; part < ALPHABETS.length; part++) this.#readTable(part, (modes >> (6 - 2 * part)) & 3)
    const logs = this.#logs
    // prettier-ignore
    const end = this.wasm.runSequences(
      this.#at, this.#end, count, STATES[0], logs[0], STATES[1], logs[1], STATES[2], logs[2],
      LITERALS, literalsEnd, history, output, outputEnd,
    )
    if (end === 0) throw damaged('sequences')
    return end >>> 0
  }

  /** Gives their number. */
  #decodeLiterals(): number {
    const type = this.bytes[this.#at] & 3
    const format = (this.bytes[this.#at] >> 2) & 3
    if (type === LiteralsType.RAW || type === LiteralsType.RUN) {
      const count = format & 1 ? this.#number(2 + (format >> 1)) >> 4 : this.#number(1) >> 3
      if (count > MAX_BLOCK_BYTES) throw damaged('literals')
      if (type === LiteralsType.RUN) this.bytes.fill(this.#number(1), LITERALS, LITERALS + count)
      else this.bytes.copyWithin(LITERALS, this.#skip(count), this.#at)
      return count
    }
    const headerBytes = Math.max(3, 2 + format)
    const sizes = Math.floor(this.#number(headerBytes) / 16)
    const range = 1 << (4 * headerBytes - 2)
    const count = sizes % range
    const end = this.#at + Math.floor(sizes / range)
    if (count > MAX_BLOCK_BYTES || end > this.#end) throw damaged('literals')
    if (type === LiteralsType.HUFFMAN) this.#readCodes()
    if (!this.#hasCodes || !this.#decodeStreams(format > 0, count, end)) throw damaged('literals')
    this.#at = end
    return count
  }

  #decodeStreams(areFour: boolean, count: number, end: number): number {
    if (!areFour) return this.wasm.decodeOneStream(this.#at, end, LITERALS, LITERALS + count)
    const first = this.#at + 6
    const second = first + this.#number(2)
    const third = second + this.#number(2)
    const fourth = third + this.#number(2)
    const stride = (count + 3) >> 2
    if (fourth > end || 3 * stride > count) return 0
    return this.wasm.decodeFourStreams(first, second, third, fourth, end, LITERALS, stride, LITERALS + count)
  }

  /** Weights are either coded with FSE, or take four bits each. */
  #readCodes(): void {
    const { bytes, wasm } = this
    const header = this.#number(1)
    let count = header - 127
    if (count > 0) {
      const start = this.#skip((count + 1) >> 1)
      for (let i = 0; i < count; i++) bytes[WEIGHTS + i] = (bytes[start + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15
    } else {
      const end = this.#at + header
      const log = this.#readDescription(WEIGHT_PART, MAX_WEIGHT_LOG, WEIGHT_ALPHABET.extraBits.length)
      count = wasm.readWeights(this.#at, end, STATES[WEIGHT_PART], log, WEIGHTS)
      this.#at = end
    }
    this.#hasCodes = count > 0 && wasm.buildCodes(WEIGHTS, count) !== 0
  }

  #sequenceCount(): number {
    const first = this.#number(1)
    if (first < 128) return first
    return first < 255 ? ((first - 128) << 8) + this.#number(1) : 0x7f00 + this.#number(2)
  }

  #readTable(part: number, mode: number): void {
    const { extraBits, maxLog, predefined, predefinedLog } = ALPHABETS[part]
    if (mode === TableMode.SAME) {
      if (this.#logs[part] < 0) throw damaged('tables')
    } else if (mode === TableMode.DESCRIBED) {
      this.#logs[part] = this.#readDescription(part, maxLog, extraBits.length)
    } else {
      const counts = this.halves.subarray(COUNTS / 2, COUNTS / 2 + 64).fill(0)
      if (mode === TableMode.PREDEFINED) counts.set(predefined)
      else if (this.bytes[this.#at] < extraBits.length) counts[this.#number(1)] = 1
      else throw damaged('tables')
      this.#logs[part] = mode === TableMode.PREDEFINED ? predefinedLog : 0
      this.wasm.buildStates(COUNTS, this.#logs[part], VALUES[part], STATES[part])
    }
  }

  /** Builds the table that the block describes, and gives its log. */
  #readDescription(part: number, maxLog: number, symbols: number): number {
    const log = MIN_TABLE_LOG + (this.bytes[this.#at] & 15)
    const end = log <= maxLog ? this.wasm.readCounts(this.#at, log, symbols, COUNTS) : 0
    if (end === 0 || end > this.#end) throw damaged('tables')
    this.#at = end
    this.wasm.buildStates(COUNTS, log, VALUES[part], STATES[part])
    return log
  }

  /** Gives where the bytes start. */
  #skip(length: number): number {
    if (this.#at + length > this.#end) throw damaged('headers')
    return (this.#at += length) - length
  }

  #number(length: number): number {
    let value = 0
    for (let start = this.#skip(length), at = this.#at; at > start;) value = 256 * value + this.bytes[--at]
    return value
  }
}

function damaged(part: string): Error {
  return new Error(`a block's ${part} are not valid`)
}
