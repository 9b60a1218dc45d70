import { AnalysisException } from '../../data/errors/exceptions'
import { collatedString, DEFAULT_COLLATION, STRING, type StringType } from '../../data/types/data-types'
import { literal } from '../../plan/expression'
import { INDETERMINATE } from '../../semantics/ordering/collation-keys'
import { canonicalCollation } from '../../semantics/ordering/collation-names'
import { typeMismatch } from '../call-errors'
import { constantAt } from '../call-shapes'
import { defineRewrite, defineScalar } from '../definition'

export const collate = defineScalar<string>({
  name: 'collate',
  doc: 'The text, marked with a collation.',
  examples: { "collation('a' COLLATE utf8_lcase)": 'SYSTEM.BUILTIN.UTF8_LCASE' },
  params: 'col, collation',
  args(call) {
    if (['string', 'null'].includes(call.args[1].type.kind)) return [STRING]
    throw new AnalysisException('UNEXPECTED_INPUT_TYPE', 'The name of a collation must be a string.')
  },
  strictArgs: true,
  constants: [1],
  notConstant: 'NON_FOLDABLE_ARGUMENT',
  bind(call) {
    const name = constantAt<string>(call, 1)
    if (typeof name !== 'string') throw typeMismatch('UNEXPECTED_NULL', call, 'the name of a collation cannot be NULL.')
    return canonicalCollation(name)
  },
  returns: ({ bound }) => collatedString(bound),
  display: ([text, name]) => `collate(${text}, ${name.replace(/^system\.builtin\./i, '')})`,
  evaluate: (text: string) => text,
})

export const collation = defineRewrite({
  name: 'collation',
  doc: "The full name of the text's collation.",
  examples: { "collation('a')": 'SYSTEM.BUILTIN.UTF8_BINARY' },
  params: 'col',
  args: [STRING],
  strictArgs: true,
  rewrite({ args }) {
    const name = (args[0].type as StringType).collation ?? DEFAULT_COLLATION
    return literal(name === INDETERMINATE ? name : `SYSTEM.BUILTIN.${name}`, STRING)
  },
})
