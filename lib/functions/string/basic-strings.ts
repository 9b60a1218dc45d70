import { BINARY, INT, LONG, STRING } from '../../data/types/data-types'
import { floorModulo, type Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { firstArgType } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { characterCount, checkTextLength, substringOf } from './code-points'
import { collatedEditing, collationOf } from './collated-calls'

type Recase = (text: string) => string

/** UTF8_BINARY_RTRIM has the default collation's rules of case. */
function recasing(plain: Recase, collated: (collation: string) => Recase): (call: CallSite) => Recase {
  return (call) => {
    const collation = collationOf(call)
    return collation && collation !== 'UTF8_BINARY_RTRIM' ? collated(collation) : plain
  }
}

export const upper = defineScalar({
  name: 'upper',
  aliases: ['ucase'],
  doc: 'The text in capitals.',
  examples: { "upper('straße')": 'STRASSE' },
  params: 'col',
  args: [STRING],
  returns: firstArgType,
  prepare: recasing(
    (text) => text.toUpperCase(),
    (collation) => collatedEditing().changeCaseIn(collation, 'toLocaleUpperCase'),
  ),
})

export const lower = defineScalar({
  name: 'lower',
  aliases: ['lcase'],
  doc: 'The text in small letters.',
  examples: { "lower('ÉTÉ')": 'été' },
  params: 'col',
  args: [STRING],
  returns: firstArgType,
  prepare: recasing(
    (text) => text.toLowerCase(),
    (collation) => collatedEditing().changeCaseIn(collation, 'toLocaleLowerCase'),
  ),
})

export const length = defineScalar({
  name: 'length',
  aliases: ['char_length', 'character_length', 'len'],
  doc: 'The number of characters in a string, or of bytes in a binary value.',
  examples: { "length('naïve')": '5' },
  params: 'col',
  args: [[STRING, BINARY]],
  returns: INT,
  evaluate: (value: string | Uint8Array) => (typeof value === 'string' ? characterCount(value) : value.length),
})

export const substring = defineScalar({
  name: 'substring',
  aliases: ['substr'],
  doc: 'Up to `len` characters or bytes from position `pos`, which counts from 1, or from the end if negative.',
  examples: { "substring('flint', 2, 3)": 'lin', "substring('flint', -2)": 'nt' },
  params: 'str, pos, len?',
  args: [[STRING, BINARY], INT, INT],
  returns: firstArgType,
  display: ([value, position, count = '2147483647'], { name }) => `${name}(${value}, ${position}, ${count})`,
  evaluate: substringOf,
})

export const left = defineScalar({
  name: 'left',
  doc: 'The first `len` characters or bytes.',
  examples: { "left('flint', 2)": 'fl' },
  params: 'str, len',
  args: [[STRING, BINARY], INT],
  returns: firstArgType,
  evaluate: (value: string | Uint8Array, count: number) => substringOf(value, 1, count),
})

export const right = defineScalar({
  name: 'right',
  doc: 'The last `len` characters.',
  examples: { "right('flint', 2)": 'nt' },
  params: 'str, len',
  args: [STRING, INT],
  returns: firstArgType,
  nullable: true,
  evaluate: (text: string, count: number) => (count > 0 ? substringOf(text, -count) : ''),
})

export const octetLength = defineScalar({
  name: 'octet_length',
  doc: 'The number of bytes in a binary value, or in a string as UTF-8.',
  examples: { "octet_length('naïve')": '6' },
  params: 'col',
  args: [[STRING, BINARY]],
  returns: INT,
  evaluate: (value: string | Uint8Array) => Bytes.byteLength(value),
})

export const bitLength = defineScalar({
  name: 'bit_length',
  doc: 'The number of bits in a binary value, or in a string as UTF-8.',
  examples: { "bit_length('é')": '16' },
  params: 'col',
  args: [[STRING, BINARY]],
  returns: INT,
  evaluate: (value: string | Uint8Array) => (Bytes.byteLength(value) * 8) | 0,
})

export const ascii = defineScalar({
  name: 'ascii',
  doc: 'The code point of the first character; 0 for the empty string.',
  examples: { "ascii('Az')": '65' },
  params: 'col',
  args: [STRING],
  returns: INT,
  evaluate: (text: string) => text.codePointAt(0) ?? 0,
})

export const chr = defineScalar({
  name: 'chr',
  aliases: ['char'],
  doc: 'The character whose code is the number modulo 256. Empty for a negative number.',
  examples: { 'chr(321)': 'A' },
  params: 'n',
  args: [LONG],
  returns: STRING,
  evaluate: (code: Long) => (code < 0 ? '' : String.fromCharCode(floorModulo(code, 256))),
})

function repeated(text: string, times: number): string {
  checkTextLength('Repeating text', text.length * times)
  return text.repeat(Math.max(times, 0))
}

export const repeat = defineScalar({
  name: 'repeat',
  doc: 'The text `n` times over.',
  examples: { "repeat('ab', 3)": 'ababab' },
  params: 'col, n',
  args: [STRING, INT],
  returns: firstArgType,
  evaluate: repeated,
})

export const space = defineScalar({
  name: 'space',
  doc: 'A string of `n` spaces.',
  examples: { "concat('a', space(2), 'b')": 'a  b' },
  params: 'n',
  args: [INT],
  returns: STRING,
  evaluate: (count: number) => repeated(' ', count),
})

const DIGRAPH_TITLES = 'ǅǈǋǲ'

/** The form that begins a word: `ß` becomes `Ss`, and a digraph or a Greek letter with an iota below has one of its own. */
function titleCase(letter: string): string {
  if (letter < '\x80') return letter.toUpperCase()
  const [first, ...rest] = letter.toUpperCase()
  if (/[\u10d0-\u10ff]/.test(letter)) return letter
  if (/[\u1f80-\u1faf]/.test(letter)) return String.fromCharCode(letter.charCodeAt(0) | 8)
  if ('ᾳῃῳ'.includes(letter)) return String.fromCharCode(letter.charCodeAt(0) + 9)
  if (letter === 'ŉ') return letter.toUpperCase()
  return [...DIGRAPH_TITLES].find((title) => title.toLowerCase() === letter) ?? first + rest.join('').toLowerCase()
}

export const initcap = defineScalar({
  name: 'initcap',
  doc: 'The text in small letters, with a capital at its start and after each space.',
  examples: { "initcap('flint AND steel')": 'Flint And Steel' },
  params: 'col',
  args: [STRING],
  returns: firstArgType,
  prepare: recasing(
    (text) =>
      text.replace(/([^ ])[^ ]*/gu, (word, first: string) => {
        const small = first.toLowerCase()
        return (first === 'İ' ? first : titleCase(small)) + word.toLowerCase().slice(small.length)
      }),
    (collation) => collatedEditing().initcapIn(collation, titleCase),
  ),
})

export const quote = defineScalar({
  name: 'quote',
  doc: 'The text between single quotes, with a backslash before each one inside it.',
  examples: { "quote('flint')": "'flint'" },
  params: 'col',
  args: [STRING],
  returns: firstArgType,
  nullable: true,
  evaluate: (text: string) => `'${text.replaceAll("'", "\\'")}'`,
})
