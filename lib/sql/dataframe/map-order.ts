import { textHashCode } from '../../semantics/hashing/java-hash'

type Entry<V> = readonly [key: string, value: V]

/** Scala keeps a map of up to this many entries in the order that it was given them. */
const SMALL_MAP = 4

/**
 * The order of the columns of `agg({ … })`. PySpark's dict crosses into a Java `HashMap` and then a Scala `Map`, and the
 * columns come out as those iterate.
 */
export function inSparkMapOrder<V>(entries: readonly Entry<V>[]): Entry<V>[] {
  if (entries.length > SMALL_MAP) return inTrieOrder(entries, 0)
  const bucketOf = ([key]: Entry<V>): number => (textHashCode(key) ^ (textHashCode(key) >>> 16)) & 15
  return entries.toSorted((a, b) => bucketOf(a) - bucketOf(b))
}

/** A node of Scala's hash trie gives the entries that are alone in their slot, and then its subtrees. */
function inTrieOrder<V>(entries: readonly Entry<V>[], shift: number): Entry<V>[] {
  if (shift >= 32) return [...entries]
  const slots = Array.from({ length: 32 }, (): Entry<V>[] => [])
  for (const entry of entries) slots[(scrambled(textHashCode(entry[0])) >>> shift) & 31].push(entry)
  const subtrees = slots.filter((slot) => slot.length > 1).flatMap((slot) => inTrieOrder(slot, shift + 5))
  return [...slots.filter((slot) => slot.length === 1).flat(), ...subtrees]
}

function scrambled(code: number): number {
  let hash = (code + ~(code << 9)) | 0
  hash ^= hash >>> 14
  hash = (hash + (hash << 4)) | 0
  return hash ^ (hash >>> 10)
}
