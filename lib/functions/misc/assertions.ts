import { SparkRuntimeException } from '../../data/errors/exceptions'
import { NULL, STRING } from '../../data/types/data-types'
import { literal } from '../../plan/expression'
import { defineRewrite, defineScalar } from '../definition'

export const raiseError = defineScalar({
  name: 'raise_error',
  doc: 'Fails the query with a message.',
  examples: { "if(1 < 2, 'fine', raise_error('out of order'))": 'fine' },
  params: 'errMsg: lit',
  args: [STRING],
  returns: NULL,
  nullable: true,
  nulls: 'accept',
  foldable: false,
  display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
  evaluate(message: string | null) {
    const errorMessage = String(message)
    throw new SparkRuntimeException('USER_RAISED_EXCEPTION', errorMessage, { parameters: { errorMessage } })
  },
})

export const assertTrue = defineRewrite({
  name: 'assert_true',
  doc: 'NULL if the condition is true. Otherwise it fails the query, with the message if one is given.',
  examples: { "assert_true(2 > 1, 'out of order')": 'NULL' },
  params: 'col, errMsg?: lit',
  args: ['any'],
  display: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})`,
  rewrite: ({ args: [condition, message = literal('The condition of assert_true is not true.', STRING)] }, build) =>
    build.call('if', condition, literal(null, NULL), build.call('raise_error', message)),
})
