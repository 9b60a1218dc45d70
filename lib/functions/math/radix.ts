import { readSetting } from '../../conf/setting'
import { ANSI } from '../../conf/settings/sql-settings'
import { BINARY, INT, LONG, STRING } from '../../data/types/data-types'
import type { Long } from '../../data/values/long'
import { Bytes } from '../../host/index'
import { hexText } from '../../semantics/casts/cast-to-text'
import { defineScalar } from '../definition'
import { arithmeticOverflow } from '../operators/arithmetic-failures'

const MAX_UNSIGNED = 2n ** 64n - 1n

/** A negative number is written as its 64-bit two's complement. */
function unsignedDigits(value: Long, radix: number): string {
  return (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(radix).toUpperCase()
}

export const bin = defineScalar({
  name: 'bin',
  doc: 'The binary digits of a BIGINT.',
  examples: { 'bin(10)': '1010' },
  params: 'col',
  args: [LONG],
  returns: STRING,
  evaluate: (value: Long) => unsignedDigits(value, 2),
})

export const hex = defineScalar({
  name: 'hex',
  doc: 'The hexadecimal digits of a BIGINT, or of the bytes of a string or a binary value.',
  examples: { 'hex(255)': 'FF', "hex('é')": 'C3A9' },
  params: 'col',
  args: [[LONG, BINARY, STRING]],
  returns: STRING,
  prepare({ args: [{ type }] }) {
    if (type.kind === 'long') return (value: Long) => unsignedDigits(value, 16)
    return type.kind === 'binary' ? hexText : (text: string) => hexText(Bytes.from(text))
  },
})

export const unhex = defineScalar({
  name: 'unhex',
  doc: 'The bytes that hexadecimal digits stand for; NULL if there is any other character.',
  examples: { "unhex('a0f')": '[0A 0F]' },
  params: 'col',
  args: [STRING],
  returns: BINARY,
  nullable: true,
  evaluate: (text: string) =>
    /^[\da-f]*$/i.test(text) ? new Uint8Array(Bytes.from(text.length % 2 ? `0${text}` : text, 'hex')) : null,
})

/** Reads digits up to the first character that is not one; `undefined` past 64 bits. */
function readUnsigned(text: string, radix: number): bigint | undefined {
  let value = 0n
  for (const character of text) {
    const digit = parseInt(character, radix)
    if (Number.isNaN(digit)) break
    value = value * BigInt(radix) + BigInt(digit)
    if (value > MAX_UNSIGNED) return undefined
  }
  return value
}

function convertBase(text: string, from: number, to: number, onOverflow: () => bigint): string | null {
  const trimmed = text.replace(/^ +| +$/g, '')
  if (from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36 || trimmed === '') return null
  const negative = trimmed.startsWith('-')
  const size = readUnsigned(trimmed.slice(Number(negative)), from) ?? onOverflow()
  const signed = BigInt.asIntN(64, size)
  if (to > 0) return unsignedDigits(!negative ? size : signed < 0n ? -1n : -size, to)
  return (negative || signed < 0n ? '-' : '') + unsignedDigits(signed < 0n ? -signed : signed, -to)
}

export const conv = defineScalar({
  name: 'conv',
  doc: 'Rewrites a 64-bit number from one base to another (2 to 36). It is unsigned unless `toBase` is negative.',
  examples: { "conv('ff', 16, 2)": '11111111', "conv('-1', 10, -16)": '-1' },
  params: 'col, fromBase, toBase',
  args: [STRING, INT, INT],
  returns: STRING,
  nullable: true,
  prepare({ settings }) {
    const ansi = readSetting(settings, ANSI)
    const onOverflow = (): bigint => {
      if (ansi) throw arithmeticOverflow('conv', LONG)
      return MAX_UNSIGNED
    }
    return (text: string, from: number, to: number) => convertBase(text, from, to, onOverflow)
  },
})
