const MAX_CACHED = 2000
const cache = new Map<string, unknown>()

/**
 * The value of `source`, a JavaScript expression that sees `helpers` by name. The same source gives the same function,
 * so a query that runs again finds its loops already optimized. Source never holds a user's value or name.
 */
export function generated<T>(source: string, helpers: Readonly<Record<string, unknown>> = {}): T {
  let value = cache.get(source)
  if (value === undefined) {
    value = new Function(...Object.keys(helpers), `'use strict'; return ${source}`)(...Object.values(helpers))
    if (cache.size >= MAX_CACHED) cache.delete(cache.keys().next().value as string)
    cache.set(source, value)
  }
  return value as T
}
