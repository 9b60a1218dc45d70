/** Writes one Zstandard frame, which is about as small as the `zstd` program's default level makes it. */
import { SLACK, Workspace, workspaces } from '../workspace'
import { Entry, buildEncoding, distributionOf, writeDistribution, type Distribution } from './fse-encoder'
import { writeCodes } from './huffman-encoder'
import { ALPHABETS, BlockType, LiteralsType, MAGIC, MAX_BLOCK_BYTES, TableMode } from './zstd-format'
import { baselinesOf, floorLog2 } from './zstd-format'

/** The `.wat` files describe these. */
interface Exports {
  findSequences(...inputTablesAndOutput: number[]): number
  countLiterals(input: number, inputEnd: number): void
  encodeLiterals(input: number, inputEnd: number, output: number): number
  countSequences(sequences: number, sequencesEnd: number): void
  encodeSequences(sequences: number, sequencesEnd: number, ...logsAndOutput: number[]): number
}

const MODULES = ['storage/codecs/zstd/find-sequences', 'storage/codecs/zstd/entropy-encode']
const WINDOW_LOG = 21
const MAX_HASH_BITS = 16
const SEQUENCE_BYTES = 16
/** With fewer literals or sequences than this, a table of their own costs more than it saves. */
const FEW = 48

// These are fixed by entropy-encode.wat. A list has a part for each of `ALPHABETS`.
const HISTOGRAMS = [0x400, 0x500, 0x600]
const SHORT_CODES = [
  { part: 0, address: 0x700, length: 64 },
  { part: 2, address: 0x740, length: 128 },
]
const ENTRIES = [0x1000, 0x1400, 0x1800]

const STATES = [0x2000, 0x2400, 0x2800]
const FINDER_STATE = 0x2c00
const HASH_TABLES = 0x3000
const LITERALS = HASH_TABLES + (8 << MAX_HASH_BITS)
const SEQUENCES = LITERALS + MAX_BLOCK_BYTES + SLACK
/** A match takes at least four bytes. */
const INPUT = SEQUENCES + (MAX_BLOCK_BYTES / 4) * SEQUENCE_BYTES
/** A block is written before it is known to be worth keeping, and may by then have grown. */
const TRIAL_BYTES = 4 * MAX_BLOCK_BYTES

const encoderFor = workspaces((size) => new FrameEncoder(size))

export function compressZstd(bytes: Uint8Array): Uint8Array {
  const output = INPUT + bytes.length + SLACK
  return encoderFor(output + bytes.length + (bytes.length >>> 10) + TRIAL_BYTES).encode(bytes, output)
}

class FrameEncoder extends Workspace<Exports> {
  /** The end of the output. */
  #at = 0
  readonly #literalTable = this.words.subarray(0, 256)
  readonly #finderState = new Uint32Array(this.bytes.buffer, FINDER_STATE, 3)

  constructor(size: number) {
    super(MODULES, size)
    ALPHABETS.forEach(({ extraBits }, part) =>
      extraBits.forEach((bits, code) => (this.words[ENTRIES[part] / 4 + Entry.WORDS * code + Entry.EXTRA_BITS] = bits)),
    )
    for (const { part, address, length } of SHORT_CODES) {
      const baselines = baselinesOf({ ...ALPHABETS[part], least: 0 })
      baselines.forEach((baseline, code) => this.bytes.fill(code, address + baseline, address + length))
    }
  }

  encode(input: Uint8Array, output: number): Uint8Array {
    const inputEnd = INPUT + input.length
    const hashBits = Math.min(MAX_HASH_BITS, Math.max(6, floorLog2(input.length) - 1))
    this.bytes.set(input, INPUT)
    this.bytes.fill(0, HASH_TABLES, HASH_TABLES + (8 << hashBits))
    this.#finderState.set([1, 4])
    this.#at = output
    this.#writeFrameHeader(input.length)
    let start = INPUT
    do {
      const end = Math.min(inputEnd, start + MAX_BLOCK_BYTES)
      this.#writeBlock(start, end, hashBits, end === inputEnd)
      start = end
    } while (start < inputEnd)
    return this.copy(output, this.#at)
  }

  /** A frame that fits in the window is its own window. */
  #writeFrameHeader(size: number): void {
    const sizeKind = size < 256 ? 0 : size < 65_792 ? 1 : 2
    const isOneSegment = size <= 1 << WINDOW_LOG
    this.#number(MAGIC, 4)
    this.#number((sizeKind << 6) | (isOneSegment ? 32 : 0), 1)
    if (!isOneSegment) this.#number((WINDOW_LOG - 10) << 3, 1)
    this.#number(sizeKind === 1 ? size - 256 : size, 1 << sizeKind)
  }

