import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Codec } from './codecs'

/** The Emscripten module inside @bokuweb/zstd-wasm. */
interface ZstdModule {
  instantiateWasm(imports: object, receive: (instance: object) => unknown): unknown
  init(): void
  readonly HEAPU8: Uint8Array
  _malloc(size: number): number
  _free(pointer: number): void
  _ZSTD_isError(code: number): number
  _ZSTD_compressBound(size: number): number
  _ZSTD_compress(target: number, capacity: number, source: number, size: number, level: number): number
  _ZSTD_decompress(target: number, capacity: number, source: number, size: number): number
}

/** Node has it, but its types come only with the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object, imports: object) => object
}

const LEVEL = 3

/** The package starts its module asynchronously and tasks cannot wait, so it is started through Emscripten's hook. */
function startModule(): ZstdModule {
  const folder = dirname(require.resolve('@bokuweb/zstd-wasm'))
  const { Module: zstd } = require(join(folder, 'zstd.js')) as { Module: ZstdModule }
  const compiled = new WebAssembly.Module(readFileSync(join(folder, 'zstd.wasm')))
  zstd.instantiateWasm = (imports, receive) => receive(new WebAssembly.Instance(compiled, imports))
  if (!zstd.HEAPU8) zstd.init()
  return zstd
}

export function zstdCodec(): Codec {
  const zstd = startModule()

  function run(bytes: Uint8Array, capacity: number, call: (target: number, source: number) => number): Uint8Array {
    const source = zstd._malloc(bytes.length + capacity)
    if (source === 0) throw new Error(`there is no room for a page of ${capacity} bytes`)
    try {
      zstd.HEAPU8.set(bytes, source)
      const target = source + bytes.length
      const size = call(target, source)
      if (zstd._ZSTD_isError(size)) throw new Error(`zstd error ${-size}`)
      return zstd.HEAPU8.slice(target, target + size)
    } finally {
      zstd._free(source)
    }
  }

  return {
    compress(bytes) {
      const capacity = zstd._ZSTD_compressBound(bytes.length)
      return run(bytes, capacity, (target, source) =>
        zstd._ZSTD_compress(target, capacity, source, bytes.length, LEVEL),
      )
    },
    decompress: (bytes, size) =>
      run(bytes, size, (target, source) => zstd._ZSTD_decompress(target, size, source, bytes.length)),
  }
}
