import { lazy } from '../host/index'

const pythonHash = lazy<typeof import('./python/python-hash')>(() => require('./python/python-hash'))

/** PySpark's `portable_hash`, as CPython 3.11 computes it with PYTHONHASHSEED=0. An array counts as a tuple. */
export function portable_hash(key: unknown): number | bigint {
  return pythonHash().hashOf(key)
}
