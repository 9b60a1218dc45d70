/** ICU's collations. `Intl.Collator` compares but gives no sort keys, so grouping and hashing are built on comparisons. */
import { withoutTrailingSpaces } from './collation-keys'

type Compare = (a: string, b: string) => number

/** The language tag of a collation such as `sr_Cyrl_SRB_CI`. */
export function localeOf(collation: string): string {
  const [language, ...rest] = collation.split('_')
  // English has no rules beyond the root order, which is UNICODE's.
  if (language === 'UNICODE') return 'en'
  // Intl cannot read a country in three letters. Only Canada's French has an order of its own.
  if (language === 'fr' && rest.includes('CAN')) return 'fr-CA'
  return [language, ...rest.filter((part) => /^[A-Z][a-z]{3}$/.test(part))].join('-')
}

/** The order by letters alone, whatever the collation says of case and accents. */
export function letterComparatorOf(collation: string): Compare {
  return new Intl.Collator(localeOf(collation), { sensitivity: 'base' }).compare
}

/** The collation's order, but trailing spaces always count. */
export function untrimmedComparatorOf(collation: string): Compare {
  const [ignoresCase, ignoresAccents] = ['CI', 'AI'].map((specifier) => collation.split('_').includes(specifier))
  const sensitivity = ignoresCase ? (ignoresAccents ? 'base' : 'accent') : ignoresAccents ? 'case' : 'variant'
  return new Intl.Collator(localeOf(collation), { sensitivity }).compare
}

export function icuComparatorOf(collation: string): Compare {
  const compare = untrimmedComparatorOf(collation)
  return collation.endsWith('_RTRIM') ? (a, b) => compare(withoutTrailingSpaces(a), withoutTrailingSpaces(b)) : compare
}

/** The last position that passes, or -1. Those that pass come first. */
function lastPassing(length: number, passes: (position: number) => boolean): number {
  let [low, high] = [0, length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (passes(middle)) low = middle + 1
    else high = middle
  }
  return low - 1
}

const MAX_RUN = 512

/** Gives the first string it was shown that equals the given one. It keeps those in order, in short runs. */
export function representativeOf(collation: string): (text: string) => string {
  const compare = icuComparatorOf(collation)
  const runs: string[][] = [[]]
  return (text) => {
    const at = lastPassing(runs.length, (i) => i === 0 || compare(runs[i][0], text) <= 0)
    const run = runs[at]
    const before = lastPassing(run.length, (i) => compare(run[i], text) <= 0)
    if (before >= 0 && compare(run[before], text) === 0) return run[before]
    run.splice(before + 1, 0, text)
    if (run.length > MAX_RUN) runs.splice(at + 1, 0, run.splice(MAX_RUN / 2))
    return text
  }
}

const FINGERPRINT_LENGTH = 24
/**
 * Ranges of code points, and the step between those taken: ASCII, the common alphabets, and samples of the rest. A sign
 * that sorts as several letters, such as `℀`, must stay out: it would be taken for every string that sorts just after it.
 */
const ALPHABET_RANGES = [
  [0x20, 0x7f, 1],
  [0x3b1, 0x3ca, 1],
  [0x430, 0x450, 1],
  [0x5d0, 0x5eb, 1],
  [0x627, 0x64b, 1],
  [0x905, 0x1400, 8],
  [0x3041, 0x3097, 1],
  [0x4e00, 0xd7a4, 64],
]
const alphabets = new Map<string, readonly string[]>()

function alphabetOf(collation: string, compare: Compare): readonly string[] {
  let alphabet = alphabets.get(collation)
  if (!alphabet) {
    alphabet = ALPHABET_RANGES.flatMap(([start, end, step]) =>
      Array.from({ length: Math.ceil((end - start) / step) }, (_, i) => String.fromCharCode(start + i * step)),
    )
      .sort(compare)
      .filter((letter, i, sorted) => compare(letter, sorted[i - 1] ?? '') !== 0)
    alphabets.set(collation, alphabet)
  }
  return alphabet
}

/**
 * Spells the start of a string in a fixed alphabet, taking at each place the last letter that does not pass it. It
 * learns of the string only by comparing, so equal strings are spelled alike.
 */
export function fingerprintOf(collation: string): (text: string) => string {
  const compare = letterComparatorOf(collation)
  const alphabet = alphabetOf(collation, compare)
  const trims = collation.endsWith('_RTRIM')
  return (given) => {
    const text = trims ? withoutTrailingSpaces(given) : given
    let spelled = ''
    while (spelled.length < FINGERPRINT_LENGTH) {
      const letter = lastPassing(alphabet.length, (i) => compare(spelled + alphabet[i], text) <= 0)
      // The last letter is taken when the string has one that the alphabet lacks, and would be taken from there on.
      if (letter < 0 || letter === alphabet.length - 1) break
      spelled += alphabet[letter]
    }
    return spelled
  }
}
