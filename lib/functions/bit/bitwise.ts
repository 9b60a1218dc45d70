import { BOOLEAN, BYTE, INT, isIntegral, LONG } from '../../data/types/data-types'
import { type Long, toLong } from '../../data/values/long'
import { bitWidth } from '../../semantics/type-rules/integers'
import { invalidParameter } from '../call-errors'
import { firstArgType, infix } from '../call-shapes'
import { defineScalar, type ScalarFunction } from '../definition'
import { operandTypes } from '../operators/operand-types'
import { andBits, bitAt, countBits, orBits, xorBits } from './bit-operations'

function operator(name: string, meaning: string, result: string, evaluate: (a: Long, b: Long) => Long): ScalarFunction {
  return defineScalar({
    name,
    doc: `The bitwise ${meaning} of two integers.`,
    examples: { [`12 ${name} 10`]: result },
    params: 'left, right',
    args: operandTypes({ accepts: isIntegral, expected: 'integers', usual: INT }),
    returns: firstArgType,
    display: infix(name),
    evaluate,
  })
}

export const bitwiseAnd = operator('&', 'AND', '8', andBits)
export const bitwiseOr = operator('|', 'OR', '14', orBits)
export const bitwiseXor = operator('^', 'exclusive OR', '6', xorBits)

export const bitwiseNot = defineScalar({
  name: '~',
  doc: 'An integer with every bit flipped.',
  examples: { '~5': '-6' },
  params: 'col',
  args: ['integral'],
  strictArgs: true,
  returns: firstArgType,
  display: ([value]) => `~${value}`,
  evaluate: (value: Long) => xorBits(value, -1),
})

interface Shift {
  readonly name: string
  readonly symbol: string
  readonly doc: string
  readonly examples: Record<string, string>
  readonly int: (value: number, bits: number) => number
  readonly long: (value: bigint, bits: bigint) => bigint
}

function shift({ symbol, int, long, ...declaration }: Shift): ScalarFunction {
  return defineScalar({
    ...declaration,
    aliases: [symbol],
    params: 'col, numBits',
    args: [[INT, LONG], INT],
    returns: firstArgType,
    display: ([value, bits], { name }) =>
      name === symbol ? `(${value} ${symbol} ${bits})` : `${name}(${value}, ${bits})`,
    prepare: ({ type }) =>
      type.kind === 'int'
        ? int
        : (value: Long, bits: number) => toLong(BigInt.asIntN(64, long(BigInt(value), BigInt(bits & 63)))),
  })
}

export const shiftleft = shift({
  name: 'shiftleft',
  symbol: '<<',
  doc: 'Moves the bits left, dropping those that overflow.',
  examples: { 'shiftleft(3, 4)': '48' },
  int: (value, bits) => value << bits,
  long: (value, bits) => value << bits,
})

export const shiftright = shift({
  name: 'shiftright',
  symbol: '>>',
  doc: 'Moves the bits right, keeping the sign.',
  examples: { 'shiftright(-48, 4)': '-3' },
  int: (value, bits) => value >> bits,
  long: (value, bits) => value >> bits,
})

export const shiftrightunsigned = shift({
  name: 'shiftrightunsigned',
  symbol: '>>>',
  doc: 'Moves the bits right, filling with zeros.',
  examples: { 'shiftrightunsigned(-1, 28)': '15' },
  int: (value, bits) => (value >>> bits) | 0,
  long: (value, bits) => BigInt.asUintN(64, value) >> bits,
})

export const bitCount = defineScalar({
  name: 'bit_count',
  doc: 'The number of bits that are set in an integer or a boolean.',
  examples: { 'bit_count(11)': '3' },
  params: 'col',
  args: [['integral', BOOLEAN]],
  strictArgs: true,
  returns: INT,
  evaluate: (value: Long | boolean) => (typeof value === 'boolean' ? Number(value) : countBits(value)),
})

export const bitGet = defineScalar({
  name: 'bit_get',
  aliases: ['getbit'],
  doc: 'The bit at a position, counted from 0 at the least significant.',
  examples: { 'bit_get(4, 2)': '1' },
  params: 'col, pos',
  args: ['integral', INT],
  returns: BYTE,
  prepare({ name, args }) {
    const width = bitWidth(args[0].type)
    return (value: Long, position: number) => {
      if (position >= 0 && position < width) return bitAt(value, position)
      throw invalidParameter(
        'BIT_POSITION_RANGE',
        name,
        `the position must be from 0 to ${width - 1}, but it is ${position}.`,
      )
    }
  },
})
