import { host } from '../../host/index'

/** Reads one range of the memory and fills another. It gives 0 if the input is not what it expects. */
type Run = (input: number, inputEnd: number, output: number, outputEnd: number, ...options: number[]) => number

const PAGE_BYTES = 1 << 16
/** Enough for the input and output of any page that a usual writer makes. Only what is touched takes up memory. */
const MEMORY_BYTES = 1 << 24
/** A kernel may run this far past either range. */
const SLACK = 64

/** What the build has compiled from a `.wat` file. Its memory never grows: docs/performance.md says why. */
export class Kernel {
  /** The output starts at 0. */
  readonly output: DataView
  readonly #bytes: Uint8Array
  readonly #run: Run

  /** `name` is the source's path in `lib/`, without its extension. */
  constructor(name: string) {
    const memory = host.wasm.createMemory(MEMORY_BYTES / PAGE_BYTES)
    this.#bytes = new Uint8Array(memory.buffer)
    this.output = new DataView(memory.buffer)
    this.#run = host.wasm.instantiate<{ run: Run }>(name, { kernel: { memory } }).run
  }

  /**
   * Fills `output`. On `false` the caller takes its plain way, which handles what is too large or unusual, and names what
   * is wrong.
   */
  run(input: Uint8Array, outputBytes: number, first = 0, second = 0): boolean {
    if (input.length + outputBytes + 2 * SLACK > MEMORY_BYTES) return false
    const start = outputBytes + SLACK
    this.#bytes.set(input, start)
    return this.#run(start, start + input.length, 0, outputBytes, first, second) !== 0
  }
}
