import { isUtf8 } from 'node:buffer'
import { IllegalArgumentException } from '../../data/errors'
import { BINARY, BOOLEAN, STRING } from '../../data/types'
import { type Expr, literal } from '../../plan/expression'
import { typeMismatch } from '../call-errors'
import { constantAt } from '../call-shapes'
import { bufferOf, decodeUtf8, hexText } from '../cast/to-text'
import { type CallSite, defineRewrite, defineScalar, type ExprBuilder } from '../definition'
import { decodeText, encodeText } from './charsets'
import { bytesOf } from './code-points'

export const encode = defineScalar({
  name: 'encode',
  doc: 'The bytes of the text in US-ASCII, ISO-8859-1, UTF-8, UTF-16BE, UTF-16LE, UTF-16 or UTF-32.',
  examples: { "encode('é', 'UTF-8')": '[C3 A9]' },
  params: 'col, charset',
  args: [STRING],
  returns: BINARY,
  nullable: true,
  evaluate: encodeText,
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
  evaluate: decodeText,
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

export const base64 = defineScalar({
  name: 'base64',
  doc: 'The bytes in Base64, in lines of 76 characters.',
  examples: { "base64('flint')": 'ZmxpbnQ=' },
  params: 'col',
  args: [BINARY],
  returns: STRING,
  evaluate: (bytes: Uint8Array) =>
    bufferOf(bytes)
      .toString('base64')
      .replace(/.{76}(?!$)/g, '$&\r\n'),
})

/** Null if the last group is incomplete or wrongly padded, or digits follow the padding. */
function fromBase64(text: string): Uint8Array | null {
  const [, digits, padding] = /^([^=]*)(=*)$/.exec(text.replace(/[^A-Za-z\d+/=]/g, '')) ?? []
  const rest = digits?.length % 4
  const complete = digits !== undefined && rest !== 1 && (padding === '' || (rest > 0 && rest + padding.length >= 4))
  return complete ? bytesOf(digits, 'base64') : null
}

function unconvertible(text: string, format: string): never {
  throw new IllegalArgumentException(
    'CONVERSION_INVALID_INPUT',
    `'${text}' is not valid ${format}. try_to_binary gives NULL instead.`,
  )
}

export const unbase64 = defineScalar({
  name: 'unbase64',
  doc: 'The bytes that Base64 text stands for. Other characters are skipped.',
  examples: { "unbase64('QUI=')": '[41 42]' },
  params: 'col',
  args: [STRING],
  returns: BINARY,
  evaluate: (text: string) => fromBase64(text) ?? unconvertible(text, 'base64'),
})

const BASE32_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'

/** Cuts numbers of `from` bits into numbers of `to` bits. Bits left over are dropped, or padded with zeros. */
function regroupBits(values: Iterable<number>, from: number, to: number, pad: boolean): number[] {
  const groups = []
  let [pending, bits] = [0, 0]
  for (const value of values) {
    pending = (pending << from) | value
    for (bits += from; bits >= to;) groups.push((pending >> (bits -= to)) & ((1 << to) - 1))
  }
  if (pad && bits > 0) groups.push((pending << (to - bits)) & ((1 << to) - 1))
  return groups
}

export const toBase32 = defineScalar({
  name: 'to_base32',
  doc: 'The bytes in Base32.',
  examples: { "to_base32('AB')": 'IFBA====' },
  params: 'col',
  args: [BINARY],
  returns: STRING,
  evaluate: (bytes: Uint8Array) =>
    regroupBits(bytes, 8, 5, true)
      .map((digit) => BASE32_DIGITS[digit])
      .join('')
      .padEnd(Math.ceil(bytes.length / 5) * 8, '='),
})

export const fromBase32 = defineScalar({
  name: 'from_base32',
  doc: 'The bytes that Base32 text stands for. Other characters are skipped.',
  examples: { "from_base32('IFBA====')": '[41 42]' },
  params: 'col',
  args: [STRING],
  returns: BINARY,
  evaluate(text: string) {
    const digits = [...text.replace(/=.*|[^A-Z2-7]/gis, '').toUpperCase()].map((digit) => BASE32_DIGITS.indexOf(digit))
    // Spark makes a byte even of a last digit that stands alone.
    const alone = digits.length % 8 === 1 ? [((digits.at(-2) ?? 0) << 3) | (digits.at(-1)! >> 2)] : []
    return Uint8Array.from([...regroupBits(digits, 5, 8, false), ...alone])
  },
})

/** Only white space may be skipped, and the padding may not be too long. */
function fromStrictBase64(text: string): Uint8Array | null {
  const wellFormed = /^[A-Za-z\d+/\s]*$/.test(text.trimEnd().replace(/==?$/, ''))
  return wellFormed && (!text.includes('=') || text.replace(/\s/g, '').length % 4 === 0) ? fromBase64(text) : null
}

const BINARY_READERS = new Map<string, (text: string) => Uint8Array | null>([
  ['hex', (text) => (/^[\da-f]*$/i.test(text) ? bytesOf(text.length % 2 ? `0${text}` : text, 'hex') : null)],
  ['base64', fromStrictBase64],
  ['utf-8', (text) => bytesOf(text)],
  ['utf8', (text) => bytesOf(text)],
])

function binaryReading(throws: boolean) {
  return {
    params: 'col, format?',
    args: [STRING],
    constants: [1],
    returns: BINARY,
    nullable: true,
    bind(call: CallSite): string {
      const format = (constantAt<string>(call, 1) ?? 'hex').toLowerCase()
      if (BINARY_READERS.has(format) || !throws) return format
      throw typeMismatch('INVALID_ARG_VALUE', call, "the format must be 'hex', 'base64', 'utf-8' or 'utf8'.")
    },
    prepare:
      ({ bound: format }: CallSite<string>) =>
      (text: string) =>
        BINARY_READERS.get(format)?.(text) ?? (throws ? unconvertible(text, format) : null),
  }
}

export const toBinary = defineScalar({
  ...binaryReading(true),
  name: 'to_binary',
  nullable: (call) => call.bound !== 'base64' || call.args.some(({ nullable }) => nullable),
  doc: "The bytes that the text stands for in 'hex' (the default), 'base64' or 'utf-8'.",
  examples: { "to_binary('4142')": '[41 42]' },
})

export const tryToBinary = defineScalar({
  ...binaryReading(false),
  name: 'try_to_binary',
  doc: 'As `to_binary`, but NULL for text that is not in the format.',
  examples: { "try_to_binary('xyz')": 'NULL' },
})

/** Our strings are always valid, so bytes that are cast to a string just to be checked are checked as bytes. */
function utf8Check(internalName: string) {
  return {
    params: 'str',
    args: [[STRING, BINARY]],
    rewrite: ({ args: [text] }: CallSite, build: ExprBuilder) =>
      build.call(internalName, text.kind === 'Cast' && text.child.type.kind === 'binary' ? text.child : text),
  } as const
}

type Text = string | Uint8Array
const CHECKS_TEXT = { internal: true, examples: {}, params: 'str', args: [[STRING, BINARY]], nullable: true } as const
const textType = ({ args: [{ type }] }: CallSite) => (type.kind === 'string' ? type : STRING)
const validText = (text: Text): string | null =>
  typeof text === 'string' ? text : isUtf8(text) ? decodeUtf8(text) : null

export const utf8OrNull = defineScalar({
  ...CHECKS_TEXT,
  name: 'utf8_or_null',
  doc: 'The logic of `try_validate_utf8`.',
  returns: textType,
  evaluate: validText,
})

export const utf8OrError = defineScalar({
  ...CHECKS_TEXT,
  name: 'utf8_or_error',
  doc: 'The logic of `validate_utf8`.',
  returns: textType,
  evaluate(text: Text) {
    const valid = validText(text)
    if (valid === null)
      throw new IllegalArgumentException('INVALID_UTF8_STRING', `X'${hexText(text as Uint8Array)}' is not valid UTF-8.`)
    return valid
  },
})

export const utf8Validity = defineScalar({
  ...CHECKS_TEXT,
  name: 'utf8_validity',
  doc: 'The logic of `is_valid_utf8`.',
  returns: BOOLEAN,
  evaluate: (text: Text) => typeof text === 'string' || isUtf8(text),
})

export const isValidUtf8 = defineRewrite({
  ...utf8Check('utf8_validity'),
  name: 'is_valid_utf8',
  doc: 'Whether the bytes are valid UTF-8.',
  examples: { "is_valid_utf8(X'80')": 'false' },
})

export const validateUtf8 = defineRewrite({
  ...utf8Check('utf8_or_error'),
  name: 'validate_utf8',
  doc: 'The text, or an error if its bytes are not valid UTF-8.',
  examples: { "validate_utf8(X'41')": 'A' },
})

export const tryValidateUtf8 = defineRewrite({
  ...utf8Check('utf8_or_null'),
  name: 'try_validate_utf8',
  doc: 'The text, or NULL if its bytes are not valid UTF-8.',
  examples: { "try_validate_utf8(X'80')": 'NULL' },
})

export const makeValidUtf8 = defineScalar({
  name: 'make_valid_utf8',
  doc: 'The text, with U+FFFD in place of any bytes that are not valid UTF-8.',
  examples: { "make_valid_utf8(X'4180')": 'A\ufffd' },
  params: 'str',
  args: [STRING],
  returns: textType,
  nullable: true,
  // The cast to a string has done the replacing.
  evaluate: (text: string) => text,
})
