import { BOOLEAN, DOUBLE, FLOAT, INT, isOrderable } from '../../data/types/data-types'
import type { Value } from '../../data/values/engine-values'
import { type Expr, literal } from '../../plan/expression'
import { comparatorOf } from '../../semantics/ordering/comparators'
import { implicitCastTarget } from '../../semantics/type-rules/coercion'
import { type ArgType } from '../../semantics/type-rules/coercion'
import { mergedType, widerTypeWithoutStrings } from '../../semantics/type-rules/common-type'
import { typeMismatch, unexpectedInputType } from '../call-errors'
import { everyArgNullable, firstArgType, type Thunk } from '../call-shapes'
import { commonArgType } from '../common-argument-type'
import { type CallSite, defineRewrite, defineScalar, type ExprBuilder, type ScalarFunction } from '../definition'

const ZERO = literal(0, INT)

/** In `condition, value, …, otherwise?`. */
function isCondition(position: number, args: readonly unknown[]): boolean {
  return position % 2 === 0 && position < args.length - 1
}

function branchValues({ args }: CallSite): Expr[] {
  return args.filter((_, position) => !isCondition(position, args))
}

function branchTypes(call: CallSite): ArgType[] {
  const { args } = call
  const wrong = args.findIndex((arg, position) => isCondition(position, args) && arg.type.kind !== 'boolean')
  if (wrong >= 0 && !(call.name === 'if' && args[0].type.kind === 'null'))
    throw unexpectedInputType(call, wrong, BOOLEAN)
  const castTo = commonArgType(call, branchValues(call))
  return args.map((_, position) => (isCondition(position, args) ? BOOLEAN : { castTo }))
}

function chooseBranch(...args: Thunk[]): Value {
  let position = 0
  for (; position < args.length - 1; position += 2) if (args[position]()) return args[position + 1]()
  return position < args.length ? args[position]() : null
}

export const when = defineScalar({
  name: 'when',
  doc: 'The value after the first condition that holds; else the last argument if it is unpaired, or NULL.',
  examples: { "CASE WHEN 1 > 2 THEN 'no' WHEN 2 > 1 THEN 'yes' END": 'yes' },
  params: 'condition, value, ...more',
  args: branchTypes,
  returns: (call) => mergedType(branchValues(call)),
  nullable(call) {
    const { args } = call
    // Nothing after a condition that is the literal `true` is ever reached.
    const certain = args.findIndex((arg, i) => isCondition(i, args) && arg.kind === 'Literal' && arg.value === true)
    if (certain >= 0)
      return branchValues(call)
        .slice(0, certain / 2 + 1)
        .some((value) => value.nullable)
    return args.length % 2 === 0 || branchValues(call).some((value) => value.nullable)
  },
  nulls: 'lazy',
  display(args) {
    const keyword = (i: number): string => (i % 2 === 1 ? 'THEN' : isCondition(i, args) ? 'WHEN' : 'ELSE')
    return `CASE ${args.map((arg, i) => `${keyword(i)} ${arg}`).join(' ')} END`
  },
  evaluate: chooseBranch,
})

export const ifElse = defineScalar({
  name: 'if',
  doc: 'The second argument if the condition is true, otherwise the third.',
  examples: { "if(NULL, 'yes', 'no')": 'no' },
  params: 'condition, trueValue, falseValue',
  args: branchTypes,
  returns: (call) => mergedType(branchValues(call)),
  nullable: (call) => branchValues(call).some((value) => value.nullable),
  nulls: 'lazy',
  display: (args) => `(IF(${args.join(', ')}))`,
  evaluate: chooseBranch,
})

export const coalesce = defineScalar({
  name: 'coalesce',
  doc: 'The first argument that is not NULL.',
  examples: { 'coalesce(NULL, 4, 5)': '4' },
  params: 'col, ...cols',
  args: (call) => [{ castTo: commonArgType(call) }],
  returns: (call) => mergedType(call.args),
  nullable: everyArgNullable,
  nulls: 'lazy',
  evaluate(...args: Thunk[]) {
    for (const arg of args) {
      const value = arg()
      if (value !== null) return value
    }
    return null
  },
})

