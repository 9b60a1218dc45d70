/** The functions that work on a text character by character, in any collation but the default. */
import { icu, isIcu, withoutTrailingSpaces } from '../../../semantics/ordering/collation-keys'
import { type Matcher, matcherOf, widthAt } from './text-matchers'

export type Side = 'BOTH' | 'LEADING' | 'TRAILING'

/** The most UTF-16 units that one character is taken to equal: a letter and its marks, or those of a ligature. */
const LONGEST_EQUIVALENT = 8

/** Which of the characters has the longest match at `start`, and where that ends; -1 for both if none matches. */
function longestMatch(matchEnd: Matcher, text: string, characters: readonly string[], start: number): [number, number] {
  let best: [position: number, end: number] = [-1, -1]
  characters.forEach((character, position) => {
    const end = matchEnd(text, character, start)
    if (end > best[1]) best = [position, end]
  })
  return best
}

export function translateIn(collation: string): (text: string, from: string, to: string) => string {
  const matchEnd = matcherOf(collation)
  return (text, from, to) => {
    const [sources, targets] = [[...from], [...to]]
    let result = ''
    for (let at = 0; at < text.length;) {
      const [position, end] = longestMatch(matchEnd, text, sources, at)
      const next = position < 0 ? at + widthAt(text, at) : end
      result += position < 0 ? text.slice(at, next) : (targets[position] ?? '').replace('\0', '')
      at = next
    }
    return result
  }
}

/** Where trailing spaces do not count, they do not shield what is before them, and they stay unless they are unwanted. */
export function trimIn(collation: string, side: Side): (text: string, unwanted: string) => string {
  const matchEnd = matcherOf(collation)
  const startOfLast = (text: string, characters: readonly string[], end: number): number => {
    for (let start = Math.max(end - LONGEST_EQUIVALENT, 0); start < end; start++)
      if (characters.some((character) => matchEnd(text, character, start) === end)) return start
    return -1
  }
  return (text, unwanted) => {
    const characters = [...unwanted]
    let start = 0
    for (let next; side !== 'TRAILING' && (next = longestMatch(matchEnd, text, characters, start)[1]) >= 0;)
      start = next
    const rest = text.slice(start)
    if (side === 'LEADING') return rest
    const body = collation.endsWith('_RTRIM') && !unwanted.includes(' ') ? withoutTrailingSpaces(rest) : rest
    let end = body.length
    for (let next; (next = startOfLast(body, characters, end)) >= 0;) end = next
    return body.slice(0, end) + rest.slice(body.length)
  }
}

const localeOf = (collation: string): string => (isIcu(collation) ? icu().localeOf(collation) : 'en')

/** Spark heeds the language only for a text that is not all ASCII. */
export function changeCaseIn(collation: string, method: 'toLocaleUpperCase' | 'toLocaleLowerCase') {
  const locale = localeOf(collation)
  return (text: string): string => text[method](/[^\0-\x7f]/.test(text) ? locale : 'en')
}

/** Words are Unicode's here, where the default collation knows only spaces. */
export function initcapIn(collation: string, titleCase: (letter: string) => string): (text: string) => string {
  const locale = localeOf(collation)
  const words = new Intl.Segmenter(locale, { granularity: 'word' })
  const capital = (letter: string): string =>
    /[iIİ]/.test(letter) ? letter.toLocaleUpperCase(locale) : titleCase(letter.toLowerCase())
  const titled = (word: string): string => {
    const first = /[\p{L}\p{N}\p{S}]/u.exec(word)
    if (!first) return word
    const small = word.slice(first.index).toLocaleLowerCase(locale)
    return word.slice(0, first.index) + capital(first[0]) + small.slice(first[0].toLocaleLowerCase(locale).length)
  }
  return (text) => Array.from(words.segment(text), ({ segment }) => titled(segment)).join('')
}
