const SAMPLE = 16
const MAX_DEPTH = 64
const SCALAR_BYTES = 8

/** Roughly how many bytes a value takes to send to another thread. Long arrays are sampled. */
export function estimateSize(value: unknown): number {
  return typeof value === 'object' && value !== null ? sizeOf(value, SAMPLE, new Set(), 0) : scalarSize(value)
}

/** The same measure, with every element looked at. */
export function measureSize(value: unknown): number {
  return sizeOf(value, Infinity, new Set(), 0)
}

function scalarSize(value: unknown): number {
  return typeof value === 'string' ? value.length + 2 : value === undefined ? 0 : SCALAR_BYTES
}

function sizeOf(value: unknown, sample: number, seen: Set<object>, depth: number): number {
  if (typeof value !== 'object' || value === null) return scalarSize(value)
  if (depth > MAX_DEPTH || seen.has(value)) return SCALAR_BYTES
  // A Set holds only so many entries. Past that, the depth limit alone ends a cycle.
  if (seen.size < 2 ** 23) seen.add(value)
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return value.byteLength
  const parts = partsOf(value)
  const stride = Math.max(1, Math.floor(parts.length / sample))
  let total = 0
  for (let at = 0; at < parts.length; at += stride) total += sizeOf(parts[at], sample, seen, depth + 1)
  return SCALAR_BYTES + (stride === 1 ? total : Math.round((total * parts.length) / Math.ceil(parts.length / stride)))
}

function partsOf(value: object): readonly unknown[] {
  if (Array.isArray(value)) return value
  if (value instanceof Map) return [[...value.keys()], [...value.values()]]
  return value instanceof Set ? [...value] : Object.values(value)
}
