import { dirname, join } from 'node:path'
import { allocateBytes } from '../../data/bytes/byte-sink'
import { Kernel } from '../../data/bytes/wasm-kernel'
import type { Codec } from './codecs'
import { Cursor } from './hybrid'
import { loadWasmCodec } from './library-codec'

/** The library compresses, and decompresses what our kernel, which is quicker, leaves to it. */
export function snappyCodec(): Codec {
  const kernel = new Kernel(join(__dirname, 'snappy.wasm'))
  let loaded: ReturnType<typeof loadWasmCodec> | undefined
  const library = (name: string, bytes: Uint8Array): Uint8Array =>
    (loaded ??= loadWasmCodec(join(dirname(require.resolve('snappy-wasm')), 'snappy_bg.wasm')))(name, bytes)
  return {
    compress: (bytes) => library('compress_raw', bytes),
    decompress(bytes, size) {
      const cursor = new Cursor(bytes)
      // The library allocates whatever the block's first bytes ask for.
      if (cursor.varint() !== size) return new Uint8Array()
      if (!kernel.run(bytes.subarray(cursor.position), size)) return library('decompress_raw', bytes)
      const kept = allocateBytes(size)
      kept.set(new Uint8Array(kernel.output.buffer, 0, size))
      return kept
    },
  }
}
