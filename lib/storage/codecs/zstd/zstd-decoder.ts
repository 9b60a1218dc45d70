/** Reads Zstandard's frames, from one buffer or from a stream. Frames that need a dictionary are refused. */
import { ChunkedInput } from '../../../data/bytes/chunked-input'
import { SLACK, workspaces } from '../workspace'
import { BlockDecoder, OUTPUT } from './zstd-block-decoder'
import { BlockType, MAGIC, MAX_BLOCK_BYTES } from './zstd-format'

/** What a stream may ask us to remember. The `zstd` program has the same limit. */
const MAX_WINDOW_BYTES = 1 << 27
/** Four bytes repeat one for a whole block. */
const MAX_RATIO = MAX_BLOCK_BYTES / 4
/** The last four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50

const decoderFor = workspaces((size) => new BlockDecoder(size))

export function decompressZstd(bytes: Uint8Array, limit: number): Uint8Array {
  const outputEnd = OUTPUT + Math.min(limit, MAX_RATIO * bytes.length)
  const decoder = decoderFor(outputEnd + SLACK)
  const input = inputOf([bytes])
  let end = OUTPUT
  for (let header; (header = nextHeader(input));) {
    if (end + (header.size ?? 0) > OUTPUT + limit) throw new Error(`it holds more than ${limit} bytes`)
    const frame = new Frame(header, input, decoder, end)
    while (!frame.isDone) frame.decodeBlock(outputEnd)
    end = frame.end
  }
  return decoder.copy(OUTPUT, end)
}

/** Gives at most 128 KB at a time, and holds twice a frame's window: a few megabytes, as files are usually written. */
export function* decompressZstdStream(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  const input = inputOf(chunks)
  // Its own, since other input may be decoded between two of its blocks.
  let decoder: BlockDecoder | undefined
  for (let header; (header = nextHeader(input));) {
    const window = Math.max(MAX_BLOCK_BYTES, Math.min(header.window, header.size ?? Infinity))
    if (window > MAX_WINDOW_BYTES) throw new Error(`it needs a window of ${window} bytes, and the limit is 128 MB`)
    const outputEnd = OUTPUT + 2 * window + MAX_BLOCK_BYTES
    if (!decoder || decoder.bytes.length < outputEnd + SLACK) decoder = new BlockDecoder(outputEnd + SLACK)
    for (const frame = new Frame(header, input, decoder, OUTPUT); !frame.isDone;) {
      if (frame.end + MAX_BLOCK_BYTES > outputEnd) frame.keepOnly(window)
      const start = frame.end
      frame.decodeBlock(outputEnd)
      if (frame.end > start) yield decoder.copy(start, frame.end)
    }
  }
}

interface FrameHeader {
  readonly window: number
  readonly size: number | undefined
  readonly hasChecksum: boolean
}

function inputOf(chunks: Iterable<Uint8Array>): ChunkedInput {
  return new ChunkedInput(chunks, 'it is cut short')
}

function readNumber(input: ChunkedInput, length: number): number {
  let value = 0
  for (let i = 0; i < length; i++) value += input.byte() * 256 ** i
  return value
}

function nextHeader(input: ChunkedInput): FrameHeader | undefined {
  while (!input.isExhausted()) {
    const magic = readNumber(input, 4)
    if (magic === MAGIC) return readHeader(input)
    if (magic >>> 4 !== SKIPPABLE_MAGIC >>> 4) throw new Error('a frame does not start as Zstandard does')
    for (let left = readNumber(input, 4); left > 0;) left -= input.take(Math.min(left, MAX_BLOCK_BYTES)).length
  }
  return undefined
}

function readHeader(input: ChunkedInput): FrameHeader {
  const flags = input.byte()
  if (flags & 8) throw new Error("a frame's header is not valid")
  const isOneSegment = (flags & 32) !== 0
  const descriptor = isOneSegment ? 0 : input.byte()
  if (readNumber(input, [0, 1, 2, 4][flags & 3]) !== 0) throw new Error('it needs a dictionary')
  const sizeBytes = [Number(isOneSegment), 2, 4, 8][flags >> 6]
  const size = sizeBytes === 0 ? undefined : readNumber(input, sizeBytes) + (sizeBytes === 2 ? 256 : 0)
  const window = isOneSegment ? size! : 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7))
  return { window, size, hasChecksum: (flags & 4) !== 0 }
}

/** One frame's output, which lies from `start` to `end` in the decoder's memory. */
class Frame {
  end: number
  isDone = false
  #size = 0
  #hashed: number

  constructor(
    private readonly header: FrameHeader,
    private readonly input: ChunkedInput,
    private readonly decoder: BlockDecoder,
    private readonly start: number,
  ) {
    this.end = this.#hashed = start
    decoder.startFrame()
    if (header.hasChecksum) decoder.wasm.startHash(0n)
  }

  decodeBlock(outputEnd: number): void {
    const { input, decoder, end: output } = this
    const header = readNumber(input, 3)
    const type = (header >> 1) & 3
    const size = header >> 3
    const limit = Math.min(outputEnd, output + MAX_BLOCK_BYTES)
    if (type > BlockType.COMPRESSED || size > MAX_BLOCK_BYTES) throw new Error("a block's header is not valid")
    if (type === BlockType.COMPRESSED) {
      this.end = decoder.decode(input.take(size), this.start, output, limit)
    } else {
      this.end += size
      if (this.end > limit) throw new Error(`it holds more than ${outputEnd - OUTPUT} bytes`)
      if (type === BlockType.RAW) decoder.bytes.set(input.take(size), output)
      else decoder.bytes.fill(input.byte(), output, this.end)
    }
    this.#size += this.end - output
    if (this.header.hasChecksum) this.#hashed = decoder.wasm.hashStripes(this.#hashed, this.end) >>> 0
    if (header & 1) this.#finish()
  }

  /** Moves the last `length` bytes to the start. */
  keepOnly(length: number): void {
    const dropped = this.end - length - this.start
    this.decoder.bytes.copyWithin(this.start, this.end - length, this.end)
    this.end -= dropped
    this.#hashed -= dropped
  }

  #finish(): void {
    this.isDone = true
    const { size = this.#size, hasChecksum } = this.header
    if (size !== this.#size) throw new Error(`a frame holds ${this.#size} bytes, and its header says ${size}`)
    if (!hasChecksum) return
    const hash = this.decoder.wasm.finishHash(this.#hashed, this.end, BigInt(size))
    if (Number(BigInt.asUintN(32, hash)) !== readNumber(this.input, 4)) throw new Error('its checksum does not match')
  }
}
