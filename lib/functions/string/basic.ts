import { BINARY, INT, STRING } from '../../data/types'
import { firstArgType } from '../call-shapes'
import { defineScalar } from '../definition'

const SURROGATE = /[\ud800-\udfff]/

export const upper = defineScalar({
  name: 'upper',
  aliases: ['ucase'],
  doc: 'The text in capitals.',
  examples: { "upper('straße')": 'STRASSE' },
  params: 'col',
  args: [STRING],
  returns: firstArgType,
  evaluate: (text: string) => text.toUpperCase(),
})

export const lower = defineScalar({
  name: 'lower',
  aliases: ['lcase'],
  doc: 'The text in small letters.',
  examples: { "lower('ÉTÉ')": 'été' },
  params: 'col',
  args: [STRING],
  returns: firstArgType,
  evaluate: (text: string) => text.toLowerCase(),
})

export const length = defineScalar({
  name: 'length',
  aliases: ['char_length', 'character_length', 'len'],
  sqlOnly: ['len'],
  doc: 'The number of characters in a string, or of bytes in a binary value.',
  examples: { "length('naïve')": '5' },
  params: 'col',
  args: [[STRING, BINARY]],
  returns: INT,
  evaluate: (value: string | Uint8Array) =>
    (typeof value === 'string' && SURROGATE.test(value) ? [...value] : value).length,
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
  evaluate(value: string | Uint8Array, position: number, count: number = 2 ** 31 - 1) {
    const units = typeof value === 'string' && SURROGATE.test(value) ? [...value] : value
    const start = position > 0 ? position - 1 : position < 0 ? units.length + position : 0
    const part = units.slice(Math.max(start, 0), Math.max(start + count, 0))
    return Array.isArray(part) ? part.join('') : part
  },
})
