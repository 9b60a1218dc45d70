let hashOf: typeof import('./python/hash').hashOf | undefined

/** PySpark's `portable_hash`, as CPython 3.11 computes it with PYTHONHASHSEED=0. An array counts as a tuple. */
export function portable_hash(key: unknown): number | bigint {
  return (hashOf ??= (require('./python/hash') as typeof import('./python/hash')).hashOf)(key)
}
