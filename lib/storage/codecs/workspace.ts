import { allocateBytes } from '../../data/bytes/byte-sink'
import { host } from '../../host/index'

const PAGE_BYTES = 1 << 16
/** Enough for the input and output of any page that a usual writer makes. Only what is touched takes up memory. */
const USUAL_BYTES = 1 << 24
/** A little short of 4 GB, so that no sum of an address and a length wraps. */
const MAX_BYTES = 2 ** 32 - 2 ** 20

/** The room that a kernel needs after each range, since it reads and writes 16 bytes at a time. */
export const SLACK = 64

/**
 * Some `.wat` modules on one memory. Each may import what those before it export.
 * The memory never grows: docs/performance.md says why.
 */
export class Workspace<Exports> {
  readonly wasm: Exports
  readonly bytes: Uint8Array
  readonly halves: Uint16Array
  readonly words: Int32Array

  constructor(modules: readonly string[], size: number) {
    if (size > MAX_BYTES) throw new Error('it needs more than the 4 GB that a codec can address')
    const memory = host.wasm.createMemory(Math.ceil(size / PAGE_BYTES))
    const kernel = { memory }
    for (const name of modules) Object.assign(kernel, host.wasm.instantiate(name, { kernel }))
    this.wasm = kernel as Exports
    this.bytes = new Uint8Array(memory.buffer)
    this.halves = new Uint16Array(memory.buffer)
    this.words = new Int32Array(memory.buffer)
  }

  /** A copy of a range. WebAssembly gives addresses as signed numbers, so `end` may be one. */
  copy(start: number, end: number): Uint8Array {
    const source = this.bytes.subarray(start, end >>> 0)
    const kept = allocateBytes(source.length)
    kept.set(source)
    return kept
  }
}

/**
 * Gives a workspace of at least the size asked for. The thread keeps one of the usual size, and a larger one only until
 * the garbage collector wants it.
 */
export function workspaces<Space extends Workspace<unknown>>(create: (size: number) => Space): (size: number) => Space {
  let usual: Space | undefined
  let large: WeakRef<Space> | undefined
  return (size) => {
    if (size <= USUAL_BYTES) return (usual ??= create(USUAL_BYTES))
    let space = large?.deref()
    if (!space || space.bytes.length < size) {
      space = create(Math.max(size, Math.min(2 * size, MAX_BYTES)))
      large = new WeakRef(space)
    }
    return space
  }
}
