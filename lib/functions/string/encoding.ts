import { BINARY, STRING } from '../../data/types/data-types'
import { type Expr, literal } from '../../plan/expression'
import { defineRewrite, defineScalar, type ExprBuilder } from '../definition'
import { textDecoder, textEncoder } from './charsets'

export const encode = defineScalar({
  name: 'encode',
  doc: 'The bytes of the text in US-ASCII, ISO-8859-1, UTF-8, UTF-16BE, UTF-16LE, UTF-16 or UTF-32.',
  examples: { "encode('é', 'UTF-8')": '[C3 A9]' },
  params: 'col, charset',
  args: [STRING],
  returns: BINARY,
  nullable: true,
  prepare: ({ settings }) => textEncoder(settings),
})

export const decodeBytes = defineScalar({
  name: 'decode_bytes',
  internal: true,
  doc: 'What `decode` does with two arguments.',
  examples: {},
  params: 'col, charset',
  args: [BINARY, STRING],
  returns: STRING,
  nullable: true,
  prepare: ({ settings }) => textDecoder(settings),
})

function lookUp(value: Expr, choices: readonly Expr[], build: ExprBuilder): Expr {
  const branches = choices.map((choice, i) =>
    i % 2 === 0 && i + 1 < choices.length ? build.call('<=>', value, choice) : choice,
  )
  return build.call('when', ...branches, ...(choices.length % 2 === 0 ? [literal(null, STRING)] : []))
}

export const decode = defineRewrite({
  name: 'decode',
  doc: 'The text of bytes in a character set of `encode`. With more arguments: the result paired with the first search value that equals `col`, or a last default.',
  examples: { "decode(X'C3A9', 'UTF-8')": 'é', "decode(2, 1, 'one', 2, 'two', 'many')": 'two' },
  params: 'col, charset, ...more',
  args: ['any'],
  rewrite: ({ args: [value, ...rest] }, build) =>
    rest.length === 1
      ? build.call('decode_bytes', value, rest[0])
      : build.share(value, (shared) => lookUp(shared, rest, build)),
})
