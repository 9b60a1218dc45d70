/** A compressed stream is chunks, each after three bytes that give its length and whether it was left as it was. */
import { ByteSink } from '../../data/bytes/byte-sink'
import { notImplemented } from '../../data/errors/exceptions'
import { BLOCK_CODECS, type BlockCodec } from '../../storage/codecs/block-codecs'
import { CorruptData, messageOf } from '../../storage/read-errors'

/** By their numbers in the format. */
export const COMPRESSIONS = ['none', 'zlib', 'snappy', 'lzo', 'lz4', 'zstd', 'brotli'] as const
export type CompressionName = (typeof COMPRESSIONS)[number]

export interface Compression {
  readonly name: CompressionName
  /** The most bytes that a chunk holds once it is decompressed. */
  readonly blockSize: number
}

export const MAX_BLOCK_SIZE = 2 ** 23 - 1
const HEADER = 3

export function chunkCodec(name: CompressionName): BlockCodec {
  if (name === 'lzo') throw notImplemented('The ORC codec lzo', 'Use zstd, snappy, zlib or lz4.')
  return BLOCK_CODECS[name === 'zlib' ? 'deflate' : name]
}

export function* chunksOf(bytes: Uint8Array, { name, blockSize }: Compression): Iterable<Uint8Array> {
  if (name === 'none') return yield bytes
  const codec = chunkCodec(name)
  for (let at = 0; at < bytes.length;) {
    const header = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)
    let chunk = bytes.subarray(at + HEADER, (at += HEADER + (header >> 1)))
    if (at > bytes.length) throw new CorruptData('a compressed chunk is longer than its stream')
    try {
      if ((header & 1) === 0) chunk = codec.decompress(chunk, blockSize)
    } catch (error) {
      throw new CorruptData(`its ${name} data is damaged (${messageOf(error)})`)
    }
    yield chunk
  }
}

export function compressStream(bytes: Uint8Array, { name, blockSize }: Compression): Uint8Array {
  if (name === 'none') return bytes
  const codec = chunkCodec(name)
  const sink = new ByteSink()
  for (let at = 0; at < bytes.length; at += blockSize) {
    const plain = bytes.subarray(at, at + blockSize)
    const packed = codec.compress(plain)
    const chunk = packed.length < plain.length ? packed : plain
    sink.length = sink.reserve(HEADER).writeUIntLE(2 * chunk.length + Number(chunk === plain), sink.length, HEADER)
    sink.append(chunk)
  }
  return sink.view()
}
