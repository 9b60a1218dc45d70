import { arrayType, structType, type Field } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import type { Expr, Literal } from '../../plan/expression'
import { mergedType } from '../../semantics/type-rules/common-type'
import { typeMismatch, wrongArgumentCount } from '../call-errors'
import { commonArgType } from '../common-argument-type'
import { defineScalar, type CallSite } from '../definition'

export const array = defineScalar({
  name: 'array',
  doc: 'An array of the values, cast to their common type.',
  examples: { 'array(1, 2.5, NULL)': '[1.0, 2.5, NULL]' },
  params: '...cols',
  args: (call) => [{ castTo: commonArgType(call) }],
  returns: ({ args }) =>
    arrayType(
      mergedType(args),
      args.some(({ nullable }) => nullable),
    ),
  nullable: false,
  nulls: 'accept',
  evaluate: (...values: Value[]) => values,
})

function fieldFor(name: string, value: Expr): Field {
  const metadata = value.kind === 'Attribute' ? value.metadata : undefined
  return { name, type: value.type, nullable: value.nullable, ...(metadata && { metadata }) }
}

export const struct = defineScalar({
  name: 'struct',
  doc: 'A struct of the values. A field is named after its column or alias, or else `col1`, `col2` and so on.',
  examples: { "struct(1, 'a' AS b)": '{1, a}' },
  params: '...cols',
  args: ['any'],
  returns: ({ args }) =>
    structType(args.map((arg, i) => fieldFor(arg.kind === 'Attribute' ? arg.name : `col${i + 1}`, arg))),
  nullable: false,
  nulls: 'accept',
  evaluate: (...values: Value[]) => values,
})

function checkFieldNames(call: CallSite): undefined {
  if (call.args.length % 2 !== 0) throw wrongArgumentCount(call, 'an even number of')
  const names = call.args.filter((_, i) => i % 2 === 0)
  if (names.some(({ kind, type }) => kind !== 'Literal' || type.kind !== 'string')) {
    throw typeMismatch('CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING', call, 'each name must be a constant string.')
  }
  if (names.some(({ nullable }) => nullable)) throw typeMismatch('UNEXPECTED_NULL', call, 'a name cannot be NULL.')
}

export const namedStruct = defineScalar({
  name: 'named_struct',
  doc: 'A struct of the values, each preceded by its name.',
  examples: { "named_struct('a', 1, 'b', 'x')": '{1, x}' },
  params: '...cols',
  args: ['any'],
  bind: checkFieldNames,
  returns: ({ args }) =>
    structType(
      args.flatMap((name, i) => (i % 2 === 0 ? fieldFor((name as Literal).value as string, args[i + 1]) : [])),
    ),
  nullable: false,
  nulls: 'accept',
  evaluate: (...args: Value[]) => args.filter((_, i) => i % 2 === 1),
})
