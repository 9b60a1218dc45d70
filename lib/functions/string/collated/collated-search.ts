/** The functions that look for one text in another, in any collation but the default. */
import { STRING } from '../../../data/types/data-types'
import { withoutTrailingSpaces } from '../../../semantics/ordering/collation-keys'
import { comparatorOf } from '../../../semantics/ordering/comparators'
import { characterCount, sliceCharacters } from '../code-points'
import { matcherOf } from './text-matchers'

type Match = readonly [start: number, end: number]

export interface CollatedSearch {
  contains(text: string, part: string): boolean
  startsWith(text: string, part: string): boolean
  endsWith(text: string, part: string): boolean
  /** From 1, or 0. A negative `start` counts from the end, and searches backwards. */
  position(text: string, part: string, start: number, occurrence: number): number
  findInSet(text: string, list: string): number
  /** An empty delimiter leaves the text whole. */
  split(text: string, delimiter: string, limit?: number): string[]
  replace(text: string, search: string, replacement?: string): string
  substringIndex(text: string, delimiter: string, count: number): string
}

export function searchIn(collation: string): CollatedSearch {
  const matchEnd = matcherOf(collation)
  const compare = comparatorOf({ ...STRING, collation })
  const trimmed = collation.endsWith('_RTRIM') ? withoutTrailingSpaces : (text: string) => text

  /** The nth match that starts at `from` or beyond it, going by `step`. Matches may overlap. */
  function find(text: string, part: string, from: number, step: number = 1, nth: number = 1): Match | undefined {
    for (let start = from; start >= 0 && start < text.length; start += step) {
      const end = matchEnd(text, part, start)
      if (end >= 0 && --nth === 0) return [start, end]
    }
    return undefined
  }

  function split(text: string, delimiter: string, limit: number = Infinity): string[] {
    const parts: string[] = []
    let from = 0
    for (
      let match;
      delimiter !== '' && parts.length + 1 < limit && (match = find(text, delimiter, from));
      from = match[1]
    )
      parts.push(text.slice(from, match[0]))
    return [...parts, text.slice(from)]
  }

  const test = (holds: (text: string, part: string) => boolean) => (text: string, part: string) =>
    trimmed(part) === '' || holds(trimmed(text), trimmed(part))

  return {
    contains: test((text, part) => find(text, part, 0) !== undefined),
    startsWith: test((text, part) => matchEnd(text, part, 0) >= 0),
    endsWith: test((text, part) => find(text, part, text.length - 1, -1)?.[1] === text.length),
    position(text, given, start, occurrence) {
      const part = trimmed(given)
      if (part === '') return 1
      if (start === 0 || -start > characterCount(text)) return 0
      const from = sliceCharacters(text, 0, start - 1).length
      // Going back, Spark bounds where the match ends, and it may be shorter than `part`.
      const within =
        start > 0 ? text : sliceCharacters(text, 0, characterCount(text) + start + characterCount(part.toLowerCase()))
      const match = find(within, part, start > 0 ? from : within.length - 1, Math.sign(start), occurrence)
      return match ? characterCount(text.slice(0, match[0])) + 1 : 0
    },
    findInSet: (text, list) => list.split(',').findIndex((item) => compare(item, text) === 0) + 1,
    split: (text, delimiter, limit) => split(text, trimmed(delimiter), limit),
    replace: (text, search, replacement = '') => split(text, search).join(replacement),
    substringIndex(text, given, count) {
      const delimiter = trimmed(given)
      if (delimiter === '' || count === 0) return ''
      const match = find(text, delimiter, count > 0 ? 0 : text.length - 1, Math.sign(count), Math.abs(count))
      return !match ? text : count > 0 ? text.slice(0, match[0]) : text.slice(match[1])
    },
  }
}
