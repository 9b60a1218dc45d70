/** Bytes as Base64, Base32 or hex text, and back. */
import { IllegalArgumentException } from '../../data/errors/exceptions'
import { BINARY, STRING } from '../../data/types/data-types'
import { asBuffer } from '../../data/vectors/vector'
import { typeMismatch } from '../call-errors'
import { constantAt } from '../call-shapes'
import { type CallSite, defineScalar } from '../definition'
import { bytesOf } from './code-points'

export const base64 = defineScalar({
  name: 'base64',
  doc: 'The bytes in Base64, in lines of 76 characters.',
  examples: { "base64('flint')": 'ZmxpbnQ=' },
  params: 'col',
  args: [BINARY],
  returns: STRING,
  evaluate: (bytes: Uint8Array) =>
    asBuffer(bytes)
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
