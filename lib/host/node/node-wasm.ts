import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Wasm, WasmMemory } from '../wasm'

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Memory: new (pages: { initial: number }) => WasmMemory
  Instance: new (module: object, imports: object) => { readonly exports: never }
}

export const wasm: Wasm = {
  createMemory: (pages) => new WebAssembly.Memory({ initial: pages }),
  instantiate(name, imports) {
    const module = new WebAssembly.Module(readFileSync(join(__dirname, '..', '..', `${name}.wasm`)))
    return new WebAssembly.Instance(module, imports).exports
  },
}
