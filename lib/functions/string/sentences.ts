/** Follows Java's `BreakIterator`, whose rules are not the Unicode ones of `Intl.Segmenter`. */
import { notImplemented } from '../../data/errors/exceptions'
import { arrayType, STRING } from '../../data/types/data-types'
import { shownAs } from '../call-shapes'
import { defineScalar } from '../definition'

const CLOSERS = `[\\p{Pe}\\p{Pf}"']`
const OPENERS = `[\\p{Ps}\\p{Pi}"']`
const SPACE = '[\\t\\n\\f\\r\\u2028\\p{Zs}]'
/** A full stop ends a sentence only before a space and then something other than a small letter or a digit. */
const SENTENCE_END = `[!?。！？](?:[!?。！？.．]|${CLOSERS})*${SPACE}*|[.．]${CLOSERS}*${SPACE}+(?=${OPENERS}*[^\\p{Ll}\\p{N}\\s.!?])|\\u2029`

const KANJI = '[\\u3005\\u4e00-\\u9fa5\\uf900-\\ufa2d]'
const [KATAKANA, HIRAGANA] = ['[\\u30a1-\\u30fe]', '[\\u3041-\\u309e\\u30fc]']
const LETTERS = `[[\\p{L}\\p{M}]--${KANJI}--${KATAKANA}--${HIRAGANA}]+`
const WORD = `${LETTERS}(?:[\\p{Pd}\\p{Pc}\\u00ad\\u2027"'.]${LETTERS})*`
const NUMBER = `\\p{N}+(?:["',\\u066b.]\\p{N}+)*`
/** Words and numbers run into each other, and a number may have a sign such as `$` before it or `%` after it. */
const TOKEN = `(?:[\\p{Sc}#.](?=\\p{N}))?(?:${WORD}|${NUMBER})+(?:(?<=\\p{N})[%&¢‰‱])?|${KANJI}+|${KATAKANA}+|${HIRAGANA}+`

function sentencesOf(text: string, sentenceEnd: RegExp): string[] {
  const ends = [...text.matchAll(sentenceEnd)].map((match) => match.index + match[0].length)
  return [...ends, text.length].map((end, i) => text.slice(ends[i - 1], end)).filter(Boolean)
}

export const sentences = defineScalar({
  name: 'sentences',
  doc: 'The sentences of the text, each an array of its words.',
  examples: { "sentences('Strike it. Sparks fly!')": '[[Strike, it], [Sparks, fly]]' },
  params: 'string, language?, country?',
  args: [STRING],
  returns: ({ args }) => arrayType(arrayType(args[0].type, false), false),
  nullable: true,
  nulls: 'accept',
  display: shownAs(undefined, '', '', ''),
  prepare() {
    // Building these takes milliseconds, which an import should not pay.
    const [sentenceEnd, token] = [new RegExp(SENTENCE_END, 'gu'), new RegExp(TOKEN, 'gv')]
    const wordsOf = (sentence: string): string[] =>
      (sentence.match(token) ?? []).filter((word) => /^[\p{L}\p{Nd}]/u.test(word))
    return (text: string | null, language?: string | null) => {
      // Java has rules of its own for Thai alone.
      if (language?.toLowerCase() === 'th') throw notImplemented('Splitting Thai into words')
      return text === null ? null : sentencesOf(text, sentenceEnd).map(wordsOf)
    }
  },
})
