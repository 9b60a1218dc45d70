import { notImplemented } from '../../data/errors/exceptions'
import { BLOCK_CODECS, type BlockCodec } from '../../storage/codecs/block-codecs'
import { CorruptData, messageOf } from '../../storage/read-errors'

/** By their numbers in the format. */
export const CODECS = ['uncompressed', 'snappy', 'gzip', 'lzo', 'brotli', 'lz4', 'zstd', 'lz4_raw'] as const
export type CodecName = (typeof CODECS)[number]

export function codecOf(name: CodecName): BlockCodec {
  if (name === 'lzo') throw notImplemented('The Parquet codec lzo', 'Use snappy, zstd, gzip, lz4 or brotli.')
  if (name === 'lz4') return BLOCK_CODECS.hadoopLz4
  return BLOCK_CODECS[name === 'uncompressed' ? 'none' : name === 'lz4_raw' ? 'lz4' : name]
}

export function decompress(codec: number, bytes: Uint8Array, size: number): Uint8Array {
  const name = CODECS[codec] as CodecName | undefined
  if (name === undefined) throw new CorruptData(`it names the unknown codec ${codec}`)
  if (size === 0) return new Uint8Array()
  const blockCodec = codecOf(name)
  let result: Uint8Array
  try {
    result = blockCodec.decompress(bytes, size)
  } catch (error) {
    throw new CorruptData(`its ${name} data is damaged (${messageOf(error)})`)
  }
  if (result.length !== size)
    throw new CorruptData(`its ${name} data is not the ${size} bytes that its header promises`)
  return result
}