export const nvl = defineRewrite({
  name: 'nvl',
  aliases: ['ifnull'],
  doc: 'The first argument, or the second if the first is NULL.',
  examples: { "nvl(NULL, 'unknown')": 'unknown' },
  params: 'col1, col2',
  args: ['any'],
  rewrite: ({ args }, build) => build.call('coalesce', ...args),
})

export const nvl2 = defineRewrite({
  name: 'nvl2',
  doc: 'The second argument if the first is not NULL, otherwise the third.',
  examples: { "nvl2(0, 'set', 'unset')": 'set' },
  params: 'col1, col2, col3',
  args: ['any'],
  rewrite: ({ args: [tested, ...values] }, build) => build.call('if', build.call('isnotnull', tested), ...values),
})

function nullIfEqual(expr: Expr, other: Expr, build: ExprBuilder): Expr {
  return build.share(expr, (value) => build.call('if', build.call('=', value, other), literal(null, value.type), value))
}

export const nullif = defineRewrite({
  name: 'nullif',
  doc: 'NULL if the arguments are equal, otherwise the first.',
  examples: { "nullif('n/a', 'n/a')": 'NULL' },
  params: 'col1, col2',
  args: ['any'],
  rewrite: ({ args }, build) => nullIfEqual(args[0], args[1], build),
})

export const nullifzero = defineRewrite({
  name: 'nullifzero',
  doc: 'NULL for zero, otherwise the value.',
  examples: { 'nullifzero(0.0)': 'NULL' },
  params: 'col',
  args: ['any'],
  rewrite: ({ args }, build) => nullIfEqual(args[0], ZERO, build),
})

export const zeroifnull = defineRewrite({
  name: 'zeroifnull',
  doc: 'Zero for NULL, otherwise the value.',
  examples: { 'zeroifnull(double(NULL))': '0.0' },
  params: 'col',
  args: ['any'],
  rewrite: ({ args }, build) => build.call('coalesce', args[0], ZERO),
})

export const nanvl = defineScalar({
  name: 'nanvl',
  doc: 'The first argument, or the second if the first is NaN.',
  examples: { 'nanvl(sqrt(-1), 0)': '0.0' },
  params: 'col1, col2',
  args({ args: [first, second], settings }) {
    const other = second.type.kind === 'null' ? first.type : implicitCastTarget(second.type, [DOUBLE, FLOAT], settings)
    return [first.type.kind === 'float' && other?.kind === 'float' ? FLOAT : DOUBLE]
  },
  returns: firstArgType,
  nulls: 'lazy',
  evaluate(first: Thunk, second: Thunk) {
    const value = first()
    return Number.isNaN(value) ? second() : value
  },
})

function extreme(name: string, sign: 1 | -1, examples: Record<string, string>): ScalarFunction {
  return defineScalar({
    name,
    doc: `The ${name} of the arguments that are not NULL.`,
    examples,
    params: 'col1, col2, ...cols',
    args(call) {
      const castTo = commonArgType(call, call.args, widerTypeWithoutStrings)
      if (!isOrderable(castTo)) throw typeMismatch('INVALID_ORDERING_TYPE', call, 'such values cannot be compared.')
      return [{ castTo }]
    },
    returns: (call) => mergedType(call.args),
    nullable: everyArgNullable,
    nulls: 'accept',
    prepare({ type }) {
      const compare = comparatorOf(type)
      return (...values: Value[]) =>
        values.reduce((best, value) =>
          value !== null && (best === null || sign * compare(value, best) > 0) ? value : best,
        )
    },
  })
}

export const greatest = extreme('greatest', 1, { 'greatest(3, NULL, 7.5)': '7.5' })
export const least = extreme('least', -1, { "least('pear', 'fig')": 'fig' })
