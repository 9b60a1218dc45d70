import { host, lazy } from '../../host/index'

/** Compresses whole buffers. */
export interface BlockCodec {
  /** The result may be `bytes` itself. */
  compress(bytes: Uint8Array): Uint8Array
  /** Throws if the input is damaged, or holds more than `limit` bytes. The message says only what is wrong with it. */
  decompress(bytes: Uint8Array, limit: number): Uint8Array
}

const lz4 = lazy<typeof import('./lz4')>(() => require('./lz4'))
const snappy = lazy<typeof import('./snappy')>(() => require('./snappy'))
const zstdDecoder = lazy<typeof import('./zstd/zstd-decoder')>(() => require('./zstd/zstd-decoder'))
const zstdEncoder = lazy<typeof import('./zstd/zstd-encoder')>(() => require('./zstd/zstd-encoder'))

/** `deflate`, `snappy` and `lz4` are raw blocks, with no framing and no checksum. Each loads on first use. */
export const BLOCK_CODECS = {
  none: { compress: (bytes) => bytes, decompress: (bytes) => bytes },
  gzip: {
    compress: (bytes) => host.compression.gzip(bytes),
    decompress: (bytes, limit) => host.compression.gunzip(bytes, { maxBytes: limit, expectedBytes: limit }),
  },
  deflate: {
    compress: (bytes) => host.compression.deflateRaw(bytes, 2),
    decompress: (bytes, limit) => host.compression.inflateRaw(bytes, { maxBytes: limit }),
  },
  brotli: {
    compress: (bytes) => host.compression.brotliCompress(bytes, 1),
    decompress: (bytes, limit) => host.compression.brotliDecompress(bytes, { maxBytes: limit, expectedBytes: limit }),
  },
  snappy: {
    compress: (bytes) => snappy().compressSnappy(bytes),
    decompress: (bytes, limit) => snappy().decompressSnappy(bytes, limit),
  },
  lz4: {
    compress: (bytes) => lz4().compressLz4(bytes),
    decompress: (bytes, limit) => lz4().decompressLz4(bytes, limit),
  },
  hadoopLz4: {
    compress: (bytes) => lz4().compressHadoopLz4(bytes),
    decompress: (bytes, limit) => lz4().decompressHadoopLz4(bytes, limit),
  },
  zstd: {
    compress: (bytes) => zstdEncoder().compressZstd(bytes),
    decompress: (bytes, limit) => zstdDecoder().decompressZstd(bytes, limit),
  },
} as const satisfies Record<string, BlockCodec>
