import { AnalysisException } from '../../data/errors/exceptions'
import { DEFAULT_COLLATION, STRING, type StringType } from '../../data/types/data-types'
import { literal } from '../../plan/expression'
import { typeMismatch } from '../call-errors'
import { defineRewrite, defineScalar } from '../definition'
import { canonicalCollation } from './collation-names'

export const collate = defineScalar<string>({
  name: 'collate',
  doc: 'The text, marked with a collation.',
  examples: { "collation('a' COLLATE utf8_lcase)": 'SYSTEM.BUILTIN.UTF8_LCASE' },
  params: 'col, collation',
  args: [STRING],
  strictArgs: true,
  bind(call) {
    const name = call.args[1]
    if (name.kind !== 'Literal')
      throw new AnalysisException('NON_FOLDABLE_ARGUMENT', 'The name of a collation must be a constant.')
    if (name.value === null) throw typeMismatch('UNEXPECTED_NULL', call, 'the name of a collation cannot be NULL.')
    return canonicalCollation(name.value as string)
  },
  returns: ({ bound }) => (bound === DEFAULT_COLLATION ? STRING : { ...STRING, collation: bound }),
  evaluate: (text: string) => text,
})

export const collation = defineRewrite({
  name: 'collation',
  doc: "The full name of the text's collation.",
  examples: { "collation('a')": 'SYSTEM.BUILTIN.UTF8_BINARY' },
  params: 'col',
  args: [STRING],
  strictArgs: true,
  rewrite: ({ args }) =>
    literal(`SYSTEM.BUILTIN.${(args[0].type as StringType).collation ?? DEFAULT_COLLATION}`, STRING),
})
