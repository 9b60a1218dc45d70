import { constants, isAscii, isUtf8 } from 'node:buffer'
import paths from 'node:path'
import type { Host } from '../host'
import { lazy } from '../lazy'

const compression = lazy<typeof import('./node-compression')>(() => require('./node-compression'))
const crypto = lazy<typeof import('./node-crypto')>(() => require('./node-crypto'))
const files = lazy<typeof import('./node-files')>(() => require('./node-files'))
const system = lazy<typeof import('./node-system')>(() => require('./node-system'))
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
  get system() {
    return system().system
  },
  get values() {
    return values().values
  },
  get wasm() {
    return wasm().wasm
  },
}
