import type { Bytes } from './bytes'

export interface InflateOptions {
  /** More output than this throws. */
  readonly maxBytes?: number
  /** The size of the output, if known. It saves copying. */
  readonly expectedBytes?: number
}

/** Whole buffers at once. Damaged input throws. */
export interface Compression {
  gzip(bytes: Uint8Array): Bytes
  /** Takes zlib's format too. */
  gunzip(bytes: Uint8Array, options?: InflateOptions): Bytes
  deflateRaw(bytes: Uint8Array, level?: number): Bytes
  inflateRaw(bytes: Uint8Array, options?: InflateOptions): Bytes
  brotliCompress(bytes: Uint8Array, quality: number): Bytes
  brotliDecompress(bytes: Uint8Array, options?: InflateOptions): Bytes
}
