import { anyCase, icu, isIcu } from '../../../semantics/ordering/collation-keys'

/** Where a match of `part`, which is not empty, ends if one starts at `start`; else -1. Indexes are UTF-16's. */
export type Matcher = (text: string, part: string, start: number) => number

export const widthAt = (text: string, index: number): number => (text.codePointAt(index)! > 0xffff ? 2 : 1)

const splitsPair = (text: string, index: number): boolean => index > 0 && widthAt(text, index - 1) === 2

const exactMatcher: Matcher = (text, part, start) => (text.startsWith(part, start) ? start + part.length : -1)

/** `İ` is two characters in small letters, and a match takes both or neither. */
function anyCaseMatcher(): Matcher {
  let [lastPart, wanted] = ['', '']
  return (text, part, start) => {
    if (part !== lastPart) [lastPart, wanted] = [part, anyCase(part)]
    if (splitsPair(text, start)) return -1
    let end = start
    for (let matched = 0; matched < wanted.length;) {
      if (end === text.length) return -1
      const small = anyCase(text.slice(end, (end += widthAt(text, end))))
      if (!wanted.startsWith(small, matched)) return -1
      matched += small.length
    }
    return end
  }
}

/** Has no weight, but keeps the letters around it from being read as one, as Czech reads `ch`. */
const SEPARATOR = '\u034f'
/** Comes after every letter. */
const HIGHEST = '\uffff'
/** No language reads more letters than this as one. */
const LONGEST_CONTRACTION = 4
const MARK = /[\p{Grapheme_Extend}\p{Mc}\u200d]/uy

/** As ICU's search: a match never parts a letter from its marks, nor the letters of a contraction. */
function icuMatcher(collation: string): Matcher {
  const [compare, compareLetters] = [icu().untrimmedComparatorOf(collation), icu().letterComparatorOf(collation)]
  const isAttached = (text: string, index: number): boolean => {
    MARK.lastIndex = index
    return index > 0 && (splitsPair(text, index) || MARK.test(text))
  }
  const splitsContraction = (text: string, index: number): boolean => {
    const before = text.slice(Math.max(index - LONGEST_CONTRACTION, 0), index)
    const after = text.slice(index, index + LONGEST_CONTRACTION)
    return compare(before + SEPARATOR + after, before + after) !== 0
  }
  return (text, part, start) => {
    if (isAttached(text, start) || compare(text.slice(start, start + widthAt(text, start)), '') === 0) return -1
    for (let end = start, misses = 0; end < text.length && misses < LONGEST_CONTRACTION;) {
      end += widthAt(text, end)
      if (isAttached(text, end)) continue
      const taken = text.slice(start, end)
      const order = compareLetters(taken, part)
      if (order === 0 && compare(taken, part) === 0 && !splitsContraction(text, end))
        return splitsContraction(text, start) ? -1 : end
      if (order > 0 || compareLetters(taken + HIGHEST, part) < 0) misses++
    }
    return -1
  }
}

export function matcherOf(collation: string): Matcher {
  if (isIcu(collation)) return icuMatcher(collation)
  return collation.startsWith('UTF8_LCASE') ? anyCaseMatcher() : exactMatcher
}
