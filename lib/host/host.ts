import type { ByteTools } from './bytes'
import type { Compression } from './compression'
import type { Crypto } from './crypto'
import type { Files } from './files'
import type { Heap } from './heap'
import type { Inspector } from './inspector'
import type { Interrupts } from './interrupts'
import type { Modules } from './modules'
import type { Paths } from './paths'
import type { System } from './system'
import type { Threads } from './threads'
import type { Values } from './values'
import type { Wasm } from './wasm'

/** A platform. Each part is loaded on first use, and its members may be called without their object. */
export interface Host {
  readonly bytes: ByteTools
  readonly compression: Compression
  readonly crypto: Crypto
  readonly files: Files
  readonly heap: Heap
  readonly inspector: Inspector
  readonly interrupts: Interrupts
  readonly modules: Modules
  readonly paths: Paths
  readonly system: System
  readonly threads: Threads
  readonly values: Values
  readonly wasm: Wasm
}
