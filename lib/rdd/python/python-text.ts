import { repr, str } from '../../data/js/repr'

/** Python's `str` of an element. An array is written as a tuple, which is what it nearly always stands for in an RDD. */
export function elementText(element: unknown): string {
  return Array.isArray(element) ? tupleText(element) : str(element)
}

function tupleText(items: readonly unknown[]): string {
  const texts = items.map((item) => (Array.isArray(item) ? tupleText(item) : repr(item)))
  return `(${texts.join(', ')}${items.length === 1 ? ',' : ''})`
}
