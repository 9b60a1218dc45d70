import { constants, isAscii, isUtf8 } from 'node:buffer'
import paths from 'node:path'
import type { Host } from '../host'
import { lazy } from '../lazy'

const compression = lazy<typeof import('./node-compression')>(() => require('./node-compression'))
const crypto = lazy<typeof import('./node-crypto')>(() => require('./node-crypto'))
const files = lazy<typeof import('./node-files')>(() => require('./node-files'))
const heap = lazy<typeof import('./node-heap')>(() => require('./node-heap'))
const inspector = lazy<typeof import('./node-inspector')>(() => require('./node-inspector'))
const interrupts = lazy<typeof import('./node-interrupts')>(() => require('./node-interrupts'))
const modules = lazy<typeof import('./node-modules')>(() => require('./node-modules'))
const system = lazy<typeof import('./node-system')>(() => require('./node-system'))
const threads = lazy<typeof import('./node-threads')>(() => require('./node-threads'))
const values = lazy<typeof import('./node-values')>(() => require('./node-values'))
const wasm = lazy<typeof import('./node-wasm')>(() => require('./node-wasm'))

export const host: Host = {
  bytes: { Bytes: Buffer, maxStringLength: constants.MAX_STRING_LENGTH, isAscii, isUtf8 },
  paths,
  get compression() {
    return compression().compression
  },
  get crypto() {
    return crypto().crypto
  },
  get files() {
    return files().files
  },
  get heap() {
    return heap().heap
  },
  get inspector() {
    return inspector().inspector
  },
  get interrupts() {
    return interrupts().interrupts
  },
  get modules() {
    return modules().modules
  },
  get system() {
    return system().system
  },
  get threads() {
    return threads().threads
  },
  get values() {
    return values().values
  },
  get wasm() {
    return wasm().wasm
  },
}
