import zlib from 'node:zlib'
import type { Compression, InflateOptions } from '../compression'

export const compression: Compression = {
  gzip: (bytes) => zlib.gzipSync(bytes),
  gunzip: (bytes, options) => zlib.unzipSync(bytes, outputOf(options)),
  deflateRaw: (bytes, level) => zlib.deflateRawSync(bytes, { level }),
  inflateRaw: (bytes, options) => zlib.inflateRawSync(bytes, outputOf(options)),
  brotliCompress: (bytes, quality) =>
    zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: quality } }),
  brotliDecompress: (bytes, options) => zlib.brotliDecompressSync(bytes, outputOf(options)),
}

function outputOf({ maxBytes, expectedBytes }: InflateOptions = {}): zlib.ZlibOptions {
  return {
    maxOutputLength: maxBytes === undefined ? undefined : Math.max(maxBytes, 1),
    // Output that fits in one chunk is not copied. A damaged file may claim any size.
    chunkSize: expectedBytes === undefined ? undefined : Math.min(Math.max(expectedBytes + 1, 64), 1 << 22),
  }
}
