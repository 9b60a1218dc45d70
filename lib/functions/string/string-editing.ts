import { BINARY, INT, STRING } from '../../data/types/data-types'
import { typeMismatch } from '../call-errors'
import { constantAt, firstArgType, shownAs } from '../call-shapes'
import { zeroIndex } from '../collection/collection-support'
import { defineScalar } from '../definition'
import { characterCount, overBytes, substringOf } from './code-points'
import { byCollation, collatedEditing, searchedText, searching } from './collated-calls'

const splitAt = (text: string, delimiter: string): string[] => (delimiter === '' ? [text] : text.split(delimiter))

export const replace = defineScalar({
  name: 'replace',
  doc: 'Replaces every occurrence of a string with another, or with nothing.',
  examples: { "replace('banana', 'an', 'o')": 'booa' },
  params: 'src, search, replace?',
  args: searchedText(STRING),
  returns: firstArgType,
  display: shownAs(undefined, '', '', ''),
  prepare: searching(
    (text: string, search: string, replacement: string = '') => {
      const parts = splitAt(text, search)
      return parts.length === 1 ? text : parts.join(replacement)
    },
    (search) => search.replace,
  ),
})

function translationTable(from: string, to: string): Map<string, string> {
  const targets = [...to]
  // Reversed, so that a character's first mention counts. Spark takes U+0000 to mean "remove".
  return new Map([...from].map((character, i) => [character, (targets[i] ?? '').replace('\0', '')] as const).reverse())
}

function translator(): (text: string, from: string, to: string) => string {
  let last = { from: '', to: '', table: translationTable('', '') }
  return (text, from, to) => {
    if (last.from !== from || last.to !== to) last = { from, to, table: translationTable(from, to) }
    let result = ''
    for (const character of text) result += last.table.get(character) ?? character
    return result
  }
}

export const translate = defineScalar({
  name: 'translate',
  doc: 'Replaces each character of `matching` with the one at its place in `replace`, or removes it if there is none.',
  examples: { "translate('banana', 'an', 'o')": 'booo' },
  params: 'srcCol, matching, replace',
  args: searchedText(STRING),
  returns: firstArgType,
  prepare: (call) => byCollation(translator(), (collation) => collatedEditing().translateIn(collation))(call),
})

function overlaid(text: string, insert: string, position: number, length: number): string {
  const replaced = length >= 0 ? length : characterCount(insert)
  const before = substringOf(text, 1, position - 1) as string
  return `${before}${insert}${substringOf(text, position + replaced) as string}`
}

export const overlay = defineScalar({
  name: 'overlay',
  doc: 'Puts `replace` in place of `len` characters or bytes from `pos`. By default `len` is the length of `replace`.',
  examples: { "overlay('flint' PLACING 'ro' FROM 2)": 'front' },
  params: 'src, replace, pos, len?',
  args: [[STRING, BINARY], [STRING, BINARY], INT],
  returns(call) {
    if (call.args[0].type.kind === call.args[1].type.kind) return call.args[0].type
    throw typeMismatch('DATA_DIFF_TYPES', call, 'the first two arguments must both be strings, or both binary.')
  },
  display: shownAs(undefined, '', '', '', '-1'),
  evaluate: (value: string | Uint8Array, insert: string | Uint8Array, position: number, length: number = -1) =>
    typeof value === 'string'
      ? overlaid(value, insert as string, position, length)
      : overBytes([value, insert as Uint8Array], (text, other) => overlaid(text, other, position, length)),
})

function beforeNth(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return ''
  let index = count > 0 ? -1 : text.length
  for (let left = Math.abs(count); left > 0; left--) {
    index = count > 0 ? text.indexOf(delimiter, index + 1) : index === 0 ? -1 : text.lastIndexOf(delimiter, index - 1)
    if (index < 0) return text
  }
  return count > 0 ? text.slice(0, index) : text.slice(index + delimiter.length)
}

export const substringIndex = defineScalar({
  name: 'substring_index',
  doc: 'What comes before the nth delimiter; or, if `count` is negative, after the nth from the end.',
  examples: { "substring_index('a.b.c', '.', -2)": 'b.c' },
  params: 'str, delim, count',
  args: searchedText(STRING, STRING, INT),
  returns: firstArgType,
  prepare: searching(beforeNth, (search) => search.substringIndex),
})

export const splitPart = defineScalar({
  name: 'split_part',
  doc: 'The nth part of the text between delimiters, from 1, or from -1 at the end. Empty if there is none.',
  examples: { "split_part('a.b.c', '.', 2)": 'b' },
  params: 'src, delimiter, partNum',
  args: searchedText(STRING, STRING, INT),
  returns: firstArgType,
  nullable: true,
  prepare(call) {
    const split = searching(splitAt, (search) => search.split)(call)
    return (text: string, delimiter: string, part: number) => {
      if (part === 0) throw zeroIndex('split_part')
      return split(text, delimiter).at(part > 0 ? part - 1 : part) ?? ''
    }
  },
})

type Mask = string | null

export const mask = defineScalar({
  name: 'mask',
  doc: 'Hides the text: capitals become `X`, small letters `x` and digits `n`, or the characters given. NULL keeps a kind as it is.',
  examples: { "mask('Ab-12')": 'Xx-nn', "mask('Ab-12', NULL, '*', '#', '_')": 'A*_##' },
  params: 'str, upperChar = "X", lowerChar = "x", digitChar = "n", otherChar = null',
  args: [STRING],
  strictArgs: true,
  constants: [1, 2, 3, 4],
  bind(call) {
    if ([1, 2, 3, 4].every((i) => characterCount(constantAt<string>(call, i) ?? ' ') === 1)) return undefined
    throw typeMismatch('INPUT_SIZE_NOT_ONE', call, 'each replacement must be one character.')
  },
  returns: firstArgType,
  nullable: true,
  nulls: 'accept',
  display: shownAs(undefined, '', 'X', 'x', 'n', 'NULL'),
  evaluate: (text: Mask, upper: Mask = 'X', lower: Mask = 'x', digit: Mask = 'n', other: Mask = null) =>
    text &&
    text.replace(
      /(\p{Lu})|(\p{Ll})|(\p{Nd})|./gsu,
      (character, isUpper, isLower, isDigit) =>
        (isUpper ? upper : isLower ? lower : isDigit ? digit : other) ?? character,
    ),
})
