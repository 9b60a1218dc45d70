export interface WasmMemory {
  readonly buffer: ArrayBuffer
  grow(pages: number): number
}

/** The WebAssembly that the build has compiled. */
export interface Wasm {
  /** A page is 64 KiB. */
  createMemory(pages: number): WasmMemory
  /** `name` is the source's path in `lib/`, without its extension. Gives the instance's exports. */
  instantiate<Exports>(name: string, imports: object): Exports
}
