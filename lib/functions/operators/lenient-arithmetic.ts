import { isNumeric } from '../../data/types/data-types'
import { defineRewrite, defineScalar, type FunctionDefinition } from '../definition'
import { lenientArithmetic } from './binary-arithmetic'
import type { Operator } from './decimal-arithmetic'

function tryForm(
  name: string,
  operator: Operator,
  doc: string,
  examples: Record<string, string>,
): FunctionDefinition[] {
  const onNumbers = `${name}_numbers`
  return [
    defineRewrite({
      name,
      doc,
      examples,
      params: 'left, right',
      args: ['any'],
      rewrite: ({ args }, build) =>
        args.every((arg) => isNumeric(arg.type))
          ? build.call(onNumbers, ...args)
          : build.call('try_eval', build.call(operator, ...args)),
    }),
    defineScalar({ ...lenientArithmetic(operator), name: onNumbers, doc, examples: {}, internal: true }),
  ]
}

export const [tryAdd, tryAddNumbers] = tryForm('try_add', '+', 'The sum, or NULL if it overflows.', {
  'try_add(127Y, 1Y)': 'NULL',
})

export const [trySubtract, trySubtractNumbers] = tryForm(
  'try_subtract',
  '-',
  'The difference, or NULL if it overflows.',
  {
    'try_subtract(-128Y, 1Y)': 'NULL',
  },
)

export const [tryMultiply, tryMultiplyNumbers] = tryForm('try_multiply', '*', 'The product, or NULL if it overflows.', {
  'try_multiply(65536, 65536)': 'NULL',
})

export const [tryDivide, tryDivideNumbers] = tryForm(
  'try_divide',
  '/',
  'The quotient, or NULL if the divisor is zero.',
  {
    'try_divide(9, 2)': '4.5',
    'try_divide(9, 0)': 'NULL',
  },
)

export const [tryMod, tryModNumbers] = tryForm('try_mod', '%', 'The remainder, or NULL if the divisor is zero.', {
  'try_mod(9, 0)': 'NULL',
})
