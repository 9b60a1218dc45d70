/**
 * Runs the WebAssembly of snappy-wasm and lz4-wasm without their own loaders. Those let the module's memory grow, which
 * detaches its buffer; and once any buffer of a thread has been detached, V8 checks for that at every typed-array access
 * on the thread, which slows the whole engine by a third. Shared memory grows without detaching.
 */
import { readFileSync } from 'node:fs'
import { allocateBytes, copyBytes } from '../../data/bytes/byte-sink'
import { Cursor } from './hybrid'

/** A Rust function from bytes to bytes. It writes the result's address and length at `result`, then its error flag. */
type Transform = (result: number, address: number, length: number) => void

interface Exports {
  readonly memory: { readonly buffer: SharedArrayBuffer }
  __wbindgen_malloc(length: number): number
  __wbindgen_free(address: number, length: number): void
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object, imports: object) => { readonly exports: Exports & Record<string, Transform> }
}

const RESULT_BYTES = 16
const FAILED_WORD = 3

/** Gives the means to call one of the module's functions. */
export function loadWasmCodec(path: string): (name: string, bytes: Uint8Array) => Uint8Array {
  let failure = ''
  const noteFailure = (address: number, length: number): number => {
    failure = Buffer.from(wasm.memory.buffer, address >>> 0, length).toString()
    return 0
  }
  const { exports: wasm } = new WebAssembly.Instance(new WebAssembly.Module(withSharedMemory(readFileSync(path))), {
    __wbindgen_placeholder__: { __wbindgen_error_new: noteFailure, __wbindgen_string_new: noteFailure },
  })
  const result = wasm.__wbindgen_malloc(RESULT_BYTES)
  const outcome = new Uint32Array(wasm.memory.buffer, result, RESULT_BYTES / 4)
  const bytesAt = (address: number, length: number): Uint8Array =>
    new Uint8Array(wasm.memory.buffer, address >>> 0, length)

  return (name, bytes) => {
    // The function frees its input.
    const input = wasm.__wbindgen_malloc(bytes.length)
    copyBytes(bytes, bytesAt(input, bytes.length))
    outcome[FAILED_WORD] = 0
    wasm[name](result, input, bytes.length)
    if (outcome[FAILED_WORD] !== 0) throw new Error(failure)
    const output = allocateBytes(outcome[1])
    copyBytes(bytesAt(outcome[0], outcome[1]), output)
    wasm.__wbindgen_free(outcome[0], outcome[1])
    return output
  }
}

const HEADER_BYTES = 8
const MEMORY_SECTION = 5
const SHARED_WITH_MAXIMUM = 3
/** 65,536 pages, as a varint. */
const MAXIMUM_PAGES = [0x80, 0x80, 0x04]

/** The module declares one memory and its initial pages. */
function withSharedMemory(module: Uint8Array): Uint8Array {
  const cursor = new Cursor(module)
  cursor.position = HEADER_BYTES
  while (cursor.byte() !== MEMORY_SECTION) {
    const size = cursor.varint()
    cursor.position += size
  }
  const start = cursor.position
  const end = cursor.varint() + cursor.position
  const section = [1, SHARED_WITH_MAXIMUM, ...module.subarray(cursor.position + 2, end), ...MAXIMUM_PAGES]
  return Buffer.concat([module.subarray(0, start), Uint8Array.of(section.length, ...section), module.subarray(end)])
}
