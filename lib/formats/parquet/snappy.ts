import { dirname, join } from 'node:path'
import { allocateBytes } from '../../data/byte-sink'
import type { Codec } from './codecs'
import { Cursor } from './hybrid'
import { Kernel } from './wasm/kernel'
import { loadWasmCodec } from './wasm/library-codec'

/** The library compresses, and decompresses what our kernel, which is twice as fast, leaves to it. */
export function snappyCodec(): Codec {
  const kernel = new Kernel('snappy')
  let loaded: ReturnType<typeof loadWasmCodec> | undefined
  const library = (name: string, bytes: Uint8Array): Uint8Array =>
    (loaded ??= loadWasmCodec(join(dirname(require.resolve('snappy-wasm')), 'snappy_bg.wasm')))(name, bytes)
  return {
    compress: (bytes) => library('compress_raw', bytes),
    decompress(bytes, size) {
      const cursor = new Cursor(bytes)
      // The library allocates whatever the block's first bytes ask for.
      if (cursor.varint() !== size) return new Uint8Array()
      const output = kernel.run(bytes.subarray(cursor.position), size)
      if (!output) return library('decompress_raw', bytes)
      const kept = allocateBytes(size)
      kept.set(output)
      return kept
    },
  }
}
