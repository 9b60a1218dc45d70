import { BOOLEAN, DOUBLE, FLOAT } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { infix, type Thunk } from '../call-shapes'
import { defineScalar, type ScalarFunction } from '../definition'
import { operandTypes } from './operand-types'

/** `decisive` is the value of one side that settles the result, whatever the other is. */
function connective(name: string, decisive: boolean, doc: string, examples: Record<string, string>): ScalarFunction {
  return defineScalar({
    name,
    doc,
    examples,
    params: 'left, right',
    args: operandTypes({ accepts: ({ kind }) => kind === 'boolean', expected: 'booleans', usual: BOOLEAN }),
    returns: BOOLEAN,
    nulls: 'lazy',
    display: infix(name.toUpperCase()),
    evaluate(left: Thunk<boolean>, right: Thunk<boolean>) {
      const a = left()
      if (a === decisive) return a
      const b = right()
      return b === decisive || a !== null ? b : null
    },
  })
}

export const and = connective('and', false, 'True if both sides are; false if either is; otherwise NULL.', {
  'NULL AND false': 'false',
})

export const or = connective('or', true, 'True if either side is; false if both are; otherwise NULL.', {
  'NULL OR false': 'NULL',
})

export const not = defineScalar({
  name: 'not',
  aliases: ['!'],
  doc: 'The opposite truth value. NULL stays NULL.',
  examples: { 'NOT 1 > 2': 'true' },
  params: 'col',
  args: [BOOLEAN],
  returns: BOOLEAN,
  display: ([value]) => `(NOT ${value})`,
  evaluate: (value: boolean) => !value,
})

const TEST = { params: 'col', args: ['any'], returns: BOOLEAN, nullable: false, nulls: 'accept' } as const

export const isnull = defineScalar({
  ...TEST,
  name: 'isnull',
  doc: 'Whether the value is NULL.',
  examples: { "isnull('')": 'false' },
  display: ([value]) => `(${value} IS NULL)`,
  evaluate: (value: Value) => value === null,
})

export const isnotnull = defineScalar({
  ...TEST,
  name: 'isnotnull',
  doc: 'Whether the value is not NULL.',
  examples: { 'isnotnull(0)': 'true' },
  display: ([value]) => `(${value} IS NOT NULL)`,
  evaluate: (value: Value) => value !== null,
})

export const isnan = defineScalar({
  ...TEST,
  name: 'isnan',
  doc: 'Whether the value is NaN. False for NULL.',
  examples: { 'isnan(sqrt(-1))': 'true' },
  args: [[DOUBLE, FLOAT]],
  evaluate: (value: number | null) => Number.isNaN(value),
})
