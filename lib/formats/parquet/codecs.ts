import { notImplemented } from '../../data/errors/exceptions'
import { asBuffer } from '../../data/vectors/vector'
import { CorruptData, messageOf } from '../../storage/read-errors'
import { loadWasmCodec } from './library-codec'

/** By their numbers in the format. */
export const CODECS = ['uncompressed', 'snappy', 'gzip', 'lzo', 'brotli', 'lz4', 'zstd', 'lz4_raw'] as const
export type CodecName = (typeof CODECS)[number]

export interface Codec {
  /** The result may be `bytes` itself. */
  compress(bytes: Uint8Array): Uint8Array
  decompress(bytes: Uint8Array, size: number): Uint8Array
}

/** Each library is loaded when a file first needs it. */
const LOADERS: Readonly<Record<CodecName, () => Codec>> = {
  uncompressed: () => ({ compress: (bytes) => bytes, decompress: (bytes) => bytes }),
  snappy: () => (require('./snappy') as typeof import('./snappy')).snappyCodec(),
  gzip() {
    const zlib = require('node:zlib') as typeof import('node:zlib')
    return {
      compress: (bytes) => zlib.gzipSync(bytes),
      decompress: (bytes, size) => zlib.unzipSync(bytes, outputOf(size)),
    }
  },
  brotli() {
    const zlib = require('node:zlib') as typeof import('node:zlib')
    const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: 1 }
    return {
      compress: (bytes) => zlib.brotliCompressSync(bytes, { params }),
      decompress: (bytes, size) => zlib.brotliDecompressSync(bytes, outputOf(size)),
    }
  },
  zstd: () => (require('./zstd') as typeof import('./zstd')).zstdCodec(),
  lz4_raw: rawLz4,
  lz4: hadoopLz4,
  lzo() {
    throw notImplemented('The Parquet codec lzo', 'Use snappy, zstd, gzip, lz4 or brotli.')
  },
}

const loaded = new Map<CodecName, Codec>()

export function codecOf(name: CodecName): Codec {
  if (!loaded.has(name)) loaded.set(name, LOADERS[name]())
  return loaded.get(name)!
}

export function decompress(codec: number, bytes: Uint8Array, size: number): Uint8Array {
  const name = CODECS[codec] as CodecName | undefined
  if (name === undefined) throw new CorruptData(`it names the unknown codec ${codec}`)
  if (size === 0) return new Uint8Array()
  const library = codecOf(name)
  let result: Uint8Array
  try {
    result = library.decompress(bytes, size)
  } catch (error) {
    throw new CorruptData(`its ${name} data is damaged (${messageOf(error)})`)
  }
  if (result.length !== size)
    throw new CorruptData(`its ${name} data is not the ${size} bytes that its header promises`)
  return result
}

function outputOf(size: number): { maxOutputLength: number; chunkSize: number } {
  return { maxOutputLength: size, chunkSize: Math.min(Math.max(size + 1, 64), 1 << 22) }
}

export function leadingVarint(bytes: Uint8Array): number {
  let value = 0
  for (let i = 0; i < 5; i++) {
    value += (bytes[i] & 127) * 128 ** i
    if (bytes[i] < 128) break
  }
  return value
}

/** The library puts a block's size before it, and Parquet does not. */
function rawLz4(): Codec {
  const lz4 = loadWasmCodec(require.resolve('lz4-wasm-nodejs/lz4_wasm_nodejs_bg.wasm'))
  return {
    compress: (bytes) => lz4('compress', bytes).subarray(4),
    decompress(bytes, size) {
      if (size > 255 * bytes.length) throw new Error('the block is too short')
      return lz4('decompress', Buffer.concat([new Uint8Array(Uint32Array.of(size).buffer), bytes]))
    },
  }
}

/** Hadoop's reader takes no block larger than its buffer. */
const HADOOP_BLOCK = 128 * 1024

/** Blocks, each after its two sizes. Old writers put a raw block under the same number. */
function hadoopLz4(): Codec {
  const raw = rawLz4()
  return {
    compress(bytes) {
      const parts: Uint8Array[] = []
      for (let at = 0; at < bytes.length; at += HADOOP_BLOCK) {
        const plain = bytes.subarray(at, at + HADOOP_BLOCK)
        const block = raw.compress(plain)
        parts.push(Buffer.from(Uint32Array.of(plain.length, block.length).buffer).swap32(), block)
      }
      return Buffer.concat(parts)
    },
    decompress: (bytes, size) => hadoopBlocks(asBuffer(bytes), size) ?? raw.decompress(bytes, size),
  }
}

/** `undefined` if the bytes are not framed. A frame is its plain size and then blocks until that size is reached. */
function hadoopBlocks(bytes: Buffer, size: number): Uint8Array | undefined {
  const parts: Uint8Array[] = []
  for (let at = 0, total = 0, frameEnd = 0; total < size; total += parts[parts.length - 1].length) {
    if (at + 8 > bytes.length) return undefined
    if (total === frameEnd) frameEnd += bytes.readUInt32BE((at += 4) - 4)
    const length = bytes.readUInt32BE(at)
    if (frameEnd > size || length === 0 || at + 4 + length > bytes.length) return undefined
    const block = bytes.subarray(at + 4, (at += 4 + length))
    parts.push(codecOf('lz4_raw').decompress(block, lz4PlainSize(block)))
  }
  return Buffer.concat(parts)
}

/** A block does not say how large it is, but the lengths of its literals and matches add up to it. */
export function lz4PlainSize(block: Uint8Array): number {
  let size = 0
  let at = 0
  const lengthFrom = (nibble: number): number => {
    let length = nibble
    if (nibble === 15)
      do length += block[at] ?? 0
      while (block[at++] === 255)
    return length
  }
  while (at < block.length) {
    const token = block[at++]
    const literals = lengthFrom(token >> 4)
    at += literals + 2
    size += literals + (at <= block.length ? lengthFrom(token & 15) + 4 : 0)
  }
  return size
}
