/**
 * All that differs between Node and a browser. Outside this folder only the command line and the network connectors
 * may import `node:*`, or name `process`, `Buffer`, `require` or `__dirname`. ESLint holds that, and these forms:
 *
 * - The platform: `host.files.read(path)`. `host.ts` lists the parts, and each part's file its members.
 * - Bytes: `Bytes.from(text)` and the type `Bytes`, which are the portable part of `Buffer`, and as fast.
 * - Loading on first use, the only place for `require`. The two paths are one literal, which a bundler can follow:
 *   `const parser = lazy<typeof import('./parser')>(() => require('./parser'))`, then `parser().parse(text)`.
 * - Code that another thread runs: list its module in `lib/thread-modules.ts`, then `codeOf('csv-schema', 'inferTypes')`.
 *   To block on an async function that runs there: `callBlocking(codeOf(…), args)`, from `threads/blocking-calls.ts`.
 * - A `.wat` file: `host.wasm.instantiate('formats/parquet/hybrid', imports)`, by its path in `lib/`.
 *
 * Another platform replaces `node/index.ts`, and leaves out `node/preload.ts`.
 */
import type * as bytes from './bytes'
import { host } from './node/index'

export { host }
export { errorCode } from './error-code'
export { Interrupted } from './interrupts'
export { lazy } from './lazy'
export { type Code, loadCode } from './named-code'
/** @internal */
export { codeOf } from './named-code'

export type Bytes = bytes.Bytes
export const Bytes: bytes.BytesConstructor = host.bytes.Bytes
