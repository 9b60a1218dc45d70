import { editDistance } from '../../data/errors/suggestions'
import { BOOLEAN, DOUBLE, INT, STRING } from '../../data/types/data-types'
import { defineScalar } from '../definition'
import { charactersOf } from './code-points'

export const levenshtein = defineScalar({
  name: 'levenshtein',
  doc: 'The fewest insertions, deletions and changes of a character that turn one string into the other; -1 if above `threshold`.',
  examples: { "levenshtein('flint', 'front')": '2' },
  params: 'left, right, threshold?',
  args: [STRING, STRING, INT],
  returns: INT,
  evaluate(left: string, right: string, threshold: number = Infinity) {
    const [a, b] = [charactersOf(left), charactersOf(right)]
    const distance = Math.abs(a.length - b.length) > threshold ? Infinity : editDistance(a, b)
    return distance > threshold ? -1 : distance
  },
})

/** Here alone, Spark counts UTF-16 units. */
function jaro(shorter: string, longer: string): number {
  const reach = Math.max(Math.floor(longer.length / 2) - 1, 0)
  const taken = new Uint8Array(longer.length)
  const matched = shorter.split('').filter((character, i) => {
    for (let j = Math.max(i - reach, 0); j <= i + reach && j < longer.length; j++) {
      if (!taken[j] && longer[j] === character) return (taken[j] = 1)
    }
    return false
  })
  const count = matched.length
  const misplaced = longer
    .split('')
    .filter((_, j) => taken[j])
    .filter((character, i) => character !== matched[i]).length
  return count && (count / shorter.length + count / longer.length + (count - misplaced / 2) / count) / 3
}

export const jaroWinklerSimilarity = defineScalar({
  name: 'jaro_winkler_similarity',
  doc: 'How alike two strings are, from 0 to 1, with extra weight on a common beginning.',
  examples: { "jaro_winkler_similarity('flint', 'flint')": '1.0' },
  params: 'left, right',
  args: [STRING],
  returns: DOUBLE,
  nullable: true,
  evaluate(a: string, b: string) {
    if (a === b) return 1
    const similarity = a.length > b.length ? jaro(b, a) : jaro(a, b)
    let prefix = 0
    while (prefix < 4 && a[prefix] === b[prefix]) prefix++
    return similarity + 0.1 * prefix * (1 - similarity)
  },
})

/** For A to Z. A 0 parts two equal sounds, and a 7 (H and W) does not. */
const SOUNDS = '01230127022455012623017202'

export const soundex = defineScalar({
  name: 'soundex',
  doc: "A name's Soundex code. Text that does not begin with a letter from A to Z is left as it is.",
  examples: { "soundex('Robert')": 'R163' },
  params: 'col',
  args: [STRING],
  strictArgs: true,
  returns: STRING,
  evaluate(text: string) {
    if (!/^[a-z]/i.test(text)) return text
    const sounds = [...text].map((letter) => (/[a-z]/i.test(letter) ? SOUNDS[parseInt(letter, 36) - 10] : '0')).join('')
    const distinct = (sounds[0] + sounds.slice(1).replaceAll('7', '')).replace(/(.)\1+/g, '$1')
    return (text[0].toUpperCase() + distinct.slice(1).replaceAll('0', '')).padEnd(4, '0').slice(0, 4)
  },
})

/** The digits of every script stand in unbroken runs from 0 to 9. */
function digitValue(digit: string): number {
  let below = 0
  while (/\p{Nd}/u.test(String.fromCharCode(digit.charCodeAt(0) - below - 1))) below++
  return below % 10
}

export const luhnCheck = defineScalar({
  name: 'luhn_check',
  doc: 'Whether a string of digits, such as a card number, passes the Luhn checksum.',
  examples: { "luhn_check('59')": 'true' },
  params: 'str',
  args: [STRING],
  returns: BOOLEAN,
  nullable: true,
  evaluate(text: string) {
    const weighted = [...text].reverse().map((digit, i) => digitValue(digit) * (1 + (i % 2)))
    return (
      /^\p{Nd}+$/u.test(text) && weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0
    )
  },
})