  #writeBlock(start: number, end: number, hashBits: number, isLast: boolean): void {
    const state = this.#finderState
    const [first, second] = state
    const history = Math.max(INPUT, end - (1 << WINDOW_LOG))
    const shorts = HASH_TABLES + (4 << hashBits)
    // prettier-ignore
    const sequencesEnd = this.wasm.findSequences(
      history, start, end, HASH_TABLES, shorts, hashBits, FINDER_STATE, LITERALS, SEQUENCES,
    )
    const body = (this.#at += 3)
    this.#writeLiterals(state[2] - LITERALS)
    this.#writeSequences(sequencesEnd)
    const isWorthwhile = saves(this.#at - body, end - start)
    if (!isWorthwhile) {
      // The decoder will not see these sequences, nor so their distances.
      state.set([first, second])
      this.bytes.copyWithin(body, start, end)
      this.#at = body + end - start
    }
    const type = isWorthwhile ? BlockType.COMPRESSED : BlockType.RAW
    this.#numberAt(body - 3, ((this.#at - body) << 3) | (type << 1) | Number(isLast), 3)
  }

  #writeLiterals(count: number): void {
    let commonest = 0
    if (count >= FEW) {
      this.wasm.countLiterals(LITERALS, LITERALS + count)
      for (let byte = 0; byte < 256; byte++) commonest = Math.max(commonest, this.#literalTable[byte])
    }
    const isRun = commonest === count && count > 0
    // Bytes that are spread evenly gain nothing from a code.
    if (!isRun && commonest > (count >> 7) + 4 && this.#writeCodedLiterals(count)) return
    const type = isRun ? LiteralsType.RUN : LiteralsType.RAW
    if (count < 32) this.#number((count << 3) | type, 1)
    else if (count < 4096) this.#number((count << 4) | 4 | type, 2)
    else this.#number((count << 4) | 12 | type, 3)
    const length = isRun ? 1 : count
    this.bytes.copyWithin(this.#at, LITERALS, LITERALS + length)
    this.#at += length
  }

  /** Gives whether that was worthwhile. If not, nothing counts as written. */
  #writeCodedLiterals(count: number): boolean {
    const format = count < 256 ? 0 : count < 1024 ? 1 : count < 16_384 ? 2 : 3
    const headerBytes = Math.max(3, 2 + format)
    const body = this.#at + headerBytes
    const jumps = writeCodes(this.#literalTable, this.bytes, body)
    if (jumps === 0) return false
    const streams = format === 0 ? 1 : 4
    const stride = Math.ceil(count / streams)
    let end = jumps + 2 * (streams - 1)
    for (let i = 0; i < streams; i++) {
      const start = end
      end = this.wasm.encodeLiterals(LITERALS + i * stride, LITERALS + Math.min(count, (i + 1) * stride), start) >>> 0
      if (i < streams - 1) this.#numberAt(jumps + 2 * i, end - start, 2)
    }
    if (!saves(end - body, count)) return false
    const sizes = (end - body) * 2 ** (4 * headerBytes - 2) + count
    this.#numberAt(this.#at, 16 * sizes + 4 * format + LiteralsType.HUFFMAN, headerBytes)
    this.#at = end
    return true
  }

  #writeSequences(end: number): void {
    const count = (end - SEQUENCES) / SEQUENCE_BYTES
    if (count < 128) this.#number(count, 1)
    else if (count < 0x7f00) this.#number(((count & 255) << 8) | (count >> 8) | 128, 2)
    else this.#number(((count - 0x7f00) << 8) | 255, 3)
    if (count === 0) return
    this.wasm.countSequences(SEQUENCES, end)
    const modes = this.#at
    this.#number(0, 1)
    const logs = ALPHABETS.map((_, part) => {
      const [mode, distribution] = this.#writeTable(part, count)
      this.bytes[modes] |= mode << (6 - 2 * part)
      buildEncoding(distribution, this, ENTRIES[part], STATES[part])
      return distribution.log
    })
    this.#at = this.wasm.encodeSequences(SEQUENCES, end, logs[0], logs[1], logs[2], this.#at) >>> 0
  }

  #writeTable(part: number, count: number): [mode: number, Distribution] {
    const { predefined, predefinedLog, maxLog } = ALPHABETS[part]
    const histogram = new Int32Array(this.bytes.buffer, HISTOGRAMS[part], 64)
    const only = histogram.indexOf(count)
    if (only >= 0) {
      this.#number(only, 1)
      return [TableMode.RUN, { counts: [...new Array<number>(only).fill(0), 1], log: 0 }]
    }
    if (count < FEW) return [TableMode.PREDEFINED, { counts: predefined, log: predefinedLog }]
    const distribution = distributionOf(histogram, count, maxLog)
    this.#at = writeDistribution(distribution, this.bytes, this.#at)
    return [TableMode.DESCRIBED, distribution]
  }

  #number(value: number, length: number): void {
    this.#numberAt(this.#at, value, length)
    this.#at += length
  }

  #numberAt(at: number, value: number, length: number): void {
    for (let i = 0; i < length; i++, value = Math.floor(value / 256)) this.bytes[at + i] = value % 256
  }
}

/** Less than a sixty-fourth is not worth the time that decoding takes. */
function saves(packed: number, plain: number): boolean {
  return packed < plain - (plain >> 6) - 2
}
