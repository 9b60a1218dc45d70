let hashOf: typeof import('./python/python-hash').hashOf | undefined

/** PySpark's `portable_hash`, as CPython 3.11 computes it with PYTHONHASHSEED=0. An array counts as a tuple. */
export function portable_hash(key: unknown): number | bigint {
  return (hashOf ??= (require('./python/python-hash') as typeof import('./python/python-hash')).hashOf)(key)
}
